#include "io/write/binary_vectors.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "graph/matrix/node_values.hpp"
#include "io/formats/binary/petsc.hpp"
#include "io/text/bytes.hpp"
#include "io/write/joint_file.hpp"

namespace diaulos::io {
namespace {

template <class Number>
std::string packed_numbers(std::initializer_list<std::int64_t> numbers, ByteOrder order) {
  std::string bytes;
  for (const auto number : numbers) {
    bytes.resize(bytes.size() + sizeof(Number));
    store_bytes(static_cast<Number>(number), &bytes[bytes.size() - sizeof(Number)], order);
  }
  return bytes;
}

std::string npy_opening(std::int64_t length, std::size_t columns, bool is_complex) {
  constexpr std::size_t alignment = 64;
  constexpr std::size_t before_dictionary = 10;
  auto dictionary = fmt::format("{{'descr': '<{}', 'fortran_order': True, 'shape': ({},{})}}",
                                is_complex ? "c16" : "f8", length,
                                columns == 1 ? "" : fmt::format(" {}", columns));
  dictionary.append(alignment - 1 - (before_dictionary + dictionary.size()) % alignment, ' ') +=
      '\n';
  return std::string("\x93NUMPY\1\0", 8) +
         packed_numbers<std::uint16_t>({static_cast<std::int64_t>(dictionary.size())},
                                       ByteOrder::little) +
         dictionary;
}

std::string petsc_opening(std::int64_t length, std::int64_t columns) {
  const auto pack = length <= std::numeric_limits<std::int32_t>::max()
                        ? packed_numbers<std::int32_t>
                        : packed_numbers<std::int64_t>;
  return columns == 1 ? pack({petsc_vector_class, length}, ByteOrder::big)
                      : pack({petsc_matrix_class, length, columns, -1}, ByteOrder::big);
}

/// Each element is a type and a length. The matrix (14) has flags (6) that call it double (6) and
/// perhaps complex, sizes (5) and a name (1). Its values (9) follow.
std::string mat_opening(std::int64_t length, std::int64_t columns, bool is_complex) {
  constexpr std::int64_t complex_flag = 0x800;
  constexpr std::int64_t before_values = 48;
  std::string text = "MATLAB 5.0 MAT-file, written by Diaulos";
  text.resize(116, ' ');
  const auto values = (8 + 8 * length * columns) * (is_complex ? 2 : 1);
  return text + std::string("\0\0\0\0\0\0\0\0\0\1IM", 12) +
         packed_numbers<std::uint32_t>(
             {14, before_values + values, 6, 8, 6 + (is_complex ? complex_flag : 0), 0, 5, 8,
              length, columns, 1, 1, 'x', 0},
             ByteOrder::little);
}

}  // namespace

void write_binary_vectors(const std::string& path, Format format, const SparseMatrix& matrix,
                          std::int64_t length, const LocalColumns& real,
                          const LocalColumns& imaginary, const Scaled& scale) {
  constexpr std::int64_t largest_word = std::numeric_limits<std::int32_t>::max();
  const bool is_complex = !imaginary.empty();
  const auto count = static_cast<std::int64_t>(real.size());
  if (format == Format::matlab && 8 * length * count * (is_complex ? 2 : 1) > largest_word - 128) {
    fail_to_write(path, "a MAT-file holds no variable beyond 2 GiB; name a .npy file");
  }
  JointFile file(path, matrix.comm());
  const auto order = format == Format::petsc ? ByteOrder::big : ByteOrder::little;
  // The entries of the parts alternate.
  const auto write_column = [&](const std::vector<const std::vector<double>*>& parts) {
    write_node_rows(file, length, [&](const std::vector<NodeId>& nodes, std::string& bytes) {
      bytes.resize(nodes.size() * parts.size() * sizeof(double));
      bool overflows = false;
      for (std::size_t part = 0; part < parts.size(); ++part) {
        const auto values = values_in_run(matrix, *parts[part], nodes);
        for (std::size_t k = 0; k < values.size(); ++k) {
          const double value = scale == 1 ? values[k] : (scale * values[k]).value();
          overflows |= std::isinf(value);
          store_bytes(value, &bytes[(k * parts.size() + part) * sizeof(double)], order);
        }
      }
      if (matrix.comm().any(overflows))
        fail_to_write(
            path,
            "some values overflow a double; name a .mtx or .csv file, which has room for them");
    });
  };
  if (format == Format::matlab) {
    file.write_once(mat_opening(length, count, is_complex));
    for (const auto* part : {&real, &imaginary}) {
      if (part == &imaginary && !is_complex) break;
      file.write_once(packed_numbers<std::uint32_t>({9, 8 * length * count}, order));
      for (const auto& column : *part) write_column({&column});
    }
    return file.commit();
  }
  // NumPy's array goes by columns, and PETSc's dense matrix by rows.
  file.write_once(format == Format::npy ? npy_opening(length, real.size(), is_complex)
                                        : petsc_opening(length, count));
  std::vector<const std::vector<double>*> parts;
  for (std::size_t j = 0; j < real.size(); ++j) {
    parts.push_back(&real[j]);
    if (is_complex) parts.push_back(&imaginary[j]);
    if (format == Format::npy || j + 1 == real.size()) write_column(std::exchange(parts, {}));
  }
  file.commit();
}

}  // namespace diaulos::io
