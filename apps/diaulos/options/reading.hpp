/// @file
/// How to read the input, as plain values.
#pragma once

#include <string>
#include <vector>

namespace diaulos::cli {

struct InputArguments {
  std::string path;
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
  bool drop_loops = false;
  bool largest_component = false;
  int grid_columns = 0;
  std::string partition = "auto";
};

}  // namespace diaulos::cli
