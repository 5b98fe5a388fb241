// METIS and Chaco: a line "NODES EDGES [FORMAT [WEIGHTS]]", and then line i lists the neighbours of
// node i. FORMAT's three digits say whether there are node sizes, node weights and edge weights.
#include <diaulos/core/hash.hpp>
#include <set>

#include "io/formats/lists/lists.hpp"
#include "io/formats/parser.hpp"
#include "io/text/limits.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

struct MetisSizes {
  std::int64_t nodes;
  std::int64_t edges;
  std::size_t node_fields;  ///< Before the first neighbour.
  std::size_t edge_fields;  ///< For each neighbour, itself included.
  bool may_be_multigraph;

  bool suits(std::size_t fields) const {
    return fields >= node_fields && (fields - node_fields) % edge_fields == 0;
  }
};

std::optional<MetisSizes> metis_sizes(std::string_view line) {
  std::vector<std::int64_t> numbers;
  for (const auto word : words(line)) {
    const auto number = to_integer(word);
    if (!number || *number < 0 || *number > largest_size || numbers.size() == 4) return {};
    numbers.push_back(*number);
  }
  if (numbers.size() < 2) return {};
  numbers.resize(4);
  const auto format = numbers[2];
  if (format > 111 || format / 10 % 10 > 1 || format % 10 > 1) return {};
  const auto weights = format / 10 % 10 * std::max<std::int64_t>(numbers[3], 1);
  return MetisSizes{numbers[0], numbers[1], static_cast<std::size_t>(format / 100 + weights),
                    static_cast<std::size_t>(1 + format % 10), format == 100};
}

bool is_metis_comment(std::string_view line) {
  return starts_with(trim(line), "%") || starts_with(trim(line), "#");
}

/// What the first lines hold, if they are taken as METIS.
struct MetisSample {
  NodeId nodes = 0;
  std::int64_t listed = 0;
  std::set<Edge> edges;
  std::set<std::size_t> widths;
  bool sound = true;  ///< Whether every line has the promised form.

  MetisSample(std::string_view text, const MetisSizes& sizes) {
    for (std::vector<std::string_view> fields;
         !text.empty() && static_cast<std::size_t>(nodes) < most_sampled_rows;) {
      const auto line = take_line(text);
      split_words(line, fields);
      if (is_metis_comment(line) || (fields.empty() && nodes >= sizes.nodes)) continue;
      if (!fields.empty()) widths.insert(fields.size());
      sound &= nodes < sizes.nodes && (fields.empty() || sizes.suits(fields.size()));
      for (auto k = sizes.node_fields; sound && k < fields.size(); k += sizes.edge_fields) {
        const auto neighbour = to_integer(fields[k]).value_or(0);
        sound = neighbour >= 1 && neighbour <= sizes.nodes;
        if (sound) edges.insert({nodes, neighbour - 1});
        ++listed;
      }
      ++nodes;
    }
  }

  /// Whether the edges among the nodes seen so far are listed at both ends, and are more than
  /// loops.
  bool is_symmetric() const {
    bool has_pair = false;
    for (const Edge& edge : edges) {
      if (edge.target >= nodes || edge.source == edge.target) continue;
      if (edges.count(edge.reversed()) == 0) return false;
      has_pair = true;
    }
    return has_pair;
  }
};

/// In the DIMACS10 collection the FORMAT 100 means no node sizes, but parallel edges and loops. The
/// lines that follow show which is meant.
void tell_multigraph(MetisSizes& sizes, std::string_view lines, bool whole) {
  if (!sizes.may_be_multigraph) return;
  const auto fits = [&](const MetisSizes& reading) {
    const MetisSample sample(lines, reading);
    const bool is_partial = !whole || static_cast<std::size_t>(sample.nodes) == most_sampled_rows;
    return sample.sound && sample.is_symmetric() &&
           (is_partial || sample.listed <= 2 * reading.edges);
  };
  MetisSizes bare = sizes;
  bare.node_fields = 0;
  if (fits(bare)) sizes = bare;
  sizes.may_be_multigraph = sizes.node_fields == 0;
}

class MetisParser : public LineParser {
 public:
  using LineParser::LineParser;

 private:
  void read_line(std::string_view line, Records& records) override {
    if (is_metis_comment(line)) return;
    split_words(line, fields_);
    if (sizes_ && (node_ < sizes_->nodes || !fields_.empty())) return read_node(records);
    if (fields_.empty()) return;
    header.size_line = records.line;
    sizes_ = metis_sizes(line);
    if (!sizes_)
      fail(records.line, "expected the METIS line 'NODES EDGES [FORMAT]', but found {}; correct it",
           shown(line));
    const bool whole = text_.peek(sample_bytes).size() < sample_bytes;
    tell_multigraph(*sizes_, text_.peek_lines(sample_bytes), whole);
    header.repeats_add_up = sizes_->may_be_multigraph;
  }

  void read_node(Records& records) {
    if (node_ == sizes_->nodes) {
      fail(records.line,
           "the METIS file has more lines than its {}; correct that count, or remove "
           "stray blank lines, which stand for isolated nodes",
           counted(node_, "node"));
    }
    if (!fields_.empty() && !sizes_->suits(fields_.size())) {
      fail(records.line, "the line lacks a weight that line {} of this METIS file promises; add it",
           header.size_line);
    }
    for (auto k = sizes_->node_fields; k < fields_.size(); k += sizes_->edge_fields) {
      const Edge edge{node_, parse_index(fields_[k], sizes_->nodes, records.line)};
      const bool weighs = sizes_->edge_fields == 2 && !records.ignore_values;
      records.push(
          edge, weighs ? std::optional(parse_value(fields_[k + 1], records.line)) : std::nullopt);
      ++listed_;
      loops_ += edge.source == edge.target ? 1 : 0;
      asymmetry_ += mix(mix(edge.source) + edge.target) - mix(mix(edge.target) + edge.source);
    }
    ++node_;
  }

  /// Each edge is listed at both ends, so a missing line shows in the count and in the symmetry.
  void finish(std::int64_t line) override {
    if (!sizes_) fail(0, "there is no METIS line 'NODES EDGES'; choose another --format");
    const auto twice = 2 * sizes_->edges;
    const bool is_counted =
        listed_ == twice || listed_ + loops_ == twice || listed_ == sizes_->edges;
    if (!is_counted || (asymmetry_ != 0 && node_ < sizes_->nodes)) {
      fail(line,
           "line {} of this METIS file declares {} and {}, but {} list {}; get the whole "
           "file, or correct those counts",
           header.size_line, counted(sizes_->nodes, "node"), counted(sizes_->edges, "edge"),
           counted(node_, "line"), counted(listed_, "neighbour"));
    }
    if (asymmetry_ != 0) {
      fail(0,
           "some edge is listed at only one of its ends, and METIS needs both; add the other, "
           "or save a directed graph as an edge list");
    }
    if (sizes_->edge_fields == 2 && request_.weights == Weights::unweighted) {
      notes.emplace_back("values ignored");
    }
    if (sizes_->node_fields > 0) notes.emplace_back("node weights ignored");
    header.format = Format::metis;
    header.indexed = true;
    header.symmetry = Symmetry::symmetric;
    header.rows = header.columns = sizes_->nodes;
  }

  std::optional<MetisSizes> sizes_;
  std::vector<std::string_view> fields_;
  NodeId node_ = 0;
  std::int64_t listed_ = 0;
  std::int64_t loops_ = 0;
  std::uint64_t asymmetry_ = 0;  // A sum of hashes, in which an edge and its reverse cancel.
};

}  // namespace

Fit fits_metis(std::string_view text, bool whole, bool named) {
  std::string_view first;
  while (!text.empty() && (trim(first).empty() || is_metis_comment(first))) first = take_line(text);
  auto sizes = metis_sizes(first);
  if (!sizes || sizes->nodes == 0) return Fit::no;
  tell_multigraph(*sizes, text, whole);
  if (sizes->may_be_multigraph) return Fit::yes;
  const MetisSample sample(text, *sizes);
  const auto widest = sample.widths.empty() ? 0 : *sample.widths.rbegin();
  // An edge list's rows are alike, but for a weight or a time that some may lack.
  const bool is_ragged = sample.widths.size() > 2 || (sample.widths.count(1) > 0 && widest > 2);
  if (named && is_ragged) return Fit::yes;
  if (!sample.sound) return Fit::no;
  if (named && widest == 0 && sizes->edges == 0 && sample.nodes == sizes->nodes) return Fit::yes;
  const bool is_counted = !whole || static_cast<std::size_t>(sample.nodes) == most_sampled_rows ||
                          sample.listed == 2 * sizes->edges;
  if (!sample.is_symmetric())
    return is_ragged && sample.nodes >= sizes->nodes ? Fit::perhaps : Fit::no;
  if (named || is_ragged) return is_counted || widest > 2 ? Fit::yes : Fit::no;
  if (!is_counted) return Fit::no;
  return sample.widths == std::set{words(first).size()} ? Fit::perhaps : Fit::yes;
}

std::unique_ptr<Parser> metis_parser(Stream& text, const Request& request) {
  return std::make_unique<MetisParser>(text, request);
}

}  // namespace diaulos::io
