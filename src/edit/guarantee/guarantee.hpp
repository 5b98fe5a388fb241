/// @file
/// How close a set of removals comes to the greatest possible damage.
///
/// If the objective is a sum over walks, the loss from a set S is the weight of the walks that use
/// an edge of S. That is a coverage function, so it is submodular: for any S, and any T of K edges,
///
///     loss(T) ≤ loss(S) + Σ_{e ∈ T} (loss(S + e) − loss(S)).
///
/// Prefixes of the chosen set serve as S. Any convex combination of their inequalities holds too,
/// and its K largest marginal losses bound the loss of every T. Under a budget, the best fractional
/// knapsack takes their place. The same holds for the walks that pass through a set of nodes.
///
/// At large budgets that allows everything to be lost, and guarantee/floor.hpp bounds what is left.
#pragma once

#include <optional>

#include "edit/objectives/objective_function.hpp"

namespace diaulos {

struct DamageProof {
  /// A lower bound on the loss from the set, over the greatest loss.
  double share;
  /// A lower bound on the objective after the greatest loss.
  Scaled least_left;
};

/// Compares the workspace's removals, which take the objective through `values`, with any `budget`
/// candidates. Nothing, if there are no removals, a solve fails or nothing bounds the loss. It
/// leaves other moves in the workspace. Collective.
std::optional<DamageProof> prove_damage(Workspace& workspace, ObjectiveFunction& objective,
                                        const ObjectiveValues& values, std::size_t budget);

}  // namespace diaulos
