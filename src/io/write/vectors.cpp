#include <fmt/format.h>

#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/io/csv.hpp>
#include <diaulos/io/vectors.hpp>

#include "core/region.hpp"
#include "graph/matrix/node_values.hpp"
#include "io/text/text.hpp"
#include "io/write/binary_vectors.hpp"
#include "io/write/joint_file.hpp"
#include "io/write/label_fields.hpp"
#include "io/write/numerals.hpp"

namespace diaulos {
namespace {

/// Appends the shortest text that reads back as the same double, where there is one.
void append_in_full(std::string& text, const Scaled& scale, double entry) {
  constexpr int digits = 15;
  if (entry == 0) return text.push_back('0');
  const double value = scale == 1 ? entry : (scale * entry).value();
  std::array<char, io::numeral_room> numeral;
  if (std::isnormal(value)) {
    text.append(numeral.data(), io::put_real(numeral.data(), value) - numeral.data());
  } else {
    text += (scale * entry).to_string(digits);
  }
}

/// Returns the length of that side.
std::int64_t check_columns(const SparseMatrix& matrix, Side side, const LocalColumns& columns) {
  const auto length = side == Side::left ? matrix.rows() : matrix.columns();
  const std::size_t local = matrix.layout().local_count(matrix.comm().rank(), length);
  matrix.comm().agree([&] {
    for (const auto& column : columns) {
      if (column.size() == local) continue;
      throw InvalidArgument(
          fmt::format("a rank with {} indices has a column of {} values", local, column.size()));
    }
  });
  return length;
}

void write_array(const std::string& path, const SparseMatrix& matrix, std::int64_t length,
                 const LocalColumns& real, const LocalColumns& imaginary, const Scaled& scale) {
  io::JointFile file(path, matrix.comm());
  file.write_once(fmt::format("%%MatrixMarket matrix array {} general\n{} {}\n",
                              imaginary.empty() ? "real" : "complex", length, real.size()));
  for (std::size_t j = 0; j < real.size(); ++j) {
    io::for_each_node_run(file, length, [&](const std::vector<NodeId>& nodes) {
      const auto values = values_in_run(matrix, real[j], nodes);
      const auto others =
          imaginary.empty() ? std::vector<double>() : values_in_run(matrix, imaginary[j], nodes);
      file.write_rows(nodes.size(), [&](std::size_t first, std::size_t end, std::string& rows) {
        for (auto k = first; k < end; ++k) {
          append_in_full(rows, scale, values[k]);
          if (!others.empty()) append_in_full(rows += ' ', scale, others[k]);
          rows += '\n';
        }
      });
    });
  }
  file.commit();
}

/// In the format that the name chooses, of those that have no place for labels.
void write_unlabelled(const std::string& path, const SparseMatrix& matrix, Side side,
                      const LocalColumns& real, const LocalColumns& imaginary,
                      const Scaled& scale) {
  const Region region("diaulos::write_vectors");
  const auto length = check_columns(matrix, side, real);
  check_columns(matrix, side, imaginary);
  const auto type = io::extension(io::without_compression(path));
  if (io::is_one_of(type, {"npy", "petsc", "mat"})) {
    return io::write_binary_vectors(path, parse_format(type), matrix, length, real, imaginary,
                                    scale);
  }
  write_array(path, matrix, length, real, imaginary, scale);
}

}  // namespace

void write_vectors(const std::string& path, const SparseMatrix& matrix, Side side,
                   const LocalColumns& columns, const Scaled& scale) {
  const Region region("diaulos::write_vectors");
  write_array(path, matrix, check_columns(matrix, side, columns), columns, {}, scale);
}

void write_vectors(const std::string& path, const SparseMatrix& matrix, Side side,
                   const Labels& labels, const ComplexColumns& columns, const Scaled& scale) {
  if (columns.imaginary.empty())
    return write_vectors(path, matrix, side, labels, columns.real, scale);
  const std::size_t count = columns.real.size();
  if (columns.imaginary.size() != count) {
    throw InvalidArgument(fmt::format("{} real parts do not suit {} imaginary ones", count,
                                      columns.imaginary.size()));
  }
  if (!table_delimiter(path))
    return write_unlabelled(path, matrix, side, columns.real, columns.imaginary, scale);
  LocalColumns parts;
  std::vector<std::string> names;
  for (std::size_t j = 0; j < count; ++j) {
    const auto number = count == 1 ? "" : std::to_string(j + 1);
    parts.insert(parts.end(), {columns.real[j], columns.imaginary[j]});
    names.insert(names.end(), {"real" + number, "imaginary" + number});
  }
  write_vectors(path, matrix, side, labels, parts, scale, names);
}

void write_vectors(const std::string& path, const SparseMatrix& matrix, Side side,
                   const Labels& labels, const LocalColumns& columns, const Scaled& scale,
                   const std::vector<std::string>& names) {
  const auto delimiter = table_delimiter(path);
  if (!delimiter) return write_unlabelled(path, matrix, side, columns, {}, scale);
  const Region region("diaulos::write_vectors");
  const auto length = check_columns(matrix, side, columns);
  if (labels.size() != length || (!names.empty() && names.size() != columns.size())) {
    throw InvalidArgument(fmt::format("{} labels and {} names do not suit {} columns of {} values",
                                      labels.size(), names.size(), columns.size(), length));
  }
  std::string header = "node";
  for (std::size_t j = 0; j < columns.size(); ++j) {
    header += *delimiter;
    header += !names.empty()        ? csv_field(names[j])
              : columns.size() == 1 ? "value"
                                    : fmt::format("value{}", j + 1);
  }
  io::JointFile file(path, matrix.comm());
  file.write_once(header + '\n');
  io::LabelFields row_labels(labels);
  io::for_each_node_run(file, length, [&](const std::vector<NodeId>& nodes) {
    row_labels.fetch(nodes);
    LocalColumns values;
    for (const auto& column : columns) values.push_back(values_in_run(matrix, column, nodes));
    file.write_rows(nodes.size(), [&](std::size_t first, std::size_t end, std::string& rows) {
      for (auto k = first; k < end; ++k) {
        row_labels.append(rows, k);
        for (const auto& column : values) append_in_full(rows += *delimiter, scale, column[k]);
        rows += '\n';
      }
    });
  });
  file.commit();
}

}  // namespace diaulos
