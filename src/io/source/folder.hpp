/// @file
/// A folder of part files, as Spark, Hadoop, Dask and `split` leave them.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "io/source/stream.hpp"

namespace diaulos::io {

struct Parts {
  std::vector<std::string> paths;        ///< In the order of their numbers; none is empty.
  std::vector<std::string> first_lines;  ///< Of each, as text.
};

/// The files whose names start with "part", or else all files if their names differ only in their
/// numbers or all end in .parquet. Names that start with _ or . are passed over. Parquet files
/// may lie in folders named KEY=VALUE. Throws ParseError for any other folder, and for one
/// that is unfinished or lacks a part.
std::vector<std::string> part_paths(const std::string& folder);

/// Opens a part as text.
using PartOpener = std::function<Stream(const std::string& path)>;

Parts find_parts(const std::vector<std::string>& paths, const PartOpener& open);

/// The parts end to end. A header that every part repeats becomes a blank line after the first.
Stream join_parts(const Parts& parts, PartOpener open);

}  // namespace diaulos::io
