/// @file
/// A complex matrix acts on the real and imaginary parts of a vector as a real matrix of twice its
/// order: its real form. If f is real on the real axis, f of the real form is the real form of f. A
/// Hermitian matrix has a symmetric real form, and i times it a skew one, on which the Faber series
/// is Chebyshev's.
#pragma once

#include <diaulos/krylov/complex.hpp>
#include <list>

#include "krylov/problem/complex_entries.hpp"
#include "krylov/problem/problem.hpp"

namespace diaulos {

/// All calls are collective.
class ComplexProblem {
 public:
  ComplexProblem(const ComplexOperator& a, const Operator* mass);
  ~ComplexProblem();

  /// The real part, or the operator on pairs.
  FunctionProblem& first() { return first_; }
  /// The cheapest real problem with A's field of values: A itself if it is real.
  FunctionProblem& base();
  /// The real form of a turn of A, whose field of values lies in the box.
  FunctionProblem& turned(const Turn& turn, const dense::Box& field);
  /// Of A with a vector that is real if A is, and else complex.
  std::int64_t products() const;

  /// From pairs of columns to the real forms' vectors, with pair k times factor^k. A last column
  /// that has no partner is real.
  Teuchos::RCP<MultiVector> interleaved(const MultiVector& pairs, std::complex<double> factor = 1);
  /// Back, with all times the factor.
  Teuchos::RCP<MultiVector> paired(const MultiVector& x, std::complex<double> factor = 1);

 private:
  class RealForm;
  struct Form;

  bool is_real() const { return !takes_pairs_ && !imaginary_; }
  void read_entries();

  FunctionProblem first_;
  std::optional<FunctionProblem> imaginary_;
  bool takes_pairs_;
  Teuchos::RCP<const Map> map_;
  bool has_read_entries_ = false;
  std::optional<ComplexEntries> entries_;
  KnownLimits limits_;
  std::optional<double> entry_count_;
  std::list<Form> forms_;
};

}  // namespace diaulos
