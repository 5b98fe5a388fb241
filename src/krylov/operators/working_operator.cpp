#include "krylov/operators/working_operator.hpp"

#include <algorithm>
#include <diaulos/krylov/local_vector.hpp>

#include "krylov/vectors/kernels.hpp"

namespace diaulos {

double Metric::spread(const Communicator& comm) const {
  if (mass == nullptr) return 1;
  const LocalVector negatives = allocate_vector(weights.size());
  assign_scaled(negatives, -1, weights);
  return -2 * comm.max(kernels::largest_entry(weights)) /
         comm.max(kernels::largest_entry(negatives));
}

void WorkingOperator::use_copy_of(const MatrixRows& rows) {
  if (runs_on_host) comm().agree([&] { copy_.matrix = std::make_shared<SlicedMatrix>(rows); });
}

void WorkingOperator::multiply(Side to, const ConstLocalVector& x, const LocalVector& y) const {
  if (!prefetched_.empty() && to == prefetched_side_) {
    assign_scaled(y, 1, prefetched_.back());
    return prefetched_.pop_back();
  }
  ++products_;
  if (has_copy() && to == Side::left) return copy_.multiply(x.data(), y.data());
  TpetraAdapter::multiply(to, x, y);
}

void WorkingOperator::multiply_together(Side to, const std::vector<ConstLocalVector>& x,
                                        const std::vector<LocalVector>& y) const {
  products_ += static_cast<std::int64_t>(x.size());
  if (!has_copy() || to == Side::right) return multiply_block(to, x, y);
  for (std::size_t k = 0; k < x.size(); ++k) copy_.multiply(x[k].data(), y[k].data());
}

void WorkingOperator::prefetch(Side to, const std::vector<ConstLocalVector>& x) {
  std::vector<LocalVector> y(x.size());
  for (LocalVector& one : y) one = vector(to);
  multiply_together(to, x, y);
  prefetched_side_ = to;
  prefetched_.assign(y.rbegin(), y.rend());
}

std::vector<double> WorkingOperator::advance(const std::vector<ThreeTermStep>& steps,
                                             const std::vector<int>& live) {
  products_ += static_cast<std::int64_t>(steps.size() * live.size());
  if (has_copy()) return copy_.advance(steps);
  const int width = steps.front().width;
  const std::size_t length = local_size(Side::right) * width;
  if (work_.size() != 2 * live.size() + 1 || work_width_ != width) {
    work_.clear();
    for (std::size_t k = 0; k < 2 * live.size(); ++k) work_.push_back(vector());
    work_.push_back(take(length));
    work_width_ = width;
  }
  const auto middle = work_.begin() + static_cast<std::ptrdiff_t>(live.size());
  const Panel product{work_.back(), width};
  std::vector<double> squares;
  for (const ThreeTermStep& step : steps) {
    const Panel x{LocalVector(const_cast<double*>(step.x), length), width};
    if (width == 1) {
      TpetraAdapter::multiply(Side::left, x.entries, product.entries);
    } else {
      if (static_cast<int>(live.size()) < width) fill(product.entries, 0.0);
      for (std::size_t k = 0; k < live.size(); ++k) x.get_column(live[k], work_[k]);
      multiply_block(Side::left, {work_.begin(), middle}, {middle, work_.end() - 1});
      for (std::size_t k = 0; k < live.size(); ++k) product.set_column(live[k], 1, middle[k]);
    }
    append(squares, three_term_step(step, product.entries));
  }
  return squares;
}

Panel WorkingOperator::panel(int width) {
  Panel panel{take(local_size(Side::right) * width), width};
  fill(panel.entries, 0.0);
  return panel;
}

LocalVector WorkingOperator::take(std::size_t length) {
  LocalVector found;
  comm().agree([&] {
    const auto is_free = [&](const LocalVector& x) {
      return x.use_count() == 1 && x.extent(0) == length;
    };
    const auto free = std::find_if(pool_.begin(), pool_.end(), is_free);
    found = free != pool_.end() ? *free : pool_.emplace_back(allocate_vector(length));
  });
  return found;
}

}  // namespace diaulos
