#pragma once

#include <diaulos/krylov/matrix_function.hpp>
#include <diaulos/krylov/recurrence.hpp>
#include <functional>

#include "dense/tridiagonal/real_function.hpp"
#include "krylov/operators/working_operator.hpp"

namespace diaulos {

/// The side of the vectors that a kind of matrix function takes, and of those that it gives.
Side input_side(FunctionKind kind);
Side output_side(FunctionKind kind);
bool is_generalized(FunctionKind kind);
dense::Parity parity_of(FunctionKind kind);

/// That of a WorkingOperator, and else the plain one.
Metric metric_of(const LinearMap& a);

/// The recurrence that a kind of matrix function needs: Lanczos on H = A for the standard kind, and
/// else Golub–Kahan on H = [0 A; Aᵀ 0]. All calls that make products are collective.
class SymmetricRun {
 public:
  struct Memory {
    int vectors = 2;  ///< The most that are kept.
    /// The largest |q_iᵀq_j| while the vectors fit, or 0 to let them lose their orthogonality,
    /// which only delays convergence.
    double orthogonality = 0;

    bool operator==(const Memory& other) const {
      return vectors == other.vectors && orthogonality == other.orthogonality;
    }
  };

  SymmetricRun(const LinearMap& a, FunctionKind kind, const Memory& memory);

  /// The most vectors that a run with orthogonal vectors can make.
  static std::int64_t dimension(const LinearMap& a, FunctionKind kind);

  /// Begins again from b, and returns ‖b‖. b must not change while the run is in use.
  double reset(const ConstLocalVector& b);
  /// One product for Lanczos, and two for Golub–Kahan.
  void advance();

  /// The vector that the next step multiplies, and the side of the product. Nothing if the run is
  /// about to begin again.
  std::optional<std::pair<Side, ConstLocalVector>> upcoming() const;

  const Memory& memory() const { return memory_; }
  /// How far from orthogonal the vectors may be in a way that the projection does not account for.
  double defect() const;
  /// The least and the largest 2-norm of a vector so far, which differ from 1 under a metric.
  const dense::Interval& lengths() const { return lengths_; }
  int steps() const { return (order() + period_ - 1) / period_; }
  int order() const { return recurrence_.steps(); }
  bool broke_down() const { return recurrence_.exhausted(); }
  /// T, with the coupling to the next vector at the end of its off-diagonal.
  dense::Tridiagonal projection() const;

  /// results[i] = Q coefficients[i], on the side of the function's result. If the vectors have not
  /// all been kept they are made again. Returns false if they then come out otherwise, in which
  /// case projection() is theirs.
  bool combine(const std::vector<std::vector<double>>& coefficients,
               const std::vector<LocalVector>& results);

 private:
  Recurrence make_recurrence(bool orthogonal) const;
  void advance_to(int wanted);
  int next_order() const;

  const LinearMap& a_;
  FunctionKind kind_;
  int period_;
  Memory memory_;
  bool orthogonal_;
  Recurrence recurrence_;
  ConstLocalVector start_;
  dense::Interval lengths_{1, 1};
};

}  // namespace diaulos
