// Adjacency lists: a line for each node, with its label and then its targets. NetworkX writes
// "a b c". Web graphs come as "0: 1 2 -1", with or without the colon.
#include <set>

#include "graph/labels/label_order.hpp"
#include "io/formats/lists/lists.hpp"
#include "io/formats/parser.hpp"
#include "io/formats/table/sample.hpp"
#include "io/text/fields.hpp"
#include "io/text/limits.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

constexpr std::string_view end_of_list = "-1";

/// How the lines of a list are spelled.
struct ListStyle {
  Dialect dialect;
  bool colons = false;      ///< One follows each line's node.
  bool terminated = false;  ///< Each line ends in -1.
};

/// Whether a colon ends the field, or follows an integer in it and precedes no other colon.
bool has_node_colon(std::string_view field) {
  const auto colon = field.find(':');
  return colon != std::string_view::npos && colon > 0 &&
         (field.back() == ':' ||
          (spells_integer(field.substr(0, colon)) && colon == field.rfind(':')));
}

/// A row's labels, without empty cells at the end. With colons, commas separate labels too.
template <class Fields>
void list_labels(const Fields& fields, bool colons, std::vector<std::string_view>& labels) {
  labels.clear();
  for (std::string_view field : fields) {
    if (!colons) {
      labels.push_back(field);
      continue;
    }
    if (labels.empty() && has_node_colon(field)) {
      labels.push_back(field.substr(0, field.rfind(':')));
      field.remove_prefix(field.rfind(':') + 1);
    }
    if (labels.size() == 1 && field == ":") continue;
    while (!field.empty()) {
      const auto label = field.substr(0, field.find(','));
      if (!label.empty()) labels.push_back(label);
      field.remove_prefix(std::min(label.size() + 1, field.size()));
    }
  }
  while (!labels.empty() && labels.back().empty()) labels.pop_back();
}

/// More than half of the rows decide, so that the parser can name the line of one that differs.
ListStyle find_list_style(std::string_view text, const Request& request) {
  ListStyle style{{' ', false, false, request.comments}};
  Sample rows = sample_rows(text, 1, style.dialect);
  const auto mostly = [&](auto test) {
    return 2 * static_cast<std::size_t>(std::count_if(rows.begin(), rows.end(), test)) >
           rows.size();
  };
  style.colons = mostly([](const SampleRow& row) {
    if (contains(row.raw, "{")) return false;
    // In "1:23 2:45", every label has a colon.
    return row.field(1) == ":" ||
           (has_node_colon(row.fields[0]) && !contains(row.field(1), ":") &&
            (row.fields[0].back() == ':' || row.raw.rfind(':') < row.fields[0].size()));
  });
  if (!style.colons) {
    style.dialect.delimiter = request.delimiter != 0
                                  ? request.delimiter
                                  : find_delimiter(text, 1, false, request.comments);
    if (style.dialect.delimiter != ' ') rows = sample_rows(text, 1, style.dialect);
  }
  std::vector<std::string_view> labels;
  style.terminated = mostly([&](const SampleRow& row) {
    list_labels(row.fields, style.colons, labels);
    return !labels.empty() && labels.back() == end_of_list;
  });
  return style;
}

class AdjacencyListParser : public LineParser {
 public:
  AdjacencyListParser(Stream& text, const Request& request)
      : LineParser(text, request),
        style_(find_list_style(text.peek_lines(sample_bytes), request)),
        row_(style_.dialect),
        awaits_header_(request.header == true) {
    if (request.header) return;
    const Sample rows = sample_rows(text.peek_lines(sample_bytes), text.line(), style_.dialect);
    const auto has_numbers = [](const SampleRow& row) { return spells_integer(row.field(0)); };
    if (rows.size() > 1 && std::none_of(rows[0].fields.begin(), rows[0].fields.end(), is_number) &&
        std::all_of(rows.begin() + 1, rows.end(), has_numbers)) {
      awaits_header_ = true;
      warnings.push_back(
          fmt::format("line {}, {}, is taken as a header; use --no-header if it lists edges",
                      rows[0].line, shown(rows[0].raw)));
    }
  }

 private:
  void read_line(std::string_view line, Records& records) override {
    const auto kind = row_.take(line);
    if (kind == RowSplitter::Kind::unclosed) fail(records.line, "a quote is not closed; close it");
    if (kind == RowSplitter::Kind::fields && !std::exchange(awaits_header_, false))
      read_list(records);
    if (kind == RowSplitter::Kind::comment && has_rows_ && is_tag_like(row_.raw())) {
      records.first_warnings.comment = std::min(records.first_warnings.comment, records.line);
    }
  }

  void finish(std::int64_t /*end_line*/) override { header.format = Format::adjacency_list; }

  void read_list(Records& records) {
    has_rows_ = true;
    list_labels(row_.fields(), style_.colons, labels_);
    if (style_.terminated) {
      if (labels_.size() < 2 || labels_.back() != end_of_list) {
        fail(records.line,
             "expected a node, its targets and -1, but found {}; complete the line, "
             "or get the file again if it is cut short",
             shown(row_.raw()));
      }
      labels_.pop_back();
    }
    if (labels_.size() == 1) records.declare_labelled(labels_[0]);
    for (std::size_t k = 1; k < labels_.size(); ++k) {
      if (starts_with(labels_[k], "{") || (style_.terminated && labels_[k] == end_of_list) ||
          (style_.colons && contains(labels_[k], ":") && is_digit(labels_[k].back()))) {
        fail(records.line,
             "expected only targets in this adjacency list, but found {}; save a "
             "weighted or multiline list as an edge list",
             shown(labels_[k]));
      }
      if (!labels_[k].empty()) records.add_labelled(labels_[0], labels_[k], std::nullopt);
    }
    const auto is_joined = [](std::string_view label) { return contains(label, no_break_space); };
    if (style_.dialect.delimiter == ' ' && std::any_of(labels_.begin(), labels_.end(), is_joined) &&
        !std::exchange(has_joined_labels_, true)) {
      warnings.push_back(
          fmt::format("line {} has a no-break space, which is read as part of a label; make it a "
                      "plain one if it separates two",
                      records.line));
    }
  }

  ListStyle style_;
  RowSplitter row_;
  std::vector<std::string_view> labels_;
  bool awaits_header_;
  bool has_rows_ = false;
  bool has_joined_labels_ = false;
};

/// What the first lines hold, if they are taken as an adjacency list.
struct ListSample {
  std::set<std::string_view> nodes;
  std::set<std::string_view> later_targets;  ///< Those after a line's first.
  std::set<std::string_view> targets;
  std::set<std::size_t> widths;
  bool integers = true;
  bool repeats_node = false;
  bool counts_targets = true;  ///< Whether each line's second field is the number of those after.

  ListSample(const Sample& rows, const ListStyle& style) {
    std::vector<std::string_view> labels;
    for (const auto& row : rows) {
      list_labels(row.fields, style.colons, labels);
      if (style.terminated && labels.size() > 1) labels.pop_back();
      if (labels.empty()) continue;
      widths.insert(labels.size());
      repeats_node |= !nodes.insert(labels[0]).second;
      integers &= std::all_of(labels.begin(), labels.end(), spells_integer);
      counts_targets &= labels.size() > 1 && labels[1] == std::to_string(labels.size() - 2);
      targets.insert(labels.begin() + 1, labels.end());
      if (labels.size() > 2) later_targets.insert(labels.begin() + 2, labels.end());
    }
  }

  std::size_t with_a_line(const std::set<std::string_view>& labels) const {
    return std::count_if(labels.begin(), labels.end(),
                         [&](auto one) { return nodes.count(one) > 0; });
  }
};

}  // namespace

Fit fits_adjacency_list(std::string_view text, bool whole, bool named, const Request& request) {
  const ListStyle style = find_list_style(text, request);
  Sample rows = sample_rows(text, 1, style.dialect);
  if (request.header == true && !rows.empty()) rows.erase(rows.begin());
  const ListSample sample(rows, style);
  if (sample.widths.empty()) return Fit::no;
  const auto widest = *sample.widths.rbegin();
  const bool is_uneven = sample.widths.size() > 1;
  if (style.colons) {
    if (!sample.integers && sample.with_a_line(sample.targets) == 0) return Fit::no;
    return sample.repeats_node && widest == 2 && !style.terminated ? Fit::perhaps : Fit::yes;
  }
  // NetworkX opens with three comments, of which the second is the time.
  const bool is_marked =
      named || (starts_with(text, "#") && contains(text.substr(0, 4096), "\n# GMT "));
  if (sample.repeats_node) {
    constexpr std::size_t widest_edge = 4;  // With a weight and a time.
    const bool is_ragged = sample.widths.size() > 2 && widest > widest_edge && sample.integers;
    const bool is_multiline = is_marked && !named && contains(text, " {");
    return is_multiline                                   ? Fit::yes
           : is_ragged || (style.terminated && is_uneven) ? Fit::perhaps
                                                          : Fit::no;
  }
  if (is_uneven && sample.counts_targets) {
    fail_foreign("an adjacency list with each node's degree before its targets",
                 "remove that column, or save it as an edge list");
  }
  if (is_marked || (style.terminated && is_uneven && sample.integers)) return Fit::yes;
  if (widest < 3 || sample.targets.count("") > 0) return Fit::no;

  const bool is_closed = sample.with_a_line(sample.targets) == sample.targets.size();
  if (!is_uneven) return is_closed && widest > 3 && rows.size() > widest ? Fit::perhaps : Fit::no;
  // Rows of two and three fields may be edges of which some have a weight.
  const bool is_ragged = widest > 3 || sample.widths.count(1) > 0;
  if (is_closed && sample.widths.size() > 2 && whole) return Fit::yes;
  if (whole && !is_closed && !is_ragged && !sample.integers) return Fit::no;
  const bool has_more_nodes =
      2 * sample.with_a_line(sample.later_targets) >= sample.later_targets.size();
  return has_more_nodes || (sample.integers && is_ragged) ? Fit::perhaps : Fit::no;
}

std::unique_ptr<Parser> adjacency_list_parser(Stream& text, const Request& request) {
  return std::make_unique<AdjacencyListParser>(text, request);
}

}  // namespace diaulos::io
