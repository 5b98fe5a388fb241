/// @file
/// What a search for edits raises or lowers.
#pragma once

#include <diaulos/core/scaled.hpp>
#include <diaulos/graph/graph.hpp>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace diaulos {

enum class Objective {
  sum,        ///< T_hC + T_aC
  product,    ///< T_hC · T_aC
  hub,        ///< T_hC
  authority,  ///< T_aC
  sigma,      ///< σ₁(A), the largest singular value.
  radius,     ///< ρ(A), the spectral radius. The graph must have a cycle.
  total,      ///< 1ᵀ exp(βA) 1
  katz,       ///< 1ᵀ (I − αβA)⁻¹ 1. The series must converge, after the edits too.
  estrada,    ///< tr exp(βA). The graph and the edits must be symmetric.
};

std::vector<std::string> objective_names();
/// The objective of that name, in any letter case. Throws InvalidArgument, listing the names.
Objective parse_objective(std::string_view name);
std::string_view to_string(Objective objective);

/// The derivative of an objective by A(i, j), as scale · Σ_r sources[r](i) · targets[r](j). Each
/// vector is in the order of Graph::local_nodes().
struct EdgeGradient {
  std::vector<std::vector<double>> sources;
  std::vector<std::vector<double>> targets;
  Scaled scale = 1;
};

/// The caller's own objective. Both functions are called on every rank, with the graph as edited so
/// far, and their results are taken as exact.
struct CustomObjective {
  std::string name = "custom";
  /// Not negative, and the same on every rank.
  std::function<Scaled(const Graph&)> value;
  std::function<EdgeGradient(const Graph&)> gradient;
  /// Whether the value is a sum over walks, each with a fixed non-negative factor times the product
  /// of its edges' weights. Removals then get EditPlan::guarantee.
  bool sum_over_walks = false;
};

/// An objective without and with some edits.
struct ObjectiveValues {
  std::string name;
  Scaled before;
  Scaled after;
};

}  // namespace diaulos
