#include "io/parquet/part.hpp"

#include <algorithm>
#include <cmath>
#include <diaulos/io/table.hpp>
#include <filesystem>

#include "core/module.hpp"
#include "io/text/escape.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

ParquetOpener load_plugin() {
  const auto [opener, trouble] = load_module("libdiaulos_parquet.so", parquet_opener_name);
  if (!trouble.empty())
    fail(0, "it is a Parquet file, and its reader cannot be loaded: {}", trouble);
  if (opener == nullptr) {
    fail(
        0,
        "it is a Parquet file, and this Diaulos was built without Apache Arrow; build it with that "
        "library, or save the table as CSV, in pandas with read_parquet(...).to_csv(..., "
        "index=False)");
  }
  return reinterpret_cast<ParquetOpener>(opener);
}

}  // namespace

template <class Work>
auto ParquetPart::guarded(Work work) const {
  try {
    return work();
  } catch (const std::exception& error) {
    fail(0, "{}the Parquet file is cut short or damaged ({}); write or copy it again", context_,
         shown(error.what()));
  }
}

ParquetPart::ParquetPart(const std::string& path, const std::string& root) {
  static const ParquetOpener open = load_plugin();
  const bool is_within = path.size() > root.size() && starts_with(path, root);
  const auto inner =
      is_within ? std::filesystem::path(path.substr(root.size())).relative_path() : "";
  if (is_within) context_ = fmt::format("the part {}: ", shown(inner.string()));
  guarded([&] {
    file_.reset(open(path.c_str()));
    names_ = file_->names();
  });
  // pandas keeps the index of a data frame in such a column.
  const auto is_index = [](const std::string& name) { return starts_with(name, "__index_level_"); };
  names_.erase(std::remove_if(names_.begin(), names_.end(), is_index), names_.end());
  stored_ = names_.size();
  for (const auto& folder : inner.parent_path()) {
    const std::string pair = folder.string();
    const auto name = percent_decode(pair.substr(0, pair.find('=')));
    if (std::find(names_.begin(), names_.end(), name) != names_.end()) continue;
    names_.push_back(name);
    constants_.push_back(percent_decode(pair.substr(pair.find('=') + 1)));
  }
}

std::int64_t ParquetPart::rows_before(int group) const {
  std::int64_t rows = 0;
  for (int k = 0; k < group; ++k) rows += guarded([&] { return file_->rows_in(k); });
  return rows;
}

void ParquetPart::seek(int group, const std::vector<std::string>& columns) {
  if (stored_ == 0)
    fail(0, "{}it has no column of labels or numbers; save the ends as two columns", context_);
  wanted_.clear();
  std::vector<std::string> stored;
  for (const auto& name : columns) {
    wanted_.push_back(std::find(names_.begin(), names_.end(), name) - names_.begin());
    if (wanted_.back() == names_.size()) {
      fail(0, "{}it lacks the column {} of the first part; give all parts the same columns",
           context_, shown(name));
    }
    if (wanted_.back() < stored_) stored.push_back(name);
  }
  // One stored column must be read, to learn how many rows there are.
  if (stored.empty()) stored.push_back(names_[0]);
  guarded([&] { file_->seek(group, stored); });
}

std::vector<ParquetCells> ParquetPart::next() {
  auto stored = guarded([&] { return file_->next(); });
  if (stored.empty()) return {};
  const auto rows = stored[0].is_null.size();
  std::vector<ParquetCells> columns;
  auto next_stored = stored.begin();
  for (const auto place : wanted_) {
    if (place < stored_) {
      columns.push_back(std::move(*next_stored++));
      continue;
    }
    const std::string& value = constants_[place - stored_];
    columns.push_back(
        {ParquetCells::Kind::text,
         {},
         {},
         std::vector(rows, value),
         std::vector(rows, is_one_of(value, {"__HIVE_DEFAULT_PARTITION__", "NULL"}))});
  }
  return columns;
}

std::string cell_text(const ParquetCells& cells, std::size_t row) {
  if (cells.is_null[row] || cells.kind == ParquetCells::Kind::other) return "";
  if (cells.kind == ParquetCells::Kind::text) return std::string(label_in(cells.text[row]));
  if (cells.kind == ParquetCells::Kind::integers) return std::to_string(cells.integers[row]);
  return std::isnan(cells.reals[row]) ? "" : fmt::format("{}", cells.reals[row]);
}

}  // namespace diaulos::io
