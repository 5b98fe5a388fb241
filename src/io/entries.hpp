#pragma once

#include <diaulos/graph/edit.hpp>
#include <diaulos/graph/labels.hpp>
#include <string>
#include <vector>

#include "io/header.hpp"
#include "io/records.hpp"

namespace diaulos::io {

/// What a file holds, by node. On one rank the edges are in the file's order.
struct Entries {
  EdgeList list;
  Labels row_labels;
  Labels column_labels;
  std::vector<std::int64_t> lines;  ///< Of each edge, for a list of edges or edits.
  std::vector<Action> actions;      ///< Of each edge, for a list of edits that names them.

  /// These are the same on every rank.
  Header header;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

/// Reads a file of any format. Collective. Throws InputError.
Entries read_entries(const std::string& path, const Communicator& comm, const Request& request);

}  // namespace diaulos::io
