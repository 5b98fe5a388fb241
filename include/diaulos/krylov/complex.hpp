/// @file
/// Functions of complex matrices, and complex times and vectors. A complex vector is two columns of
/// a real multivector: its real part, and then its imaginary part. All calls are collective.
#pragma once

#include <complex>
#include <diaulos/krylov/trace.hpp>

namespace diaulos {

/// A square complex matrix. It refers to its parts, which must outlive it.
class ComplexOperator {
 public:
  /// A real matrix, for complex times and vectors.
  explicit ComplexOperator(const Operator& real) : real_(&real) {}
  /// real + i · imaginary. The two must have the same maps.
  ComplexOperator(const Operator& real, const Operator& imaginary)
      : real_(&real), imaginary_(&imaginary) {}
  /// For a matrix that is known by its products. `a` gets pairs of columns, and multiplies each
  /// pair as one complex vector.
  static ComplexOperator on_pairs(const Operator& a) {
    ComplexOperator result(a);
    result.takes_pairs_ = true;
    return result;
  }

  /// The real part, or the operator on pairs.
  const Operator& first() const { return *real_; }
  const Operator* imaginary() const { return imaginary_; }
  bool takes_pairs() const { return takes_pairs_; }

 private:
  const Operator* real_;
  const Operator* imaginary_ = nullptr;
  bool takes_pairs_ = false;
};

using ComplexTimes = std::vector<std::complex<double>>;

/// f(tA) b for each complex vector in b and each of the times, which replace those of the options.
/// Their `symmetry` tells whether A is Hermitian. The tolerance is on each complex vector.
FunctionResult apply_function(const ComplexOperator& a, const ScalarFunction& f,
                              const MultiVector& b, const ComplexTimes& times,
                              const FunctionOptions& options = {});

/// Σ_k t^k φ_k(tA) b_k for the complex vectors b_0, b_1, … in b.
FunctionResult phi_sum(const ComplexOperator& a, const MultiVector& b, const ComplexTimes& times,
                       const FunctionOptions& options = {});

/// The number real + i · imaginary.
struct ComplexResult {
  Scaled real;
  Scaled imaginary;
  Scaled half_width;  ///< Of either part: the error's estimate, or for a trace its 95% interval.
  Report report;
  std::int64_t probes = 0;  ///< Of a trace.
};

/// uᴴ f(tA) v for two complex vectors, and tr f(tA). The time replaces that of the options.
ComplexResult bilinear_form(const ComplexOperator& a, const ScalarFunction& f, const MultiVector& u,
                            const MultiVector& v, std::complex<double> time,
                            const FormOptions& options = {});
ComplexResult function_trace(const ComplexOperator& a, const ScalarFunction& f,
                             std::complex<double> time, const TraceOptions& options = {});

}  // namespace diaulos
