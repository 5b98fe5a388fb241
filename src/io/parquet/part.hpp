#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/parquet/plugin.hpp"

namespace diaulos::io {

/// One Parquet file. Folders named KEY=VALUE above it, as Spark's partitionBy makes them, give it
/// further columns. Failures throw ParseError.
class ParquetPart {
 public:
  /// `root` is what the user named: the file, or a folder that it lies in.
  ParquetPart(const std::string& path, const std::string& root);

  const std::vector<std::string>& names() const { return names_; }
  int row_groups() const { return file_->row_groups(); }
  std::int64_t rows_before(int group) const;
  void seek(int group, const std::vector<std::string>& columns);
  /// The next rows of each of those columns, or no columns at the end of the group.
  std::vector<ParquetCells> next();
  /// Such as "the part 'part-1.parquet': ", to start a message with. It is empty for a lone file.
  const std::string& context() const { return context_; }

 private:
  template <class Work>
  auto guarded(Work work) const;

  std::string context_;
  std::unique_ptr<ParquetFile> file_;
  std::vector<std::string> names_;
  std::size_t stored_ = 0;              // How many of the names are the file's own.
  std::vector<std::string> constants_;  // The values of the others.
  std::vector<std::size_t> wanted_;     // Places in names_.
};

/// A cell as a CSV file would spell it.
std::string cell_text(const ParquetCells& cells, std::size_t row);

}  // namespace diaulos::io
