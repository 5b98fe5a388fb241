#pragma once

#include <diaulos/krylov/matrix_function.hpp>
#include <memory>
#include <optional>

#include "krylov/problem/known_limits.hpp"
#include "krylov/problem/spectrum_probe.hpp"

namespace diaulos {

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
  FunctionProblem(const Operator& a, FunctionKind kind);
  /// For an operator that is made of others, from which its limits and its count of entries follow.
  FunctionProblem(const Operator& a, const KnownLimits& limits, std::optional<double> entry_count);
  FunctionProblem(const FunctionProblem&) = delete;
  FunctionProblem& operator=(const FunctionProblem&) = delete;

  FunctionKind kind() const { return kind_; }
  WorkingOperator& a() { return a_; }
  std::int64_t products() const { return a_.products(); }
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
  /// Whether a tiny share of a dominant eigenvector in b can only come from distance in the graph
  /// of A, and not from cancellation. It is then known to full relative accuracy.
  bool is_graded(const ConstLocalVector& b, const std::vector<double>& times);

  SpectrumProbe& probe() { return probe_; }
  FieldProbe& field_probe() { return field_probe_; }

  /// Factorisations that no one else holds, in the storage of earlier ones if there are any.
  std::shared_ptr<Arnoldi> arnoldi();
  std::shared_ptr<SymmetricRun> run(const SymmetricRun::Memory& memory);

 private:
  FunctionKind kind_;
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
