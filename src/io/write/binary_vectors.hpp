#pragma once

#include <diaulos/io/vectors.hpp>

namespace diaulos::io {

/// Writes NumPy's .npy, PETSc's vector or dense matrix, or a level 5 MAT-file with the variable
/// x. `imaginary` is empty for real vectors. Collective.
void write_binary_vectors(const std::string& path, Format format, const SparseMatrix& matrix,
                          std::int64_t length, const LocalColumns& real,
                          const LocalColumns& imaginary, const Scaled& scale);

}  // namespace diaulos::io
