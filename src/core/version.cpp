#include <diaulos/core/version.hpp>

namespace diaulos {

std::string_view version() {
  return DIAULOS_VERSION;
}

}  // namespace diaulos
