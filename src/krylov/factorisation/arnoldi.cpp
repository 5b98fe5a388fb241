#include "krylov/factorisation/arnoldi.hpp"

#include <algorithm>
#include <diaulos/krylov/local_vector.hpp>

#include "krylov/checks.hpp"

namespace diaulos {
namespace {

/// A smaller operator gets a complete basis, if it needs one.
constexpr std::int64_t least_truncated_order = 1200;
/// H is nearly tridiagonal if this many columns in a row have at most this share above the band.
constexpr int tridiagonal_columns = 5;
constexpr double share_above_band = 0.3;

bool is_nearly_tridiagonal(const std::vector<double>& column) {
  if (column.size() < 4) return false;
  return dense::norm(std::vector<double>(column.begin(), column.end() - 3)) <=
         share_above_band * column.back();
}

}  // namespace

double Arnoldi::reset(const ConstLocalVector& b, bool may_truncate) {
  columns_.clear();
  basis_.truncate(0);
  may_truncate_ = may_truncate && a_.global_size(Side::right) >= least_truncated_order;
  truncates_ = false;
  const double length = norm(a_.comm(), b);
  check_finite_input(length);
  broke_down_ = length < std::numeric_limits<double>::min();
  if (!broke_down_) assign_scaled(basis_.append(), 1 / length, b);
  return length;
}

void Arnoldi::advance() {
  const int held = basis_.size();
  const LocalVector w = basis_.append();
  a_.multiply(Side::left, basis_.column(held - 1), w);
  Basis recent(a_.comm(), basis_.length());
  for (int j = truncates_ ? std::max(held - window, 0) : 0; j < held; ++j)
    recent.append(basis_.column(j));
  auto [column, coupling] = recent.orthogonalise(w, recent.size());
  check_finite_product(a_.comm(), coupling);
  if (recent.size() == a_.global_size(Side::right)) {
    coupling = 0;
  } else if (coupling <= negligible_coupling(dense::norm(column))) {
    const Basis::Projection again = recent.orthogonalise(w, recent.size());
    coupling =
        again.lay_in_span() || again.remainder <= negligible_coupling(0) ? 0 : again.remainder;
  }
  column.insert(column.begin(), steps() + 1 - recent.size(), 0);
  column.push_back(coupling);
  columns_.push_back(std::move(column));
  broke_down_ = coupling == 0;
  if (broke_down_) return basis_.truncate(held);
  assign_scaled(w, 1 / coupling, w);
  truncates_ = truncates_ || (may_truncate_ && steps() >= tridiagonal_columns &&
                              std::all_of(columns_.end() - tridiagonal_columns, columns_.end(),
                                          is_nearly_tridiagonal));
}

void Arnoldi::forget() {
  truncates_ = true;
  basis_.drop_front(std::max(basis_.size() - window, 0));
}

void Arnoldi::restart(int order) {
  columns_.clear();
  basis_.drop_front(order);
  basis_.truncate(1);
  broke_down_ = false;
}

dense::Matrix Arnoldi::hessenberg(int order) const {
  dense::Matrix h(order, order);
  for (int j = 0; j < order; ++j)
    std::copy_n(columns_[j].begin(), std::min(j + 2, order), &h(0, j));
  return h;
}

}  // namespace diaulos
