/// @file
/// Every difference between Trilinos 13 and later versions that the sources meet.
#pragma once

#include <Trilinos_version.h>

#include <cstddef>

namespace diaulos::compat {

#if TRILINOS_MAJOR_MINOR_VERSION >= 130400
template <class MapType>
std::size_t local_size(const MapType& map) {
  return map.getLocalNumElements();
}
#else
template <class MapType>
std::size_t local_size(const MapType& map) {
  return map.getNodeNumElements();
}
#endif

}  // namespace diaulos::compat
