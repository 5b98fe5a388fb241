/// @file
/// A table of edges in a Parquet file, or in a folder of them.
#pragma once

#include <diaulos/core/communicator.hpp>

#include "io/formats/parser.hpp"
#include "io/parquet/part.hpp"

namespace diaulos::io {

/// Finds what the columns mean, from the first rows. The ranks share the rest.
std::unique_ptr<Parser> parquet_parser(const std::string& path, Input& input,
                                       const Request& request);

/// The edges, in rounds. If all ranks see the files they take turns at them, or at their row groups
/// where the files are few; otherwise rank 0 reads all. All calls are collective, and throw
/// InputError.
class ParquetShares {
 public:
  /// Only rank 0 has `input`. The header must outlive this.
  ParquetShares(std::string path, Input* input, const Header& header, const Communicator& comm);

  /// Adds this rank's next edges, unless all ranks have read all of theirs.
  bool next_round(Records& records);

 private:
  std::vector<ParquetCells> next_batch();
  void add_rows(const std::vector<ParquetCells>& batch, Records& records);

  std::string path_;
  const Header& header_;
  Communicator comm_;
  std::vector<std::string> paths_;
  std::vector<std::string> columns_;  // The ends, and then any weight, direction and action.
  int readers_ = 1;
  std::size_t next_file_ = 0;
  std::optional<ParquetPart> part_;
  int next_group_ = 0;
  std::int64_t turn_ = 0;
  bool in_group_ = false;
  std::int64_t row_ = 0;  // Within the part.
};

}  // namespace diaulos::io
