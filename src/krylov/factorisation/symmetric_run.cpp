#include "krylov/factorisation/symmetric_run.hpp"

#include <algorithm>
#include <diaulos/krylov/golub_kahan.hpp>
#include <diaulos/krylov/local_vector.hpp>

namespace diaulos {
namespace {

/// Up to this many vectors, orthogonalising at every step costs too little to be worth avoiding.
constexpr int always_orthogonalised = 600;

}  // namespace

Side input_side(FunctionKind kind) {
  const bool left = kind == FunctionKind::generalized_transpose || kind == FunctionKind::left_gram;
  return left ? Side::left : Side::right;
}

Side output_side(FunctionKind kind) {
  return is_generalized(kind) ? opposite(input_side(kind)) : input_side(kind);
}

bool is_generalized(FunctionKind kind) {
  return kind == FunctionKind::generalized || kind == FunctionKind::generalized_transpose;
}

dense::Parity parity_of(FunctionKind kind) {
  if (kind == FunctionKind::standard) return dense::Parity::none;
  return is_generalized(kind) ? dense::Parity::odd : dense::Parity::even;
}

Metric metric_of(const LinearMap& a) {
  const auto* working = dynamic_cast<const WorkingOperator*>(&a);
  return working != nullptr ? working->metric : Metric();
}

SymmetricRun::SymmetricRun(const LinearMap& a, FunctionKind kind, const Memory& memory)
    : a_(a),
      kind_(kind),
      period_(kind == FunctionKind::standard ? 1 : 2),
      memory_(memory),
      orthogonal_(memory.orthogonality > 0 && metric_of(a).mass == nullptr),
      recurrence_(make_recurrence(orthogonal_)) {}

std::int64_t SymmetricRun::dimension(const LinearMap& a, FunctionKind kind) {
  const std::int64_t least = std::min(a.global_size(Side::left), a.global_size(Side::right));
  return kind == FunctionKind::standard ? least + 1 : 2 * least + 3;
}

Recurrence SymmetricRun::make_recurrence(bool orthogonal) const {
  RecurrenceOptions options;
  options.max_vectors = memory_.vectors;
  options.stop_at_rounding = false;
  options.metric = metric_of(a_).mass;
  options.orthogonality = memory_.orthogonality;
  if (!orthogonal) {
    options.reorthogonalisation = Reorthogonalisation::none;
  } else if (dimension(a_, kind_) <= always_orthogonalised) {
    options.reorthogonalisation = Reorthogonalisation::full;
  }
  if (period_ == 1) return Lanczos(a_, options);
  return GolubKahan(a_, options);
}

double SymmetricRun::defect() const {
  return orthogonal_ && dimension(a_, kind_) > always_orthogonalised ? memory_.orthogonality : 0;
}

double SymmetricRun::reset(const ConstLocalVector& b) {
  start_ = b;
  recurrence_.reset(input_side(kind_), b);
  if (metric_of(a_).mass != nullptr && !broke_down())
    lengths_.lower = lengths_.upper = norm(a_.comm(), recurrence_.vector(0));
  return recurrence_.start_norm();
}

// For f◇ the order is odd. T then has a zero eigenvalue of its own for b's part in the null space,
// which therefore cannot pose as a small singular value.
int SymmetricRun::next_order() const {
  return order() + (is_generalized(kind_) && order() == 0 ? 1 : period_);
}

std::optional<std::pair<Side, ConstLocalVector>> SymmetricRun::upcoming() const {
  if (broke_down() || (orthogonal_ && next_order() >= memory_.vectors)) return std::nullopt;
  return {{period_ == 1 ? Side::left : recurrence_.side(order() + 1), recurrence_.vector(order())}};
}

void SymmetricRun::advance() {
  const int next = next_order();
  if (orthogonal_ && next >= memory_.vectors) {
    // What orthogonalisation removed is missing from the recurrence, which is harmless only as long
    // as all the vectors stay orthogonal.
    orthogonal_ = false;
    recurrence_ = make_recurrence(false);
    reset(start_);
  }
  advance_to(next);
}

void SymmetricRun::advance_to(int wanted) {
  while (order() < wanted && !broke_down()) {
    recurrence_.advance();
    if (metric_of(a_).mass == nullptr || broke_down()) continue;
    const double length = norm(a_.comm(), recurrence_.vector(order()));
    lengths_ = {std::min(lengths_.lower, length), std::max(lengths_.upper, length)};
  }
}

dense::Tridiagonal SymmetricRun::projection() const {
  const std::vector<double>& couplings = recurrence_.couplings();
  return {recurrence_.projection(order()).diagonal, {couplings.begin() + 1, couplings.end()}};
}

bool SymmetricRun::combine(const std::vector<std::vector<double>>& coefficients,
                           const std::vector<LocalVector>& results) {
  const int first = is_generalized(kind_) ? 1 : 0;
  const int last = order();
  if (!recurrence_.forgetful()) {
    for (std::size_t i = 0; i < results.size(); ++i) {
      std::vector<double> on_side;
      for (int j = first; j < last; j += period_) on_side.push_back(coefficients[i][j]);
      recurrence_.basis(output_side(kind_)).combine(on_side, results[i]);
    }
    return true;
  }

  const std::vector<double> couplings = recurrence_.couplings();
  for (const LocalVector& result : results) Kokkos::deep_copy(result, 0.0);
  reset(start_);
  for (int j = first; j < last && (advance_to(j), !broke_down()); j += period_) {
    for (std::size_t i = 0; i < results.size(); ++i) {
      add_scaled(results[i], coefficients[i][j], recurrence_.vector(j));
    }
  }
  advance_to(last);
  return recurrence_.couplings() == couplings;
}

}  // namespace diaulos
