/// @file
/// The action of a matrix function on vectors.
#pragma once

#include <cstdint>
#include <diaulos/core/given.hpp>
#include <diaulos/core/report.hpp>
#include <diaulos/core/scaled.hpp>
#include <diaulos/core/types.hpp>
#include <diaulos/dense/scalar_function.hpp>
#include <diaulos/linear/shifted_solves.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace diaulos {

/// Which matrix is made from f and A = U Σ Vᵀ, where Σ holds the nonzero singular values.
enum class FunctionKind {
  standard,               ///< f(tA) for a square A.
  generalized,            ///< f◇(tA) = U f(tΣ) Vᵀ for t > 0.
  generalized_transpose,  ///< f◇(tAᵀ) = V f(tΣ) Uᵀ
  left_gram,              ///< f(tAAᵀ)
  right_gram,             ///< f(tAᵀA)
};

enum class Symmetry {
  detect,     ///< From the entries, or by two products with random vectors.
  symmetric,  ///< Taken on trust.
  general,
};

/// What a solve takes for granted about the part of the spectrum that b does not show.
enum class Assurance {
  strict,    ///< Nothing: the entries or a random vector rule out growth that the run has not seen.
  residual,  ///< That it does not matter. This saves products, and the error is never a bound.
};

/// "strict" or "residual", in any letter case. Throws InvalidArgument.
Assurance assurance_named(std::string_view name);

/// The names that FunctionOptions::method takes, from "auto".
std::vector<std::string> function_method_names();

struct FunctionOptions {
  double tolerance = default_tolerance;  ///< On the relative error of each vector, in the 2-norm.
  std::vector<double> times{1};          ///< The values of t, of either sign.
  Symmetry symmetry = Symmetry::detect;  ///< Matters for FunctionKind::standard alone.
  /// The most steps for one right-hand side: Krylov steps, or terms of a series. A Golub–Kahan step
  /// is two products.
  int max_iterations = 1'000'000;
  /// The most basis vectors kept, at least 4, or 0 for as many as fit in `max_memory`. Past it
  /// Arnoldi restarts, while Lanczos and Golub–Kahan make their products a second time.
  int max_basis = 0;
  /// Whether a result beyond the range of a double comes back with a scale. If not, overflow throws
  /// NumericalError.
  bool allow_scaling = false;
  ProgressCallback progress;
  /// An error in the 2-norm that is small enough, however small the result.
  double absolute_tolerance = 0;
  /// The bytes that a basis may take on a rank, unless `max_basis` is set, and that factors may
  /// take.
  std::int64_t max_memory = std::int64_t{1} << 30;
  /// Limits on xᵀAx for unit vectors x, or on the eigenvalues of AAᵀ or AᵀA for those kinds. They
  /// are taken on trust, save a search, and can turn the error's estimate into a bound.
  std::optional<double> spectrum_min{};
  std::optional<double> spectrum_max{};
  /// One of function_method_names(). "auto" chooses by estimated cost, and Report::method says what
  /// ran. Naming a method that does not apply throws InvalidArgument.
  std::string method = "auto";
  Assurance assurance = Assurance::strict;
  /// The error of a product over ‖A‖ ‖x‖, if it exceeds rounding, as for finite differences or
  /// single precision. With 0 and Assurance::strict it is measured, if the entries are hidden.
  double noise = 0;
  /// A symmetric positive definite M, which makes the matrix f(tM⁻¹A). `symmetry` is still that of
  /// A, and the tolerance stays on the 2-norm.
  Teuchos::RCP<const Operator> mass{};
  ShiftedSolves solver{};  ///< For the rational method.
};

struct FunctionResult {
  /// For each t, one column for each right-hand side.
  std::vector<Teuchos::RCP<MultiVector>> values;
  /// For each t, the factor by which its values are to be multiplied: 1 unless allow_scaling is set
  /// and they would leave the range of a double.
  std::vector<Scaled> scales;
  Report report;
};

/// F b for each column of b and each t, where F is the matrix that `kind` names. Collective.
///
/// Throws InvalidArgument if b is not on F's domain map, and NumericalError if A gives NaN or f is
/// undefined on the part of the spectrum that b reaches.
FunctionResult apply_function(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                              const MultiVector& b, const FunctionOptions& options = {});

/// f(tA) b.
inline FunctionResult apply_function(const Operator& a, const ScalarFunction& f,
                                     const MultiVector& b, const FunctionOptions& options = {}) {
  return apply_function(a, FunctionKind::standard, f, b, options);
}

/// Σ_k t^k φ_k(tA) b_k in one solve, where b_0, b_1, … are the columns of b. That is y(t) for
/// y′ = Ay + Σ_k b_k t^(k−1) / (k−1)! and y(0) = b_0. Each t has one column. Collective.
FunctionResult phi_sum(const Operator& a, const MultiVector& b,
                       const FunctionOptions& options = {});

/// exp(itA) b for a real A. b is one real column, or a real and an imaginary part. Each t has those
/// two columns, and the tolerance is on both together. Collective.
FunctionResult imaginary_exp(const Operator& a, const MultiVector& b,
                             const FunctionOptions& options = {});

/// The same for operators and vectors that are held by RCPs.
inline FunctionResult apply_function(Given<const Operator> a, FunctionKind kind,
                                     const ScalarFunction& f, Given<const MultiVector> b,
                                     const FunctionOptions& options = {}) {
  return apply_function(*a, kind, f, *b, options);
}
inline FunctionResult apply_function(Given<const Operator> a, const ScalarFunction& f,
                                     Given<const MultiVector> b,
                                     const FunctionOptions& options = {}) {
  return apply_function(*a, f, *b, options);
}
inline FunctionResult phi_sum(Given<const Operator> a, Given<const MultiVector> b,
                              const FunctionOptions& options = {}) {
  return phi_sum(*a, *b, options);
}
inline FunctionResult imaginary_exp(Given<const Operator> a, Given<const MultiVector> b,
                                    const FunctionOptions& options = {}) {
  return imaginary_exp(*a, *b, options);
}

/// The same into the caller's y, which may be b. It has the columns for each t in turn, and is left
/// as it was if the call throws. `allow_scaling` must be off.
Report apply_function(Given<const Operator> a, FunctionKind kind, const ScalarFunction& f,
                      Given<const MultiVector> b, Given<MultiVector> y,
                      const FunctionOptions& options = {});
inline Report apply_function(Given<const Operator> a, const ScalarFunction& f,
                             Given<const MultiVector> b, Given<MultiVector> y,
                             const FunctionOptions& options = {}) {
  return apply_function(a, FunctionKind::standard, f, b, y, options);
}
Report phi_sum(Given<const Operator> a, Given<const MultiVector> b, Given<MultiVector> y,
               const FunctionOptions& options = {});

/// The same calls for an application that makes many with one operator, as a time stepper does. It
/// keeps its vectors, its copy of the entries and what it has learnt of the spectrum.
///
/// The operator must outlive it, and may change between calls: each call looks at its entries, or
/// else at one more product, to notice that. All calls are collective.
class FunctionSolver {
 public:
  explicit FunctionSolver(const Operator& a, FunctionKind kind = FunctionKind::standard);
  /// Shares the ownership of the operator.
  explicit FunctionSolver(const Teuchos::RCP<const Operator>& a,
                          FunctionKind kind = FunctionKind::standard);
  FunctionSolver(FunctionSolver&& other) noexcept;
  FunctionSolver& operator=(FunctionSolver&& other) noexcept;
  ~FunctionSolver();

  FunctionResult apply(const ScalarFunction& f, const MultiVector& b,
                       const FunctionOptions& options = {});
  FunctionResult phi_sum(const MultiVector& b, const FunctionOptions& options = {});
  FunctionResult imaginary_exp(const MultiVector& b, const FunctionOptions& options = {});

  Report apply(const ScalarFunction& f, Given<const MultiVector> b, Given<MultiVector> y,
               const FunctionOptions& options = {});
  Report phi_sum(Given<const MultiVector> b, Given<MultiVector> y,
                 const FunctionOptions& options = {});

  /// Forgets what has been learnt of the operator. Call it for a change that a product with a
  /// random vector cannot show, such as one far below the largest entry of its row.
  void operator_changed();

 private:
  class State;
  Teuchos::RCP<const Operator> owned_;
  std::unique_ptr<State> state_;
};

}  // namespace diaulos
