// Sources and targets are drawn from one set of nodes, unless the graph is bipartite. So if the
// first two columns share no label, and one of them shares many with the third, the edges are
// there.
#include "io/formats/table/ends.hpp"

#include <set>

#include "graph/labels/label_order.hpp"
#include "io/formats/table/columns.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

/// Fewer rows, or fewer shared numbers, than this may fit a pattern by chance.
constexpr std::size_t telling_count = 6;
/// How many columns are searched for the ends.
constexpr int widest_search = 16;

bool names_time(std::string_view name) {
  return is_one_of(column_stem(name), {"year", "yr", "month", "week", "day", "date", "time",
                                       "datetime", "timestamp", "period", "season", "wave"});
}

/// Whether a column of this name holds times, as start_time, dateEnd and onset do.
bool names_moment(std::string_view name) {
  const auto stem = column_stem(name);
  for (const std::string_view unit : {"time", "date", "year"}) {
    if (starts_with(stem, unit) || ends_with(stem, unit)) return true;
  }
  return names_time(name) || is_one_of(stem, {"onset", "terminus"});
}

bool names_row_number(std::string_view name) {
  return is_one_of(column_stem(name),
                   {"id", "edge", "link", "eid", "index", "idx", "rownumber", "rownum", "no", "nr",
                    "number", "unnamed0", "x", "fid", "objectid", "object", "key"});
}

bool is_year_or_date(std::string_view text) {
  const auto year = to_integer(text.substr(0, 4));
  return year >= 1800 && year <= 2100 && (text.size() == 4 || text[4] == '-' || text[4] == '/');
}

struct ColumnProfile {
  ColumnProfile(const Sample& rows, int place) : column(place) {
    std::optional<std::int64_t> last;
    for (const auto& row : rows) {
      const auto text = row.field(column);
      if (!text.empty()) labels.insert(text);
      const auto number = to_integer(text);
      numbers += is_number(text) ? 1 : 0;
      whole &= spells_integer(text);
      dates &= is_year_or_date(text);
      ascends &= number && number >= last;
      counts_rows &=
          ascends &&
          (!last || static_cast<std::uint64_t>(*number) - static_cast<std::uint64_t>(*last) == 1);
      last = number;
    }
    is_text = 2 * numbers < rows.size();
    is_distinct = labels.size() == rows.size();
  }

  int column;
  std::set<std::string_view> labels;
  std::size_t numbers = 0;
  bool is_text = false;
  bool is_distinct = false;
  bool whole = true;
  bool dates = true;
  bool ascends = true;
  bool counts_rows = true;
};

std::size_t shared_labels(const ColumnProfile& a, const ColumnProfile& b) {
  return std::count_if(a.labels.begin(), a.labels.end(),
                       [&](auto label) { return b.labels.count(label) > 0; });
}

/// Whether a third of the labels of either column are in the other, and not as a mere copy.
bool draw_on_same_nodes(const ColumnProfile& a, const ColumnProfile& b, const Sample& rows) {
  const auto shared = shared_labels(a, b);
  const std::size_t copies = std::count_if(rows.begin(), rows.end(), [&](const SampleRow& row) {
    return row.field(a.column) == row.field(b.column);
  });
  return shared > 1 && 3 * shared >= std::max(a.labels.size(), b.labels.size()) &&
         2 * copies < rows.size();
}

/// Whether the two columns make no loop and no edge twice.
bool form_simple_graph(const ColumnProfile& a, const ColumnProfile& b, const Sample& rows) {
  std::set<std::pair<std::string_view, std::string_view>> edges;
  return std::all_of(rows.begin(), rows.end(), [&](const SampleRow& row) {
    return row.field(a.column) != row.field(b.column) &&
           edges.emplace(row.field(a.column), row.field(b.column)).second;
  });
}

class EndsCheck {
 public:
  EndsCheck(const std::optional<SampleRow>& names, const Sample& rows, int first)
      : names_(names.value_or(SampleRow())),
        rows_(rows),
        a_(rows, first),
        b_(rows, first + 1),
        c_(rows, first + 2),
        apart_(shared_labels(a_, b_) == 0) {}

  void refuse_node_list() const {
    const bool is_named =
        names_row_number(name(a_)) && is_one_of(column_stem(name(b_)), {"name", "label"});
    const bool is_long =
        rows_.size() > telling_count &&
        (c_.labels.empty() ? a_.counts_rows : usual_width(rows_) > static_cast<int>(rows_.size()));
    if ((is_named || is_long) && apart_ && a_.is_distinct && b_.is_text && b_.is_distinct) {
      fail(rows_[0].line,
           "it looks like a list of nodes, with an id and a name in each row; name the file of "
           "edges");
    }
  }

  /// A matrix with a column of text in it has the loop 0 → 0 in many rows.
  void refuse_zero_ends() const {
    const std::size_t zeros = std::count_if(rows_.begin(), rows_.end(), [&](const SampleRow& row) {
      return to_real(row.field(a_.column)) == 0.0 && to_real(row.field(b_.column)) == 0.0;
    });
    if (zeros < 3 || 4 * zeros < rows_.size() ||
        usual_width(rows_) <= static_cast<int>(telling_count))
      return;
    fail(rows_[0].line,
         "many rows start with two zeros, as in a matrix; if it is one, remove any "
         "text but a first column of labels, and else name the ends with --columns");
  }

  /// As in a table of calls or spells: when each starts and ends, and then who takes part.
  void refuse_two_times() const {
    const auto holds_times = [&](const ColumnProfile& profile) {
      const bool is_clock =
          std::all_of(profile.labels.begin(), profile.labels.end(),
                      [](auto text) { return is_digit(text[0]) && contains(text, ":"); });
      return profile.dates || is_clock || (profile.numbers == rows_.size() && !profile.whole);
    };
    const bool is_named = names_moment(name(a_)) && names_moment(name(b_));
    const bool is_likely = is_named || (holds_times(a_) && holds_times(b_));
    const bool is_span =
        column_stem(name(a_)) == "start" && column_stem(name(b_)) == "end" && !a_.is_text;
    if (!is_likely && !is_span) return;
    for (int column = c_.column; column + 1 < std::min(usual_width(rows_), widest_search);
         ++column) {
      const ColumnProfile source(rows_, column);
      const ColumnProfile target(rows_, column + 1);
      const bool alike = source.is_text ? target.is_text : is_named && source.whole && target.whole;
      if (are_paired(source, target) || (alike && draw_on_same_nodes(source, target, rows_)))
        refuse(a_, "a time", source, target, true);
    }
    if (is_named && usual_width(rows_) > c_.column + 1) refuse(a_, "a time", a_, b_, false);
  }

  /// As in Cytoscape's SIF and in knowledge graphs: a node, a relation and a node.
  void refuse_triples(char delimiter) const {
    if (!apart_ || (!a_.is_text && !b_.is_text) || !draw_on_same_nodes(a_, c_, rows_)) return;
    if (!a_.is_text && (shared_labels(a_, c_) < 3 || b_.labels.size() >= a_.labels.size())) return;
    const ColumnProfile fourth(rows_, c_.column + 1);
    if (delimiter == ' ' && fourth.is_text && draw_on_same_nodes(b_, fourth, rows_)) {
      fail(rows_[0].line,
           "the labels in {} seem to hold spaces; quote them, or write the file again "
           "with tabs between the fields",
           shown(rows_[0].raw));
    }
    if (names_.fields.empty() && fourth.is_text && !fourth.labels.empty()) {
      fail_foreign("Cytoscape's SIF, or another list with several targets after a relation",
                   "export the network as GraphML");
    }
    refuse(b_, "a relation, as in Cytoscape's SIF", a_, c_, true);
  }

  void check_first_column(std::vector<std::string>& warnings) const {
    const bool alike = !c_.labels.empty() && (b_.is_text ? c_.is_text : b_.whole && c_.whole);
    const bool linked = alike && draw_on_same_nodes(b_, c_, rows_);
    const bool paired = are_paired(b_, c_);
    const bool sure = linked || paired;
    const auto refuse_as = [&](std::string_view content) { refuse(a_, content, b_, c_, sure); };

    const bool is_named_time = names_time(name(a_)) && !names_time(name(b_));
    if (is_named_time || (a_.dates && apart_ && alike && (b_.is_text || linked)))
      refuse_as("a year or a time");
    if (column_stem(name(a_)) == "weight") refuse_as("weights");
    const bool is_named_number = names_row_number(name(a_)) && a_.is_distinct && a_.whole;
    const bool counts = a_.counts_rows && rows_.size() > 2;
    const bool is_long = counts && rows_.size() >= telling_count && !b_.is_distinct;
    const bool outruns =
        2 * rows_.size() >= 3 * (b_.labels.size() + c_.labels.size() - shared_labels(b_, c_));
    if (alike &&
        ((is_named_number && (apart_ || sure)) || (counts && apart_ && (b_.is_text || sure)) ||
         (is_long && linked && outruns && form_simple_graph(b_, c_, rows_)))) {
      refuse_as("the numbers of the rows");
    }
    const bool is_telling = b_.is_text || (a_.ascends && shared_labels(b_, c_) >= telling_count);
    if (paired || (apart_ && linked && is_telling)) refuse_as("something other than nodes");
    if (alike && (is_long || is_named_number || (a_.dates && apart_))) {
      warnings.push_back(
          fmt::format("column {} is read as the source, though it may hold {}; if it "
                      "does, name the source and the target with --columns",
                      a_.column + 1, a_.dates && apart_ ? "years" : "the numbers of the rows"));
    }
  }

 private:
  std::string_view name(const ColumnProfile& profile) const { return names_.field(profile.column); }

  bool are_paired(const ColumnProfile& source, const ColumnProfile& target) const {
    SampleRow pair;
    pair.fields = {std::string(name(source)), std::string(name(target))};
    return might_be_names(pair, {});
  }

  [[noreturn]] void refuse(const ColumnProfile& odd, std::string_view content,
                           const ColumnProfile& source, const ColumnProfile& target,
                           bool sure) const {
    fail(
        names_.line > 0 ? names_.line : rows_[0].line,
        "column {}{} seems to hold {}; name the source, the target and any weight with --columns{}",
        odd.column + 1, name(odd).empty() ? "" : ", " + shown(name(odd)) + ",", content,
        sure ? fmt::format(", as in --columns {},{}", source.column + 1, target.column + 1) : "");
  }

  SampleRow names_;
  const Sample& rows_;
  ColumnProfile a_;
  ColumnProfile b_;
  ColumnProfile c_;
  bool apart_;  // Whether the supposed ends share no label.
};

}  // namespace

void check_positional_ends(const std::optional<SampleRow>& names, const Sample& rows, int first,
                           char delimiter, std::vector<std::string>& warnings) {
  if (rows.empty() || rows[0].has_dictionary) return;
  const EndsCheck check(names, rows, first);
  check.refuse_node_list();
  if (usual_width(rows) < first + 3) return;
  check.refuse_zero_ends();
  check.refuse_two_times();
  check.refuse_triples(delimiter);
  check.check_first_column(warnings);
}

std::optional<std::pair<int, int>> likelier_ends(const Sample& rows, int source, int target) {
  std::vector<ColumnProfile> texts;
  if (shared_labels({rows, source}, {rows, target}) > 0) return std::nullopt;
  for (int column = 0; column < std::min(usual_width(rows), widest_search); ++column) {
    const ColumnProfile profile(rows, column);
    if (!profile.is_text || column == source || column == target) continue;
    for (const ColumnProfile& earlier : texts) {
      if (draw_on_same_nodes(earlier, profile, rows)) return std::pair(earlier.column, column);
    }
    texts.push_back(profile);
  }
  return std::nullopt;
}

bool names_id_or_time(std::string_view name) {
  const auto lower = lower_case(name);
  return names_moment(name) || lower == "id" || ends_with(lower, "_id") ||
         ends_with(lower, " id") || ends_with(name, "Id") || ends_with(name, "ID");
}

}  // namespace diaulos::io
