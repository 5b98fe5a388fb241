#include "core/parallel.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <diaulos/core/error.hpp>
#include <numeric>
#include <stdexcept>

#include "core/views.hpp"
#include "support/threads.hpp"

namespace diaulos {
namespace {

/// The sum of 1 / i over the items, whose rounding depends on the order, and their largest sine.
std::pair<double, double> harmonic_sum_and_peak(std::int64_t count) {
  double sum = -1;
  double peak = 0;
  parallel::reduce_indices(
      "sum", count, KOKKOS_LAMBDA(std::int64_t i, double& part) { part += 1.0 / (i + 1); }, sum);
  parallel::reduce_indices(
      "peak", count,
      KOKKOS_LAMBDA(std::int64_t i, double& part) { part = std::fmax(part, std::sin(i)); },
      Kokkos::Max<double>(peak));
  return {sum, peak};
}

TEST(Parallel, ReducesToTheSameBitsOnAnyNumberOfThreads) {
  constexpr std::int64_t count = 200'001;
  constexpr double eulers_constant = 0.5772156649015329;
  const auto alone = test::on_threads(1, [] { return harmonic_sum_and_peak(count); });
  EXPECT_NEAR(alone.first, std::log(count + 0.5) + eulers_constant, 1e-11);
  EXPECT_NEAR(alone.second, 1, 1e-9);
  for (const int threads : {2, 5})
    EXPECT_EQ(test::on_threads(threads, [] { return harmonic_sum_and_peak(count); }), alone);
  EXPECT_EQ(harmonic_sum_and_peak(0).first, 0);
}

TEST(Parallel, RunsEachTaskOnceAndLoopsWithinThem) {
  std::vector<int> visits(700);
  test::on_threads(5, [&] {
    parallel::for_runs("outer", visits.size(), 64, [&](std::size_t first, std::size_t end) {
      parallel::for_tasks("inner", end - first, [&](std::size_t k) { ++visits[first + k]; });
    });
  });
  EXPECT_EQ(visits, std::vector(700, 1));
}

TEST(Parallel, PassesOnTheFirstFailureInOrder) {
  const auto fail_from_three = [] {
    parallel::for_tasks("failing", 40, [](std::size_t k) {
      if (k == 3) throw InputError("first");
      if (k > 3) throw std::runtime_error("later");
    });
  };
  EXPECT_THROW(test::on_threads(5, fail_from_three), InputError);
  EXPECT_THROW(set_threads(-1), InvalidArgument);
}

}  // namespace
}  // namespace diaulos
