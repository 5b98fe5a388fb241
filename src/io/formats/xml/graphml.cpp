// GraphML. Nested graphs are flattened, and a node's label is its id unless a key is chosen.
#include <set>

#include "io/formats/attributes.hpp"
#include "io/formats/xml/xml_parser.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

class GraphmlParser : public XmlParser {
 public:
  GraphmlParser(Stream& text, const Request& request)
      : XmlParser(text, request, Format::graphml, "graphml"), attributes_(request, "id") {}

 private:
  Content start(const XmlTag& tag, Records& /*records*/) override {
    if (tag.name == "graph") return start_graph(tag);
    if (tag.name == "key") read_key(tag);
    if (tag.name == "default") return in_weight_key_ ? Content::text : Content::skip;
    if (tag.name == "data") return is_chosen(tag) ? Content::text : Content::skip;
    if (tag.name == "desc") return Content::skip;
    if (tag.name == "hyperedge") {
      fail(tag.line, "a hyperedge has no place in a digraph; replace it with edges");
    }
    if (tag.name != "node" && tag.name != "edge") return Content::elements;
    if (undirected_.empty()) return Content::skip;
    items_.push_back(tag.name == "node" ? Item{false, tag.required("id")} : start_edge(tag));
    return Content::elements;
  }

  void end(std::string_view name, const std::string& text, Records& records) override {
    if (name == "graph") {
      undirected_.pop_back();
    } else if (name == "key") {
      in_weight_key_ = false;
    } else if (name == "default") {
      if (!text.empty()) weight_keys_.fallback = parse_value(text, records.line);
    } else if (name == "data" && items_.back().is_edge) {
      if (text.empty()) return;
      items_.back().weight = parse_value(text, records.line);
      records.check_sign(*items_.back().weight);
    } else if (name == "data") {
      items_.back().label = text;
    } else if (name == "node" || name == "edge") {
      items_.back().add_to(records, weight_keys_.fallback);
      items_.pop_back();
    }
  }

  void finish() override { attributes_.report(notes); }

  Content start_graph(const XmlTag& tag) {
    if (undirected_.empty() && !enter_graph(tag.line)) return Content::skip;
    undirected_.push_back(tag.find("edgedefault") == "undirected");
    return Content::elements;
  }

  Item start_edge(const XmlTag& tag) const {
    const auto directed = tag.find("directed");
    return {
        true, tag.required("source"), tag.required("target"),
        directed ? !is_one_of(lower_case(*directed), {"true", "1", "yes"}) : undirected_.back()};
  }

  /// NetworkX declares one weight key for each type of number that it meets.
  void read_key(const XmlTag& tag) {
    const auto id = tag.find("id").value_or("");
    const auto name = tag.find("attr.name").value_or(id);
    const auto domain = tag.find("for").value_or("all");
    const auto named = [&](const std::string& requested) { return id == requested ? id : name; };
    if (is_one_of(domain, {"node", "all"})) {
      label_keys_.offer(id, attributes_.labels_nodes(named(request_.label_attribute)));
    }
    const bool numeric =
        is_one_of(tag.find("attr.type").value_or(""), {"int", "long", "float", "double"});
    in_weight_key_ =
        is_one_of(domain, {"edge", "all"}) &&
        weight_keys_.offer(id, attributes_.weighs_edges(named(request_.weight_attribute), numeric));
    header.weighted |= in_weight_key_;
  }

  bool is_chosen(const XmlTag& data) const {
    if (items_.empty()) return false;
    const auto& keys = items_.back().is_edge ? weight_keys_ : label_keys_;
    return keys.has(data.find("key").value_or(""));
  }

  Attributes attributes_;
  std::vector<bool> undirected_;  // The default of each open graph.
  std::vector<Item> items_;
  ChosenIds label_keys_;
  ChosenIds weight_keys_;
  bool in_weight_key_ = false;
};

}  // namespace

std::unique_ptr<Parser> graphml_parser(Stream& text, const Request& request) {
  return std::make_unique<GraphmlParser>(text, request);
}

}  // namespace diaulos::io
