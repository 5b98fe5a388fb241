/// @file
/// Which edits to choose, as plain values.
#pragma once

#include <cstdint>
#include <diaulos/graph/edit.hpp>
#include <optional>
#include <string>

namespace diaulos::cli {

/// Of modify, compare and edges.
struct EditArguments {
  std::optional<std::int64_t> add;
  std::optional<std::int64_t> remove;
  std::optional<std::int64_t> rewire;
  std::string method = "best";
  std::string objective = "sum";
  double effort = 1;
  bool symmetric = false;
  bool minimize = false;
  double edge_weight = 1;
  std::string candidates = "all";
  std::string protect;
  bool keep_connected = false;

  Action action() const {
    if (add) return Action::add;
    return remove ? Action::remove : Action::rewire;
  }
  std::int64_t steps() const { return add.value_or(remove.value_or(rewire.value_or(0))); }
};

}  // namespace diaulos::cli
