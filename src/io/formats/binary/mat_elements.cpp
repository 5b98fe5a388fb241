// After a header of 128 bytes, a level 5 MAT-file is a run of elements: a type, a length, and that
// many bytes. A matrix is an element made of elements, and may be wrapped in a zlib stream.
#include "io/formats/binary/mat_elements.hpp"

#include <array>

#include "io/source/compression.hpp"
#include "io/source/input_file.hpp"
#include "io/text/bytes.hpp"
#include "io/text/limits.hpp"
#include "io/text/parse_error.hpp"

namespace diaulos::io {
namespace {

[[noreturn]] void fail_mat_size() {
  fail(0,
       "the MATLAB file declares more than it holds, and is cut short or damaged; save or copy it "
       "again");
}

/// The next bytes of another stream.
class StreamPart : public Source {
 public:
  StreamPart(Stream& whole, std::size_t length) : whole_(whole), left_(length) {}

  std::size_t read(char* bytes, std::size_t capacity) override {
    const auto length = whole_.peek(std::min(capacity, left_)).copy(bytes, capacity);
    whole_.skip_binary(length);
    left_ -= length;
    return length;
  }

 private:
  Stream& whole_;
  std::size_t left_;
};

class MatWalk {
 public:
  MatWalk(Stream& bytes, ByteOrder order) : bytes_(bytes), order_(order) {}

  void check_level_5() {
    while (!bytes_.peek(1).empty()) {
      const auto type = word();
      const auto length = word();
      if (type != compressed_type) {
        type == matrix_type ? check_matrix(length, 0) : skip(length);
        continue;
      }
      Stream inflated = gunzip(Stream(std::make_unique<StreamPart>(bytes_, length)));
      inflated.forget_lines();
      MatWalk inner(inflated, order_);
      if (inner.word() == matrix_type) inner.check_matrix(inner.word(), 0);
      while (const auto rest = inflated.peek(step_bytes).size()) inflated.skip_binary(rest);
    }
  }

 private:
  static constexpr std::int64_t matrix_type = 14;
  static constexpr std::int64_t compressed_type = 15;
  static constexpr std::size_t step_bytes = std::size_t{64} << 10U;

  /// Its elements are the flags, the dimensions, the name, and the values or further matrices.
  void check_matrix(std::int64_t length, std::size_t depth) {
    constexpr std::int64_t tag_bytes = 8;
    if (depth == deepest_nesting) fail_mat_size();
    const auto end = bytes_.offset() + length;
    bool is_dense = false;
    for (int element = 0; end - bytes_.offset() >= tag_bytes; ++element) {
      const auto type = word();
      const auto second = word();
      const auto size = type >> 16U != 0 ? 0 : second;  // A short element lies within its tag.
      const auto element_end = bytes_.offset() + size;
      if (element_end > end || type >> 16U > 4) fail_mat_size();
      if (type == matrix_type) check_matrix(size, depth + 1);
      if (element == 0) {
        // libmatio reads on as if the flags had their proper size.
        if (size != tag_bytes || type == matrix_type) fail_mat_size();
        constexpr std::int64_t sparse_class = 5;
        constexpr std::int64_t last_dense_class = 15;
        const auto kind = word() % 256;
        is_dense = kind != sparse_class && kind <= last_dense_class;
      }
      if (element == 1 && is_dense) check_dimensions(element_end, length);
      skip(std::min(element_end + (tag_bytes - size % tag_bytes) % tag_bytes, end) -
           bytes_.offset());
    }
    skip(end - bytes_.offset());
  }

  /// Every value takes a byte at least. Only a few structures without fields may take none.
  void check_dimensions(std::int64_t end, std::int64_t matrix_bytes) {
    constexpr double empty_structures = 1 << 16;
    double values = 1;
    while (end - bytes_.offset() >= 4) values *= static_cast<double>(word());
    if (values > std::max(static_cast<double>(matrix_bytes), empty_structures)) fail_mat_size();
  }

  std::int64_t word() {
    const auto bytes = bytes_.peek(4);
    if (bytes.size() < 4) fail_mat_size();
    bytes_.skip_binary(4);
    return load_bytes<std::uint32_t>(bytes.data(), order_);
  }

  void skip(std::int64_t count) {
    if (count < 0) fail_mat_size();
    for (std::size_t left = count; left > 0;) {
      const auto length = bytes_.peek(std::min(left, step_bytes)).size();
      if (length == 0) fail_mat_size();
      bytes_.skip_binary(length);
      left -= length;
    }
  }

  Stream& bytes_;
  ByteOrder order_;
};

/// Version 7.3 is HDF5 from byte 512 on, whose superblock gives the length of the file. HDF5 would
/// print its own account of a file that is cut short.
void check_hdf5_length(Stream& bytes, std::int64_t file_size) {
  constexpr std::size_t superblock = 512;
  constexpr std::size_t version_offset = superblock + 8;
  // Where each version of the superblock has the file's length.
  constexpr std::array<std::size_t, 4> length_offsets{40, 44, 28, 28};
  const auto start = bytes.peek(superblock + 64);
  if (start.size() < superblock + 64 || start.substr(superblock, 4) != "\x89HDF") fail_mat_size();
  const std::size_t version = static_cast<unsigned char>(start[version_offset]);
  if (version >= length_offsets.size()) return;
  if (load_bytes<std::int64_t>(&start[superblock + length_offsets[version]], ByteOrder::little) >
      file_size)
    fail_mat_size();
}

}  // namespace

std::optional<ByteOrder> check_mat_elements(const std::string& path) {
  constexpr std::size_t header_bytes = 128;
  constexpr std::uint16_t level_5 = 0x100;
  Stream bytes(std::make_unique<InputFile>(path));
  const auto header = bytes.peek(header_bytes);
  // Level 4 starts with a small number, and the later levels with text.
  if (header.substr(0, 4).find('\0') != std::string_view::npos) {
    return header[2] != 0 ? ByteOrder::big : ByteOrder::little;
  }
  if (header.size() < header_bytes) fail_mat_size();
  const auto order = header.back() == 'M' ? ByteOrder::little : ByteOrder::big;
  if (load_bytes<std::uint16_t>(&header[header_bytes - 4], order) != level_5) {
    check_hdf5_length(bytes, regular_file_size(path).value_or(0));
    return std::nullopt;
  }
  bytes.skip_binary(header_bytes);
  MatWalk(bytes, order).check_level_5();
  return std::nullopt;
}

}  // namespace diaulos::io
