/// @file
/// A plan as one self-contained page, whose size does not depend on the graph's or the plan's.
#pragma once

#include <diaulos/edit/explain.hpp>
#include <functional>
#include <string>

#include "report/placing.hpp"

namespace diaulos::cli {

/// Above this βσ₁, the leading singular vectors of most graphs decide alone.
inline constexpr double large_relative_beta = 20;

struct PageSubject {
  std::string title;
  std::int64_t nodes = 0;
  std::int64_t edges = 0;
  std::string task;  ///< The options that say what was asked.
  /// It is called with the same nodes on every rank.
  std::function<std::vector<std::string>(const std::vector<NodeId>&)> names;
  /// Of Explanation::drawn_nodes, or none.
  Places places;
};

std::string explanation_page(const PageSubject& subject, const EditPlan& plan,
                             const Explanation& explanation);

/// The drawn edits among their neighbours, as an SVG element.
std::string svg_drawing(const PageSubject& subject, const EditPlan& plan,
                        const Explanation& explanation);

}  // namespace diaulos::cli
