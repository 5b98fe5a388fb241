#pragma once

#include <diaulos/io/format.hpp>
#include <functional>
#include <string>

#include "io/stream.hpp"

namespace diaulos::io {

/// A file's text, out of its compression, its archive and its encoding.
struct Input {
  Stream text;
  std::string member{};    ///< Its path in the archive, if there was one.
  std::string encoding{};  ///< What it is converted from, if anything.
  bool verbatim = true;    ///< Whether an offset in the text is one in the file.
};

/// `open` gives the file's bytes. It is called again only if `reopens`.
Input unwrap(const std::function<Stream()>& open, bool reopens, const FormatOptions& options);

Input open_input(const std::string& path, const FormatOptions& options);

}  // namespace diaulos::io
