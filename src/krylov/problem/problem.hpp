#pragma once

#include <diaulos/krylov/matrix_function.hpp>
#include <memory>
#include <optional>

#include "krylov/problem/known_limits.hpp"
#include "krylov/problem/spectrum_probe.hpp"
#include "linear/pencil_solver.hpp"

namespace diaulos {

class MassOperator;

/// What products with two random vectors x and y show of an operator.
struct Survey {
  double size = 0;  ///< ‖Ax‖ / ‖x‖, the root mean square of the singular values.
  double mean = 0;  ///< xᵀAx / xᵀx, that of the eigenvalues.
  /// |yᵀAx − xᵀAy| over their usual size, less what rounding explains.
  double asymmetry = 0;
  /// How far a third product shows A to be from linear, over `size`.
  std::optional<double> noise{};
};

/// An operator, checked for a kind of matrix function, with all that the solves have learnt of it
/// and the storage that they use. Each thing is found when it is first needed. All calls are
/// collective.
class FunctionProblem {
 public:
  /// With a mass matrix M, the operator is M⁻¹A.
  FunctionProblem(const Operator& a, FunctionKind kind, const Operator* mass = nullptr);
  ~FunctionProblem();
  /// For an operator that is made of others, from which its limits and its count of entries follow.
  FunctionProblem(const Operator& a, const KnownLimits& limits, std::optional<double> entry_count,
                  const Metric& metric = {});
  FunctionProblem(const FunctionProblem&) = delete;
  FunctionProblem& operator=(const FunctionProblem&) = delete;

  FunctionKind kind() const { return kind_; }
  WorkingOperator& a() { return a_; }
  std::int64_t products() const { return a_.products() + log_.products; }
  bool has_copy() const { return a_.has_copy(); }
  const Communicator& comm() const { return a_.comm(); }
  std::int64_t order() const { return a_.global_size(input_side(kind_)); }

  /// For the standard kind, the first call to any of these reads the entries, and copies them if
  /// that makes products faster.
  bool hides_entries() { return !entry_count(); }
  std::optional<double> entry_count();
  const std::optional<EntrySummary>& entries();
  /// Of A for the standard kind, and nothing for the others.
  const KnownLimits& limits();
  /// No eigenvalue but zero itself is smaller than this in magnitude.
  double gap();
  const Survey& survey(bool with_noise = false);
  /// Whether A is symmetric beside the size of each row, and not only beside that of its largest.
  bool has_symmetric_rows();
  /// Whether a tiny share of a dominant eigenvector in b can only come from distance in the graph
  /// of A, and not from cancellation. It is then known to full relative accuracy.
  bool is_graded(const ConstLocalVector& b, const std::vector<double>& times);

  const Operator* mass() const;
  /// M x, or x itself.
  Teuchos::RCP<const MultiVector> times_mass(const MultiVector& x) const;
  /// Of A and M together, if both show them.
  std::optional<double> pencil_entries();
  /// It is kept for as long as later calls ask for the same.
  PencilSolver& solver(const ShiftedSolves& options, bool symmetric, std::int64_t max_memory);
  bool has_solver() const { return solver_ != nullptr; }
  SolveLog& log() { return log_; }

  SpectrumProbe& probe() { return probe_; }
  FieldProbe& field_probe() { return field_probe_; }

  /// Factorisations that no one else holds, in the storage of earlier ones if there are any.
  std::shared_ptr<Arnoldi> arnoldi();
  std::shared_ptr<SymmetricRun> run(const SymmetricRun::Memory& memory);

 private:
  FunctionKind kind_;
  std::unique_ptr<MassOperator> pencil_;
  SolveLog log_;
  std::unique_ptr<PencilSolver> solver_;
  WorkingOperator a_;
  SpectrumProbe probe_;
  FieldProbe field_probe_;
  bool has_read_entries_ = false;
  std::optional<EntrySummary> entries_;
  std::optional<double> entry_count_;
  KnownLimits limits_;
  std::optional<double> gap_;
  std::optional<Survey> survey_;
  std::vector<std::shared_ptr<Arnoldi>> arnoldis_;
  std::vector<std::shared_ptr<SymmetricRun>> runs_;
};

}  // namespace diaulos
