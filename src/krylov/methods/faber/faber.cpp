// exp(tA) b and its kin by Faber series in time steps: Chebyshev's series for a symmetric A. It
// keeps a few vectors however long the time, and is the fastest where products are cheap.
#include <algorithm>

#include "core/region.hpp"
#include "dense/functions/faber.hpp"
#include "krylov/methods/faber/plan.hpp"
#include "krylov/methods/method.hpp"

namespace diaulos {
namespace {

/// The distinct times of one sign, by ascending magnitude.
std::vector<double> times_towards(double direction, const std::vector<double>& all) {
  std::vector<double> times;
  std::copy_if(all.begin(), all.end(), std::back_inserter(times),
               [&](double t) { return t * direction > 0; });
  std::sort(times.begin(), times.end(),
            [](double s, double t) { return std::abs(s) < std::abs(t); });
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

class FaberRun : public Run {
 public:
  FaberRun(Task& task, FunctionRequest request) : task_(task), request_(std::move(request)) {}

  Solutions refine(const Goal& goal, ProductBudget& steps) override {
    const Region region("diaulos::krylov::time_stepping");
    const std::vector<double>& all = request_.times;
    Solutions solutions(request_.results() * all.size());
    for (const double direction : {1.0, -1.0}) {
      const std::vector<double> times = times_towards(direction, all);
      if (times.empty()) continue;
      // A proven bound that the solution falls far below leaves too few digits.
      const std::optional<GrowthBound> bound = tight_growth_bound(task_, times.back());
      Solutions reached = one_way(times, bound, goal, steps);
      const auto met = [&](const Solution& one) { return goal.met(one.errors); };
      if (bound && !steps.spent() && !std::all_of(reached.begin(), reached.end(), met))
        keep_better(goal, reached, one_way(times, std::nullopt, goal, steps));
      for (std::size_t i = 0; i < solutions.size(); ++i) {
        const auto found = std::find(times.begin(), times.end(), all[i % all.size()]);
        if (found != times.end())
          solutions[i] = reached[i / all.size() * times.size() + (found - times.begin())];
      }
    }
    return solutions;
  }

 private:
  Solutions one_way(std::vector<double> times, const std::optional<GrowthBound>& bound, Goal goal,
                    ProductBudget& steps) const {
    // A power of two, so that the times stay exact.
    const double unit = std::copysign(std::ldexp(1.0, std::ilogb(times.back())), times.back());
    for (double& t : times) t /= unit;
    Equations equations{
        task_.problem.a(), unit, {}, !bound && task_.assurance == Assurance::strict};
    for (int j = 0; j < request_.results(); ++j)
      equations.evolutions.push_back(request_.evolution(j, unit));
    const bool forced = equations.evolutions.front().order() > 0;
    const Stepping stepping = plan_stepping(task_, unit, times.back(), forced, bound, goal);
    const double terms = dense::faber_degree(stepping.ellipse, times.back(), goal.tolerance);
    if (task_.problem.comm().any(!(terms / 2 < static_cast<double>(steps.left()))))
      return Solutions(request_.results() * times.size());

    const int k = request_.f->traits().order;
    goal.absolute_tolerance = goal.absolute_tolerance * integer_power(times.front(), k);
    Solutions solutions = integrate(task_, equations, stepping, times, goal, steps);
    for (std::size_t i = 0; k > 0 && i < solutions.size(); ++i) {
      if (solutions[i].entries)
        solutions[i] = solutions[i].times(1 / integer_power(times[i % times.size()], k));
    }
    return solutions;
  }

  Task& task_;
  FunctionRequest request_;
};

Estimate estimate_faber(Task& task, const FunctionRequest& request, const Goal& goal) {
  if (task.problem.kind() != FunctionKind::standard || !request.is_exponential())
    return Estimate::refusal("exp, a phi function, sinh or cosh of a square matrix");
  Estimate total{0, 0, {}, true};
  std::vector<double> all = request.times;
  for (std::size_t i = 0; !request.is_evolution() && i < request.times.size(); ++i)
    all.push_back(-all[i]);
  for (const double direction : {1.0, -1.0}) {
    const std::vector<double> times = times_towards(direction, all);
    if (times.empty()) continue;
    const bool companion =
        task.assurance == Assurance::strict && !tight_growth_bound(task, times.back());
    const double terms =
        dense::faber_degree(task.shape().field.inscribed(), std::abs(times.back()), goal.tolerance);
    const double columns = request.results() + (companion ? 1 : 0);
    total.steps += terms;
    total.cost += terms * (task.rates.term + (columns - 1) * task.rates.further_column +
                           columns * task.rates.pass * (1 + static_cast<double>(times.size()) / 2));
  }
  return total;
}

std::unique_ptr<Run> start_faber(Task& task, const FunctionRequest& request) {
  if (!request.is_evolution()) return start_by_terms(task, request, start_faber);
  return std::make_unique<FaberRun>(task, request);
}

}  // namespace

const Method faber_method{"faber", estimate_faber, start_faber};

}  // namespace diaulos
