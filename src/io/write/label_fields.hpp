#pragma once

#include <array>
#include <diaulos/graph/labels.hpp>
#include <diaulos/io/csv.hpp>
#include <optional>
#include <string>
#include <vector>

#include "io/write/numerals.hpp"

namespace diaulos::io {

/// The first label, if the labels count up from one that is not negative. Collective.
inline std::optional<std::int64_t> first_of_consecutive(const Labels& labels) {
  if (labels.size() == 0) return 1;
  if (!labels.are_integers()) return std::nullopt;
  const auto ends = labels.names({0, labels.size() - 1});
  const auto first = std::stoll(ends[0]);
  return first >= 0 && std::stoll(ends[1]) - first == labels.size() - 1
             ? std::optional<std::int64_t>(first)
             : std::nullopt;
}

/// The labels of runs of nodes, as the fields of a table.
class LabelFields {
 public:
  /// Collective, as is fetch(). The labels must outlive this.
  explicit LabelFields(const Labels& labels)
      : labels_(labels), first_(first_of_consecutive(labels)) {}

  void fetch(const std::vector<NodeId>& run) {
    run_start_ = run.empty() ? 0 : run.front();
    if (!first_) names_ = labels_.names(run);
  }

  /// Appends the label of the run's k-th node.
  void append(std::string& text, std::size_t k) const {
    if (!first_) {
      text += labels_.are_integers() ? names_[k] : csv_field(names_[k]);
      return;
    }
    std::array<char, numeral_room> digits;
    text.append(digits.data(), put_count(digits.data(), *first_ + run_start_ + k) - digits.data());
  }

 private:
  const Labels& labels_;
  std::optional<std::int64_t> first_;
  NodeId run_start_ = 0;
  std::vector<std::string> names_;
};

}  // namespace diaulos::io
