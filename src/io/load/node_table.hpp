#pragma once

#include <diaulos/graph/labels.hpp>
#include <diaulos/io/read.hpp>

#include "io/formats/table/node_rows.hpp"
#include "io/source/input.hpp"

namespace diaulos::io {

/// A table with a row for each node, which rank 0 reads a batch at a time. All calls are
/// collective, and throw InputError.
class NodeTable {
 public:
  /// Only rank 0 has `input`. Without `labels` the rows must go by their places. A label of both
  /// modes means the node on `side`, unless its row says otherwise. All must outlive this.
  NodeTable(const std::string& path, Input* input, const Request& request, const Labels* labels,
            std::optional<Side> side, const Communicator& comm);

  /// Reads on, unless the table has ended. Only rank 0 gets the batch and its nodes.
  bool next();

  NodeBatch batch;
  std::vector<NodeId> nodes;  ///< By the rows' labels, or else their places from 0.
  /// These are the same on every rank.
  bool has_labels = false;
  std::int64_t rows = 0;  ///< So far.
  std::vector<std::string> value_names;
  std::vector<std::string> warnings;

 private:
  void find_nodes();

  const std::string& path_;
  const Labels* labels_;
  std::optional<Side> side_;
  const Communicator& comm_;
  std::optional<NodeRows> reader_;
};

}  // namespace diaulos::io
