#include "krylov/problem/request.hpp"

#include <algorithm>
#include <diaulos/krylov/local_vector.hpp>

#include "krylov/checks.hpp"

namespace diaulos {

Scaled Evolution::total_weight() const {
  Scaled total;
  for (const Forcing& term : forcing) total = total + dense::magnitude(term.weight);
  return total;
}

bool FunctionRequest::is_exponential() const {
  const dense::Family family = f->traits().family;
  return is_evolution() || family == dense::Family::sinh || family == dense::Family::cosh;
}

double FunctionRequest::longest_time() const {
  return *std::max_element(times.begin(), times.end(),
                           [](double s, double t) { return std::abs(s) < std::abs(t); });
}

Evolution FunctionRequest::evolution(int result, double unit) const {
  const Operand& b = operands[result];
  if (const int k = f->traits().order; k > 0) return {std::nullopt, {{k, b.scale, b.entries}}};
  Evolution evolution{b.norm > 0 ? std::optional(b) : std::nullopt, {}};
  for (int k = 1; form == Form::phi_sum && k < static_cast<int>(operands.size()); ++k) {
    const Operand& term = operands[k];
    if (term.norm > 0)
      evolution.forcing.push_back({k, integer_power(unit, k) * term.scale, term.entries});
  }
  return evolution;
}

void keep_better(const Goal& goal, Solutions& solutions, Solutions others) {
  for (std::size_t i = 0; i < others.size(); ++i) {
    const bool better = goal.relative(others[i].errors) < goal.relative(solutions[i].errors);
    if (others[i].entries && (better || !solutions[i].entries)) solutions[i] = std::move(others[i]);
  }
}

Scaled integer_power(const Scaled& x, int k) {
  Scaled power = 1;
  for (int j = 0; j < k; ++j) power = power * x;
  return power;
}

Solution weighted_sum(WorkingOperator& a, const std::vector<std::pair<Scaled, Solution>>& terms) {
  Solution sum{{}, 0, {0, 0, 0, true}};
  for (const auto& [weight, term] : terms) {
    if (!term.entries) return {};
    const Scaled size = dense::magnitude(weight);
    if (!(term.errors.size == 0))
      sum.scale = std::max(sum.scale, size * dense::magnitude(term.scale));
    sum.errors.truncation = sum.errors.truncation + size * term.errors.truncation;
    sum.errors.rounding =
        sum.errors.rounding + size * (term.errors.rounding + term.errors.size * epsilon);
    sum.errors.is_bound = sum.errors.is_bound && term.errors.is_bound;
  }
  const LocalVector& entries = sum.entries.emplace(a.vector());
  fill(entries, 0.0);
  for (const auto& [weight, term] : terms) {
    if (weight == 0 || term.errors.size == 0) continue;
    add_scaled(entries, (weight * term.scale / sum.scale).value(), *term.entries);
  }
  sum.errors.size = sum.scale * norm(a.comm(), entries);
  return sum;
}

}  // namespace diaulos
