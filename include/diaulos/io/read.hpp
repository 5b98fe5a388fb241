/// @file
/// Reading graphs and matrices; docs/formats.md describes the files. All calls are collective, and
/// throw InputError, naming the file and the line. The path "-" is rank 0's standard input.
#pragma once

#include <cstdint>
#include <diaulos/core/report.hpp>
#include <diaulos/graph/graph.hpp>
#include <diaulos/io/format.hpp>
#include <optional>
#include <string>
#include <vector>

namespace diaulos {

struct ReadOptions : FormatOptions {
  /// Takes each edge in both directions, unless the file says already that it is undirected.
  bool undirected = false;
  bool drop_loops = false;
  bool largest_component = false;  ///< Keeps only the largest weak component.
  bool allow_negative = false;     ///< Lets read_graph take negative weights.
  LayoutOptions layout;
  /// Sources and targets are two sets of nodes, even where their labels coincide. read_matrix gives
  /// a row for each source and a column for each target. read_graph gives a two-mode network (see
  /// Labels), as it does without this for a matrix that is not square.
  bool bipartite = false;
  /// Weighs each edge by the number of times that it is listed, and does not look at its values.
  bool count_repeats = false;
  /// For read_graph and read_matrix: the rows read so far, and then "laying out".
  ProgressCallback progress{};
};

/// What was read and what was done to it. The same on every rank.
struct ReadSummary {
  Format format = Format::automatic;
  /// One line, such as "votes.csv: CSV, 7 nodes, 12 edges, weighted; 2 repeats merged; 1 loop".
  std::string description;
  /// What the user should know, such as values that were ignored.
  std::vector<std::string> warnings;
  /// Whether edges were taken in both directions, as the file or the options call them undirected.
  bool undirected = false;
  bool is_complex = false;     ///< Whether some value has an imaginary part that is not zero.
  bool names_actions = false;  ///< Whether a list of edits has a column of actions.
};

/// A plain Matrix Market file, edge list or PETSc matrix is read in parallel, by byte range. Rank 0
/// streams any other file, and deals out its rows or edges a few megabytes at a time. It holds
/// more only of a MATLAB file, whose matrix libmatio loads whole, and of a dense table, whose
/// labels it keeps. `path` may also be a folder of part files.
Graph read_graph(const std::string& path, const Communicator& comm, const ReadOptions& options = {},
                 ReadSummary* summary = nullptr);

struct LabelledMatrix {
  SparseMatrix matrix;
  Labels row_labels;
  Labels column_labels;

  const Labels& labels(Side side) const { return side == Side::left ? row_labels : column_labels; }
};

/// As read_graph, but the matrix may be signed and rectangular.
LabelledMatrix read_matrix(const std::string& path, const Communicator& comm,
                           const ReadOptions& options = {}, ReadSummary* summary = nullptr);

struct ComplexMatrix {
  LabelledMatrix real;
  /// Nothing if all the values are real. It has the layout of the real part.
  std::optional<SparseMatrix> imaginary;
};

/// As read_matrix, but the values may be complex. The file is then read twice, and cannot be a
/// pipe.
ComplexMatrix read_complex_matrix(const std::string& path, const Communicator& comm,
                                  const ReadOptions& options = {}, ReadSummary* summary = nullptr);

}  // namespace diaulos
