#include "krylov/svd_round.hpp"

#include <algorithm>
#include <cmath>
#include <diaulos/krylov/golub_kahan.hpp>

#include "dense/bidiagonal.hpp"
#include "krylov/checks.hpp"
#include "krylov/ritz_pace.hpp"

namespace diaulos::svd {
namespace {

/// Singular values below this share of the largest are rounding errors of zero.
constexpr double negligible_ratio = 256 * epsilon;

/// A missed value is sought this share of the way down from the value that it would repeat to the
/// last one wanted, since deflating the spare vectors may lower it by half as much.
constexpr double search_margin = 0.1;

/// A product costs about as much as deflating this many vectors.
constexpr double vectors_per_product = 30;

/// The residuals' estimates leave this much of the tolerance to what they do not see.
constexpr double tolerance_share = 0.9;

/// The vectors on each side at first: a small basis is the fastest where few restarts are needed.
int first_basis_limit(const Task& task) {
  return task.options.max_basis > 0 ? task.options.max_basis : 2 * task.count + 24;
}

/// Many restarts mean a small gap, where a larger basis saves products.
int next_basis_limit(const Task& task, int limit) {
  constexpr std::int64_t entries_in_budget = (std::int64_t{1} << 29) / sizeof(double);
  constexpr std::int64_t most = 200;
  const std::int64_t entries = task.a.global_size(Side::left) + task.a.global_size(Side::right);
  const bool grows =
      task.options.max_basis == 0 && limit < std::min(most, entries_in_budget / entries);
  return grows ? limit + 2 : limit;
}

class Iteration {
 public:
  Iteration(const Task& task, const std::vector<Triplet>& found)
      : task_(task),
        found_(found),
        locked_{basis_of(task.a, found, Side::left), basis_of(task.a, found, Side::right)},
        factorisation_(task.a, recurrence_options()) {}

  void converge(const ConstLocalVector& start) {
    int limit = first_basis_limit(task_);
    RitzPace pace(task_.a);
    factorisation_.reset(Side::right, start);
    for (int until_test = 2; !factorisation_.exhausted();) {
      if (task_.out_of_products() && factorisation_.steps() >= 2) {
        if (excess() > 1) task_.report.stop = Stop::iteration_limit;
        return;
      }
      if (factorisation_.steps() == 2 * (limit - 1)) {
        factorisation_.restart(task_.count + (limit - 2 - task_.count) / 2);
        limit = next_basis_limit(task_, limit);
      }
      factorisation_.advance();
      ++task_.report.products;
      task_.report.iterations += factorisation_.steps() % 2;
      if (--until_test > 0) continue;
      const double found = excess();
      if (found <= 1) return;
      until_test = pace.products_until_next(factorisation_.steps(), found);
    }
  }

  /// Forms the Ritz vectors in the basis' own storage, which ends the factorisation.
  Round finish(bool random_start) {
    const bool searching = task_.options.find_repeated && task_.count > 1 && random_start;
    const dense::RitzTriplets ritz = triplets(0, searching ? 3 * task_.count + 10 : task_.count);
    const Selection wanted = select(ritz.values);
    Round round;
    round.missed_above = missed_above(ritz.values, wanted, random_start);
    const int formed = wanted.count + (searching ? spare_count(ritz, wanted, round) : 0);

    const auto right = form(Side::right, ritz.even, formed);
    const auto left = form(Side::left, ritz.odd, wanted.count);
    for (int i = 0; i < wanted.count; ++i) {
      round.triplets.push_back({ritz.values[i], ritz.residuals[i], {left[i], right[i]}});
    }
    round.spare.assign(right.begin() + wanted.count, right.end());
    return round;
  }

 private:
  /// Which Ritz values belong with the leading ones of those found before.
  struct Selection {
    int count = 0;
    double last = 0;  ///< The smallest of the leading values; zero if there are too few.
    double largest = 0;
  };

  RecurrenceOptions recurrence_options() const {
    RecurrenceOptions options;
    // A first triplet converges before orthogonality is lost, and its true residual will tell if
    // not.
    if (task_.count == 1 && found_.empty() && task_.options.recompute_residuals)
      options.reorthogonalisation = Reorthogonalisation::none;
    if (task_.careful) options.reorthogonalisation = Reorthogonalisation::full;
    options.orthogonality = orthogonality_for(task_.options.tolerance);
    if (found_.empty()) return options;
    options.deflated = {&locked_.left, &locked_.right};
    options.known_norm = found_.front().value;
    return options;
  }

  int available() const { return factorisation_.steps() / 2; }

  /// The same on every rank.
  dense::RitzTriplets triplets(int skipped, int count) const {
    const Communicator& comm = task_.a.comm();
    dense::RitzTriplets ritz;
    comm.agree([&] {
      ritz = dense::ritz_triplets(factorisation_.couplings(), skipped,
                                  std::min(count, available() - skipped));
    });
    comm.broadcast(ritz.values);
    comm.broadcast(ritz.residuals);
    return ritz;
  }

  Selection select(const std::vector<double>& values) const {
    Selection selection;
    if (values.empty()) return selection;
    selection.largest = std::max(values.front(), factorisation_.norm_estimate());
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
    const double norm = factorisation_.norm_estimate();
    const auto target = [&](double last) {
      return std::max(tolerance_share * task_.options.tolerance * last, 4 * epsilon * norm);
    };
    const auto over_target = [&](double residual, double last) {
      if (task_.options.progress) {
        task_.options.progress({"singular triplets", task_.report.products, 0,
                                residual * task_.options.tolerance / target(last)});
      }
      return residual == 0 ? 0 : residual / target(last);
    };
    if (available() + static_cast<int>(found_.size()) < task_.count) return HUGE_VAL;
    if (found_.empty() && task_.count > 1) {
      // The last triplet is nearly always the slowest, and alone it is cheap to test.
      const auto last = triplets(task_.count - 1, 1);
      if (last.residuals[0] > target(last.values[0])) {
        return over_target(last.residuals[0], last.values[0]);
      }
    }
    const auto ritz = triplets(0, task_.count);
    const Selection wanted = select(ritz.values);
    const auto residuals = ritz.residuals.begin();
    if (wanted.count == 0) return HUGE_VAL;
    return over_target(*std::max_element(residuals, residuals + wanted.count), wanted.last);
  }

  // After a random start only copies of this round's values can be missing, and copies of the last
  // wanted value would change nothing.
  double missed_above(const std::vector<double>& values, const Selection& wanted,
                      bool random_start) const {
    const double same = wanted.last + task_.resolution(wanted.last, wanted.largest);
    if (!random_start) return same;
    for (int i = wanted.count - 1; i >= 0; --i) {
      if (values[i] > same) return values[i] - search_margin * (values[i] - wanted.last);
    }
    return 0;
  }

  // Each spare vector makes the search's steps dearer, but widens its gap and so makes them fewer.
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
    const Basis& basis = factorisation_.basis(side);
    std::vector<LocalVector> vectors(count);
    for (int j = 0; j < count; ++j) vectors[j] = basis.column(j);
    basis.combine(from_first_rank(task_.a.comm(), coefficients.resized(coefficients.rows(), count)),
                  vectors);
    return vectors;
  }

  const Task& task_;
  const std::vector<Triplet>& found_;
  PerSide<Basis> locked_;
  GolubKahan factorisation_;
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
  Iteration iteration(task, found);
  iteration.converge(start);
  return iteration.finish(random_start);
}

}  // namespace diaulos::svd
