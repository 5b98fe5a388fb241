#include "krylov/scout.hpp"

#include <algorithm>
#include <diaulos/krylov/local_vector.hpp>

namespace diaulos {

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
