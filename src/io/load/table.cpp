#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/io/table.hpp>

#include "graph/labels/label_order.hpp"
#include "io/formats/matrix/margins.hpp"
#include "io/formats/matrix/matching.hpp"
#include "io/formats/table/columns.hpp"
#include "io/formats/table/meaning.hpp"
#include "io/load/entries.hpp"
#include "io/load/label_checks.hpp"
#include "io/load/request.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos {
namespace {

io::Request table_request(TableUse use, const ReadOptions& options) {
  auto request = io::request_for(options, use != TableUse::matrix);
  if (use == TableUse::edges) request.purpose = io::Request::Purpose::edge_list;
  if (use == TableUse::edges) request.weights = Weights::unweighted;
  if (use == TableUse::edits) request.purpose = io::Request::Purpose::edit_list;
  if (use == TableUse::edge_values) request.purpose = io::Request::Purpose::value_list;
  io::check_options(request);
  return request;
}

template <class Work>
auto naming_errors(const std::string& name, Work work) {
  try {
    return work();
  } catch (const io::ParseError& error) {
    throw InputError(error.message(name));
  }
}

}  // namespace

TableMeaning interpret_table(const TableSample& table, TableUse use, const ReadOptions& options) {
  const auto request = table_request(use, options);
  return naming_errors("the table", [&] {
    TableMeaning meaning;
    if (const auto has_label_column = io::matrix_in(table, request)) {
      meaning.is_matrix = true;
      meaning.has_label_column = *has_label_column;
      return meaning;
    }
    const auto start = io::start_of(table);
    io::Header header;
    std::vector<std::string> notes;
    io::interpret_columns(start, request, header, notes, meaning.warnings);
    const io::Columns& fields = header.fields;
    const auto if_any = [](int column) {
      return column == io::no_column ? std::nullopt : std::optional(column);
    };
    meaning.source = fields.source;
    meaning.target = fields.target;
    if (!header.ignore_values) meaning.weight = if_any(fields.weight);
    meaning.direction = if_any(fields.type);
    meaning.action = if_any(fields.action);
    meaning.is_guess = request.columns.empty() && request.format == Format::automatic &&
                       !(start.names && (io::names_both_ends(*start.names) ||
                                         io::might_be_names(*start.names, {})));
    return meaning;
  });
}

std::vector<double> values_in(const std::vector<std::string>& cells, const ReadOptions& options) {
  return naming_errors("the table", [&] {
    io::Sample rows(std::min(cells.size(), TableSample::enough_rows));
    for (std::size_t k = 0; k < rows.size(); ++k) rows[k].fields.emplace_back(io::trim(cells[k]));
    const auto style = options.decimal != 0 ? io::NumberStyle{options.decimal, true}
                                            : io::find_number_style(rows, 0, ',');
    std::vector<double> values;
    values.reserve(cells.size());
    for (const auto& cell : cells) {
      const auto text = io::trim(cell);
      values.push_back(text.empty() ? NAN : io::parse_value(text, 0, style));
    }
    return values;
  });
}

MatrixLabels match_matrix_labels(std::vector<std::string> rows, std::vector<std::string> columns,
                                 bool is_square, TableUse use, const ReadOptions& options) {
  return naming_errors("the table", [&] {
    std::vector<std::string> warnings;
    auto found = io::match_labels({std::move(rows), std::move(columns)}, is_square,
                                  table_request(use, options), warnings);
    return MatrixLabels{std::move(found.rows), std::move(found.columns), found.shared, warnings};
  });
}

void refuse_totals(const std::vector<std::string>& rows, const std::vector<std::string>& columns,
                   const std::array<double, 4>& sums) {
  io::Margins margins(2);
  for (NodeId k = 0; k < 4; ++k) margins.add({k / 2, k % 2}, sums[k]);
  naming_errors("the table", [&] { margins.refuse_totals(rows, columns); });
}

std::vector<std::string> doubts_about_labels(std::vector<std::string> labels) {
  const Communicator alone(MPI_COMM_SELF);
  std::sort(labels.begin(), labels.end(),
            LabelOrder{std::all_of(labels.begin(), labels.end(), spells_integer)});
  labels.erase(std::unique(labels.begin(), labels.end()), labels.end());
  std::vector<std::string> warnings;
  io::warn_of_doubtful_labels(alone, Labels::text(alone, std::move(labels)), warnings);
  return warnings;
}

std::vector<std::string> part_files(const std::string& folder) {
  return naming_errors(folder, [&] { return io::part_paths(folder); });
}

}  // namespace diaulos
