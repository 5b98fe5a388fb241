#pragma once

#include <optional>
#include <string>

#include "io/text/bytes.hpp"

namespace diaulos::io {

/// Throws ParseError unless a MAT-file holds all that it declares and passes its checksums.
/// libmatio allocates by the declared sizes, and leaves what is missing as zeros. Of version 7.3
/// only the length is checked. Of level 4, which has a reader of its own, this only gives the byte
/// order.
std::optional<ByteOrder> check_mat_elements(const std::string& path);

}  // namespace diaulos::io
