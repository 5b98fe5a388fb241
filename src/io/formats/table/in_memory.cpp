// A table from Parquet or a data frame is judged as the same table would be in a CSV file.
#include <diaulos/io/csv.hpp>

#include "io/formats/detect/verdict.hpp"
#include "io/formats/table/columns.hpp"
#include "io/formats/table/meaning.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

std::string as_csv(const TableSample& table) {
  std::string text;
  const auto append_row = [&](const std::vector<std::string>& cells) {
    for (std::size_t k = 0; k < cells.size(); ++k) {
      if (k > 0 || !table.row_labels.empty()) text += ',';
      text += is_number(cells[k]) && !contains(cells[k], ",") ? cells[k] : csv_field(cells[k]);
    }
    text += '\n';
  };
  if (!table.names.empty()) append_row(table.names);
  for (std::size_t k = 0; k < table.rows.size(); ++k) {
    if (k < table.row_labels.size()) text += csv_field(table.row_labels[k]);
    append_row(table.rows[k]);
  }
  return text;
}

SampleRow trimmed_row(const std::vector<std::string>& cells) {
  SampleRow row;
  for (const auto& cell : cells) row.fields.emplace_back(trim(cell));
  return row;
}

}  // namespace

TableStart start_of(const TableSample& table) {
  TableStart start;
  if (!table.names.empty()) start.names = trimmed_row(table.names);
  for (const auto& cells : table.rows) start.rows.push_back(trimmed_row(cells));
  return start;
}

std::optional<bool> matrix_in(const TableSample& table, const Request& request) {
  const bool is_asked = request.format == Format::adjacency_matrix;
  if (!is_asked) {
    const SampleRow names = trimmed_row(table.names);
    const auto is_weight = [](const std::string& name) { return column_stem(name) == "weight"; };
    if (request.format != Format::automatic || request.purpose != Request::Purpose::graph ||
        !request.columns.empty() || names_both_ends(names) || might_be_names(names, {}) ||
        (names.width() == 3 && std::any_of(names.fields.begin(), names.fields.end(), is_weight))) {
      return std::nullopt;
    }
  }
  Request of_text = request;
  of_text.header = !table.names.empty();
  of_text.delimiter = ',';
  const auto text = as_csv(table);
  const auto grid =
      find_grid(text, static_cast<std::int64_t>(table.rows.size()) == table.height, of_text);
  const bool has_label_column = grid && grid->has_row_labels && table.row_labels.empty();
  if (is_asked) return has_label_column;
  const auto verdict = grid ? judge_grid(*grid, of_text, false) : Verdict::edges;
  if (verdict == Verdict::edges || verdict == Verdict::square_edges) return std::nullopt;
  if (verdict == Verdict::matrix) return has_label_column;
  fail(0,
       "cannot tell whether it is an adjacency matrix or a list of edges; say which with --format "
       "matrix or --format edges, or name the ends with --columns");
}

}  // namespace diaulos::io
