#pragma once

#include <string_view>

namespace diaulos {

/// The library's version, such as "1.2.0".
std::string_view version();

}  // namespace diaulos
