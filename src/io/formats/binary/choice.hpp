#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/formats/records.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {

/// A matrix in a file that may hold several.
struct NamedMatrix {
  std::string name;
  std::int64_t rows = 0;
  std::int64_t columns = 0;
};

/// The requested matrix, or else the only one that is more than a vector, or else the only square
/// one if that is needed. For a vector it is the only one of the right length, or else the only
/// matrix with columns of that length. Throws ParseError, naming --member, where that leaves a
/// doubt.
inline NamedMatrix choose_matrix(std::vector<NamedMatrix> matrices, const std::string& requested,
                                 const Request& request) {
  if (matrices.empty()) fail(0, "it holds no numeric matrix; save the adjacency matrix in it");
  const auto prefer = [&](auto test) {
    const auto end = std::stable_partition(matrices.begin(), matrices.end(), test);
    const bool found = end != matrices.begin();
    if (found) matrices.erase(end, matrices.end());
    return found;
  };
  const auto names = [&] {
    std::vector<std::string> all;
    all.reserve(matrices.size());
    for (const auto& matrix : matrices) all.push_back(matrix.name);
    return listed(all);
  };
  if (requested.empty() && request.purpose == Request::Purpose::vector) {
    const auto is_vector = [&](const NamedMatrix& matrix) {
      return std::min(matrix.rows, matrix.columns) == 1 &&
             std::max(matrix.rows, matrix.columns) == request.length;
    };
    if (!prefer(is_vector))
      prefer([&](const NamedMatrix& matrix) { return matrix.rows == request.length; });
  } else if (requested.empty()) {
    prefer([](const NamedMatrix& matrix) { return matrix.rows > 1 && matrix.columns > 1; });
    if (request.needs_square && !request.two_mode)
      prefer([](const NamedMatrix& matrix) { return matrix.rows == matrix.columns; });
  } else if (!prefer([&](const NamedMatrix& matrix) { return matrix.name == requested; }) &&
             !prefer([&](const NamedMatrix& matrix) {
               return ends_with(matrix.name, "." + requested) || matrix.name + ".npy" == requested;
             })) {
    fail(0, "it has no matrix {}; give --member one of {}", shown(requested), names());
  }
  if (matrices.size() > 1)
    fail(0, "it holds several matrices: {}; name one with --member", names());
  return matrices.front();
}

}  // namespace diaulos::io
