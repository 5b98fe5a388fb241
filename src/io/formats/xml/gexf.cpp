// GEXF, Gephi's format. Nested nodes are flattened, and a dynamic graph has all its edges at once.
#include <diaulos/io/table.hpp>

#include "io/formats/attributes.hpp"
#include "io/formats/xml/xml_parser.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

class GexfParser : public XmlParser {
 public:
  GexfParser(Stream& text, const Request& request)
      : XmlParser(text, request, Format::gexf, "gexf"), attributes_(request, "label") {
    header.repeats_add_up = true;  // The default weight is 1, and Gephi sums parallel edges.
    header.mirror_afterwards = request.undirected;
  }

 private:
  using Match = Attributes::Match;

  Content start(const XmlTag& tag, Records& /*records*/) override {
    if (tag.name == "graph") return start_graph(tag);
    if (tag.name == "default") return in_weight_attribute_ ? Content::text : Content::skip;
    if (tag.name == "attributes") declares_edges_ = tag.find("class") == "edge";
    if (tag.name == "attribute") declare_attribute(tag);
    if (tag.name == "attvalue" && !items_.empty()) read_attvalue(tag, items_.back());
    if (tag.name == "node") items_.push_back(start_node(tag));
    if (tag.name == "edge") items_.push_back(start_edge(tag));
    return Content::elements;
  }

  void end(std::string_view name, const std::string& text, Records& records) override {
    if (name == "attribute") in_weight_attribute_ = false;
    if (name == "default" && !text.empty()) weight_ids_.fallback = parse_value(text, records.line);
    if (name != "node" && name != "edge") return;
    Item& item = items_.back();
    // The reverses come later, so that an edge that is given both ways is no parallel edge.
    records.all_undirected = false;
    if (header.mirror_afterwards && std::exchange(item.undirected, false) && item.is_edge &&
        item.target < item.id_or_source) {
      std::swap(item.id_or_source, item.target);
    }
    item.add_to(records, weight_ids_.fallback);
    items_.pop_back();
  }

  void finish() override { attributes_.report(notes); }

  Content start_graph(const XmlTag& tag) {
    if (!enter_graph(tag.line)) return Content::skip;
    undirected_ = is_undirected(tag.find("defaultedgetype").value_or("undirected"), tag.line);
    if (tag.find("mode") == "dynamic") {
      warnings.emplace_back(
          "the graph is dynamic, and the edges of all times are read as one graph");
    }
    return Content::elements;
  }

  static bool is_undirected(const std::string& type, std::int64_t line) {
    const auto name = lower_case(type);
    if (!is_one_of(name, {"directed", "undirected", "mutual"})) {
      fail(line, "the edge type {} is unknown; write directed, undirected or mutual", shown(type));
    }
    return name != "directed";
  }

  Item start_node(const XmlTag& tag) {
    Item node{false, tag.required("id")};
    const auto label = tag.find("label");
    own_match_ = label ? attributes_.labels_nodes("label") : Match::none;
    if (own_match_ != Match::none) node.label = *label;
    return node;
  }

  Item start_edge(const XmlTag& tag) {
    has_weight_value_ = false;
    // NetworkX puts an edge's own attribute "type" here, such as "friend".
    const auto type = lower_case(tag.find("type").value_or(""));
    Item edge{true, tag.required("source"), tag.required("target"),
              type != "directed" && (undirected_ || means_undirected(type))};
    const auto weight = tag.find("weight");
    own_match_ = weight ? attributes_.weighs_edges("weight", true) : Match::none;
    if (own_match_ != Match::none) edge.weight = parse_value(*weight, tag.line);
    return edge;
  }

  void declare_attribute(const XmlTag& tag) {
    const auto id = tag.required("id");
    const auto title = tag.find("title").value_or(id);
    const bool numeric =
        is_one_of(tag.find("type").value_or(""), {"integer", "long", "float", "double"});
    in_weight_attribute_ =
        declares_edges_ && weight_ids_.offer(id, attributes_.weighs_edges(title, numeric));
    if (!declares_edges_) label_ids_.offer(id, attributes_.labels_nodes(title));
  }

  void read_attvalue(const XmlTag& tag, Item& item) {
    const auto id = tag.find("for").value_or(tag.find("id").value_or(""));  // GEXF 1.0 has "id".
    const ChosenIds& chosen = item.is_edge ? weight_ids_ : label_ids_;
    if (!chosen.has(id) || chosen.match() < own_match_) return;
    if (!item.is_edge) {
      item.label = tag.required("value");
      return;
    }
    const double weight = parse_value(tag.required("value"), tag.line);
    if (std::exchange(has_weight_value_, true) && weight != item.weight) {
      fail(tag.line,
           "the edge's weight changes over time; export one moment, or ignore the "
           "values with --unweighted");
    }
    item.weight = weight;
  }

  Attributes attributes_;
  bool undirected_ = true;
  std::vector<Item> items_;
  ChosenIds label_ids_;
  ChosenIds weight_ids_;
  bool declares_edges_ = false;  // Whether the open <attributes> are those of edges.
  bool in_weight_attribute_ = false;
  bool has_weight_value_ = false;  // Whether an <attvalue> has weighed the open edge.
  Match own_match_ = Match::none;  // Of the label or weight in the open tag itself.
};

}  // namespace

std::unique_ptr<Parser> gexf_parser(Stream& text, const Request& request) {
  return std::make_unique<GexfParser>(text, request);
}

}  // namespace diaulos::io
