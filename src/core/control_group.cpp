#include "core/control_group.hpp"

#include <fstream>
#include <string>

namespace diaulos {

std::vector<std::filesystem::path> control_groups(std::string_view controller) {
  std::vector<std::filesystem::path> folders;
  std::ifstream list("/proc/self/cgroup");
  // A line is ID:CONTROLLERS:/GROUP, and names no controllers in version 2.
  for (std::string id, names, group; std::getline(list, id, ':') &&
                                     std::getline(list, names, ':') && std::getline(list, group);) {
    const bool has_it = (',' + names + ',').find(',' + std::string(controller) + ',') != names.npos;
    if (!names.empty() && !has_it) continue;
    const auto root = std::filesystem::path("/sys/fs/cgroup") / (has_it ? controller : "");
    for (auto path = std::filesystem::path(group).relative_path();; path = path.parent_path()) {
      folders.push_back(root / path);
      if (path.empty()) break;
    }
  }
  return folders;
}

}  // namespace diaulos
