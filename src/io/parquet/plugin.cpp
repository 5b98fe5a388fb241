// The plugin itself, which is built apart from the library.
#include "io/parquet/plugin.hpp"

#include <arrow/array.h>
#include <arrow/compute/cast.h>
#include <arrow/io/file.h>
#include <arrow/record_batch.h>
#include <parquet/arrow/reader.h>
#include <parquet/file_reader.h>

#include <stdexcept>

namespace diaulos::io {
namespace {

void check(const arrow::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.message());
}

template <class T>
T checked(arrow::Result<T> result) {
  check(result.status());
  return std::move(result).ValueUnsafe();
}

/// False if the values cannot all be given that type.
template <class Array, class Cell>
bool cast_into(const arrow::Array& array, const std::shared_ptr<arrow::DataType>& type,
               std::vector<Cell>& cells) {
  const auto cast = arrow::compute::Cast(array, type);
  if (!cast.ok()) return false;
  const auto& typed = static_cast<const Array&>(**cast);
  cells.reserve(array.length());
  for (std::int64_t k = 0; k < array.length(); ++k) cells.emplace_back(typed.GetView(k));
  return true;
}

ParquetCells cells_of(const arrow::Array& array) {
  using Kind = ParquetCells::Kind;
  ParquetCells cells;
  const auto type = array.type_id();
  const bool is_whole = arrow::is_integer(type) || type == arrow::Type::BOOL;
  if (is_whole && cast_into<arrow::Int64Array>(array, arrow::int64(), cells.integers)) {
    cells.kind = Kind::integers;
  } else if (arrow::is_floating(type) &&
             cast_into<arrow::DoubleArray>(array, arrow::float64(), cells.reals)) {
    cells.kind = Kind::reals;
  } else if (cast_into<arrow::LargeStringArray>(array, arrow::large_utf8(), cells.text)) {
    cells.kind = Kind::text;
  }
  cells.is_null.resize(array.length());
  for (std::int64_t k = 0; array.null_count() > 0 && k < array.length(); ++k)
    cells.is_null[k] = array.IsNull(k);
  return cells;
}

class ArrowParquetFile : public ParquetFile {
 public:
  explicit ArrowParquetFile(const char* path) {
    parquet::ReaderProperties properties;
    properties.enable_buffered_stream();  // A row group may be far larger than a batch.
    properties.set_page_checksum_verification(true);
    parquet::ArrowReaderProperties of_arrow(/*use_threads=*/false);
    of_arrow.set_pre_buffer(false);
    parquet::arrow::FileReaderBuilder builder;
    check(builder.Open(checked(arrow::io::ReadableFile::Open(path)), properties));
    reader_ = checked(builder.properties(of_arrow)->Build());
    metadata_ = reader_->parquet_reader()->metadata();
  }

  std::vector<std::string> names() const override {
    std::vector<std::string> found;
    for (int k = 0; k < metadata_->num_columns(); ++k) {
      const auto path = metadata_->schema()->Column(k)->path()->ToDotVector();
      if (path.size() == 1) found.push_back(path[0]);
    }
    return found;
  }

  int row_groups() const override { return metadata_->num_row_groups(); }
  std::int64_t rows_in(int group) const override { return metadata_->RowGroup(group)->num_rows(); }

  void seek(int group, const std::vector<std::string>& columns) override {
    columns_ = columns;
    std::vector<int> leaves;
    for (int k = 0; k < metadata_->num_columns(); ++k) {
      const auto path = metadata_->schema()->Column(k)->path()->ToDotVector();
      if (path.size() == 1 && std::find(columns.begin(), columns.end(), path[0]) != columns.end())
        leaves.push_back(k);
    }
    batches_ = checked(reader_->GetRecordBatchReader({group}, leaves));
  }

  std::vector<ParquetCells> next() override {
    const auto batch = checked(batches_->Next());
    std::vector<ParquetCells> cells;
    for (std::size_t k = 0; batch && k < columns_.size(); ++k) {
      const auto column = batch->GetColumnByName(columns_[k]);
      if (!column) throw std::runtime_error("two columns have the name " + columns_[k]);
      cells.push_back(cells_of(*column));
    }
    return cells;
  }

 private:
  std::unique_ptr<parquet::arrow::FileReader> reader_;
  std::shared_ptr<parquet::FileMetaData> metadata_;
  std::unique_ptr<arrow::RecordBatchReader> batches_;
  std::vector<std::string> columns_;
};

}  // namespace
}  // namespace diaulos::io

extern "C" diaulos::io::ParquetFile* diaulos_open_parquet(const char* path) {
  return new diaulos::io::ArrowParquetFile(path);
}
