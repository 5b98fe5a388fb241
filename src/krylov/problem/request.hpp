/// @file
/// What a method is asked, and what it answers.
#pragma once

#include "dense/functions/traits.hpp"
#include "krylov/operators/working_operator.hpp"
#include "krylov/problem/goal.hpp"

namespace diaulos {

/// The vector scale · entries, with entries of a norm near 1, or zero.
struct Operand {
  LocalVector entries;
  Scaled scale;
  double norm;  ///< Of the entries.
};

/// The term weight · s^(order − 1) / (order − 1)! · vector of a differential equation.
struct Forcing {
  int order;
  Scaled weight;
  ConstLocalVector vector;  ///< Of a norm near 1.
};

/// y′ = T A y + Σ forcing, from y(0) = start, in the time s = t / T.
struct Evolution {
  Scaled start_norm() const { return start ? start->scale * start->norm : 0; }
  /// The sum of the weights' magnitudes, and the highest order.
  Scaled total_weight() const;
  int order() const { return forcing.empty() ? 0 : forcing.back().order; }

  std::optional<Operand> start;
  std::vector<Forcing> forcing;  ///< By ascending order.
};

struct FunctionRequest {
  enum class Form {
    each_column,  ///< f(tA) b for each operand, none of which is zero.
    phi_sum,      ///< Σ t^k φ_k(tA) b_k
  };

  /// Whether it is made of exponentials, and whether each result solves one Evolution.
  bool is_exponential() const;
  bool is_evolution() const { return f->traits().family == dense::Family::phi; }
  int results() const { return form == Form::each_column ? static_cast<int>(operands.size()) : 1; }
  const ScalarFunction& function(std::size_t time) const {
    return functions.empty() ? *f : functions[time];
  }
  /// The time of the largest magnitude.
  double longest_time() const;
  /// That of one result, in the unit T. For φ_k the result is y(s) / s^k.
  Evolution evolution(int result, double unit) const;

  std::shared_ptr<const ScalarFunction> f;  ///< exp for a sum.
  std::vector<double> times;                ///< For an exponential f, none is zero.
  std::vector<Operand> operands;
  Form form = Form::each_column;
  /// If there are any, one for each time in place of f, and of f's kind unless f is exponential.
  std::vector<ScalarFunction> functions{};
};

/// One result: scale · entries. Without entries there is no approximation at all.
struct Solution {
  std::optional<LocalVector> entries;
  Scaled scale = 1;
  Errors errors{0, unknown_error()};
  std::string_view method{};

  Solution times(const Scaled& factor) const {
    return {entries, scale * factor, errors.times(dense::magnitude(factor)), method};
  }
};

/// For each result, one for each time.
using Solutions = std::vector<Solution>;

/// Replaces each solution by the other one if that has the smaller error.
void keep_better(const Goal& goal, Solutions& solutions, Solutions others);

Scaled integer_power(const Scaled& x, int k);

/// Σ weight · solution, with the errors added up. It has no entries if a term has none. Collective.
Solution weighted_sum(WorkingOperator& a, const std::vector<std::pair<Scaled, Solution>>& terms);

}  // namespace diaulos
