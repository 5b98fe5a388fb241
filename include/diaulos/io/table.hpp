/// @file
/// The rules by which a table in a file is understood, for a table that is held in memory. None of
/// these calls is collective. Where a table is ambiguous they throw InputError, naming an option.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace diaulos {

struct ReadOptions;

/// The start of a table, as text.
struct TableSample {
  /// No more rows than this are looked at.
  static constexpr std::size_t enough_rows = 2000;

  std::vector<std::string> names;  ///< None if the columns are only numbered.
  std::vector<std::vector<std::string>> rows;
  /// The rows' own labels, such as a data frame's index; none if they are only numbered.
  std::vector<std::string> row_labels;
  std::int64_t height = 0;  ///< How many rows the whole table has.
};

/// What a table is read for: read_graph, read_matrix, read_edges, read_edits or read_edge_values.
enum class TableUse { graph, matrix, edges, edits, edge_values };

/// Columns are numbered from 0.
struct TableMeaning {
  /// Whether the cells are the entries of a matrix. Otherwise each row is an edge.
  bool is_matrix = false;
  /// Whether the first column holds the labels of a matrix's rows.
  bool has_label_column = false;
  int source = 0;
  int target = 1;
  std::optional<int> weight;
  std::optional<int> direction;  ///< See means_undirected().
  std::optional<int> action;     ///< "add" or "remove".
  /// Whether the ends are taken by their places alone, as neither names nor options show them.
  bool is_guess = false;
  std::vector<std::string> warnings;
};

TableMeaning interpret_table(const TableSample& table, TableUse use, const ReadOptions& options);

/// The label that a cell holds, without its padding or an apostrophe that guards a formula.
std::string_view label_in(std::string_view cell);

/// The numbers in a column of text, with either decimal mark. An empty cell gives NaN.
std::vector<double> values_in(const std::vector<std::string>& cells, const ReadOptions& options);

/// Whether a cell of the direction column, as Gephi writes it, makes its edge undirected.
bool means_undirected(std::string_view cell);

/// The nodes that the rows and the columns of a matrix stand for.
struct MatrixLabels {
  std::vector<std::string> rows;  ///< None if they go by their places.
  std::vector<std::string> columns;
  bool shared = false;  ///< Whether both name the nodes of one graph.
  std::vector<std::string> warnings;
};

/// Matches the labels that a matrix has, of which either list may be empty.
MatrixLabels match_matrix_labels(std::vector<std::string> rows, std::vector<std::string> columns,
                                 bool is_square, TableUse use, const ReadOptions& options);

/// Throws InputError if the last row or column holds the totals of the others, as in a pivot table.
/// `sums` are those of the four blocks that the last row and column divide the matrix into, by
/// rows.
void refuse_totals(const std::vector<std::string>& rows, const std::vector<std::string>& columns,
                   const std::array<double, 4>& sums);

/// Warnings of labels that mark a missing value, or that differ only in case, spacing or spelling.
std::vector<std::string> doubts_about_labels(std::vector<std::string> labels);

/// The files of a folder that are read as its parts, in order. Throws InputError if the folder is
/// unfinished or lacks a part.
std::vector<std::string> part_files(const std::string& folder);

}  // namespace diaulos
