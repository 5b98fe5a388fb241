/// @file
/// Writing one file from all ranks. All calls are collective.
#pragma once

#include <diaulos/core/communicator.hpp>
#include <diaulos/graph/edge.hpp>
#include <diaulos/io/output_file.hpp>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace diaulos::io {

/// An OutputFile on rank 0, to which every rank contributes text.
class JointFile {
 public:
  JointFile(const std::string& path, const Communicator& comm);

  const Communicator& comm() const { return comm_; }
  /// Appends rank 0's text.
  void write_once(std::string_view text);
  /// Appends each rank's text, in rank order.
  void write_each(const std::string& text);
  void commit();

 private:
  Communicator comm_;
  std::optional<OutputFile> file_;
};

/// How many rows all ranks together format in one round. It bounds the text that rank 0 holds.
inline constexpr std::int64_t rows_per_round = std::int64_t{1} << 17U;

/// Writes a row for each of `count` nodes, in node order. `format` gets a short run of nodes, which
/// may be empty, and returns their rows. It may make collective calls.
void write_node_rows(JointFile& file, std::int64_t count,
                     const std::function<std::string(const std::vector<NodeId>&)>& format);

}  // namespace diaulos::io
