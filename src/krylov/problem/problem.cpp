#include "krylov/problem/problem.hpp"

#include <algorithm>
#include <diaulos/krylov/local_vector.hpp>

#include "core/region.hpp"
#include "krylov/checks.hpp"
#include "krylov/vectors/kernels.hpp"

namespace diaulos {

FunctionProblem::FunctionProblem(const Operator& a, FunctionKind kind)
    : kind_(kind), a_(a), probe_(a_, kind), field_probe_(a_) {
  if (kind == FunctionKind::standard) {
    a_.require_square("f(A)");
    return;
  }
  a_.require_transpose("this kind of matrix function");
  if (is_generalized(kind)) a_.prefer_packed();
}

FunctionProblem::FunctionProblem(const Operator& a, const KnownLimits& limits,
                                 std::optional<double> entry_count)
    : FunctionProblem(a, FunctionKind::standard) {
  has_read_entries_ = true;
  limits_ = limits;
  entry_count_ = entry_count;
}

// The other kinds seldom need the entries, so a guess saves reading them.
std::optional<double> FunctionProblem::entry_count() {
  constexpr double usual_row = 20;
  if (kind_ == FunctionKind::standard) {
    entries();
  } else if (!entry_count_ && comm().all(may_show_entries(a_.original()))) {
    entry_count_ = usual_row * static_cast<double>(order());
  }
  return entry_count_;
}

const std::optional<EntrySummary>& FunctionProblem::entries() {
  if (std::exchange(has_read_entries_, true)) return entries_;
  const Region region("diaulos::krylov::read_entries");
  const bool standard = kind_ == FunctionKind::standard;
  const std::optional<MatrixRows> rows = standard ? MatrixRows::of(a_) : std::nullopt;
  entries_ = EntrySummary::of(a_, rows);
  if (standard && entries_) limits_ = limits_from_entries(a_, *entries_, rows);
  if (entries_) entry_count_ = entries_->count();
  if (rows) a_.use_copy_of(*rows);
  return entries_;
}

const KnownLimits& FunctionProblem::limits() {
  if (kind_ == FunctionKind::standard) entries();
  return limits_;
}

// A graph's Laplacian has exact zeros, and no other eigenvalue below 4w / n² (Mohar, 1991).
double FunctionProblem::gap() {
  if (gap_) return *gap_;
  const bool is_laplacian = kind_ == FunctionKind::standard && entries() && entries_->symmetric() &&
                            entries_->has_positive != entries_->has_negative &&
                            std::abs(limits_.mean) <= epsilon * entries_->frobenius_norm() &&
                            rows_sum_to_zero(a_, entries_->least_magnitude);
  return gap_.emplace(is_laplacian ? 4 * entries_->least_magnitude / std::pow(order(), 2) : 0);
}

const Survey& FunctionProblem::survey(bool with_noise) {
  if (survey_ && (survey_->noise || !with_noise)) return *survey_;
  const LocalVector x = a_.vector(), y = a_.vector();
  const LocalVector ax = a_.vector(Side::left), ay = a_.vector(Side::left);
  fill_random(a_, Side::right, 1, x);
  fill_random(a_, Side::right, 2, y);
  a_.multiply_together(Side::left, {x, y}, {ax, ay});
  const double images = norm(comm(), ax) + norm(comm(), ay);
  check_finite_product(comm(), images);
  Survey& survey = survey_.emplace(Survey{0, 0, 0, with_noise ? std::optional(0.0) : std::nullopt});
  if (images == 0) return survey;

  const double x_norm = norm(comm(), x);
  survey.size = images / (x_norm + norm(comm(), y));
  if (kind_ == FunctionKind::standard) {
    survey.mean = dot(comm(), x, ax) / x_norm / x_norm;
    // The inner products are summed block by block.
    const double rounding = epsilon * (16 + std::sqrt(order() / blocks::rows));
    const double difference = std::abs(dot(comm(), y, ax) - dot(comm(), x, ay));
    survey.asymmetry = std::max(difference / images - rounding, 0.0);
  }
  if (with_noise) {
    constexpr double inexact_factor = 0.7;
    add_scaled(x, inexact_factor, y);
    add_scaled(ax, inexact_factor, ay);
    a_.multiply(Side::left, x, ay);
    const double defect = add_scaled_and_norm(comm(), ay, -1, ax);
    check_finite_product(comm(), defect);
    survey.noise = 2 * defect / images;
  }
  return survey;
}

// By Perron and Frobenius, the dominant vectors of such a matrix have one sign, as b has.
bool FunctionProblem::is_graded(const ConstLocalVector& b, const std::vector<double>& times) {
  const kernels::Support support = kernels::support(comm(), b);
  if (!support.has_gaps || support.has_both_signs) return false;
  if (!entries()) return false;
  const auto grows_without_cancelling = [&](double t) {
    if (kind_ == FunctionKind::standard)
      return t > 0 ? !entries_->has_negative : !entries_->has_positive;
    return (t > 0 || is_generalized(kind_)) && !entries_->has_negative &&
           entries_->least_diagonal >= 0;
  };
  return std::all_of(times.begin(), times.end(), grows_without_cancelling);
}

std::shared_ptr<Arnoldi> FunctionProblem::arnoldi() {
  for (const auto& old : arnoldis_) {
    if (old.use_count() == 1) return old;
  }
  return arnoldis_.emplace_back(std::make_shared<Arnoldi>(a_));
}

std::shared_ptr<SymmetricRun> FunctionProblem::run(const SymmetricRun::Memory& memory) {
  for (auto& old : runs_) {
    if (old.use_count() > 1) continue;
    if (!(old->memory() == memory)) old = std::make_shared<SymmetricRun>(a_, kind_, memory);
    return old;
  }
  return runs_.emplace_back(std::make_shared<SymmetricRun>(a_, kind_, memory));
}

}  // namespace diaulos
