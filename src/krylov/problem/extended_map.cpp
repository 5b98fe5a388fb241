#include "krylov/problem/extended_map.hpp"

#include <algorithm>
#include <diaulos/krylov/local_vector.hpp>

namespace diaulos {

// The scalars are scaled by the total weight, so that W has a norm near 1.
ExtendedMap::ExtendedMap(WorkingOperator& a, Evolution evolution, double unit, double shift)
    : a_(a),
      evolution_(std::move(evolution)),
      unit_(unit),
      shift_(shift),
      scalars_(evolution_.order()) {
  const Scaled scale = std::max(evolution_.start_norm(), evolution_.total_weight());
  LocalVector x;
  comm().agree(
      [&] { x = filled("diaulos::krylov::extended", a.local_size(Side::right) + scalars_, 0.0); });
  if (const std::optional<Operand>& y = evolution_.start)
    assign_scaled(head(x), (y->scale / scale).value(), y->entries);
  if (scalars_ > 0) {
    fill(slice(x, x.size() - scalars_, 1),
         (evolution_.total_weight() / scale).value() / std::sqrt(comm().size()));
  }
  start_ = {x, scale, norm(comm(), x)};
}

std::vector<std::int64_t> ExtendedMap::global_indices(Side side) const {
  std::vector<std::int64_t> indices = a_.global_indices(side);
  for (int k = 0; k < scalars_; ++k) indices.push_back(-1 - k);
  return indices;
}

void ExtendedMap::multiply(Side to, const ConstLocalVector& x, const LocalVector& y) const {
  a_.multiply(to, head(x), head(y));
  if (scalars_ > 0) {
    const std::size_t first = x.size() - scalars_;
    const std::vector<double> eta = to_host(slice(x, first, scalars_));
    const double factor = std::sqrt(comm().size()) / unit_;
    for (const Forcing& term : evolution_.forcing) {
      const double weight = (term.weight / evolution_.total_weight()).value();
      add_scaled(head(y), factor * weight * eta[term.order - 1], term.vector);
    }
    fill(slice(y, first, 1), 0.0);
    assign_scaled(slice(y, first + 1, scalars_ - 1), 1 / unit_, slice(x, first, scalars_ - 1));
  }
  if (shift_ != 0) add_scaled(y, shift_, x);
}

}  // namespace diaulos
