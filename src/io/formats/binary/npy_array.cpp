// NumPy's .npy format: a magic, a version, the length of a Python dictionary with the keys 'descr',
// 'fortran_order' and 'shape', that dictionary, and the values.
#include "io/formats/binary/npy_array.hpp"

#include <cmath>

#include "io/text/limits.hpp"
#include "io/text/number.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

[[noreturn]] void fail_npy_header() {
  fail(0, "the NumPy header is cut short or damaged; save or copy the file again");
}

std::string take_npy_dictionary(Stream& bytes) {
  constexpr std::string_view magic = "\x93NUMPY";
  constexpr std::size_t length_offset = 8;
  const auto start = bytes.peek(length_offset + 4);
  if (!starts_with(start, magic)) fail(0, "it is not a NumPy array; choose another --format");
  if (start.size() < length_offset + 4) fail_npy_header();
  const bool is_short = start[magic.size()] == 1;  // Later versions give the length in four bytes.
  const std::size_t length =
      is_short ? load_bytes<std::uint16_t>(&start[length_offset], ByteOrder::little)
               : load_bytes<std::uint32_t>(&start[length_offset], ByteOrder::little);
  bytes.skip_binary(length_offset + (is_short ? 2 : 4));
  if (length > longest_line || bytes.peek(length).size() < length) fail_npy_header();
  std::string dictionary(bytes.peek(length));
  bytes.skip_binary(length);
  return dictionary;
}

/// The dictionary from a key's value on.
std::string_view npy_value(std::string_view dictionary, std::string_view key) {
  const auto colon = dictionary.find(':', dictionary.find(key));
  if (colon == std::string_view::npos) fail_npy_header();
  const auto value = trim(dictionary.substr(colon + 1));
  if (value.empty()) fail_npy_header();
  return value;
}

std::vector<std::int64_t> npy_shape(std::string_view tuple) {
  if (tuple[0] != '(' || !contains(tuple, ")")) fail_npy_header();
  std::string numbers(tuple.substr(1, tuple.find(')') - 1));
  // Python 2 wrote long integers as 5L.
  std::replace_if(
      numbers.begin(), numbers.end(), [](char c) { return c == ',' || c == 'L'; }, ' ');
  std::vector<std::int64_t> shape;
  for (const auto number : words(numbers)) shape.push_back(parse_size(number, 0));
  return shape;
}

/// IEEE 754's 16-bit format: a sign, 5 bits of exponent and 10 of fraction.
double from_half(std::uint64_t bits) {
  const int exponent = static_cast<int>((bits >> 10U) & 0x1FU);
  const auto fraction = static_cast<double>(bits & 0x3FFU);
  const double magnitude = exponent == 0      ? std::ldexp(fraction, -24)
                           : exponent == 0x1F ? std::numeric_limits<double>::quiet_NaN()
                                              : std::ldexp(1024 + fraction, exponent - 25);
  return (bits & 0x8000U) != 0 ? -magnitude : magnitude;
}

}  // namespace

NpyHeader::NpyHeader(Stream& bytes) {
  const auto dictionary = take_npy_dictionary(bytes);
  const auto description = npy_value(dictionary, "descr");
  type = description[0] == '[' ? "record"
                               : description.substr(1, description.find(description[0], 1) - 1);
  if (type.size() > 2 && contains("<>|=", type.substr(0, 1))) {
    kind = type[1];
    item_size = to_integer(type.substr(2)).value_or(0);
    order = type[0] == '>' ? ByteOrder::big : ByteOrder::little;
  }
  by_columns = starts_with(npy_value(dictionary, "fortran_order"), "True");
  shape = npy_shape(npy_value(dictionary, "'shape'"));
  for (const auto length : shape) {
    if (length > 0 && size > largest_size / length) {
      fail(0, "the array's declared shape is more than memory can hold; save the file again");
    }
    size *= length;
  }
}

bool NpyHeader::is_numeric() const {
  if (kind == 'c') return item_size == 8 || item_size == 16;
  const bool is_word = item_size == 2 || item_size == 4 || item_size == 8;
  return kind == 'f' ? is_word : contains("biu", {&kind, 1}) && (is_word || item_size == 1);
}

NpyArray::NpyArray(Stream bytes) : bytes_(std::move(bytes)), header_(bytes_), left_(header_.size) {
  if (!header_.is_numeric()) {
    fail(0,
         "the NumPy array has the type {}; save numbers of up to 64 bits, and a sparse matrix "
         "with scipy.sparse.save_npz",
         shown(header_.type));
  }
}

const char* NpyArray::next_item() {
  const auto size = header_.item_size;
  const auto item = bytes_.peek(size);
  if (left_ == 0) fail(0, "the matrix's arrays do not fit one another; save it again");
  if (item.size() < size) {
    fail(0, "the NumPy array ends after {} of its {} values; get the whole file",
         header_.size - left_, header_.size);
  }
  bytes_.skip_binary(size);
  --left_;
  return item.data();
}

std::uint64_t NpyArray::bits_at(const char* bytes, std::size_t size) const {
  if (size == 8) return load_bytes<std::uint64_t>(bytes, header_.order);
  if (size == 4) return load_bytes<std::uint32_t>(bytes, header_.order);
  if (size == 2) return load_bytes<std::uint16_t>(bytes, header_.order);
  return static_cast<unsigned char>(*bytes);
}

double NpyArray::real_at(const char* bytes, std::size_t size) const {
  if (size == 8) return load_bytes<double>(bytes, header_.order);
  return size == 4 ? load_bytes<float>(bytes, header_.order) : from_half(bits_at(bytes, size));
}

double NpyArray::next_value(Records& records) {
  if (header_.kind == 'i') return static_cast<double>(next_integer());
  const char* item = next_item();
  const auto size = header_.item_size;
  if (header_.kind == 'c')
    return records.part_of(real_at(item, size / 2), real_at(item + size / 2, size / 2));
  return header_.kind == 'f' ? real_at(item, size) : static_cast<double>(bits_at(item, size));
}

std::int64_t NpyArray::next_integer() {
  if (header_.kind == 'f' || header_.kind == 'c')
    fail(0, "the matrix's indices are not integers; save it again");
  const std::uint64_t sign =
      header_.kind == 'i' ? std::uint64_t{1} << (8 * header_.item_size - 1) : 0;
  return static_cast<std::int64_t>((bits_at(next_item(), header_.item_size) ^ sign) - sign);
}

std::int64_t NpyArray::next_index(std::int64_t end) {
  const auto index = next_integer();
  if (index >= 0 && index < end) return index;
  fail(0, "the index {} is out of the range 0 to {}; save the matrix again", index, end - 1);
}

bool NpyArray::finish() {
  constexpr std::size_t skipped_bytes = 4096;
  while (left_ > 0) next_item();
  const bool has_more = !bytes_.peek(1).empty();
  while (const auto length = bytes_.peek(skipped_bytes).size()) bytes_.skip_binary(length);
  return has_more;
}

bool read_dense_cells(NpyArray& matrix, Records& records) {
  const NpyHeader& header = matrix.header();
  if (matrix.left() == 0) return false;
  const auto run = header.shape.size() == 1 ? 1 : header.shape[header.by_columns ? 0 : 1];
  const bool transposed = header.by_columns && header.shape.size() == 2;
  const auto done = header.size - matrix.left();
  for (Edge place{done / run, done % run}; matrix.left() > 0 && !records.full();) {
    records.add_cell(transposed ? place.reversed() : place, matrix.next_value(records));
    if (++place.target == run) place = {place.source + 1, 0};
  }
  return matrix.left() > 0;
}

}  // namespace diaulos::io
