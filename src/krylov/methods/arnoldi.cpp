// The first cycle takes f of the Hessenberg matrix itself. Later ones work on the integral that
// stands for its error, and add their corrections to the sums.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <deque>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "dense/hessenberg/arnoldi_error.hpp"
#include "dense/hessenberg/error_integral.hpp"
#include "krylov/checks.hpp"
#include "krylov/methods/iteration.hpp"
#include "krylov/problem/extended_map.hpp"

namespace diaulos {
namespace {

/// Past this order, a Schur form takes too long. An operator no larger never needs a restart.
constexpr int longest_cycle = 1200;
/// Orthogonalisation makes long cycles dear, so they start at this length. Two in a row that gain
/// less than `poor_gain` make the next twice as long, if there is room.
constexpr int first_cycle = 30;
constexpr double poor_gain = 2;
/// Restarts are given up after this many steps that have not halved the error, or once it has grown
/// by this factor.
constexpr std::int64_t stagnant_steps = 5000;
constexpr double divergence = 1e6;
/// A cycle with a stray Ritz value is cut short by up to this many steps.
constexpr int most_steps_back = 3;
/// A Ritz value that stays where f is undefined for this many steps is taken for an eigenvalue.
constexpr std::int64_t longest_straying = 200;
/// The share of the tolerance that one cycle's quadrature may take.
constexpr double quadrature_share = 0.05;

/// A Krylov run sees the field of values from within. Eigenvalues that it has missed after m steps
/// lie within about (18 / m)² of its width, if the start has as little of them as rounding gives.
double unseen_share(int steps) {
  return std::min(0.25, std::pow(18.0 / steps, 2));
}

/// A probe of the field of values begins with `first_probe` steps. It is extended while the error
/// exceeds the goal `worth_field_probe` times; a few more steps of the solve remove a smaller
/// excess.
constexpr int first_probe = 8;
constexpr double worth_field_probe = 30;

/// A sector is taken to be this much wider than its Ritz values.
constexpr double slope_margin = 1.5;

/// In nanoseconds.
double hessenberg_check_time(double m) {
  return 3 * m * m * m + 300 * m * m;
}
double step_time(const Task& task, double kept) {
  return task.rates.product + (6 + 2 * kept) * task.rates.pass;
}

class ArnoldiIteration : public Iteration {
 public:
  ArnoldiIteration(Task& task, const FunctionRequest& request, int result)
      : task_(task),
        comm_(task.problem.comm()),
        name_(request.f->name()),
        order_(task.problem.order()),
        longest_(std::min(std::max(task.capacity / request.results(), 4) - 1, longest_cycle)),
        length_(order_ <= longest_ || task.slope ? longest_ : std::min(longest_, first_cycle)),
        probes_(task.assurance == Assurance::strict && !task.slope),
        limits_(task.limits.field),
        shrinkage_(request.times.size(), 1) {
    for (std::size_t i = 0; i < request.times.size(); ++i)
      functions_.push_back(dense::analytic_part(request.function(i)).at_time(request.times[i]));
    if (request.form == FunctionRequest::Form::phi_sum) {
      const double unit = request.longest_time();
      extended_.emplace(task.problem.a(), request.evolution(0, unit), unit);
      limits_ = limits_.joined_with({-1 / std::abs(unit), 1 / std::abs(unit), 0});
    }
    arnoldi_ = extended_ ? std::make_shared<Arnoldi>(*extended_) : task.problem.arnoldi();
    const Operand& b = extended_ ? extended_->start() : request.operands[result];
    b_norm_ =
        b.scale * arnoldi_->reset(b.entries, request.is_exponential() && request.functions.empty());
    if (task.slope) {
      seen_ = {limits_.lower, limits_.upper, 0};
      limits_.upper = limits_.height = HUGE_VAL;
    }
    if (probes_) seen_ = task.field_probe(first_probe).inner();
  }

  bool advance(const Goal& /*goal*/) override {
    if (arnoldi_->broke_down() || (arnoldi_->steps() == length_ && !go_on())) return false;
    arnoldi_->advance();
    return true;
  }
  std::optional<std::pair<Side, ConstLocalVector>> upcoming() const override {
    if (needs_check() || extended_) return std::nullopt;
    return {{Side::left, arnoldi_->basis().column(arnoldi_->steps())}};
  }
  bool needs_check() const override {
    return arnoldi_->broke_down() || arnoldi_->steps() == length_;
  }
  double check_cost() const override {
    return hessenberg_check_time(arnoldi_->steps()) * static_cast<double>(functions_.size()) /
           step_time(task_, arnoldi_->truncates() ? Arnoldi::window : arnoldi_->steps());
  }

  std::vector<Errors> check(const Goal& goal, bool last) override {
    const int made = arnoldi_->steps();
    const int shortest = last || needs_check() ? std::max(made - most_steps_back, 1) : made;
    for (int order = made; order >= shortest && order > latest_.order; --order) {
      std::optional<Cycle> cycle;
      comm_.agree([&] {
        cycle = restarted() ? later_cycle(order, goal) : first_cycle_at(order, goal, last);
      });
      if (comm_.all(cycle.has_value())) {
        adopt(*std::move(cycle), goal, last);
        defined_at_ = steps;
      } else if (arnoldi_->broke_down() && !restarted()) {
        throw undefined();
      }
    }
    const bool persistent =
        !restarted() && order_ > 2 * longest_straying && steps - defined_at_ > longest_straying;
    if (persistent || (last && latest_.errors.empty())) throw undefined();
    return last || latest_.order == made || needs_check() ? latest_.errors : std::vector<Errors>();
  }

  Solutions finish() {
    Solutions solutions = approximations();
    for (std::size_t i = 0; i < solutions.size(); ++i) solutions[i].errors = errors[i];
    return solutions;
  }

 private:
  /// What the first `order` steps of the present cycle give. The columns are for a unit vector b.
  struct Cycle {
    int order = 0;
    std::vector<dense::Approximation> columns{};
    std::vector<dense::ErrorIntegral::Cycle> updates{};
    std::vector<Errors> errors{};
  };

  bool restarted() const { return !integrals_.empty(); }

  NumericalError undefined() const {
    return NumericalError(
        fmt::format("{} is undefined or infinite at an eigenvalue of the operator, or within its "
                    "field of values",
                    name_));
  }

  /// Near a singularity the run may miss an eigenvalue that matters, however little b has of it.
  dense::Box reaching(dense::Box box, const dense::AnalyticFunction& f) const {
    if (f.singularity) {
      box = box.joined_with(dense::Box{*f.singularity, *f.singularity, 0});
    }
    return box.cut_to(limits_);
  }

  /// The truncation is an error in A too. Crouzeix's theorem bounds its effect only if f is
  /// analytic on the field of values; otherwise it may be magnified as much as rounding is seen to
  /// be.
  double amplification(const dense::AnalyticFunction& f, const Errors& found) const {
    const bool holds_singularity = task_.slope
                                       ? seen_.lower < -noise()
                                       : f.singularity && seen_.distance_to(*f.singularity) == 0;
    if (!holds_singularity || found.size == 0) return 1;
    return std::clamp((found.rounding / found.size).value(), task_.noise, 1.0) / task_.noise;
  }

  double noise() const { return task_.noise * seen_.reach(); }

  /// Of the first cycle, if A's spectrum lies in the box. Local.
  Scaled truncation(const dense::Matrix& h, const dense::AnalyticFunction& f,
                    const dense::Approximation& column, const dense::Box& box) const {
    double slope = task_.slope.value_or(HUGE_VAL);
    for (const dense::Complex z : task_.slope ? dense::eigenvalues(h) : dense::Column())
      slope = std::max(slope, slope_margin * z.imag() / z.real());
    const Scaled largest = dense::arnoldi_truncation(h, arnoldi_->coupling(h.rows()), f, column,
                                                     reaching(box, f), slope);
    return largest * b_norm_ *
           (task_.assurance == Assurance::strict ? dense::crouzeix_constant : 1);
  }

  std::optional<Cycle> first_cycle_at(int order, const Goal& goal, bool last) {
    const dense::Matrix h = arnoldi_->hessenberg(order);
    seen_ = seen_.joined_with(dense::field_of_values(h));
    Cycle cycle{order};
    for (const dense::AnalyticFunction& f : functions_) {
      const std::optional<dense::Approximation> column = f.first_column(h);
      if (!column) return std::nullopt;
      Errors found{dense::norm(column->coefficients) * b_norm_ * shrinkage_[cycle.columns.size()],
                   truncation(h, f, *column, seen_), column->rounding * b_norm_};
      // The experiment costs a second f(H), so it waits until its result matters.
      if (last || needs_check() || goal.settled(found)) {
        found.rounding = dense::arnoldi_rounding(h, noise(), f, *column) * b_norm_;
        found.truncation = found.truncation * amplification(f, found);
      }
      cycle.columns.push_back(*column);
      cycle.errors.push_back(found);
    }
    return cycle;
  }

  /// Raises the truncations to what they may be wherever the probe has not ruled eigenvalues out.
  void look_beyond(const Goal& goal, bool may_probe) {
    const dense::Matrix h = arnoldi_->hessenberg(latest_.order);
    const std::vector<Errors> inside = latest_.errors;
    const auto far_off = [&](const Errors& one) {
      return std::max(goal.allowed(one.size), one.rounding) * worth_field_probe < one.truncation;
    };
    for (int wanted = first_probe;;) {
      const FieldProbe& probe = task_.field_probe(wanted);
      latest_.errors = agreed(comm_, [&] {
        std::vector<Errors> whole = inside;
        for (std::size_t i = 0; i < whole.size(); ++i) {
          const Scaled beyond =
              truncation(h, functions_[i], latest_.columns[i], seen_.joined_with(probe.outer()));
          whole[i].truncation = std::max(whole[i].truncation, beyond);
        }
        return whole;
      });
      if (!may_probe || probe.complete() || probe.steps() >= latest_.order ||
          std::none_of(latest_.errors.begin(), latest_.errors.end(), far_off)) {
        return;
      }
      wanted = probe.steps() * 8 / 7 + 1;
    }
  }

  std::optional<Cycle> later_cycle(int order, const Goal& goal) {
    const dense::Matrix h = arnoldi_->hessenberg(order);
    seen_ = seen_.joined_with(dense::field_of_values(h));
    const dense::Box box = seen_.padded(unseen_share(order));
    const std::vector<dense::Complex> ritz_values = dense::eigenvalues(h);
    Cycle cycle{order};
    for (std::size_t i = 0; i < functions_.size(); ++i) {
      if (!integrals_[i].holds_for(ritz_values)) return std::nullopt;
      const auto& update =
          cycle.updates.emplace_back(integrals_[i].project(h, arnoldi_->coupling(order), noise()));
      const Errors& before = sums_[i].errors;
      const double lacking =
          integrals_[i].truncation(update, functions_[i], reaching(box, functions_[i]));
      const Scaled quadrature = Scaled(update.quadrature) * b_norm_;
      const Scaled room = std::max(goal.allowed(before.size), before.rounding);
      if (!std::isfinite(lacking + update.rounding + update.quadrature) ||
          room * quadrature_share + Scaled(update.rounding) * b_norm_ < quadrature) {
        return std::nullopt;
      }
      // The cycles' bases are not orthogonal to each other, so this is the least that the norm can
      // be.
      const Scaled size = before.size - Scaled(dense::norm(update.coefficients)) * b_norm_;
      cycle.columns.push_back({{update.coefficients}});
      cycle.errors.push_back({std::max(size, Scaled(0)), Scaled(lacking) * b_norm_,
                              before.rounding + quadrature + Scaled(update.rounding) * b_norm_});
    }
    return cycle;
  }

  void adopt(Cycle cycle, const Goal& goal, bool last) {
    latest_ = std::move(cycle);
    formed_.clear();
    comm_.broadcast(latest_.errors);
    for (dense::Approximation& column : latest_.columns) {
      comm_.broadcast(column.coefficients.entries);
      comm_.broadcast(column.coefficients.scale);
    }
    const auto settled = [&](const Errors& one) { return goal.settled(one); };
    const auto close = [&] {
      return std::all_of(latest_.errors.begin(), latest_.errors.end(), settled);
    };
    if (restarted() || !(last || close())) return;
    if (probes_ && !arnoldi_->broke_down()) look_beyond(goal, close());
    // The coefficients' norm is not that of y if the basis is not orthogonal, or holds more than y.
    for (std::size_t i = 0;
         (arnoldi_->truncates() || extended_) && (last || close()) && i < functions_.size(); ++i) {
      Scaled& size = latest_.errors[i].size;
      const Scaled true_size = approximations()[i].errors.size;
      if (!(size == 0)) shrinkage_[i] = shrinkage_[i] * true_size / size;
      size = true_size;
    }
  }

  /// The sums of the cycles so far, with their true sizes.
  const Solutions& approximations() {
    for (std::size_t i = formed_.size(); i < latest_.columns.size(); ++i) {
      const auto& [entries, scale] = latest_.columns[i].coefficients;
      const Scaled before = restarted() && i < sums_.size() ? sums_[i].scale : 0;
      const Scaled common = std::max(before, scale * b_norm_);
      std::vector<double> coefficients = entries;
      for (double& c : coefficients) c *= common == 0 ? 0 : (scale * b_norm_ / common).value();
      LocalVector y = extended_ ? allocate_vector(extended_->local_size(Side::right))
                                : task_.problem.a().vector();
      arnoldi_->basis().combine(coefficients, y);
      if (!(before == 0)) add_scaled(y, (before / common).value(), *sums_[i].entries);
      if (extended_) y = extended_->head(y);
      formed_.push_back({y, common, latest_.errors[i]});
      formed_[i].errors.size = common * norm(comm_, y);
    }
    return latest_.columns.empty() ? sums_ : formed_;
  }

  /// Whether the Ritz values have found the part of the spectrum that matters most to f.
  bool shows_spectrum(const dense::Matrix& h, dense::AnalyticFunction f,
                      const dense::ScaledVector& column) const {
    constexpr double two_digits = 4e-3;
    f.singularity.reset();
    return dense::arnoldi_truncation(h, arnoldi_->coupling(h.rows()), f, {column},
                                     dense::field_of_values(h)) < dense::norm(column) * two_digits;
  }

  /// A fitted contour must also hold the eigenvalues that only the probe has met so far. Local.
  std::optional<dense::Contour> contour_for(const dense::AnalyticFunction& f,
                                            const dense::Matrix& h) const {
    std::optional<dense::Contour> contour = f.contour ? f.contour(h) : std::nullopt;
    if (!contour || !contour->fitted || !probes_) return contour;
    const dense::Matrix probe = task_.problem.field_probe().projection();
    if (dense::ErrorIntegral(*contour).holds_for(dense::eigenvalues(probe))) return contour;
    dense::Matrix both = h.resized(h.rows() + probe.rows(), h.rows() + probe.rows());
    for (int j = 0; j < probe.rows(); ++j)
      std::copy_n(&probe.column(j)[0], probe.rows(), &both(h.rows(), h.rows() + j));
    const std::optional<dense::Contour> wider = f.contour(both);
    return wider ? wider : contour;
  }

  /// Local. Empty unless every function has a contour that will serve.
  std::vector<dense::ErrorIntegral> make_integrals() const {
    const dense::Matrix h = arnoldi_->hessenberg(latest_.order);
    const std::vector<dense::Complex> ritz_values = dense::eigenvalues(h);
    std::vector<dense::ErrorIntegral> integrals;
    for (std::size_t i = 0; i < functions_.size(); ++i) {
      const dense::AnalyticFunction& f = functions_[i];
      const std::optional<dense::Contour> contour = contour_for(f, h);
      if (!contour || !integrals.emplace_back(*contour).holds_for(ritz_values)) return {};
      if (contour->fitted && length_ < longest_ &&
          !shows_spectrum(h, f, latest_.columns[i].coefficients))
        return {};
      integrals.back().restart_after(integrals.back().project(h, arnoldi_->coupling(h.rows()), 0));
    }
    return integrals;
  }

  /// At the end of a cycle: restarts, or else makes the cycle longer. Returns false if it can do
  /// neither, or if neither would help.
  bool go_on() {
    const bool can_grow = length_ < longest_;
    if (latest_.order + most_steps_back < length_ || latest_.order == 0 || !restart()) {
      length_ = std::min(2 * length_, longest_);
      return can_grow;
    }

    Scaled error;
    for (const Errors& one : latest_.errors) error = std::max(error, one.truncation);
    if (!(errors_before_[0] == 0) && errors_before_[0] < error * poor_gain) {
      length_ = std::min(2 * length_, longest_);
      errors_before_ = {};
    }
    errors_before_ = {errors_before_[1], error};
    if (milestone_ == 0 || error * 2 < milestone_) {
      milestone_ = error;
      milestone_steps_ = steps;
    }
    return steps - milestone_steps_ < stagnant_steps && error < milestone_ * divergence;
  }

  bool restart() {
    if (restarted()) {
      for (std::size_t i = 0; i < integrals_.size(); ++i)
        integrals_[i].restart_after(latest_.updates[i]);
    } else {
      const auto has_contour = [](const dense::AnalyticFunction& f) { return bool(f.contour); };
      if (!std::all_of(functions_.begin(), functions_.end(), has_contour)) return false;
      if (probes_) task_.field_probe(std::min(length_, first_cycle));
      comm_.agree([&] { integrals_ = make_integrals(); });
      if (!comm_.all(restarted())) integrals_.clear();
      if (!restarted()) return false;
    }
    sums_ = approximations();
    arnoldi_->restart(latest_.order);
    latest_ = {0, {}, {}, latest_.errors};
    return true;
  }

  Task& task_;
  const Communicator& comm_;
  std::string name_;
  std::vector<dense::AnalyticFunction> functions_;
  std::optional<ExtendedMap> extended_;
  std::shared_ptr<Arnoldi> arnoldi_;
  std::int64_t order_;
  int longest_;
  int length_;
  bool probes_;
  std::int64_t defined_at_ = 0;  ///< The last step at which all functions were defined.
  Scaled b_norm_;
  dense::Box limits_;
  dense::Box seen_{HUGE_VAL, -HUGE_VAL,
                   0};             ///< Holds the fields of values of all projections so far.
  std::vector<Scaled> shrinkage_;  ///< ‖y‖ over the norm of its coefficients, when last measured.
  Cycle latest_;
  std::vector<dense::ErrorIntegral> integrals_;
  Solutions sums_;                       ///< Of the cycles that have ended.
  Solutions formed_;                     ///< The same with the latest, once it has been needed.
  std::array<Scaled, 2> errors_before_;  ///< After the last two cycles of this length.
  Scaled milestone_;  ///< The error when it was last halved, and the steps until then.
  std::int64_t milestone_steps_ = 0;
};

class ArnoldiRun : public Run {
 public:
  ArnoldiRun(Task& task, FunctionRequest request) : task_(task), request_(std::move(request)) {
    for (int j = 0; j < request_.results(); ++j) columns_.emplace_back(task, request_, j);
  }

  Solutions refine(const Goal& goal, ProductBudget& steps) override {
    std::vector<Iteration*> all;
    for (ArnoldiIteration& column : columns_) all.push_back(&column);
    iterate(task_.problem.a(), all, goal, steps, "matrix function");
    Solutions solutions;
    for (ArnoldiIteration& column : columns_) append(solutions, column.finish());
    return solutions;
  }

 private:
  Task& task_;
  FunctionRequest request_;
  std::deque<ArnoldiIteration> columns_;
};

Estimate estimate_arnoldi(Task& task, const FunctionRequest& request, const Goal& goal) {
  if (task.problem.kind() != FunctionKind::standard || !request.f->takes_nonsymmetric_matrices())
    return Estimate::refusal("an analytic function of a square matrix");
  const auto [steps, products, needs, whole] = projection_estimate(task, request, goal);
  // Lanczos does the same for less, and exponentials have no restarts.
  const bool is_outdone = task.symmetric && !task.symmetry_is_measured &&
                          request.form == FunctionRequest::Form::each_column;
  if (is_outdone ||
      (request.is_exponential() &&
       steps * request.results() > std::min(task.capacity, longest_cycle * request.results())))
    return {steps, HUGE_VAL};
  constexpr double checks = 6;  // As dear as the last.
  const bool truncates = request.is_exponential() &&
                         (task.symmetric || task.problem.field_probe().is_nearly_tridiagonal());
  const double passes =
      step_time(task, truncates ? Arnoldi::window : steps / 2) - task.rates.product;
  return {steps, steps * products +
                     request.results() * (steps * passes + checks * hessenberg_check_time(steps))};
}

}  // namespace

const Method arnoldi_method{"arnoldi", estimate_arnoldi,
                            [](Task& task, const FunctionRequest& request) -> std::unique_ptr<Run> {
                              return std::make_unique<ArnoldiRun>(task, request);
                            }};

}  // namespace diaulos
