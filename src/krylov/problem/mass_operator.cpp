#include "krylov/problem/mass_operator.hpp"

#include <Tpetra_MultiVector.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "dense/scaled_vector.hpp"
#include "krylov/checks.hpp"
#include "krylov/vectors/kernels.hpp"

namespace diaulos {
namespace {

/// Assembly in another order leaves less asymmetry than this.
constexpr double assembly_rounding = 1e-14;
/// A probe of this length settles a condition of a few hundred, past which a factorisation pays.
constexpr int longest_mass_probe = 250;

bool is_nearly_symmetric(FunctionProblem& a) {
  return a.limits().field.height == 0 ||
         (a.survey().asymmetry <= assembly_rounding && a.has_symmetric_rows());
}

[[noreturn]] void refuse_mass() {
  throw InvalidArgument(
      "the mass matrix must be positive definite, and is singular or indefinite; give the rows of "
      "fixed "
      "values a positive diagonal entry, or take them out");
}

/// W M W for a diagonal W.
class ScaledMass : public TpetraAdapter {
 public:
  ScaledMass(WorkingOperator& m, LocalVector weights)
      : TpetraAdapter(m.original()), m_(m), weights_(std::move(weights)), work_(m.vector()) {}
  void multiply(Side to, const ConstLocalVector& x, const LocalVector& y) const override {
    kernels::multiply_entries(work_, weights_, x);
    m_.multiply(to, work_, y);
    kernels::multiply_entries(y, weights_, y);
  }

 private:
  WorkingOperator& m_;
  LocalVector weights_;
  LocalVector work_;
};

/// Each row's diagonal entry, and the sum of the others' magnitudes.
std::pair<std::vector<double>, std::vector<double>> centres_and_radii(const MatrixRows& rows) {
  std::vector<double> centres(rows.rows()), radii(rows.rows());
  for (int i = 0; i < rows.rows(); ++i) {
    for (auto k = rows.starts[i]; k < rows.starts[i + 1]; ++k)
      rows.columns[k] == i ? centres[i] += rows.values[k] : radii[i] += std::abs(rows.values[k]);
  }
  return {centres, radii};
}

}  // namespace

MassOperator::MassOperator(const Operator& k, const Operator& m)
    : k_(k, FunctionKind::standard), m_(m, FunctionKind::standard) {
  k_.a().require_on(Side::right, *m_.a().make_vectors(Side::right, 1), "the mass matrix");
  if (!is_nearly_symmetric(m_))
    throw InvalidArgument(
        "the mass matrix must be symmetric, and is not; give both of its triangles");
  read_diagonal();
  probe_mass();
  find_limits();
}

void MassOperator::read_diagonal() {
  const std::optional<MatrixRows> rows = MatrixRows::of(m_.a(), true);
  std::vector<double> weights = rows ? centres_and_radii(*rows).first
                                     : std::vector<double>(m_.a().local_size(Side::right), 1);
  if (m_.comm().any(std::any_of(weights.begin(), weights.end(), [](double d) { return !(d > 0); })))
    refuse_mass();
  for (double& d : weights) d = 1 / std::sqrt(d);
  weights_ = to_device("diaulos::krylov::mass_weights", weights);
}

void MassOperator::probe_mass() {
  const ScaledMass scaled(m_.a(), weights_);
  SpectrumProbe probe(scaled, FunctionKind::standard);
  do {
    probe.extend_to(probe.steps() * 5 / 4 + 8);
    if (probe.inner().lower <= dense::eigenvalue_resolution * probe.inner().upper) refuse_mass();
  } while (!probe.complete() && probe.outer().lower < probe.inner().lower / 2 &&
           probe.steps() < longest_mass_probe);
  scaled_ = probe.outer();
  if (scaled_.lower >= probe.inner().lower / 2) {
    const double rate =
        std::acosh((scaled_.upper + scaled_.lower) / (scaled_.upper - scaled_.lower));
    degree_ = static_cast<int>(std::log(2 / epsilon) / rate) + 1;
    return;
  }
  factors_ = m_.solver({}, true, FunctionOptions().max_memory).system(0, 1);
  if (!factors_) refuse_mass();
}

// xᵀKx / xᵀMx is the product of xᵀKx / xᵀDx, which Gershgorin's discs limit, and xᵀDx / xᵀMx.
void MassOperator::find_limits() {
  if (!is_nearly_symmetric(k_)) return;
  limits_.field.height = 0;
  const std::optional<MatrixRows> rows = degree_ > 0 ? MatrixRows::of(k_.a(), true) : std::nullopt;
  if (!rows) return;
  const auto [centres, radii] = centres_and_radii(*rows);
  const std::vector<double> weights = to_host(weights_);
  std::array<double, 2> most{0, 0};
  for (std::size_t i = 0; i < weights.size(); ++i) {
    most[0] = std::max(most[0], (radii[i] - centres[i]) * weights[i] * weights[i]);
    most[1] = std::max(most[1], (radii[i] + centres[i]) * weights[i] * weights[i]);
  }
  k_.comm().max(most.data(), most.size());
  const double slack = dense::eigenvalue_resolution * (most[0] + most[1]);
  limits_.field = {-(most[0] + slack) / scaled_.lower, (most[1] + slack) / scaled_.lower, 0};
  limits_.variance = HUGE_VAL;  // Products are too dear to spend on a better guess at the shape.
}

std::optional<double> MassOperator::entry_count() const {
  constexpr int products_per_solve = 30;
  if (!k_.entry_count() || !m_.entry_count()) return std::nullopt;
  return *k_.entry_count() + (degree_ > 0 ? degree_ : products_per_solve) * *m_.entry_count();
}

// Chebyshev's iteration on D^−½ M D^−½, as in Saad (2003), section 12.3.
void MassOperator::solve_in_place(const LocalVector& r) const {
  const ScaledMass scaled(m_.a(), weights_);
  const LocalVector x = m_.a().vector(), step = m_.a().vector(), image = m_.a().vector();
  const double centre = (scaled_.upper + scaled_.lower) / 2,
               half = (scaled_.upper - scaled_.lower) / 2;
  kernels::multiply_entries(r, weights_, r);
  assign_scaled(step, 1 / centre, r);
  assign_scaled(x, 1, step);
  double rho = half / centre;
  for (int k = 1; k < degree_; ++k) {
    scaled.multiply(Side::left, step, image);
    add_scaled(r, -1, image);
    const double next = 1 / (2 * centre / half - rho);
    assign_scaled(step, next * std::exchange(rho, next), step);
    add_scaled(step, 2 * next / half, r);
    add_scaled(x, 1, step);
  }
  kernels::multiply_entries(r, weights_, x);
}

void MassOperator::apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp /*mode*/,
                         double alpha, double beta) const {
  WorkingOperator& k = k_.a();
  const auto images = k.make_vectors(Side::right, column_count(x));
  const LocalVector column = k.vector(), image = k.vector();
  for (int j = 0; j < column_count(x); ++j) {
    k.load(Side::right, x, j, column);
    k.multiply(Side::left, column, image);
    if (!factors_) solve_in_place(image);
    k.store(Side::right, image, *images, j);
  }
  if (factors_)
    factors_->solve(MultiVector(*images, Teuchos::Copy), *images, dense::rounding_ratio);
  y.update(alpha, *images, beta);
}

}  // namespace diaulos
