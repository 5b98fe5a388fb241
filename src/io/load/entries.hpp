#pragma once

#include <diaulos/graph/edit.hpp>
#include <diaulos/graph/labels.hpp>
#include <string>
#include <vector>

#include "io/formats/header.hpp"
#include "io/formats/records.hpp"
#include "io/source/input.hpp"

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

/// Takes the edges of a file while it is read, so that they need not all be held. All calls are
/// collective.
class EdgeSink {
 public:
  virtual ~EdgeSink() = default;

  /// The header's sizes are final. This rank will hand over about `expected` edges.
  virtual void open(const Header& header, bool weighted, std::size_t expected) = 0;
  /// The edges lie within those sizes, and have finite weights or none. They may be changed.
  virtual void take(std::vector<Records>& parts) = 0;
};

/// Reads a file of any format. If its header settles the nodes and whether there are weights, the
/// edges go to `sink`, where there is one, and not into the result. Collective. Throws
/// InputError.
Entries read_entries(const std::string& path, const Communicator& comm, const Request& request,
                     EdgeSink* sink = nullptr);

/// The same for a file that rank 0 has opened and only peeked into.
Entries read_entries(const std::string& path, const Communicator& comm, const Request& request,
                     std::optional<Input> input);

/// Throws InvalidArgument for options that suit no file.
void check_options(const Request& request);

}  // namespace diaulos::io
