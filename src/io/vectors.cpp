#include <fmt/format.h>

#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/io/vectors.hpp>

#include "graph/node_values.hpp"
#include "io/entries.hpp"
#include "io/joint_file.hpp"
#include "io/parse_error.hpp"

namespace diaulos {
namespace {

std::int64_t length_of(const SparseMatrix& matrix, Side side) {
  return side == Side::left ? matrix.rows() : matrix.columns();
}

std::size_t local_length_of(const SparseMatrix& matrix, Side side) {
  return matrix.layout().local_count(matrix.comm().rank(), length_of(matrix, side));
}

/// The shortest text that reads back as the same double, where there is one.
std::string in_full(const Scaled& number) {
  constexpr int digits = 15;
  const double value = number.value();
  return std::isnormal(value) ? fmt::format("{}", value) : number.to_string(digits);
}

}  // namespace

LocalColumns read_vectors(const std::string& path, const SparseMatrix& matrix, Side side) {
  const Communicator& comm = matrix.comm();
  const Layout& layout = matrix.layout();
  auto file = io::read_entries(path, comm, {{}, io::Request::Purpose::vector});
  EdgeList& list = file.list;
  const auto length = length_of(matrix, side);
  const bool is_row = list.rows == 1 && list.columns == length;
  if (!is_row && (list.rows != length || list.columns == 0)) {
    const auto cause = fmt::format(
        "the vector is {} by {}, but the matrix needs {} rows; give one "
        "value for each node",
        list.rows, list.columns, length);
    throw InputError(io::ParseError(file.header.size_line, cause).message(path));
  }

  struct Entry {
    Edge place;
    double value;
  };
  std::vector<Entry> entries;
  entries.reserve(list.edges.size());
  for (std::size_t k = 0; k < list.edges.size(); ++k) {
    entries.push_back(
        {is_row ? list.edges[k].reversed() : list.edges[k], list.weighted ? list.weights[k] : 1});
  }
  entries =
      comm.route(entries, [&](const Entry& entry) { return layout.owner(entry.place.source); });
  LocalColumns columns;
  comm.agree([&] {
    columns.assign(is_row ? 1 : list.columns, std::vector<double>(local_length_of(matrix, side)));
  });
  for (const auto& [place, value] : entries) {
    columns[place.target][layout.local_index(place.source)] += value;
  }
  return columns;
}

void write_vectors(const std::string& path, const SparseMatrix& matrix, Side side,
                   const LocalColumns& columns, const Scaled& scale) {
  matrix.comm().agree([&] {
    for (const auto& column : columns) {
      if (column.size() == local_length_of(matrix, side)) continue;
      throw InvalidArgument(fmt::format("a rank with {} indices has a column of {} values",
                                        local_length_of(matrix, side), column.size()));
    }
  });
  io::JointFile file(path, matrix.comm());
  file.write_once(fmt::format("%%MatrixMarket matrix array real general\n{} {}\n",
                              length_of(matrix, side), columns.size()));
  for (const auto& column : columns) {
    io::write_node_rows(file, length_of(matrix, side), [&](const std::vector<NodeId>& nodes) {
      std::string rows;
      for (const double value : values_at(matrix, column, nodes)) {
        rows.append(in_full(scale * value)) += '\n';
      }
      return rows;
    });
  }
  file.commit();
}

}  // namespace diaulos
