/// @file
/// How to read the input, as plain values.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace diaulos::cli {

/// What may be said of any file that is read.
struct FileArguments {
  std::string format = "auto";
  std::vector<std::string> columns;
  std::string delimiter;
  std::string decimal;
  std::string encoding;
  std::string member;
  std::string label_attribute;
  std::string weight_attribute;
  bool header = false;
  bool no_header = false;
  bool no_comments = false;
  bool weighted = false;
  bool unweighted = false;
  bool undirected = false;
  bool count_repeats = false;
};

struct InputArguments : FileArguments {
  std::string path;
  bool drop_loops = false;
  bool largest_component = false;
  bool bipartite = false;
  int grid_columns = 0;
  std::string partition = "auto";
  /// For the files that other options name, by that option: --vector-decimal is under "--vector".
  std::map<std::string, FileArguments> side_files;
};

}  // namespace diaulos::cli
