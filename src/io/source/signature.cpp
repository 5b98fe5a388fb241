#include "io/source/signature.hpp"

#include <array>

#include "io/text/bytes.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t signature_bytes = 512;

bool has_magic(std::string_view start, std::string_view magic, std::size_t offset = 0) {
  return offset < start.size() && starts_with(start.substr(offset), magic);
}

/// Whether it is a zip archive whose first member is a NumPy array.
bool is_npz(std::string_view start) {
  constexpr std::size_t name_length_offset = 26;
  constexpr std::size_t name_offset = 30;
  if (!has_magic(start, "PK\3\4") || start.size() <= name_offset) return false;
  const auto length = load_bytes<std::uint16_t>(&start[name_length_offset], ByteOrder::little);
  return ends_with(start.substr(name_offset, length), ".npy");
}

/// Level 4 has no magic. It starts with a type below 5000, two sizes, a flag for complex values and
/// the length of the name that follows.
bool is_level_4_mat(std::string_view start, ByteOrder order) {
  constexpr std::size_t name_offset = 20;
  if (start.size() <= name_offset) return false;
  const auto word = [&](std::size_t k) { return load_bytes<std::uint32_t>(&start[4 * k], order); };
  return word(0) < 5000 && word(3) <= 1 && word(4) > 1 && is_letter(start[name_offset]) &&
         start.find('\0', name_offset) == name_offset + word(4) - 1;
}

bool is_mat(std::string_view start) {
  constexpr std::size_t version_offset = 124;  // The byte order follows the version.
  const auto has = [&](auto... marks) { return (has_magic(start, marks, version_offset) || ...); };
  return has("\0\1IM"sv, "\1\0MI"sv, "\0\2IM"sv, "\2\0MI"sv) ||
         is_level_4_mat(start, ByteOrder::little) || is_level_4_mat(start, ByteOrder::big);
}

struct ForeignBinary {
  std::string_view magic;
  std::string_view name;
  std::string_view remedy;
};

constexpr std::string_view from_arrow =
    "save it as CSV, in pandas with read_feather(...).to_csv(..., index=False)";
constexpr std::string_view from_r = "load it in R, and save the edges or the matrix with write.csv";
constexpr std::string_view from_python =
    "load it in Python, and save it with scipy.sparse.save_npz or networkx.write_graphml";

constexpr std::array<ForeignBinary, 19> foreign_binaries{{
    {"PARE", "an encrypted Parquet file", "save it without encryption"},
    {"ARROW1", "an Arrow (Feather) file", from_arrow},
    {"FEA1", "an Arrow (Feather) file", from_arrow},
    {"\xFF\xFF\xFF\xFF", "an Arrow stream",
     "load it with pyarrow.ipc.open_stream, and save it as CSV"},
    {"\x89HDF", "an HDF5 file",
     "load the matrix with h5py, and save it with numpy.save or scipy.sparse.save_npz"},
    {"\xD0\xCF\x11\xE0", "an Excel workbook (xls) or another office document",
     "save the sheet as CSV"},
    {"ORC", "an ORC file", "save it as CSV"},
    {"Obj\1", "an Avro file", "save it as CSV"},
    {"SQLite format 3", "an SQLite database", "export the table of edges as CSV"},
    {"X\n\0\0"sv, "R data", from_r},
    {"RDX", "R data", from_r},
    {"\x80\2", "a Python pickle", from_python},
    {"\x80\3", "a Python pickle", from_python},
    {"\x80\4", "a Python pickle", from_python},
    {"\x80\5", "a Python pickle", from_python},
    {"\xE2\x9B\xBE gt", "a graph-tool file", "save it as GraphML"},
    {"7z\xBC\xAF", "a 7-Zip archive", "unpack it first"},
    {"Rar!", "a RAR archive", "unpack it first"},
    {"\x04\x22\x4D\x18", "an LZ4 file", "unpack it first"},
}};

}  // namespace

Wrapping find_wrapping(Stream& stream) {
  constexpr std::size_t tar_magic_offset = 257;
  const auto start = stream.peek(signature_bytes);
  const auto has = [&](std::string_view magic, std::size_t offset = 0) {
    return has_magic(start, magic, offset);
  };
  if (has("\x1F\x8B")) return Wrapping::gzip;
  if (has("BZh") && (has("1AY&SY", 4) || has("\x17rE8P\x90", 4))) return Wrapping::bzip2;
  if (has("\x28\xB5\x2F\xFD") || has("\x2A\x4D\x18", 1)) return Wrapping::zstd;
  if (has("\xFD\x37zXZ")) return Wrapping::xz;
  const bool tar = has("ustar\0"sv, tar_magic_offset) || has("ustar  \0"sv, tar_magic_offset);
  return tar || has("PK\3\4") || has("PK\5\6") ? Wrapping::archive : Wrapping::none;
}

Format find_binary_format(Stream& stream) {
  const auto start = stream.peek(signature_bytes);
  // Text may start with a label such as PAR1, but has no zero byte.
  if (!contains(start, "\0"sv)) return Format::automatic;
  if (has_magic(start, "\x93NUMPY")) return Format::npy;
  if (has_magic(start, "PAR1")) return Format::parquet;
  if (is_npz(start)) return Format::npz;
  // PETSc's class ids, in 32 or 64 bits, differ in their last byte.
  if (has_magic(start, "\0\x12\x7B"sv) || has_magic(start, "\0\0\0\0\0\x12\x7B"sv)) {
    return Format::petsc;
  }
  if (is_mat(start)) return Format::matlab;
  for (const auto& [magic, name, remedy] : foreign_binaries) {
    if (has_magic(start, magic)) fail_foreign(name, remedy);
  }
  return Format::automatic;
}

}  // namespace diaulos::io
