#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/formats/records.hpp"
#include "io/source/stream.hpp"
#include "io/text/bytes.hpp"

namespace diaulos::io {

/// The header of a NumPy array.
struct NpyHeader {
  /// Moves past it. Throws ParseError if it is damaged, but takes any type.
  explicit NpyHeader(Stream& bytes);

  /// Whether the values are Booleans, integers, or real or complex floats of up to 64 bits a part.
  bool is_numeric() const;

  std::string type;  ///< Such as "<f8".
  char kind = 0;     ///< Its letter.
  std::size_t item_size = 0;
  ByteOrder order = ByteOrder::little;
  bool by_columns = false;
  std::vector<std::int64_t> shape;
  std::int64_t size = 1;
};

/// A numeric NumPy array, read from front to back. Nothing is allocated for its declared size.
class NpyArray {
 public:
  explicit NpyArray(Stream bytes);

  const NpyHeader& header() const { return header_; }
  std::int64_t left() const { return left_; }
  /// Of a complex value, the part that `records` are for.
  double next_value(Records& records);
  std::int64_t next_integer();
  /// The next value, which must lie from 0 up to `end`.
  std::int64_t next_index(std::int64_t end);
  /// Reads to the end of the stream, where its checksum is, and returns whether anything followed
  /// the array.
  bool finish();

 private:
  /// Moves past a value, and gives its bytes.
  const char* next_item();
  std::uint64_t bits_at(const char* bytes, std::size_t size) const;
  double real_at(const char* bytes, std::size_t size) const;

  Stream bytes_;
  NpyHeader header_;
  std::int64_t left_;
};

/// Adds cells of a dense matrix until the records are full, and returns whether there are more.
bool read_dense_cells(NpyArray& matrix, Records& records);

}  // namespace diaulos::io
