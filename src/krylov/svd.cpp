// One start vector finds each singular value once. So a solve is a series of rounds, each
// orthogonal to the triplets found before, until a search finds nothing more that matters.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/core/hash.hpp>
#include <diaulos/krylov/local_vector.hpp>
#include <diaulos/krylov/svd.hpp>
#include <optional>

#include "krylov/checks.hpp"
#include "krylov/operator_map.hpp"
#include "krylov/region.hpp"
#include "krylov/svd_finish.hpp"
#include "krylov/svd_round.hpp"

namespace diaulos {
namespace {

using svd::Task;
using svd::Triplet;

void check(const LinearMap& a, int count, const SvdOptions& options) {
  const std::int64_t rows = a.global_size(Side::left);
  const std::int64_t columns = a.global_size(Side::right);
  if (count < 1 || count > std::min(rows, columns)) {
    throw InvalidArgument(
        fmt::format("cannot find {} singular triplets: a {} by {} matrix has from 1 to {}", count,
                    rows, columns, std::min(rows, columns)));
  }
  check_tolerance(options.tolerance);
  check_at_least("max_products", options.max_products, 1);
  if (options.max_basis != 0) check_at_least("max_basis", options.max_basis, count + 2);
}

/// The sum of the guesses as unit vectors, or nothing if they are all zero.
std::optional<ConstLocalVector> blend(const LinearMap& a,
                                      const std::vector<ConstLocalVector>& guesses) {
  for (const auto& guess : guesses) check_length(a, Side::right, guess);
  if (guesses.size() == 1) return guesses.front();
  std::optional<LocalVector> sum;
  for (const auto& guess : guesses) {
    const double length = norm(a.comm(), guess);
    check_finite_input(length);
    if (length < std::numeric_limits<double>::min()) continue;
    if (!sum) sum = LocalVector("diaulos::krylov::start", guess.extent(0));
    add_scaled(*sum, 1 / length, guess);
  }
  return sum;
}

void merge(std::vector<Triplet>& found, const std::vector<Triplet>& more, std::size_t count) {
  found.insert(found.end(), more.begin(), more.end());
  std::stable_sort(found.begin(), found.end(),
                   [](const Triplet& a, const Triplet& b) { return a.value > b.value; });
  if (found.size() > count) found.resize(count);
}

/// The leading triplets with nonzero values.
std::vector<Triplet> find_triplets(const Task& task, std::optional<ConstLocalVector> warm_start) {
  std::uint64_t draws = 0;
  LocalVector random;
  const auto draw = [&] {
    if (draws == 0) random = allocate_vector(task.a.local_size(Side::right));
    fill_random(task.a, Side::right, mix(task.options.seed, draws++), random);
  };

  std::vector<Triplet> found;
  if (!warm_start) draw();
  for (;; warm_start.reset()) {
    const svd::Round round = svd::run_round(task, found, warm_start.value_or(random), !warm_start);
    merge(found, round.triplets, task.count);
    if (!task.report.converged() || (!warm_start && round.triplets.empty())) return found;
    if (static_cast<int>(found.size()) < task.count) {
      if (task.out_of_products()) {
        task.report.stop = Stop::iteration_limit;
        return found;
      }
      draw();
      continue;
    }
    if (!task.options.find_repeated || round.missed_above == 0) return found;

    Basis deflated = svd::basis_of(task.a, found, Side::right);
    for (const LocalVector& spare : round.spare) deflated.append(spare);
    draw();
    if (!svd::has_value_above(task, round.missed_above, deflated, random, found.front().value)) {
      return found;
    }
  }
}

std::vector<Triplet> solve(const Task& task, const std::optional<ConstLocalVector>& warm_start) {
  std::vector<Triplet> triplets = find_triplets(task, warm_start);
  svd::complete(task, triplets);
  if (task.options.recompute_residuals) svd::recompute_residuals(task, triplets);
  task.report.error_estimate = svd::relative_error(task, triplets);
  return triplets;
}

Triplets solve_for_operator(const Operator& a, int count, const MultiVector* start,
                            const SvdOptions& options) {
  OperatorMap map(a);
  map.require_transpose("the SVD");
  check(map, count, options);
  map.prefer_packed(count);
  std::vector<ConstLocalVector> guesses;
  if (start != nullptr) {
    map.require_on(Side::right, *start, "the start");
    for (int j = 0; j < column_count(*start); ++j) {
      guesses.emplace_back(map.load(Side::right, *start, j));
    }
  }
  LocalTriplets local = leading_triplets(map, count, options, guesses);
  PerSide<Teuchos::RCP<MultiVector>> vectors;
  for (const Side side : both_sides) {
    vectors[side] = map.make_vectors(side, count);
    for (int j = 0; j < count; ++j) map.store(side, local.vectors[side][j], *vectors[side], j);
  }
  return {std::move(local.values), vectors.left, vectors.right, std::move(local.residuals),
          std::move(local.report)};
}

}  // namespace

LocalTriplets leading_triplets(const LinearMap& a, int count, const SvdOptions& options,
                               const std::vector<ConstLocalVector>& start) {
  const Region region("diaulos::leading_triplets");
  check(a, count, options);
  LocalTriplets result;
  Report& report = result.report;
  report.stop = Stop::tolerance_met;
  const auto missed = [&] {
    return report.converged() && report.error_estimate > options.tolerance;
  };

  const auto warm_start = blend(a, start);
  std::vector<Triplet> triplets = solve({a, count, options, report}, warm_start);
  if (missed()) triplets = solve({a, count, options, report, true}, warm_start);
  if (missed()) report.stop = Stop::precision_limit;

  svd::fix_signs(a, triplets);
  const double largest = triplets.front().value;
  for (const Triplet& triplet : triplets) {
    result.values.push_back(triplet.value);
    result.residuals.push_back(largest > 0 ? triplet.residual / largest : triplet.residual);
    for (const Side side : both_sides) result.vectors[side].push_back(triplet.vectors[side]);
  }
  return result;
}

Triplets leading_triplets(const Operator& a, int count, const SvdOptions& options) {
  return solve_for_operator(a, count, nullptr, options);
}

Triplets leading_triplets(const Operator& a, int count, const MultiVector& start,
                          const SvdOptions& options) {
  return solve_for_operator(a, count, &start, options);
}

}  // namespace diaulos
