/// @file
/// The state of a search for edits, as a small text file. All calls are collective.
#pragma once

#include <cstdint>
#include <diaulos/core/communicator.hpp>
#include <diaulos/graph/edit.hpp>
#include <map>
#include <optional>
#include <string>

namespace diaulos {

/// What a run must share with the one whose checkpoint it resumes.
struct CheckpointKey {
  std::uint64_t fingerprint = 0;  ///< Of the graph before any edit.
  /// Every option that bears on the edits, such as {"--method", "gTC"}. Any text will do.
  std::map<std::string, std::string> options;
};

/// Replaces the file, atomically, with rank 0's state.
void save_checkpoint(const std::string& path, const Communicator& comm, const CheckpointKey& key,
                     const SearchState& state);

/// The saved state, bit for bit, or nothing if the file is missing or empty. Throws InputError if
/// it is damaged or was saved under another key, and says what differs.
std::optional<SearchState> load_checkpoint(const std::string& path, const Communicator& comm,
                                           const CheckpointKey& key);

}  // namespace diaulos
