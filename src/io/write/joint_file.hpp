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

#include "io/write/atomic_file.hpp"

namespace diaulos::io {

using RowFormatter = std::function<void(std::size_t first, std::size_t end, std::string& text)>;

/// A file that appears whole or not at all, and to which every rank contributes. Each writes at its
/// own offset if all can open the file. A stream or a compressed file goes through rank 0.
class JointFile {
 public:
  JointFile(const std::string& path, const Communicator& comm);

  const Communicator& comm() const { return comm_; }
  /// How many rows each rank should format at a time. It bounds the text that any rank holds.
  std::int64_t rows_per_round() const;

  /// Appends rank 0's text.
  void write_once(std::string_view text);
  /// Appends each rank's text, in rank order.
  void write_each(std::string_view text);
  /// The same for this rank's `count` rows. Threads call format(first, end, text) to append runs of
  /// them to texts, while one writes the rows of the call before.
  void write_rows(std::size_t count, const RowFormatter& format);
  void commit();

 private:
  void try_to_share(const std::string& path);
  /// Takes the texts to be written next.
  void hold(std::vector<std::string>& texts);
  /// Local.
  void write_held();

  Communicator comm_;
  std::optional<OutputFile> stream_;  // On rank 0, if the file is not shared.
  std::optional<AtomicFile> file_;    // On rank 0, if it is.
  std::optional<SharedFile> shared_;  // On every rank, if it is.
  std::int64_t size_ = 0;
  std::int64_t threads_;           // The fewest of any rank.
  std::vector<std::string> held_;  // Texts that this rank has yet to write, from `held_offset_` on.
  std::int64_t held_offset_ = 0;
  std::vector<std::string> spare_;
};

/// Goes through `count` nodes in node order, in rounds. In each, `write` gets a short run of nodes,
/// which may be empty, and must append their rows to the file. It may make collective calls.
void for_each_node_run(const JointFile& file, std::int64_t count,
                       const std::function<void(const std::vector<NodeId>&)>& write);

/// The same, where `format` appends the rows to a text.
void write_node_rows(JointFile& file, std::int64_t count,
                     const std::function<void(const std::vector<NodeId>&, std::string&)>& format);

}  // namespace diaulos::io
