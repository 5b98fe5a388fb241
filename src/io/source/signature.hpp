/// @file
/// What the first bytes of a binary file show.
#pragma once

#include <diaulos/io/format.hpp>

#include "io/source/stream.hpp"

namespace diaulos::io {

enum class Wrapping { none, gzip, bzip2, xz, zstd, archive };

Wrapping find_wrapping(Stream& stream);

/// MATLAB, NumPy, SciPy, PETSc or Parquet, or else Format::automatic. Throws ParseError, with a
/// remedy, for a binary format that Diaulos knows and does not read.
Format find_binary_format(Stream& stream);

}  // namespace diaulos::io
