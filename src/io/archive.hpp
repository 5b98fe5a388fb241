/// @file
/// Compressed files and archives, told by their first bytes.
#pragma once

#include <string>
#include <vector>

#include "io/stream.hpp"

namespace diaulos::io {

enum class Wrapping { none, gzip, other_compression, archive };

Wrapping find_wrapping(Stream& stream);

/// What a gzip, bzip2, xz or zstd stream holds.
Stream decompress(Stream compressed, Wrapping wrapping);

/// The member of a zip or tar archive that holds the graph. Throws ParseError if that is not clear.
std::string choose_member(Stream archive);

/// Opens the member whose path or base name is `member`, and sets that to its path. With no name,
/// as an archive in a pipe cannot be listed beforehand, it takes the first that may be a graph, and
/// fails at the end if that was not the clear choice.
Stream open_member(Stream archive, std::string& member);

}  // namespace diaulos::io
