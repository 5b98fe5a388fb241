/// @file
/// PETSc's binary matrix, which is big-endian: a class id, the numbers of rows, columns and
/// entries, the length of each row, the column of each entry, and the value of each. A vector is
/// a class id, its length and its values.
#pragma once

#include <cstdint>
#include <string>

#include "io/formats/header.hpp"
#include "io/formats/records.hpp"
#include "io/source/input_file.hpp"

namespace diaulos::io {

inline constexpr std::int64_t petsc_matrix_class = 1211216;
inline constexpr std::int64_t petsc_vector_class = 1211214;

/// Reads any run of the entries of a file whose header has been read. Throws ParseError.
class PetscEntries {
 public:
  /// Both must outlive this.
  PetscEntries(const InputFile& file, const Header& header) : file_(file), header_(header) {}

  /// The number of entries in these rows.
  std::int64_t count(std::int64_t first_row, std::int64_t end_row);
  /// Whether these entries are all 1, in which case read() does not fetch their values again.
  bool are_all_ones(std::int64_t first, std::int64_t end);

  /// Goes to the start of a row, before which the file has so many entries.
  void seek(std::int64_t row, std::int64_t entries_before);
  /// Adds the entries from `first` up to `end`, which must not lie before the current place.
  void read(std::int64_t first, std::int64_t end, Records& records);

 private:
  std::int64_t row_length(std::int64_t row);
  void load(std::string& buffer, std::int64_t start, int item_bytes, std::int64_t first,
            std::int64_t end) const;
  std::int64_t columns_start() const;
  std::int64_t values_start() const;

  const InputFile& file_;
  const Header& header_;
  std::string lengths_;
  std::string columns_;
  std::string values_;
  std::int64_t first_length_ = 0;               // The row at which lengths_ starts.
  std::pair<std::int64_t, std::int64_t> ones_;  // A run of entries that are all 1.
  std::int64_t row_ = -1;
  std::int64_t row_end_ = 0;  // The entry after the last of row_.
};

}  // namespace diaulos::io
