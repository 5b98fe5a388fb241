#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <diaulos/core/error.hpp>
#include <string_view>

namespace diaulos {

/// The place of `name` among `names`, in any letter case. Throws InvalidArgument, listing them.
template <class Names>
std::size_t find_name(std::string_view kind, const Names& names, std::string_view name) {
  const auto same_letter = [](unsigned char a, unsigned char b) {
    return std::tolower(a) == std::tolower(b);
  };
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (std::equal(name.begin(), name.end(), names[k].begin(), names[k].end(), same_letter))
      return k;
  }
  throw InvalidArgument(
      fmt::format("unknown {} '{}'; choose from {}", kind, name, fmt::join(names, ", ")));
}

}  // namespace diaulos
