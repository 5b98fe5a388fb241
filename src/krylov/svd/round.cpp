#include "krylov/svd/round.hpp"

#include <algorithm>
#include <cmath>

#include "krylov/checks.hpp"
#include "krylov/svd/svd_iteration.hpp"

namespace diaulos::svd {
namespace {

/// Singular values below this share of the largest are rounding errors of zero.
constexpr double negligible_ratio = 256 * epsilon;

/// A product costs about as much as deflating this many vectors.
constexpr double vectors_per_product = 30;

class LockedRun {
 public:
  LockedRun(const Task& task, const std::vector<Triplet>& found, const ConstLocalVector& start)
      : task_(task),
        found_(found),
        locked_{basis_of(task.a, found, Side::left), basis_of(task.a, found, Side::right)},
        iteration_(task.a, Side::right, start,
                   {task.count, task.options.max_basis, recurrence_options()}) {}

  void converge() {
    const auto before = task_.budget.used();
    if (!iteration_.converge(task_.budget, [&] { return excess(); }))
      task_.report.stop = Stop::iteration_limit;
    task_.report.iterations += (task_.budget.used() - before + 1) / 2;
  }

  /// Forms the Ritz vectors in the basis' own storage, which ends the factorisation.
  Round finish(bool random_start) {
    const bool searching = task_.options.find_repeated && task_.count > 1 && random_start;
    // The Ritz vectors after the wanted ones are candidates for the spare vectors.
    const auto ritz = iteration_.ritz_triplets(0, searching ? 3 * task_.count + 10 : task_.count);
    const Selection wanted = select(ritz.values);
    Round round;
    round.missed_above = missed_above(ritz.values, wanted, random_start);
    const int formed = wanted.count + (searching ? spare_count(ritz, wanted, round) : 0);

    const auto right = form(Side::right, ritz.even, formed);
    const auto left = form(Side::left, ritz.odd, wanted.count);
    for (int i = 0; i < wanted.count; ++i) {
      round.triplets.push_back({ritz.values[i],
                                ritz.residuals[i],
                                {left[i], right[i]},
                                is_plain() && iteration_.restarted()});
    }
    round.spare.assign(right.begin() + wanted.count, right.end());
    return round;
  }

 private:
  /// How many of the Ritz values are among the leading ones, when merged with the locked values.
  struct Selection {
    int count = 0;
    double last = 0;  ///< The smallest of the leading values; zero if there are too few.
    double largest = 0;
  };

  // A first triplet converges before orthogonality is lost. Should it not, its residual shows that,
  // and the solve is repeated with care.
  bool is_plain() const { return task_.count == 1 && found_.empty() && !task_.careful; }

  RecurrenceOptions recurrence_options() const {
    RecurrenceOptions options;
    if (is_plain()) options.reorthogonalisation = Reorthogonalisation::none;
    if (task_.careful) options.reorthogonalisation = Reorthogonalisation::full;
    options.orthogonality = orthogonality_for(task_.options.tolerance);
    if (found_.empty()) return options;
    options.deflated = {&locked_.left, &locked_.right};
    options.known_norm = found_.front().value;
    return options;
  }

  Selection select(const std::vector<double>& values) const {
    Selection selection;
    if (values.empty()) return selection;
    selection.largest = std::max(values.front(), iteration_.factorisation().norm_estimate());
    const auto is_value = [&](std::size_t i) {
      return i < values.size() && values[i] > negligible_ratio * selection.largest;
    };
    std::size_t old = 0;
    for (int place = 0; place < task_.count; ++place) {
      const double fresh = is_value(selection.count) ? values[selection.count] : 0;
      const double earlier = old < found_.size() ? found_[old].value : 0;
      selection.last = std::max(fresh, earlier);
      if (fresh > earlier) {
        ++selection.count;
      } else {
        ++old;
      }
    }
    if (selection.count == 0 && is_value(0)) selection.count = 1;
    return selection;
  }

  // The worst residual over its target; infinite while there are too few triplets. All residuals
  // are held to the tolerance of the last value, as later rounds inherit them.
  double excess() {
    const double norm = iteration_.factorisation().norm_estimate();
    const auto target = [&](double last) {
      return std::max(tolerance_share * task_.options.tolerance * last, 4 * epsilon * norm);
    };
    const auto over_target = [&](double residual, double last) {
      if (task_.options.progress) {
        task_.options.progress({"singular triplets", task_.budget.used(), 0,
                                residual * task_.options.tolerance / target(last)});
      }
      return residual == 0 ? 0 : residual / target(last);
    };
    if (iteration_.available() + static_cast<int>(found_.size()) < task_.count) return HUGE_VAL;
    if (found_.empty() && task_.count > 1) {
      // The last triplet is nearly always the slowest, and alone it is cheap to test.
      const auto last = iteration_.ritz_triplets(task_.count - 1, 1);
      if (last.residuals[0] > target(last.values[0])) {
        return over_target(last.residuals[0], last.values[0]);
      }
    }
    const auto ritz = iteration_.ritz_triplets(0, task_.count);
    const Selection wanted = select(ritz.values);
    const auto residuals = ritz.residuals.begin();
    if (wanted.count == 0) return HUGE_VAL;
    return over_target(*std::max_element(residuals, residuals + wanted.count), wanted.last);
  }

  // The threshold above which a singular value may have been missed. After a random start only
  // copies of this round's values can be missing, and a copy of the last wanted value would change
  // nothing. But once values have proved to repeat, a round may take a cluster for one value, and
  // miss another just above it.
  double missed_above(const std::vector<double>& values, const Selection& wanted,
                      bool random_start) const {
    const double same = wanted.last + task_.resolution(wanted.last, wanted.largest);
    if (!random_start || !found_.empty()) return same;
    for (int i = wanted.count - 1; i >= 0; --i) {
      if (values[i] > same) return values[i] - search_margin * (values[i] - wanted.last);
    }
    return 0;
  }

  // Deflating a spare vector makes each step of the multiplicity check dearer, but widens the gap
  // below its threshold, so that it needs fewer steps.
  // Deflating a Ritz vector lowers a missed value σ by at most residual² / (σ − θ).
  int spare_count(const dense::RitzTriplets& ritz, const Selection& wanted,
                  const Round& round) const {
    const double threshold = round.missed_above;
    if (threshold == 0) return 0;
    double allowance = search_margin / 2 * (threshold - wanted.last);
    double least_cost = HUGE_VAL;
    int best = 0;
    for (int i = wanted.count; i < static_cast<int>(ritz.values.size()) && allowance >= 0; ++i) {
      const double gap = threshold - ritz.values[i];
      if (gap <= 0) break;
      const double rival = std::min(ritz.values[i] + ritz.residuals[i], wanted.last);
      const double cost = (i + 2 * vectors_per_product) / std::acosh(threshold / rival);
      if (cost < least_cost) {
        least_cost = cost;
        best = i - wanted.count;
      }
      if (ritz.values[i] <= negligible_ratio * wanted.largest) break;
      allowance -= ritz.residuals[i] * (ritz.residuals[i] / gap);
    }
    return static_cast<int>(task_.a.comm().min<std::int64_t>(best));
  }

  std::vector<LocalVector> form(Side side, const dense::Matrix& coefficients, int count) const {
    const Basis& basis = iteration_.factorisation().basis(side);
    std::vector<LocalVector> vectors(count);
    for (int j = 0; j < count; ++j) vectors[j] = basis.column(j);
    basis.combine(coefficients.resized(coefficients.rows(), count), vectors);
    return vectors;
  }

  const Task& task_;
  const std::vector<Triplet>& found_;
  PerSide<Basis> locked_;
  SvdIteration iteration_;
};

}  // namespace

double Task::resolution(double value, double largest) const {
  return std::max(options.tolerance * value, negligible_ratio * largest);
}

Basis basis_of(const LinearMap& a, const std::vector<Triplet>& triplets, Side side) {
  Basis basis(a.comm(), a.local_size(side));
  for (const Triplet& triplet : triplets) basis.append(triplet.vectors[side]);
  return basis;
}

Round run_round(const Task& task, const std::vector<Triplet>& found, const ConstLocalVector& start,
                bool random_start) {
  LockedRun run(task, found, start);
  run.converge();
  return run.finish(random_start);
}

}  // namespace diaulos::svd
