/// @file
/// Which edits to choose, as plain values.
#pragma once

#include <cstdint>
#include <diaulos/graph/edit.hpp>
#include <optional>
#include <string>

#include "output/json.hpp"

namespace diaulos::cli {

/// A number, or a share such as "5%".
class Count {
 public:
  Count() = default;
  /// The text must have passed the option's check.
  explicit Count(std::string text) : text_(std::move(text)) {}

  const std::string& text() const { return text_; }
  std::optional<double> share() const {
    return text_.back() == '%' ? std::optional(std::stod(text_) / 100) : std::nullopt;
  }
  std::int64_t number() const { return std::stoll(text_); }
  explicit operator Json() const { return share() ? Json(text_) : Json(number()); }

 private:
  std::string text_ = "0";
};

/// Of modify, compare and edges.
struct EditArguments {
  std::optional<Count> add;
  std::optional<Count> remove;
  std::optional<Count> rewire;
  std::string method = "best";
  std::string objective = "sum";
  std::optional<double> alpha;
  double effort = 1;
  std::optional<double> time_limit;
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
  Count count() const { return add.value_or(remove.value_or(rewire.value_or(Count()))); }
};

}  // namespace diaulos::cli
