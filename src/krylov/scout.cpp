#include "krylov/scout.hpp"

#include <algorithm>
#include <diaulos/krylov/local_vector.hpp>

#include "krylov/blocks.hpp"
#include "krylov/kernels.hpp"

namespace diaulos {
namespace {

/// An entry below this share of the largest is as good as zero.
constexpr double hidden_ratio = 1e-8;

std::int64_t count_below(const ConstLocalVector& x, double limit) {
  std::int64_t total = 0;
  Kokkos::parallel_reduce(
      "diaulos::krylov::count_below", blocks::Policy(0, x.extent(0)),
      KOKKOS_LAMBDA(std::int64_t i, std::int64_t & count) { count += fabs(x(i)) < limit ? 1 : 0; },
      total);
  return total;
}

}  // namespace

bool Scout::is_needed_for(const ConstLocalVector& b) const {
  const double largest = a_.comm().max(kernels::largest_magnitude(b));
  return a_.comm().any(count_below(b, hidden_ratio * largest) > 0);
}

void Scout::explore() {
  const LocalVector start = allocate_vector(a_.local_size(side_));
  fill_random(a_, side_, 0, start);
  const std::unique_ptr<KrylovSpace> space = make_space_();
  space->reset(start);
  while (space->steps() < steps && !space->exhausted()) space->advance();
  products_ = space->products();
  a_.comm().agree([&] {
    std::vector<double> values;
    for (const auto& root : space->polynomial().roots) values.push_back(root.real());
    const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
    ends_ = {*lowest, *highest};
  });
}

std::vector<Scaled> Scout::unseen_parts(const KrylovSpace& space, const ScalarFunction& f,
                                        const std::vector<double>& times, int power) {
  if (ends_.empty()) explore();
  std::vector<Scaled> parts;
  a_.comm().agree([&] {
    const dense::RitzPolynomial p = space.polynomial();
    for (const double t : times) {
      parts.push_back(std::max(dense::unseen_part(p, ends_[0], f, t, power),
                               dense::unseen_part(p, ends_[1], f, t, power)));
    }
  });
  return parts;
}

}  // namespace diaulos
