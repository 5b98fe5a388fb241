/// @file
/// Modules hold the code that needs large libraries, so that only the runs that use them load them.
#pragma once

#include <string>

namespace diaulos {

struct ModuleEntry {
  void* address = nullptr;
  std::string trouble;  ///< Why a module that is there cannot be loaded.
};

/// Looks for the file beside a shared Diaulos, in the library folder beside the program, and then
/// by the system's own search. It stays loaded.
ModuleEntry load_module(const char* file, const char* symbol);

}  // namespace diaulos
