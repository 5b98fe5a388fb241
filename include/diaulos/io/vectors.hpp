/// @file
/// Dense vectors in files. In memory each rank has its part of each column, in the order of
/// matrix.local_indices(side). All calls are collective.
#pragma once

#include <diaulos/core/scaled.hpp>
#include <diaulos/graph/labels.hpp>
#include <diaulos/graph/sparse_matrix.hpp>
#include <diaulos/io/read.hpp>
#include <string>
#include <vector>

namespace diaulos {

using LocalColumns = std::vector<std::vector<double>>;

/// The columns of an array or coordinate file with as many rows as that side of the matrix. A
/// single row of that length, or a bare list of numbers, is taken as one column.
LocalColumns read_vectors(const std::string& path, const SparseMatrix& matrix, Side side);

/// The same from any file that docs/formats.md lists for vectors. The rows of a table with labels
/// are matched with `labels`, and a node that has no row gets zeros.
LocalColumns read_vectors(const std::string& path, const SparseMatrix& matrix, Side side,
                          const Labels& labels, const FormatOptions& options = {},
                          ReadSummary* summary = nullptr);

struct ComplexColumns {
  LocalColumns real;
  LocalColumns imaginary;  ///< None if all the values are real.
};

/// The same for values that may be complex. In a table, a column whose name starts with "imag"
/// then goes with the one before it. A complex file in any other format cannot be a pipe.
ComplexColumns read_complex_vectors(const std::string& path, const SparseMatrix& matrix, Side side,
                                    const Labels& labels, const FormatOptions& options = {},
                                    ReadSummary* summary = nullptr);

/// Writes `scale` times the columns as an array. Values past overflow are written in full.
void write_vectors(const std::string& path, const SparseMatrix& matrix, Side side,
                   const LocalColumns& columns, const Scaled& scale = 1);

/// The same, but the name chooses the format: .npy, .petsc, .mat (the variable x), or for .csv and
/// .tsv a table with the labels in a first column, "node". The others are called `names`, or else
/// "value", or "value1", "value2" and so on. The binary formats throw OutputError at overflow.
void write_vectors(const std::string& path, const SparseMatrix& matrix, Side side,
                   const Labels& labels, const LocalColumns& columns, const Scaled& scale = 1,
                   const std::vector<std::string>& names = {});

/// The same for complex vectors. A table has the columns "real" and "imaginary", or "real1",
/// "imaginary1" and so on.
void write_vectors(const std::string& path, const SparseMatrix& matrix, Side side,
                   const Labels& labels, const ComplexColumns& columns, const Scaled& scale = 1);

}  // namespace diaulos
