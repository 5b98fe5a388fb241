#include "io/formats/table/meaning.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "graph/labels/label_order.hpp"
#include "io/formats/table/columns.hpp"
#include "io/formats/table/ends.hpp"
#include "io/text/escape.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos {
namespace io {
namespace {

/// Whether the column's name is one of the things that people rate, buy, write or join.
bool names_things(std::string_view name) {
  return is_one_of(column_stem(name),
                   {"item", "movie",  "film",  "product", "book",     "paper",   "article",
                    "song", "track",  "album", "venue",   "business", "event",   "group",
                    "club", "course", "tag",   "project", "repo",     "game",    "document",
                    "doc",  "word",   "term",  "artist",  "question", "disease", "skill"});
}

class Interpreter {
 public:
  Interpreter(const TableStart& table, const Request& request, Header& header,
              std::vector<std::string>& notes, std::vector<std::string>& warnings)
      : table_(table),
        request_(request),
        header_(header),
        columns_(header.fields),
        notes_(notes),
        warnings_(warnings),
        width_(has_header() ? table.names->width() : usual_width(table.rows)),
        is_named_(table.names && names_both_ends(*table.names)) {}

  void run() {
    columns_ = choose_columns(table_.names, table_.rows, request_);
    if (request_.format == Format::automatic && request_.columns.empty() && !table_.declares_ends &&
        !is_named_) {
      check_positional_ends(table_.names, table_.rows, columns_.source, table_.delimiter,
                            warnings_);
    }
    columns_.strict &= has_header();
    if (columns_.type != no_column) notes_.emplace_back("undirected rows in both directions");
    choose_weights();
    warn_of_two_kinds();
    warn_of_spellings();
  }

 private:
  bool has_header() const { return table_.names && !table_.names_are_comment; }
  std::string_view name(int column) const {
    return table_.names ? table_.names->field(column) : "";
  }
  bool is_needed() const { return request_.purpose == Request::Purpose::value_list; }

  std::string_view first_cell(int column) const {
    for (const auto& row : table_.rows) {
      if (!row.field(column).empty()) return row.field(column);
    }
    return {};
  }

  bool is_unused(int column) const {
    return column != columns_.source && column != columns_.target && column != columns_.type &&
           column != columns_.action;
  }

  /// The first column from `from` on that holds numbers, and is not named as ids or times are.
  int next_values(int from) const {
    for (int column = from; column < width_; ++column) {
      const bool is_index = column == 0 && table_.names && names_index(name(0));
      if (is_unused(column) && !is_index && is_number(first_cell(column)) &&
          !names_id_or_time(name(column)))
        return column;
    }
    return no_column;
  }

  std::string columns_with(int weight) const {
    return fmt::format("--columns {},{},{}", columns_.source + 1, columns_.target + 1, weight + 1);
  }

  void choose_weights() {
    int spare = std::max(columns_.source, columns_.target) + 1;
    while (!is_unused(spare)) ++spare;
    const bool is_asked = request_.weights == Weights::weighted || is_needed();
    if (columns_.weight == no_column && spare < width_ && (is_asked || table_.declares_weights)) {
      if (!table_.declares_weights) check_spare(spare);
      columns_.weight = spare;
      columns_.width = std::max(columns_.width, spare + 1);  // A comment may name only the ends.
    }
    header_.ignore_values = request_.weights == Weights::unweighted;
    // An edit may leave its weight open, and so may an edge that KONECT counts once.
    header_.weighted = columns_.weight != no_column && !header_.ignore_values &&
                       !table_.declares_weights && request_.purpose != Request::Purpose::edit_list;
    if (columns_.weight != no_column && header_.ignore_values) {
      notes_.emplace_back("values ignored");
    } else if (columns_.weight != no_column) {
      header_.numbers = request_.decimal != 0
                            ? NumberStyle{request_.decimal, true}
                            : find_number_style(table_.rows, columns_.weight, table_.delimiter);
      header_.numbers.needed = is_needed();
    } else if (request_.columns.empty()) {
      note_unused_columns(spare);
    }
  }

  void check_spare(int spare) const {
    const int other = next_values(spare + 1);
    const bool is_text =
        !first_cell(spare).empty() && other != no_column &&
        std::none_of(table_.rows.begin(), table_.rows.end(),
                     [&](const SampleRow& row) { return is_number(row.field(spare)); });
    if (is_text || (spare + 1 < width_ && names_id_or_time(name(spare)))) {
      fail(table_.names ? table_.names->line : 0,
           "{} column {}{}, which seems to hold no weights; name the source, the target and the "
           "weight with {}",
           is_needed() ? "the values would be those of" : "--weighted would take", spare + 1,
           table_.names ? ", " + shown(name(spare)) : "",
           other != no_column ? columns_with(other) : "--columns");
    }
    if (is_needed() && other != no_column) {
      warnings_.push_back(
          fmt::format("the values are those of column {}; for those of column {}, use {}",
                      spare + 1, other + 1, columns_with(other)));
    }
  }

  /// A column of numbers that is named as a score or a count, or else the first after the ends.
  int likeliest_weights(int spare) const {
    for (int column = next_values(0); column != no_column; column = next_values(column + 1)) {
      const auto stem = column_stem(name(column));
      if (ends_with(stem, "score") || ends_with(stem, "count") || contains(stem, "weight"))
        return column;
    }
    const int later = next_values(spare);
    return later != no_column ? later : next_values(0);
  }

  void note_unused_columns(int spare) {
    if (const auto ends = is_named_
                              ? std::nullopt
                              : likelier_ends(table_.rows, columns_.source, columns_.target)) {
      notes_.emplace_back("other columns ignored");
      warnings_.push_back(fmt::format(
          "columns {0} and {1} share their labels and are ignored; use --columns {0},{1} if the "
          "edges are not in the first two",
          ends->first + 1, ends->second + 1));
      return;
    }
    const int values = likeliest_weights(spare);
    const int column = values != no_column ? values : spare;
    if (column >= width_ || first_cell(column).empty()) return;
    const bool numeric = is_number(first_cell(column));
    notes_.emplace_back(numeric ? "values ignored" : "other columns ignored");
    if (header_.ignore_values || (!numeric && table_.names)) return;
    const auto remedy = !numeric ? "use --columns if the edges are not in the first two"
                        : values == no_column && spare + 1 < width_
                            ? "if another column holds weights, name it third in --columns"
                            : fmt::format("use {} if it holds weights",
                                          column == spare ? "--weighted" : columns_with(column));
    const bool has_zeros =
        values != no_column &&
        std::any_of(table_.rows.begin(), table_.rows.end(),
                    [&](const SampleRow& row) { return to_real(row.field(column)) == 0.0; });
    warnings_.push_back(
        fmt::format("column {} {} and is ignored{}; {}", column + 1,
                    table_.names ? "is named " + shown(name(column)) : "has no name",
                    has_zeros ? ", so the rows with a zero there are edges too" : "", remedy));
  }

  /// Users and items that are both numbered from 1 would merge.
  void warn_of_two_kinds() const {
    const auto source = name(columns_.source);
    const auto target = name(columns_.target);
    if (request_.purpose != Request::Purpose::graph || request_.two_mode || header_.bipartite ||
        column_stem(source) == column_stem(target) ||
        (!names_things(source) && !names_things(target)))
      return;
    const auto has_numbers = [&](int column) { return spells_integer(first_cell(column)); };
    if (!has_numbers(columns_.source) || !has_numbers(columns_.target)) return;
    warnings_.push_back(
        fmt::format("the columns {} and {} seem to number two kinds of node, but the same number "
                    "is read as one node; use --bipartite to keep them apart",
                    shown(source), shown(target)));
  }

  /// A spreadsheet or a data frame may have turned the label 2 into 2.0 in one column alone.
  void warn_of_spellings() const {
    std::map<double, std::string_view> spellings;
    for (const auto& row : table_.rows) {
      for (const auto label : {row.field(columns_.source), row.field(columns_.target)}) {
        const auto value = to_real(label);
        if (!value || !std::isfinite(*value)) continue;
        const auto other = spellings.emplace(*value, label).first->second;
        if (spells_integer(other) == spells_integer(label)) continue;
        warnings_.push_back(fmt::format(
            "the labels {} and {}{} are different nodes; spell them alike if they are one",
            shown(other), shown(label), row.line > 0 ? fmt::format(" at line {}", row.line) : ""));
        return;
      }
    }
  }

  const TableStart& table_;
  const Request& request_;
  Header& header_;
  Columns& columns_;
  std::vector<std::string>& notes_;
  std::vector<std::string>& warnings_;
  int width_;
  bool is_named_;
};

}  // namespace

void interpret_columns(const TableStart& table, const Request& request, Header& header,
                       std::vector<std::string>& notes, std::vector<std::string>& warnings) {
  Interpreter(table, request, header, notes, warnings).run();
}

Action parse_action(std::string_view text, std::int64_t line) {
  const auto name = lower_case(text);
  if (name == "add") return Action::add;
  if (name == "remove") return Action::remove;
  fail(line, "the action {} is unknown; write add or remove", shown(text));
}

}  // namespace io

std::string_view label_in(std::string_view cell) {
  return io::without_formula_guard(io::trim(cell));
}

bool means_undirected(std::string_view cell) {
  return io::is_one_of(io::lower_case(io::trim(cell)), {"undirected", "mutual"});
}

}  // namespace diaulos
