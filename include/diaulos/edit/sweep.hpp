/// @file
/// How much a ranking and a plan depend on β. Where βσ₁ is well below 1, degrees decide; where it
/// is well above, the leading singular vectors do.
#pragma once

#include <diaulos/edit/modify.hpp>

namespace diaulos {

struct SweepOptions {
  /// The values of βσ₁.
  std::vector<double> relative_betas{0.5, 2, 8, 32, 128};
  /// How many of the first hubs and authorities are compared.
  std::int64_t top = 20;
  /// Makes the plan for some options, as by add_edges(). Without it only the rankings are compared.
  std::function<EditPlan(const EditOptions&)> plan;
};

/// Each share is of the ranking or the plan at EditOptions::beta, the reference.
struct SweepPoint {
  double relative_beta = 0;
  double beta = 0;
  /// The shares of the first hubs (left) and authorities, by gTC, that are among the first here
  /// too.
  PerSide<double> same_nodes;
  EditPlan plan;
  /// How many of the reference's edits, or removed nodes, this plan has too.
  std::int64_t same_edits = 0;
  /// The change in the objective's logarithm that the reference makes at this β, over this plan's.
  double relative_change = 1;
};

struct BetaSweep {
  double relative_beta = 0;  ///< Of the reference.
  EditPlan plan;             ///< The reference.
  std::vector<SweepPoint> points;
  /// For each of the reference's edits, or removed nodes, how many of the points' plans have it.
  std::vector<std::int64_t> support;
  Report report;
};

/// Collective.
BetaSweep sweep_beta(const Graph& graph, const EditOptions& options,
                     const SweepOptions& sweep = {});

}  // namespace diaulos
