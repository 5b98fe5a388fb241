// Restarted Arnoldi after Eiermann and Ernst (2006). The cycles' Hessenberg matrices, joined by
// their last couplings, form one block lower bidiagonal H. Later cycles do not change the earlier
// entries of f(H) e₁, so each cycle's basis is added to the result and then forgotten.
#include <algorithm>
#include <diaulos/krylov/basis.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "krylov/checks.hpp"
#include "krylov/krylov_space.hpp"

namespace diaulos {
namespace {

class Arnoldi : public KrylovSpace {
 public:
  Arnoldi(const LinearMap& a, int max_basis,
          std::function<dense::Matrix(const dense::Matrix&)> argument)
      : a_(a),
        cycle_(max_basis - 1),
        argument_(std::move(argument)),
        basis_(a.comm(), a.local_size(Side::right)) {}

  double reset(const ConstLocalVector& b) override {
    columns_.clear();
    basis_.truncate(0);
    norm_estimate_ = 0;
    const double length = norm(a_.comm(), b);
    check_finite_input(length);
    exhausted_ = length < std::numeric_limits<double>::min();
    if (!exhausted_) assign_scaled(basis_.append(), 1 / length, b);
    return length;
  }

  void advance() override {
    if (basis_.size() > cycle_) basis_.drop_front(cycle_);
    const int known = basis_.size();
    const LocalVector w = basis_.append();
    a_.multiply(Side::left, basis_.column(known - 1), w);
    ++products_;
    auto [column, coupling] = basis_.orthogonalise(w, known);
    check_finite_product(coupling);
    column.push_back(coupling);
    norm_estimate_ = std::max(norm_estimate_, dense::norm(column));
    columns_.push_back(std::move(column));
    exhausted_ =
        coupling <= negligible_coupling(norm_estimate_) || known == a_.global_size(Side::right);
    if (!exhausted_) assign_scaled(w, 1 / coupling, w);
  }

  int steps() const override { return static_cast<int>(columns_.size()); }
  bool exhausted() const override { return exhausted_; }
  std::int64_t products() const override { return products_; }
  int cycle() const override { return cycle_; }

  std::vector<dense::Approximation> approximate(const ScalarFunction& f,
                                                const std::vector<double>& times) const override {
    const dense::Matrix h = argument_ ? argument_(hessenberg()) : hessenberg();
    std::vector<dense::Approximation> approximations;
    approximations.reserve(times.size());
    for (const double t : times) approximations.push_back(dense::hessenberg_column(h, f, t));
    return approximations;
  }

  dense::RitzPolynomial polynomial() const override { return dense::ritz_polynomial(hessenberg()); }

  void add_to(std::vector<PartialSum>& sums,
              const std::vector<dense::Approximation>& approximations) override {
    for (std::size_t i = 0; i < sums.size(); ++i) {
      const auto& [entries, scale] = approximations[i].coefficients;
      basis_.combine({entries.begin() + cycle_start(steps() - 1), entries.end()}, sums[i].entries,
                     (sums[i].scale / scale).value());
      sums[i].scale = scale;
    }
  }

 private:
  int cycle_start(int step) const { return step - step % cycle_; }

  dense::Matrix hessenberg() const {
    dense::Matrix h(steps(), steps());
    for (int j = 0; j < steps(); ++j) {
      for (int i = cycle_start(j); i <= std::min(j + 1, steps() - 1); ++i) {
        h(i, j) = columns_[j][i - cycle_start(j)];
      }
    }
    return h;
  }

  const LinearMap& a_;
  int cycle_;
  std::function<dense::Matrix(const dense::Matrix&)> argument_;
  Basis basis_;
  /// H, each column from the first row of its cycle to the subdiagonal.
  std::vector<std::vector<double>> columns_;
  double norm_estimate_ = 0;
  std::int64_t products_ = 0;
  bool exhausted_ = true;
};

}  // namespace

std::unique_ptr<KrylovSpace> arnoldi_space(
    const LinearMap& a, int max_basis,
    std::function<dense::Matrix(const dense::Matrix&)> argument) {
  return std::make_unique<Arnoldi>(a, max_basis, std::move(argument));
}

}  // namespace diaulos
