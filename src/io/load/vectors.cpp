#include <fmt/format.h>

#include <diaulos/core/error.hpp>
#include <diaulos/io/vectors.hpp>

#include "core/region.hpp"
#include "io/formats/parser.hpp"
#include "io/load/blocks.hpp"
#include "io/load/copies.hpp"
#include "io/load/entries.hpp"
#include "io/load/node_table.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos {
namespace {

/// One reading of a file of vectors.
class VectorReading {
 public:
  VectorReading(const std::string& path, const SparseMatrix& matrix, Side side,
                const Labels* labels, const FormatOptions& options)
      : path_(path),
        comm_(matrix.comm()),
        layout_(matrix.layout()),
        request_{options, io::Request::Purpose::vector} {
    const Region region("diaulos::read_vectors");
    request_.weights = Weights::as_declared;
    request_.length = side == Side::left ? matrix.rows() : matrix.columns();
    io::check_options(request_);
    std::optional<io::Input> input;
    bool is_table = false;
    io::agree_on_file(comm_, path, [&] {
      if (comm_.rank() != 0) return;
      input = io::open_input(path, request_);
      if (input->binary == Format::parquet)
        io::fail(0, "Parquet is read only for edges; save the vector as CSV or with numpy.save");
      is_table =
          input->binary == Format::automatic && !io::holds_matrix_market(input->text, request_);
    });
    comm_.broadcast(is_table);
    if (is_table) {
      io::NodeTable table(path, input ? &*input : nullptr, request_, labels, side, comm_);
      read_table(table);
    } else {
      read_stored(io::read_entries(path, comm_, request_, std::move(input)));
    }
  }

  LocalColumns columns;
  std::vector<std::string> names;  ///< Of a table's columns.
  ReadSummary summary;

 private:
  struct Cell {
    Edge place;
    double value;
  };

  void allocate(std::int64_t count) {
    comm_.agree([&] {
      columns.assign(count,
                     std::vector<double>(layout_.local_count(comm_.rank(), request_.length)));
    });
  }

  void add(const std::vector<Cell>& cells) {
    for (const auto& [place, value] :
         comm_.route(cells, [&](const Cell& cell) { return layout_.owner(cell.place.source); })) {
      columns[place.target][layout_.local_index(place.source)] += value;
    }
  }

  [[noreturn]] void refuse_shape(std::int64_t line, std::int64_t rows, std::int64_t width,
                                 std::string_view remedy) const {
    const auto cause = fmt::format(
        "the vector is {} by {}, but the matrix needs {} rows; give one value for each node{}",
        rows, width, request_.length, remedy);
    throw InputError(io::ParseError(line, cause).message(path_));
  }

  void describe(std::string_view format, std::string_view order) {
    summary.description = fmt::format("{}: {}, {}, {}", io::file_name(path_), format,
                                      io::counted(columns.size(), "column"), order);
  }

  void read_stored(const io::Entries& file) {
    const EdgeList& list = file.list;
    const bool is_row = list.rows == 1 && list.columns == request_.length;
    if (!is_row && (list.rows != request_.length || list.columns == 0))
      refuse_shape(file.header.size_line, list.rows, list.columns, "");
    const bool is_zero = request_.part == Part::imaginary && !file.header.complex;
    std::vector<Cell> cells;
    for (std::size_t k = 0; k < list.edges.size() && !is_zero; ++k) {
      cells.push_back(
          {is_row ? list.edges[k].reversed() : list.edges[k], list.weighted ? list.weights[k] : 1});
    }
    allocate(is_row ? 1 : list.columns);
    add(cells);
    summary = {file.header.format, "", file.warnings, false, file.header.has_imaginary};
    describe(io::long_name(file.header.format), "in node order");
    for (const auto& note : file.notes) summary.description += "; " + note;
  }

  void read_table(io::NodeTable& table) {
    const auto width = static_cast<std::int64_t>(table.value_names.size());
    bool is_row = false;
    std::vector<bool> is_listed(layout_.local_count(comm_.rank(), request_.length));
    while (table.next()) {
      if (columns.empty()) {
        is_row = !table.has_labels && table.rows == 1 && width == request_.length;
        allocate(is_row ? 1 : width);
      }
      if (table.has_labels) refuse_repeats(table, is_listed);
      std::vector<Cell> cells;
      for (std::size_t k = 0; k < table.batch.values.size(); ++k) {
        const Edge place{table.nodes[k / width], static_cast<NodeId>(k % width)};
        if (place.source < (is_row ? 1 : request_.length))
          cells.push_back({is_row ? place.reversed() : place, table.batch.values[k]});
      }
      add(cells);
    }
    if (columns.empty() || (!table.has_labels && table.rows != (is_row ? 1 : request_.length))) {
      std::string hint;
      if (table.rows == request_.length + 1) hint = ", or use --header if the first row is none";
      if (table.rows + 1 == request_.length && width > 0 && !table.value_names[0].empty())
        hint = fmt::format(", as {} is taken as a header", io::shown(table.value_names[0]));
      refuse_shape(0, table.rows, width, hint);
    }
    if (!is_row) names = table.value_names;
    summary = {Format::csv, "", table.warnings};
    describe("table", table.has_labels ? "by label" : "in node order");
    if (table.has_labels && table.rows < request_.length) {
      summary.warnings.push_back(fmt::format("it lists {} of the {} nodes, and the others get 0",
                                             table.rows, request_.length));
    }
  }

  void refuse_repeats(const io::NodeTable& table, std::vector<bool>& is_listed) const {
    const auto repeated = comm_.ask(
        table.nodes, [&](NodeId node) { return layout_.owner(node); },
        [&](NodeId node) -> char {
          const bool was_listed = is_listed[layout_.local_index(node)];
          is_listed[layout_.local_index(node)] = true;
          return was_listed ? 1 : 0;
        });
    io::agree_on_file(comm_, path_, [&] {
      const std::size_t k = std::find(repeated.begin(), repeated.end(), 1) - repeated.begin();
      if (k == repeated.size()) return;
      io::fail(table.batch.lines[k], "the node {} has a row above too; remove one of them",
               io::shown(table.batch.labels[k]));
    });
  }

  const std::string& path_;
  const Communicator& comm_;
  const Layout& layout_;
  io::Request request_;
};

bool names_imaginary_part(const std::string& name) {
  return io::starts_with(io::lower_case(name), "imag");
}

}  // namespace

LocalColumns read_vectors(const std::string& path, const SparseMatrix& matrix, Side side) {
  return std::move(VectorReading(path, matrix, side, nullptr, {}).columns);
}

LocalColumns read_vectors(const std::string& path, const SparseMatrix& matrix, Side side,
                          const Labels& labels, const FormatOptions& options,
                          ReadSummary* summary) {
  VectorReading reading(path, matrix, side, &labels, options);
  if (summary != nullptr) *summary = reading.summary;
  return std::move(reading.columns);
}

ComplexColumns read_complex_vectors(const std::string& path, const SparseMatrix& matrix, Side side,
                                    const Labels& labels, const FormatOptions& options,
                                    ReadSummary* summary) {
  FormatOptions of_part = options;
  of_part.part = Part::real;
  VectorReading reading(path, matrix, side, &labels, of_part);
  const auto& names = reading.names;
  ComplexColumns found;
  for (std::size_t j = 0; j < reading.columns.size(); ++j) {
    const std::vector<double> zeros(reading.columns[j].size());
    const bool is_imaginary = j > 0 && j < names.size() && names_imaginary_part(names[j]) &&
                              !names_imaginary_part(names[j - 1]);
    if (is_imaginary) found.imaginary.resize(found.real.size() - 1, zeros);
    (is_imaginary ? found.imaginary : found.real).push_back(std::move(reading.columns[j]));
    if (j + 1 == reading.columns.size() && !found.imaginary.empty())
      found.imaginary.resize(found.real.size(), zeros);
  }
  if (reading.summary.is_complex) {
    io::require_second_reading(path, matrix.comm());
    of_part.part = Part::imaginary;
    found.imaginary = read_vectors(path, matrix, side, labels, of_part);
  }
  reading.summary.is_complex = !found.imaginary.empty();
  if (summary != nullptr) *summary = reading.summary;
  return found;
}

}  // namespace diaulos
