// GraphML. Nested graphs are flattened, and a node's label is its id.
#include <pugixml.hpp>
#include <set>

#include "io/parse_error.hpp"
#include "io/parser.hpp"
#include "io/text.hpp"
#include "io/xml_scanner.hpp"

namespace diaulos::io {
namespace {

using Tag = XmlScanner::Tag;

bool is_named(const pugi::xml_node& element, std::string_view name) {
  const std::string_view full = element.name();
  return full.substr(full.find(':') == std::string_view::npos ? 0 : full.find(':') + 1) == name;
}

class GraphmlParser : public Parser {
 public:
  using Parser::Parser;

  bool read(Records& records) override {
    records.keeps_lines = true;
    while (!records.full()) {
      const auto tag = scanner_.next();
      if (!tag) {
        finish();
        return false;
      }
      records.line = tag->line;
      if (!std::exchange(has_root_, true) && tag->name != "graphml") {
        fail(tag->line,
             "this is a document of type {}, not GraphML; check the download, or export "
             "the graph as GraphML",
             shown(tag->name));
      }
      read_tag(*tag, records);
    }
    return true;
  }

 private:
  void read_tag(const Tag& tag, Records& records) {
    if (tag.kind == Tag::Kind::end) {
      if (tag.name == "graph") undirected_.pop_back();
    } else if (tag.name == "graph") {
      start_graph(tag);
    } else if (tag.name == "key") {
      read_key(parse(scanner_.element(tag), tag.line), tag.line);
    } else if (tag.name == "data" || tag.name == "desc") {
      skip_element(tag);
    } else if (undirected_.empty()) {
      return;
    } else if (tag.name == "node") {
      records.declare_labelled(required(parse_alone(tag), "id", tag.line));
    } else if (tag.name == "edge") {
      read_edge(scanner_.element(tag), records);
    } else if (tag.name == "hyperedge") {
      fail(tag.line, "a hyperedge has no place in a digraph; replace it with edges");
    }
  }

  void skip_element(const Tag& tag) {
    if (tag.kind != Tag::Kind::start) return;
    for (const auto outside = scanner_.depth() - 1; scanner_.depth() > outside;) scanner_.next();
  }

  void start_graph(const Tag& tag) {
    if (undirected_.empty() && ++graphs_ > 1) {
      if (graphs_ == 2) {
        warnings.push_back(
            fmt::format("only the first graph is read, not that at line {}", tag.line));
      }
      skip_element(tag);
      return;
    }
    const std::string_view direction = parse_alone(tag).attribute("edgedefault").value();
    if (tag.kind == Tag::Kind::start) undirected_.push_back(direction == "undirected");
  }

  /// NetworkX declares one weight key for each type of number that it meets.
  void read_key(const pugi::xml_node& key, std::int64_t line) {
    const std::string id = key.attribute("id").value();
    if (lower_case(key.attribute("attr.name").as_string(id.c_str())) != "weight") return;
    if (!is_one_of(key.attribute("for").as_string("all"), {"edge", "all"})) return;
    if (request_.weights == Weights::unweighted) {
      notes.assign(1, "values ignored");
      return;
    }
    header.weighted = true;
    weight_keys_.insert(id);
    for (const auto& child : key.children()) {
      if (is_named(child, "default")) default_weight_ = value_of(child, line);
    }
  }

  void read_edge(const std::string& text, Records& records) {
    const auto edge = parse(text, records.line);
    const auto source = required(edge, "source", records.line);
    const auto target = required(edge, "target", records.line);
    auto weight = default_weight_;
    for (const auto& data : edge.children()) {
      if (!is_named(data, "data") || weight_keys_.count(data.attribute("key").value()) == 0)
        continue;
      const auto line = line_at(text, data.offset_debug(), records.line);
      weight = value_of(data, line);
      if (*weight < 0) records.line = line;
    }
    const bool directed = edge.attribute("directed").as_bool(!undirected_.back());
    records.add_labelled(source, target, weight, !directed);
  }

  static double value_of(const pugi::xml_node& element, std::int64_t line) {
    return parse_value(element.text().get(), line);
  }

  static std::string_view required(const pugi::xml_node& element, const char* attribute,
                                   std::int64_t line) {
    if (!element.attribute(attribute)) {
      fail(line, "the {} has no {}; add one", shown(element.name()), attribute);
    }
    return element.attribute(attribute).value();
  }

  static std::int64_t line_at(std::string_view text, std::ptrdiff_t offset, std::int64_t first) {
    return first + count_line_ends(text.substr(0, std::max<std::ptrdiff_t>(offset, 0)));
  }

  /// The element, which holds until the next is parsed.
  pugi::xml_node parse(const std::string& text, std::int64_t line) {
    const auto result =
        document_.load_buffer(text.data(), text.size(),
                              pugi::parse_default | pugi::parse_trim_pcdata, pugi::encoding_utf8);
    if (!result) {
      fail(line_at(text, result.offset, line), "the XML is malformed ({}); correct it",
           result.description());
    }
    return document_.document_element();
  }

  /// A tag's attributes, without its content.
  pugi::xml_node parse_alone(const Tag& tag) {
    if (tag.kind == Tag::Kind::empty) return parse(tag.text, tag.line);
    return parse(tag.text.substr(0, tag.text.size() - 1) + "/>", tag.line);
  }

  void finish() {
    if (graphs_ == 0) fail(0, "there is no <graph> element; choose another --format");
    header.format = Format::graphml;
    header.must_declare = true;
  }

  XmlScanner scanner_{text_};
  pugi::xml_document document_;
  bool has_root_ = false;
  int graphs_ = 0;
  std::vector<bool> undirected_;  // The default of each open graph.
  std::set<std::string> weight_keys_;
  std::optional<double> default_weight_;
};

}  // namespace

std::unique_ptr<Parser> graphml_parser(Stream& text, const Request& request) {
  return std::make_unique<GraphmlParser>(text, request);
}

}  // namespace diaulos::io
