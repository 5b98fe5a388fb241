/// @file
/// What a criterion needs in order to carry its scores over from one edit to the next.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "edit/workspace.hpp"

namespace diaulos {

/// Remembers for which moves some scores were computed.
class MoveMark {
 public:
  /// The moves made since the mark, if they are all of this kind and none was taken back.
  std::optional<std::vector<Move>> since(const Workspace& workspace, Action action) const {
    const auto& now = workspace.moves();
    if (workspace.resets() != resets_) return std::nullopt;
    std::vector<Move> made(now.begin() + made_, now.end());
    const auto other = [&](const Move& move) { return move.action != action; };
    if (std::any_of(made.begin(), made.end(), other)) return std::nullopt;
    return made;
  }

  void set(const Workspace& workspace) {
    resets_ = workspace.resets();
    made_ = static_cast<std::ptrdiff_t>(workspace.moves().size());
  }

 private:
  std::int64_t resets_ = -1;
  std::ptrdiff_t made_ = 0;
};

/// Spaces the tries of a short cut that may fail: after f failures in a row it lets 2^f − 1 chances
/// pass. A short cut that never works is then tried only log K times in K edits.
class Backoff {
 public:
  /// Whether to take this chance.
  bool due() {
    if (to_skip_ == 0) return true;
    --to_skip_;
    return false;
  }
  void record(bool succeeded) { to_skip_ = interval_ = succeeded ? 0 : 2 * interval_ + 1; }

 private:
  std::size_t interval_ = 0;
  std::size_t to_skip_ = 0;
};

}  // namespace diaulos
