#include "krylov/problem/problem.hpp"

#include <Tpetra_MultiVector.hpp>
#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "core/region.hpp"
#include "dense/blas_buffer.hpp"
#include "krylov/checks.hpp"
#include "krylov/problem/mass_operator.hpp"
#include "krylov/vectors/kernels.hpp"

namespace diaulos {

FunctionProblem::FunctionProblem(const Operator& a, FunctionKind kind, const Operator* mass)
    : kind_(kind),
      pencil_(mass != nullptr && kind == FunctionKind::standard
                  ? std::make_unique<MassOperator>(a, *mass)
                  : nullptr),
      a_(pencil_ ? *pencil_ : a, pencil_ ? pencil_->metric() : Metric()),
      probe_(a_, kind),
      field_probe_(a_) {
  if (pencil_) {
    has_read_entries_ = true;
    limits_ = pencil_->limits();
    entry_count_ = pencil_->entry_count();
  } else if (mass != nullptr) {
    throw InvalidArgument(
        "a mass matrix goes only with f(A), and not with the generalized or Gram kinds");
  } else if (kind == FunctionKind::standard) {
    a_.require_square("f(A)");
  } else {
    a_.require_transpose("this kind of matrix function");
    if (is_generalized(kind)) a_.prefer_packed();
  }
}

FunctionProblem::FunctionProblem(const Operator& a, const KnownLimits& limits,
                                 std::optional<double> entry_count, const Metric& metric)
    : kind_(FunctionKind::standard),
      a_(a, metric),
      probe_(a_, kind_),
      field_probe_(a_),
      has_read_entries_(true),
      entry_count_(entry_count),
      limits_(limits) {}

FunctionProblem::~FunctionProblem() = default;

const Operator* FunctionProblem::mass() const {
  return pencil_ ? &pencil_->mass().a().original() : nullptr;
}

Teuchos::RCP<const MultiVector> FunctionProblem::times_mass(const MultiVector& x) const {
  if (!pencil_) return Teuchos::rcpFromRef(x);
  WorkingOperator& m = pencil_->mass().a();
  const auto images = m.make_vectors(Side::right, column_count(x));
  const LocalVector column = m.vector(), image = m.vector();
  for (int j = 0; j < column_count(x); ++j) {
    m.load(Side::right, x, j, column);
    m.multiply(Side::left, column, image);
    m.store(Side::right, image, *images, j);
  }
  return images;
}

std::optional<double> FunctionProblem::pencil_entries() {
  if (!pencil_) return entries() ? entry_count() : std::nullopt;
  const std::optional<double> k = pencil_->stiffness().entry_count(),
                              m = pencil_->mass().entry_count();
  return k && m ? std::optional(*k + *m) : std::nullopt;
}

PencilSolver& FunctionProblem::solver(const ShiftedSolves& options, bool symmetric,
                                      std::int64_t max_memory) {
  if (solver_ && solver_->serves(options, symmetric)) return *solver_;
  comm().agree(dense::reserve_blas_buffer);
  const Operator& k = (pencil_ ? pencil_->stiffness().a() : a_).original();
  solver_ = std::make_unique<PencilSolver>(
      Pencil{k, mass(), visit_entries, pencil_entries(), symmetric}, options, max_memory, log_);
  return *solver_;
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

// The same test on W A W, where W evens out the rows.
bool FunctionProblem::has_symmetric_rows() {
  constexpr double nearly = 1e-12;
  const LocalVector x = a_.vector(), y = a_.vector(), ax = a_.vector(), ay = a_.vector(),
                    w = a_.vector();
  for (const bool is_weighted : {false, true}) {
    for (const LocalVector& one : {x, y}) {
      fill_random(a_, Side::right, (one == x ? 1 : 2) + (is_weighted ? 2 : 0), one);
      if (is_weighted) kernels::multiply_entries(one, w, one);
    }
    a_.multiply_together(Side::left, {x, y}, {ax, ay});
    if (is_weighted) break;
    for_each_index(
        "diaulos::krylov::row_weights", w.size(), KOKKOS_LAMBDA(std::int64_t i) {
          const double size = std::abs(ax(i)) + std::abs(ay(i));
          w(i) = size > 0 ? 1 / std::sqrt(size) : 0;
        });
  }
  const double difference = std::abs(dot(comm(), y, ax) - dot(comm(), x, ay));
  kernels::multiply_entries(ax, w, ax);
  return difference <= nearly * norm(comm(), ax);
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
