/// @file
/// Between the library and the plugin that reads Parquet through Apache Arrow. Arrow is large and
/// optional, so it is loaded only when a Parquet file is met. Failures throw std::exception.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace diaulos::io {

/// A run of one column's cells, in the one vector that suits its type.
struct ParquetCells {
  enum class Kind { integers, reals, text, other };
  Kind kind = Kind::other;
  std::vector<std::int64_t> integers;
  std::vector<double> reals;
  std::vector<std::string> text;
  std::vector<bool> is_null;  ///< One for each cell.
};

class ParquetFile {
 public:
  virtual ~ParquetFile() = default;

  /// The names of the columns that are not nested.
  virtual std::vector<std::string> names() const = 0;
  virtual int row_groups() const = 0;
  virtual std::int64_t rows_in(int group) const = 0;
  /// Goes to the start of a row group, of which these columns are wanted.
  virtual void seek(int group, const std::vector<std::string>& columns) = 0;
  /// The next rows of each, or no columns at the end of the group.
  virtual std::vector<ParquetCells> next() = 0;
};

/// The plugin's one entry point. The caller owns the result.
using ParquetOpener = ParquetFile* (*)(const char* path);
inline constexpr const char* parquet_opener_name = "diaulos_open_parquet";

}  // namespace diaulos::io
