/// @file
/// Which edits to choose, as plain values.
#pragma once

#include <cstdint>
#include <diaulos/graph/edit.hpp>
#include <optional>
#include <string>

#include "output/json.hpp"

namespace diaulos::cli {

/// A number, a share such as "5%", or nothing, for as many as the budget allows.
class Count {
 public:
  Count() = default;
  /// The text must have passed the option's check.
  explicit Count(std::string text) : text_(std::move(text)) {}

  const std::string& text() const { return text_; }
  std::optional<double> share() const {
    return !text_.empty() && text_.back() == '%' ? std::optional(std::stod(text_) / 100)
                                                 : std::nullopt;
  }
  std::int64_t number() const { return std::stoll(text_); }
  explicit operator Json() const { return share() || text_.empty() ? Json(text_) : Json(number()); }

 private:
  std::string text_ = "0";
};

/// Of modify, compare, sweep and edges.
struct EditArguments {
  std::optional<Count> add;
  std::optional<Count> remove;
  std::optional<Count> rewire;
  std::optional<Count> remove_nodes;
  bool rank_nodes = false;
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
  std::string cost;
  std::optional<double> budget;
  std::optional<std::int64_t> max_per_node;
  std::string focus;
  std::string coordinates;
  std::vector<double> relative_betas{0.5, 2, 8, 32, 128};

  bool has_task() const { return add || remove || rewire || remove_nodes; }
  bool of_nodes() const { return remove_nodes || rank_nodes; }
  Action action() const {
    if (add) return Action::add;
    return rewire ? Action::rewire : Action::remove;
  }
  /// Such as "--add".
  std::string task_option() const {
    return add ? "--add" : rewire ? "--rewire" : remove_nodes ? "--remove-nodes" : "--remove";
  }
  Count count() const {
    return add.value_or(remove.value_or(rewire.value_or(remove_nodes.value_or(Count()))));
  }
};

}  // namespace diaulos::cli
