#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

namespace diaulos {

/// The folders of this process' control group and of all above it, in which batch systems and
/// containers set their limits. `controller` is its name in version 1, such as "memory" or "cpu".
std::vector<std::filesystem::path> control_groups(std::string_view controller);

}  // namespace diaulos
