#include "core/module.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <filesystem>
#include <vector>

namespace diaulos {

ModuleEntry load_module(const char* file, const char* symbol) {
  std::error_code ignored;
  std::vector<std::filesystem::path> places;
  if (Dl_info own{}; ::dladdr(file, &own) != 0 && own.dli_fname[0] == '/') {
    places.push_back(std::filesystem::path(own.dli_fname).parent_path() / file);
  }
  if (const auto program = std::filesystem::read_symlink("/proc/self/exe", ignored);
      !program.empty()) {
    for (const char* folder : {"lib", "lib64"})
      places.push_back(program.parent_path().parent_path() / folder / file);
  }
  const auto place = std::find_if(places.begin(), places.end(), [&](const auto& path) {
    return std::filesystem::exists(path, ignored);
  });
  void* module = ::dlopen(place != places.end() ? place->c_str() : file, RTLD_NOW | RTLD_LOCAL);
  if (module == nullptr) return {nullptr, place != places.end() ? ::dlerror() : ""};
  return {::dlsym(module, symbol), ""};
}

}  // namespace diaulos
