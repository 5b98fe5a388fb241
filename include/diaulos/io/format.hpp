#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace diaulos {

enum class Format {
  automatic,         ///< "auto": told from the content and the name.
  matrix_market,     ///< "mtx"
  edge_list,         ///< "edges": fields separated by blanks.
  csv,               ///< "csv": fields separated by commas, semicolons, tabs or bars.
  tsv,               ///< "tsv": fields separated by tabs.
  pajek,             ///< "pajek"
  gml,               ///< "gml"
  graphml,           ///< "graphml"
  gexf,              ///< "gexf"
  adjacency_matrix,  ///< "matrix": a table of all the entries, with or without labels.
  adjacency_list,    ///< "adjlist": a node and its targets on each line.
  metis,             ///< "metis"
  dimacs,            ///< "dimacs"
  matlab,            ///< "mat"
  npy,               ///< "npy": a dense NumPy array.
  npz,               ///< "npz": a SciPy sparse matrix, or an archive of NumPy arrays.
  petsc,             ///< "petsc": PETSc's binary matrix.
  parquet,           ///< "parquet": a table of edges in one file, or in a folder of them.
};

/// The format of that name, in any letter case. Throws InvalidArgument, listing the names.
Format parse_format(std::string_view name);
std::string_view to_string(Format format);

enum class Weights {
  as_declared,  ///< Values are weights where the file says that they are.
  weighted,     ///< An unnamed third column holds weights too.
  unweighted,   ///< Every edge has weight 1.
};

/// Which part of a file's values to read.
enum class Part {
  whole,  ///< The values must be real, or have imaginary parts of zero.
  real,
  imaginary,  ///< All zero, if the values are real.
};

/// How to understand a file. The defaults suit nearly all. Where a file is ambiguous, the error
/// names the command's option that settles it, which is given here beside each member.
struct FormatOptions {
  Format format = Format::automatic;       ///< --format
  Weights weights = Weights::as_declared;  ///< --weighted, --unweighted
  /// --columns: the source, the target and perhaps the weight, by name or by number from 1.
  std::vector<std::string> columns;
  /// --header, --no-header: whether a table's first row names its columns.
  std::optional<bool> header;
  char delimiter = 0;    ///< --delimiter: between a table's fields; ' ' is any run of blanks.
  char decimal = 0;      ///< --decimal: '.' or ','.
  std::string encoding;  ///< --encoding: any name that iconv knows, such as "windows-1252".
  /// --member: the file to take from a zip or tar archive, or the matrix from a MATLAB or .npz
  /// file.
  std::string member;
  /// --label-attribute: what names the nodes of GraphML, GML or GEXF; "id" for their ids.
  std::string label_attribute{};
  std::string weight_attribute{};  ///< --weight-attribute: what weighs the edges of those formats.
  /// --no-comments makes this false: a row of a table or list may start with a label like `#tag`.
  bool comments = true;
  Part part = Part::whole;
};

}  // namespace diaulos
