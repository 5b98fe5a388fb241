/// @file
/// What the start of a file says about the rest. It is plain data, so that it can be broadcast.
#pragma once

#include <cstdint>
#include <diaulos/io/format.hpp>

#include "io/text/number.hpp"

namespace diaulos::io {

inline constexpr int no_column = -1;

/// How a row divides into fields.
struct Dialect {
  char delimiter = ' ';      ///< ' ' is any run of blanks.
  bool multiline = false;    ///< A quoted field may hold line ends, so rows must be found in order.
  bool dictionary = false;   ///< A row may end in NetworkX's {'weight': 2, …}.
  bool comments = true;      ///< Whether "#word" and "%word" start a comment, as "# " always does.
  bool backslashes = false;  ///< Within quotes, a backslash escapes a quote, as Spark has it.
  bool tuples = false;       ///< Each row is a tuple of Python's or Scala's, such as (1, 2).
};

/// What the fields of a row mean.
struct Columns {
  int source = 0;
  int target = 1;
  int weight = no_column;
  int type = no_column;    ///< Gephi's "Directed" or "Undirected".
  int action = no_column;  ///< "add" or "remove".
  int width = 2;           ///< How many fields a row usually has.
  bool strict = false;     ///< Whether a row with more is an error.
};

enum class Symmetry { general, symmetric, skew };

/// How far the number of entries that a header declares is enforced.
enum class Claim {
  none,
  exact,     ///< Any other number is an error.
  at_least,  ///< Fewer are an error.
  advisory,  ///< Fewer are worth a warning.
  suspect,   ///< The first row may be a size line, and is refused if the count proves right.
};

/// How a PETSc file stores its matrix or vector.
struct PetscStorage {
  int index_bytes = 4;
  bool dense = false;  ///< All values by rows, with no indices.
  int value_bytes = 8;
  std::int64_t start = 0;  ///< The offset of what follows the object's header.
};

struct Header {
  Format format = Format::automatic;
  Symmetry symmetry = Symmetry::general;
  bool weighted = false;  ///< Whether the file declares weights, even if no edge has one.
  /// Whether the edges still lack their reverses, as the file may say so only after them.
  bool mirror_afterwards = false;
  bool undirected = false;  ///< Whether any edge is. It is known only once all are read.

  /// Whether an edge without a weight has the weight 1, so that its repeats add up.
  bool repeats_add_up = false;
  bool complex = false;         ///< Whether the values have imaginary parts, even if of zero.
  bool has_imaginary = false;   ///< Whether one is not zero. It is known only once all are read.
  bool negates_mirror = false;  ///< As in the imaginary part of a Hermitian matrix.
  bool indexed = false;  ///< Whether nodes are numbers up to `rows` and `columns`, or else labels.
  bool must_declare = false;  ///< Whether an edge's ends must be among the declared nodes.
  std::int64_t rows = 0;
  std::int64_t columns = 0;
  std::int64_t entries = 0;
  Claim claim = Claim::none;
  std::int64_t size_line = 0;
  bool may_be_matrix_market = false;  ///< Whether a suspected size line would suit that format.

  /// Whether the rest of the file is rows that can be parsed in any order, as described below.
  bool has_rows = false;
  bool array = false;  ///< The rows hold only values, column after column.
  Dialect dialect;
  Columns fields;
  NumberStyle numbers;
  bool ignore_values = false;
  bool bipartite = false;  ///< Sources and targets are different nodes, whatever their labels.
  bool percent_encoded = false;
  bool starts_with_integers = false;
  std::uint64_t header_row_hash = 0;  ///< To skip the header's repeats in joined files.

  PetscStorage petsc;
};

}  // namespace diaulos::io
