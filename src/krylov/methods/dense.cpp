// f(tA) b with all of a small A on the first rank. The cost of an exponential grows only with the
// logarithm of ‖tA‖. Its error is rounding alone, which shows when it is computed again from data
// that are moved by a few roundings.
#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/core/hash.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "dense/functions/exponential.hpp"
#include "dense/hessenberg/arnoldi_error.hpp"
#include "dense/tridiagonal/projected_function.hpp"
#include "krylov/checks.hpp"
#include "krylov/first_rank.hpp"
#include "krylov/methods/method.hpp"

namespace diaulos {
namespace {

constexpr std::int64_t largest_order = 3000;
/// Doubled precision is spent on at most this many multiplications.
constexpr double most_doubled_work = 1e9;
/// Solving again with perturbed data typically reveals `shown_share` of the error, but now and then
/// far less. So an error within a factor `borderline` of the tolerance is measured `most_twins`
/// times.
constexpr double shown_share = 0.25;
constexpr double borderline = 100;
constexpr int most_twins = 3;
/// Entries this far below the largest may have underflowed on the way.
constexpr double underflow_floor = 1e-200;

struct DenseSolution {
  dense::ScaledVector y;
  Scaled rounding = 0;
  bool is_bound = false;
};

/// Its steps are products of matrices.
double dense_steps(const Task& task, const FunctionRequest& request) {
  return dense::exponential_products(std::abs(request.longest_time()) * task.shape().field.reach());
}

class DenseRun : public Run {
 public:
  DenseRun(Task& task, FunctionRequest request)
      : task_(task),
        a_(task.problem.a()),
        request_(std::move(request)),
        n_(static_cast<int>(task.problem.order())) {
    const std::vector<std::int64_t> sizes = a_.comm().gather_all(
        std::vector<std::int64_t>{static_cast<std::int64_t>(a_.local_size(Side::right))});
    for (int rank = 0; rank < a_.comm().rank(); ++rank) first_ += static_cast<int>(sizes[rank]);
    std::vector<ConstLocalVector> operands;
    for (const Operand& b : request_.operands) operands.emplace_back(b.entries);
    operands_ = gathered(operands);
  }

  Solutions refine(const Goal& goal, ProductBudget& steps) override {
    if (matrix_.rows() == 0) read_matrix();
    steps.charge(static_cast<std::int64_t>(dense_steps(task_, request_)));
    const std::size_t times = request_.times.size();
    Solutions solutions(request_.results() * times);
    for (std::size_t i = 0; i < times; ++i) {
      // Without a forcing, one exponential serves all the columns.
      const int together =
          request_.f->traits().family == dense::Family::phi && request_.f->traits().order == 0
              ? request_.results()
              : 1;
      for (int first = 0; first < request_.results(); first += together) {
        std::vector<DenseSolution> found(together);
        a_.comm().agree([&] {
          if (a_.comm().rank() > 0) return;
          found = request_.is_evolution()
                      ? evolve(first, together, request_.times[i], goal)
                      : std::vector{by_reduction(first, request_.function(i), request_.times[i])};
        });
        for (int j = 0; j < together; ++j) solutions[(first + j) * times + i] = scattered(found[j]);
      }
      if (goal.progress)
        goal.progress(
            {"dense solves", static_cast<std::int64_t>(i + 1), static_cast<std::int64_t>(times)});
    }
    return solutions;
  }

 private:
  /// The vectors as columns, in the order of the ranks.
  dense::Matrix gathered(const std::vector<ConstLocalVector>& vectors) const {
    dense::Matrix whole(n_, static_cast<int>(vectors.size()));
    for (int j = 0; j < whole.columns(); ++j) {
      const std::vector<double> own = to_host(vectors[j]);
      std::copy(own.begin(), own.end(), whole.data() + std::size_t{1} * j * n_ + first_);
    }
    a_.comm().sum(whole.data(), std::size_t{1} * n_ * whole.columns());
    return whole;
  }

  LocalVector own_part(const double* whole) const {
    LocalVector x = a_.vector();
    Kokkos::deep_copy(x, HostSpan<const double>(whole + first_, x.size()));
    return x;
  }

  Solution scattered(DenseSolution found) const {
    a_.comm().broadcast(found.y.entries);
    const Errors errors = agreed(a_.comm(), [&] {
      return Errors{dense::norm(found.y), 0, found.rounding, found.is_bound};
    });
    a_.comm().broadcast(found.y.scale);
    return {own_part(found.y.entries.data()), found.y.scale, errors};
  }

  void read_matrix() {
    constexpr int block = 32;
    a_.comm().agree([&] { matrix_ = dense::Matrix(n_, a_.comm().rank() == 0 ? n_ : 0); });
    for (int first = 0; first < n_; first += block) {
      std::vector<ConstLocalVector> units;
      std::vector<LocalVector> images;
      for (int j = first; j < std::min(first + block, n_); ++j) {
        std::vector<double> unit(n_);
        unit[j] = 1;
        units.emplace_back(own_part(unit.data()));
        images.push_back(a_.vector());
      }
      a_.multiply_together(Side::left, units, images);
      const dense::Matrix columns = gathered({images.begin(), images.end()});
      check_finite_product(a_.comm(), columns.one_norm());
      if (a_.comm().rank() == 0)
        std::copy_n(columns.data(), n_ * columns.columns(), &matrix_(0, first));
    }
  }

  /// Hidden entries come from products, each of which may be wrong by a share of its largest entry.
  dense::Matrix with_noise(dense::Matrix a, std::uint64_t seed) const {
    for (int j = 0; !has_exact_entries_ && seed != 0 && j < n_; ++j) {
      const double noise = task_.noise * dense::norm(matrix_.column(j));
      for (int i = 0; i < n_; ++i)
        a(i, j) += a(i, j) == 0 ? 0 : noise * (2 * unit_interval(mix(mix(~seed, i), j)) - 1);
    }
    return a;
  }

  /// The evolutions of `count` results, by the exponential of A bordered with their forcing. Local.
  std::vector<dense::ScaledVector> exponentials(int first, int count, double t,
                                                const dense::Arithmetic& arithmetic) const {
    const Evolution evolution = request_.evolution(first, t);
    const int p = evolution.order();
    const Scaled scale = std::max(evolution.start_norm(), evolution.total_weight());
    // The scalars are s^(k−1), whose shift keeps the norm high enough for Taylor's series.
    dense::Matrix a = with_noise(matrix_.resized(n_ + p, n_ + p), arithmetic.disturbance);
    dense::Matrix b(n_ + p, count);
    for (int k = 1; k < p; ++k) a(n_ + k, n_ + k - 1) = k / t;
    if (p > 0) b(n_, 0) = 1;
    for (const Forcing& term : evolution.forcing) {
      const int operand = request_.form == FunctionRequest::Form::phi_sum ? term.order : first;
      const double weight = (term.weight / scale).value() / std::tgamma(term.order) / t;
      for (int i = 0; i < n_; ++i) a(i, n_ + term.order - 1) = weight * operands_(i, operand);
    }
    const double factor = p > 0 && evolution.start ? (evolution.start->scale / scale).value() : 1;
    for (int j = 0; evolution.start && j < count; ++j) {
      for (int i = 0; i < n_; ++i) b(i, j) = factor * operands_(i, first + j);
    }
    const dense::ScaledMatrix y = dense::exponential_times(a, t, b, arithmetic);
    std::vector<dense::ScaledVector> columns;
    columns.reserve(count);
    for (int j = 0; j < count; ++j)
      columns.push_back({y.entries.resized(n_, count).column(j),
                         y.scale * (p > 0 ? scale : request_.operands[first + j].scale)});
    return columns;
  }

  /// Local.
  std::vector<DenseSolution> evolve(int first, int count, double t, const Goal& goal) const {
    const double reach = std::abs(t) * matrix_.one_norm();
    std::vector<DenseSolution> found(count);
    const auto within = [&](double share) {
      return std::all_of(found.begin(), found.end(), [&](const DenseSolution& one) {
        return one.rounding < goal.allowed(dense::norm(one.y)) * share;
      });
    };
    for (const bool is_doubled : {false, true}) {
      const std::vector<dense::ScaledVector> y = exponentials(first, count, t, {is_doubled});
      // With a bound on the growth, each squaring at most doubles the errors before it.
      const GrowthBound bound = task_.growth(t);
      const Scaled growth =
          Scaled::from_log(std::clamp(bound.rate * std::abs(t), 0.0, 1e6)) * bound.factor;
      for (int j = 0; j < count; ++j) {
        const Evolution data = request_.evolution(first + j, t);
        found[j] = {
            y[j],
            (data.start_norm() + data.total_weight()) * growth * (task_.noise * (16 + 4 * reach)),
            true};
      }
      if (within(1)) break;

      for (int j = 0; j < count; ++j)
        found[j] = {y[j],
                    std::max(dense::norm(y[j]) * (4 * epsilon), y[j].scale * underflow_floor)};
      for (int twin = 1; twin == 1 || (twin <= most_twins && within(1) && !within(1 / borderline));
           ++twin) {
        const std::vector<dense::ScaledVector> other =
            exponentials(first, count, t, {is_doubled, mix(twin)});
        for (int j = 0; j < count; ++j)
          found[j].rounding = std::max(
              found[j].rounding, dense::norm(dense::combination(y[j], -1, other[j])) / shown_share);
      }
      const bool can_double =
          has_exact_entries_ && request_.evolution(first, t).order() == 0 &&
          std::pow(n_, 3) * dense::exponential_products(reach) < most_doubled_work;
      if (within(1) || !can_double) break;
    }
    return found;
  }

  /// For any other function. The Hessenberg form of [0 0; b A] begins its basis with b. Local.
  DenseSolution by_reduction(int column, const ScalarFunction& function, double t) const {
    dense::Matrix bordered(n_ + 1, n_ + 1);
    for (int j = 0; j <= n_; ++j) {
      for (int i = 0; i < n_; ++i)
        bordered(i + 1, j) = j == 0 ? operands_(i, column) : matrix_(i, j - 1);
    }
    const auto [form, q] = dense::hessenberg_form(bordered);
    const int m = form.rows() - 1;
    dense::Matrix h(m, m);
    dense::Tridiagonal jacobi{std::vector<double>(m), std::vector<double>(m)};
    std::vector<double> signs{1};  // Which make the subdiagonal positive.
    for (int j = 0; j < m; ++j) {
      signs.push_back(signs[j] * std::copysign(1.0, form(j + 1, j)));
      for (int i = 0; i < m; ++i) h(i, j) = form(i + 1, j + 1);
      jacobi.diagonal[j] = h(j, j);
      jacobi.off_diagonal[j] = j + 1 < m ? std::abs(form(j + 2, j + 1)) : 0;
    }
    const double noise = task_.noise * std::sqrt(n_);
    dense::Approximation y;
    if (task_.symmetric && task_.problem.mass() == nullptr) {
      const dense::Spectrum spectrum(jacobi);
      const dense::RealFunction f{function, t};
      const auto projected = dense::ProjectedFunction::of(spectrum, f, noise, true);
      y = {projected->first_column(), projected->column_rounding()};
      for (int j = 0; j < m; ++j) y.coefficients.entries[j] *= signs[j + 1] * signs[1];
    } else {
      const dense::AnalyticFunction f = dense::analytic_part(function).at_time(t);
      const std::optional<dense::Approximation> found = f.first_column(h);
      if (!found)
        throw NumericalError(request_.f->name() +
                             " is undefined at an eigenvalue that the vector reaches");
      y = {found->coefficients, dense::arnoldi_rounding(h, noise * h.one_norm(), f, *found)};
    }
    y.coefficients.entries.insert(y.coefficients.entries.begin(), 0);
    std::vector<double> entries =
        (q * dense::Matrix::from_column(y.coefficients.entries)).column(0);
    const Scaled length = request_.operands[column].scale * form(1, 0);
    return {{{entries.begin() + 1, entries.end()}, y.coefficients.scale * length},
            y.rounding * dense::magnitude(length)};
  }

  Task& task_;
  WorkingOperator& a_;
  FunctionRequest request_;
  int n_;
  int first_ = 0;  ///< The place of this rank's first entry.
  bool has_exact_entries_ = !task_.problem.hides_entries() && task_.noise == dense::rounding_ratio;
  dense::Matrix matrix_;
  dense::Matrix operands_;
};

Estimate estimate_dense(Task& task, const FunctionRequest& request, const Goal& /*goal*/) {
  const auto n = static_cast<double>(task.problem.order());
  if (task.problem.kind() != FunctionKind::standard || n > largest_order)
    return Estimate::refusal("a square matrix with at most 3000 rows");
  if (task.problem.mass() != nullptr && !request.f->takes_nonsymmetric_matrices())
    return Estimate::refusal("an analytic function, with a mass matrix");
  // For other functions, a complete basis is as good.
  if (!request.is_exponential()) return {1, HUGE_VAL, {}, true};
  const double steps = dense_steps(task, request);
  const double solves = static_cast<double>(request.times.size()) *
                        (request.is_evolution() ? 1 : 2) *
                        (request.f->traits().order > 0 ? request.results() : 1);
  const double flops = 2 * steps * (2 * n + 100) * n * n;
  return {steps,
          n * (task.rates.product + 4 * task.rates.pass) + solves * flops * task.rates.flop,
          {},
          true};
}

std::unique_ptr<Run> start_dense(Task& task, const FunctionRequest& request) {
  if (request.is_exponential() && !request.is_evolution())
    return start_by_terms(task, request, start_dense);
  return std::make_unique<DenseRun>(task, request);
}

}  // namespace

const Method dense_method{"dense", estimate_dense, start_dense};

}  // namespace diaulos
