#include "edit/optimise/local/quadratic_trial.hpp"

#include <numeric>

namespace diaulos {

QuadraticTrial::QuadraticTrial(const CandidatePool& pool, const QuadraticModel& model)
    : TrialSet(pool), model_(model) {
  for (const Side side : both_sides) images_[side].resize(model.nodes[side]);
  empty_slope_ = accumulate(model.made, -1);
  empty_images_ = images_;
}

double QuadraticTrial::accumulate(const CandidateList& candidates, double sign) {
  double linear = 0;
  for (const auto candidate : candidates) {
    linear += sign * model_.slopes[candidate];
    for (std::size_t d = 0; d < model_.directions; ++d) {
      const auto& [ends, roots] = model_.entries[candidate * model_.directions + d];
      images_.left[ends.left] += sign * roots.right;
      images_.right[ends.right] += sign * roots.left;
    }
  }
  return linear;
}

double QuadraticTrial::evaluate() {
  images_ = empty_images_;
  double merit = empty_slope_ + accumulate(members(), 1);
  for (const Side side : both_sides) {
    const auto& image = images_[side];
    merit += std::inner_product(image.begin(), image.end(), image.begin(), 0.0);
    charge(static_cast<double>(image.size() + members().size() * model_.directions));
  }
  return merit;
}

void QuadraticTrial::rate(std::vector<float>& gains) {
  for (std::size_t k = 0; k < gains.size(); ++k) {
    const double sign = contains(k) ? -1 : 1;
    double second = 0;
    for (std::size_t d = 0; d < model_.directions; ++d) {
      const auto& [ends, roots] = model_.entries[k * model_.directions + d];
      second += roots.right * (roots.right + 2 * sign * images_.left[ends.left]) +
                roots.left * (roots.left + 2 * sign * images_.right[ends.right]);
    }
    gains[k] = static_cast<float>(sign * model_.slopes[k] + second);
  }
}

}  // namespace diaulos
