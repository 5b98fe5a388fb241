#include <algorithm>
#include <array>
#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>
#include <diaulos/krylov/recurrence.hpp>

#include "krylov/checks.hpp"
#include "krylov/factorisation/orthogonality_monitor.hpp"
#include "krylov/vectors/kernels.hpp"

namespace diaulos {
namespace {

/// The ranks must agree on each allocation. With up to this many entries on a rank, that takes
/// long beside a product, so several vectors are allocated at a time.
constexpr std::int64_t short_vector_entries = 1 << 18;
constexpr int short_vectors_at_a_time = 8;

}  // namespace

Recurrence::Recurrence(const LinearMap& a, int period, const RecurrenceOptions& options)
    : a_(&a),
      period_(period),
      options_(options),
      bases_{Basis(a.comm(), a.local_size(Side::left)), Basis(a.comm(), a.local_size(Side::right))},
      monitor_(std::make_unique<OrthogonalityMonitor>(period, options.orthogonality)) {}

Recurrence::Recurrence(Recurrence&& other) noexcept = default;
Recurrence& Recurrence::operator=(Recurrence&& other) noexcept = default;
Recurrence::~Recurrence() = default;

void Recurrence::reset(Side side, const ConstLocalVector& start) {
  // An edit can change the sizes of a map, and on some ranks only.
  const auto resized = [&](Side s) { return bases_[s].length() != a_->local_size(s); };
  const bool reallocate =
      start_norm_ == 0 || a_->comm().any(resized(Side::left) || resized(Side::right));
  for (const Side s : both_sides) {
    if (reallocate) bases_[s] = Basis(a_->comm(), a_->local_size(s));
    bases_[s].truncate(0);
  }
  check_length(*a_, side, start);
  dropped_ = {};
  diagonal_.clear();
  couplings_ = {0};
  start_side_ = side;
  norm_estimate_ = options_.known_norm;
  monitor_->reset(0);

  start_norm_ = norm(a_->comm(), start);
  check_finite_input(start_norm_);
  exhausted_ = start_norm_ < std::numeric_limits<double>::min();
  if (exhausted_) return;
  const LocalVector q = new_vector(side);
  assign_scaled(q, 1 / start_norm_, start);
  if (options_.metric != nullptr) {
    if (weighted_.size() != q.size()) weighted_ = allocate_vector(q.size());
    options_.metric->multiply(Side::left, q, weighted_);
    const double length = std::sqrt(dot(a_->comm(), q, weighted_));
    start_norm_ *= length;
    for (const LocalVector& x : {q, weighted_}) assign_scaled(x, 1 / length, x);
  }
  if (options_.deflated[side] == nullptr) return;

  const double share = deflate(side, q);
  start_norm_ *= share;
  exhausted_ = share <= negligible_coupling(1);
  if (exhausted_) {
    bases_[side].truncate(0);
  } else {
    assign_scaled(q, 1 / share, q);
  }
}

const LocalVector& Recurrence::vector(int j) const {
  return bases_[side(j)].column(j / period_ - dropped_[side(j)]);
}

dense::Tridiagonal Recurrence::projection(int order) const {
  dense::Tridiagonal t{diagonal_, {couplings_.begin() + 1, couplings_.end()}};
  t.diagonal.resize(order);
  t.off_diagonal.resize(std::max(order - 1, 0));
  return t;
}

void Recurrence::advance() {
  if (exhausted_) return;
  const LocalVector w = begin_step();
  a_->multiply(product_side(), vector(steps()), w);
  finish_step(w, a_->comm().sum(subtract_neighbours(w)));
}

void advance_together(Recurrence& first, Recurrence& second) {
  if (first.exhausted_ || second.exhausted_ || first.a_ != second.a_ ||
      first.product_side() != second.product_side()) {
    first.advance();
    second.advance();
    return;
  }
  const LocalVector w0 = first.begin_step();
  const LocalVector w1 = second.begin_step();
  first.a_->multiply_pair(first.product_side(), first.vector(first.steps()),
                          second.vector(second.steps()), w0, w1);
  std::array<double, 2> squares{first.subtract_neighbours(w0), second.subtract_neighbours(w1)};
  first.a_->comm().sum(squares.data(), squares.size());
  first.finish_step(w0, squares[0]);
  second.finish_step(w1, squares[1]);
}

// Lanczos multiplies by A alone, so that the operator need not have a transpose.
Side Recurrence::product_side() const {
  return period_ == 1 ? Side::left : side(steps() + 1);
}

LocalVector Recurrence::begin_step() {
  const Side to = side(steps() + 1);
  Basis& basis = bases_[to];
  const int unneeded = basis.size() - 2 / period_;
  if (size() >= options_.max_vectors && unneeded > 0) {
    basis.drop_front(unneeded);
    dropped_[to] += unneeded;
  }
  return new_vector(to);
}

LocalVector Recurrence::new_vector(Side side) {
  const int ranks = a_->comm().size();
  const bool in_batches = ranks > 1 && a_->global_size(side) / ranks <= short_vector_entries;
  return bases_[side].append(in_batches ? std::min(short_vectors_at_a_time, options_.max_vectors)
                                        : 1);
}

// After subtract_neighbours(), which has counted the step. `square` is ‖w‖².
void Recurrence::finish_step(const LocalVector& w, double square) {
  const Side to = side(steps());
  double coupling = options_.metric != nullptr ? std::sqrt(std::abs(square))
                                               : kernels::norm_from_square(a_->comm(), w, square);
  check_finite_product(a_->comm(), coupling);
  norm_estimate_ =
      std::max(norm_estimate_, std::hypot(couplings_.back(), diagonal_.back(), coupling));
  const double negligible = negligible_coupling(options_.stop_at_rounding ? norm_estimate_ : 0);

  if (options_.deflated[to] != nullptr) coupling = deflate(to, w);
  couplings_.push_back(coupling);
  if (coupling > negligible) coupling = reorthogonalise(w, coupling);

  exhausted_ = coupling <= negligible;
  couplings_.back() = exhausted_ ? 0 : coupling;
  if (exhausted_) {
    bases_[to].truncate(bases_[to].size() - 1);
  } else {
    assign_scaled(w, 1 / coupling, w);
    if (options_.metric != nullptr) assign_scaled(weighted_, 1 / coupling, weighted_);
  }
}

// w ← w − c_j q_{j−1} − a_j q_j, in the order that Paige showed to be stable. Returns this rank's
// share of ‖w‖².
double Recurrence::subtract_neighbours(const LocalVector& w) {
  const Communicator& comm = a_->comm();
  const int j = steps();
  if (period_ == 2) {
    diagonal_.push_back(0);
    return j == 0 ? kernels::dot(w, w) : kernels::add_and_dot(w, -couplings_[j], vector(j - 1), w);
  }
  const LocalVector& weighted = options_.metric != nullptr ? weighted_ : vector(j);
  diagonal_.push_back(j == 0
                          ? dot(comm, w, weighted)
                          : add_scaled_and_dot(comm, w, -couplings_[j], vector(j - 1), weighted));
  const double square = kernels::add_and_dot(w, -diagonal_[j], vector(j), w);
  if (options_.metric == nullptr) return square;
  options_.metric->multiply(Side::left, w, weighted_);
  return kernels::dot(w, weighted_);
}

double Recurrence::deflate(Side side, const LocalVector& w) const {
  const Basis& deflated = *options_.deflated[side];
  return deflated.orthogonalise(w, deflated.size()).remainder;
}

// w is the last column of its basis, and will be q_steps. Returns its new norm.
double Recurrence::reorthogonalise(const LocalVector& w, double coupling) {
  if (options_.reorthogonalisation == Reorthogonalisation::none || forgetful()) return coupling;
  const Side to = side(steps());
  if (fills_space(to)) return 0;
  const Basis& basis = bases_[to];
  const int earlier = basis.size() - 1;

  const bool full = options_.reorthogonalisation == Reorthogonalisation::full;
  const int count = full ? steps() : monitor_->advance(diagonal_, couplings_, norm_estimate_);
  if (count == 0) return coupling;
  const int columns = std::min(earlier, (count + period_ - 1) / period_);
  const Basis::Projection projection = basis.orthogonalise(w, columns);
  const double removed = dense::norm(projection.coefficients);
  if (!full) monitor_->orthogonalised(count, removed, coupling);
  if (projection.remainder >= removed) return projection.remainder;

  // Most of w cancelled, which magnifies whatever else it should be orthogonal to.
  if (options_.deflated[to] != nullptr) deflate(to, w);
  const Basis::Projection again = basis.orthogonalise(w, earlier);
  return again.lay_in_span() ? 0 : again.remainder;
}

// Whether the vectors before the newest one leave it no room.
bool Recurrence::fills_space(Side side) const {
  const Basis* deflated = options_.deflated[side];
  return bases_[side].size() + (deflated == nullptr ? 0 : deflated->size()) > a_->global_size(side);
}

void Recurrence::compress(const PerSide<dense::Matrix>& kept, std::vector<double> couplings) {
  const Side last_side = side(steps());
  const LocalVector last = vector(steps());
  for (const Side s : both_sides) bases_[s].rotate(kept[s]);
  Basis& basis = bases_[last_side];
  const double length = basis.orthogonalise(last, basis.size()).remainder;
  assign_scaled(basis.append(), 1 / length, last);

  couplings_ = std::move(couplings);
  diagonal_.assign(couplings_.size() - 1, 0);
  monitor_->reset(steps());
}

}  // namespace diaulos
