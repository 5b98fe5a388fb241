#pragma once

#include "io/stream.hpp"

namespace diaulos::io {

/// What a gzip stream holds. This calls zlib itself, because libarchive 3.6 does not verify gzip's
/// checksum, and would pass off a damaged file as another graph.
Stream gunzip(Stream compressed);

/// Throws the ParseError for a damaged file, with a library's account of it, which may be null.
[[noreturn]] void fail_damaged(const char* detail);

}  // namespace diaulos::io
