#include "io/formats/binary/petsc.hpp"

#include <array>

#include "io/formats/parser.hpp"
#include "io/text/bytes.hpp"
#include "io/text/limits.hpp"
#include "io/text/parse_error.hpp"

namespace diaulos::io {
namespace {

constexpr std::int64_t petsc_batch = std::int64_t{1} << 16U;

std::int64_t petsc_integer(const char* bytes, int size) {
  return size == 4 ? load_bytes<std::int32_t>(bytes, ByteOrder::big)
                   : load_bytes<std::int64_t>(bytes, ByteOrder::big);
}

double petsc_value(const std::string& values, std::int64_t k) {
  return load_bytes<double>(&values[k * sizeof(double)], ByteOrder::big);
}

/// Reads the header alone; the ranks share the rest.
class PetscParser : public Parser {
 public:
  PetscParser(Input& input, const Request& request)
      : Parser(input.text, request),
        file_(input.on_disk()),
        size_(regular_file_size(input.on_disk()).value_or(0)) {}

  bool read(Records& /*records*/) override {
    header.format = Format::petsc;
    header.indexed = true;
    header.petsc.index_bytes = integer_at(0) == 0 ? 8 : 4;
    if (!is_class(integer_at(0))) fail(0, "it is not a PETSc binary file; choose another --format");
    // A linear system is saved as its matrix and then its vectors, or the other way round.
    const bool wants_vector = request_.purpose == Request::Purpose::vector;
    const auto wanted = wants_vector ? petsc_vector_class : petsc_matrix_class;
    std::int64_t offset = 0;
    while (integer_at(offset) == (wants_vector ? petsc_matrix_class : petsc_vector_class))
      offset = read_object(offset);
    if (integer_at(offset) != wanted) offset = 0;  // A matrix serves as vectors.
    if (integer_at(offset) != wanted && integer_at(offset) != petsc_matrix_class) {
      fail(0, "this PETSc file does not start with a {0}; write the {0} first, or alone",
           wants_vector ? "vector" : "matrix");
    }
    if (integer_at(read_object(offset)) == wanted) {
      warnings.push_back(
          fmt::format("only the first {} of the file is read", wants_vector ? "vector" : "matrix"));
    }
    header.complex = header.petsc.value_bytes == 16;
    return false;
  }

 private:
  /// Reads the header of a matrix or a vector, and returns where the object ends.
  std::int64_t read_object(std::int64_t offset) {
    PetscStorage& storage = header.petsc;
    const int bytes = storage.index_bytes;
    const bool is_vector = integer_at(offset) == petsc_vector_class;
    storage.start = offset + (is_vector ? 2 : 4) * bytes;
    header.rows = size_at(offset + bytes);
    header.columns = is_vector ? 1 : size_at(offset + 2 * bytes);
    storage.dense = is_vector || integer_at(offset + 3 * bytes) == -1;
    if (storage.dense && header.rows > 0 && header.columns > largest_size / header.rows)
      fail_sizes();
    header.entries = storage.dense ? header.rows * header.columns : size_at(offset + 3 * bytes);
    // With 32-bit indices, some versions give the largest integer for any count beyond it.
    if (!storage.dense && header.entries == std::numeric_limits<std::int32_t>::max() &&
        storage.start + header.rows * bytes <= size_) {
      header.entries = std::min(size_, largest_size);
      header.entries = PetscEntries(file_, header).count(0, header.rows);
    }
    const auto values = storage.start + (storage.dense ? 0 : header.rows + header.entries) * bytes;
    storage.value_bytes = find_value_bytes(values);
    return values + storage.value_bytes * header.entries;
  }

  /// The ids of matrices, vectors, index sets and the like are neighbours.
  static bool is_class(std::int64_t id) { return id >= 1211211 && id <= 1211230; }

  /// −2 beyond the end of the file.
  std::int64_t integer_at(std::int64_t offset) const {
    std::array<char, 8> bytes{};
    if (offset + header.petsc.index_bytes > size_) return -2;
    file_.read_at(offset, bytes.data(), header.petsc.index_bytes);
    return petsc_integer(bytes.data(), header.petsc.index_bytes);
  }

  std::int64_t size_at(std::int64_t offset) const {
    const auto size = integer_at(offset);
    if (size < 0 || size > largest_size) fail_sizes();
    return size;
  }

  [[noreturn]] static void fail_sizes() {
    fail(0, "the PETSc header is cut short or damaged; write or copy the file again");
  }

  /// The header does not give the scalar type, but doubles must end with the file or at another
  /// object.
  int find_value_bytes(std::int64_t start) const {
    const auto ends_well = [&](int bytes) {
      const auto end = start + bytes * header.entries;
      return end == size_ || is_class(integer_at(end));
    };
    if (!ends_well(8) && ends_well(16)) return 16;
    if (!ends_well(8) && start + 4 * header.entries == size_) {
      fail(0,
           "the PETSc file is cut short, or its values have single precision; get the whole "
           "file, or write it in double precision");
    }
    const auto end = start + 8 * header.entries;
    if (!ends_well(8)) {
      fail(0,
           "the PETSc header declares a {} by {} matrix with {} entries, which takes {} bytes, "
           "but the file has {}; get the whole file",
           header.rows, header.columns, header.entries, end, size_);
    }
    return 8;
  }

  InputFile file_;
  std::int64_t size_;
};

}  // namespace

std::unique_ptr<Parser> petsc_parser(Input& input, const Request& request) {
  return std::make_unique<PetscParser>(input, request);
}

void PetscEntries::load(std::string& buffer, std::int64_t start, int item_bytes, std::int64_t first,
                        std::int64_t end) const {
  buffer.resize((end - first) * item_bytes);
  file_.read_at(start + first * item_bytes, buffer.data(), buffer.size());
}

std::int64_t PetscEntries::columns_start() const {
  return header_.petsc.start + (header_.petsc.dense ? 0 : header_.rows) * header_.petsc.index_bytes;
}

std::int64_t PetscEntries::values_start() const {
  return columns_start() + (header_.petsc.dense ? 0 : header_.entries) * header_.petsc.index_bytes;
}

std::int64_t PetscEntries::row_length(std::int64_t row) {
  if (row >= header_.rows) fail(0, "the PETSc file has changed while being read; try again");
  if (header_.petsc.dense) return header_.columns;
  const int bytes = header_.petsc.index_bytes;
  if (row < first_length_ ||
      (row - first_length_) * bytes >= static_cast<std::int64_t>(lengths_.size())) {
    first_length_ = row;
    load(lengths_, header_.petsc.start, bytes, row, std::min(row + petsc_batch, header_.rows));
  }
  const auto length = petsc_integer(&lengths_[(row - first_length_) * bytes], bytes);
  if (length < 0 || length > header_.entries) {
    fail(0, "row {} of the PETSc matrix has the length {}; write or copy the file again", row + 1,
         length);
  }
  return length;
}

std::int64_t PetscEntries::count(std::int64_t first_row, std::int64_t end_row) {
  if (header_.petsc.dense) return (end_row - first_row) * header_.columns;
  std::int64_t total = 0;
  // Stopping beyond the declared number keeps the sum from overflowing.
  for (auto row = first_row; row < end_row && total <= header_.entries; ++row)
    total += row_length(row);
  return total;
}

bool PetscEntries::are_all_ones(std::int64_t first, std::int64_t end) {
  if (header_.complex) return false;
  for (auto next = first; next < end; next += petsc_batch) {
    const auto length = std::min(petsc_batch, end - next);
    load(values_, values_start(), sizeof(double), next, next + length);
    for (std::int64_t k = 0; k < length; ++k) {
      if (petsc_value(values_, k) != 1) return false;
    }
  }
  ones_ = {first, end};
  return true;
}

void PetscEntries::seek(std::int64_t row, std::int64_t entries_before) {
  row_ = row - 1;
  row_end_ = entries_before;
}

void PetscEntries::read(std::int64_t first, std::int64_t end, Records& records) {
  const int bytes = header_.petsc.index_bytes;
  const bool dense = header_.petsc.dense;
  if (!dense) load(columns_, columns_start(), bytes, first, end);
  const bool are_ones = first >= ones_.first && end <= ones_.second;
  if (!are_ones) load(values_, values_start(), header_.petsc.value_bytes, first, end);
  const bool is_bare = are_ones && !records.all_undirected && !records.keeps_lines;
  const auto before = records.edges.size();
  if (is_bare) records.edges.resize(before + (end - first));
  for (std::int64_t k = 0; k < end - first; ++k) {
    while (row_end_ <= first + k) row_end_ += row_length(++row_);
    const auto column =
        dense ? (first + k) % header_.columns : petsc_integer(&columns_[k * bytes], bytes);
    if (column < 0 || column >= header_.columns) {
      fail(0,
           "row {} of the PETSc matrix has the column index {}, out of the range 0 to {}; write "
           "or copy the file again",
           row_ + 1, column, header_.columns - 1);
    }
    if (is_bare) {
      records.edges[before + k] = {row_, column};
    } else if (header_.complex) {
      records.add_cell({row_, column}, records.part_of(petsc_value(values_, 2 * k),
                                                       petsc_value(values_, 2 * k + 1)));
    } else {
      records.add_cell({row_, column}, are_ones ? 1 : petsc_value(values_, k));
    }
  }
}

}  // namespace diaulos::io
