/// @file
/// The three-term recurrence of a symmetric matrix H, from a unit vector q₀:
///
///     H q_j = c_j q_{j−1} + a_j q_j + c_{j+1} q_{j+1}.
///
/// Lanczos runs it on H = A. GolubKahan runs it on H = [0 A; Aᵀ 0] from a vector on one side; then
/// every a_j is zero, and the q_j lie on the two sides in turn.
#pragma once

#include <diaulos/core/linear_map.hpp>
#include <diaulos/dense/matrix.hpp>
#include <diaulos/krylov/basis.hpp>
#include <limits>
#include <memory>
#include <vector>

namespace diaulos {

class OrthogonalityMonitor;

enum class Reorthogonalisation {
  none,       ///< Enough for f(A)b, though converged values come back as copies.
  as_needed,  ///< When, and against the vectors for which, an estimate of q_iᵀq_j grows too large.
  full,       ///< Against every earlier vector at every step.
};

struct RecurrenceOptions {
  Reorthogonalisation reorthogonalisation = Reorthogonalisation::as_needed;
  /// The largest |q_iᵀq_j| that `as_needed` allows.
  double orthogonality = 1e-10;
  /// Past this many vectors only the latest are kept, and none is reorthogonalised.
  int max_vectors = std::numeric_limits<int>::max();
  /// Orthonormal vectors to which every q_j is kept orthogonal. They must outlive the recurrence.
  PerSide<const Basis*> deflated{};
  /// A lower bound on ‖A‖, if one is known. Couplings are negligible in relation to it.
  double known_norm = 0;
  /// Whether a coupling of the size of rounding is a breakdown. If not, the recurrence goes on from
  /// the noise, which shows a matrix function how much that noise can grow.
  bool stop_at_rounding = true;
  /// For Lanczos without reorthogonalisation: M, if A is symmetric in the inner product xᵀMy.
  const LinearMap* metric = nullptr;
};

/// A factorisation that grows by one product at a time. The map must outlive it.
class Recurrence {
 public:
  Recurrence(const Recurrence&) = delete;
  Recurrence(Recurrence&& other) noexcept;
  Recurrence& operator=(const Recurrence&) = delete;
  Recurrence& operator=(Recurrence&& other) noexcept;
  ~Recurrence();

  /// Begins again from `start`, in the same storage. Collective.
  void reset(Side side, const ConstLocalVector& start);

  /// Makes one product, which gives the next coupling and vector; does nothing once exhausted.
  /// Collective. Throws NumericalError if the product is not finite.
  void advance();
  /// Advances both, through one multiply_pair if their next products go to one side of one map.
  friend void advance_together(Recurrence& first, Recurrence& second);

  /// The number of products in the factorisation.
  int steps() const { return static_cast<int>(diagonal_.size()); }
  /// The number of vectors: steps() + 1, or steps() once exhausted.
  int size() const { return steps() + (exhausted_ ? 0 : 1); }
  /// Whether the vectors span an invariant subspace, so that the last coupling is zero. A zero
  /// start is exhausted at once, with no vector.
  bool exhausted() const { return exhausted_; }
  /// Whether max_vectors has been passed, so that only the last two vectors can be had.
  bool forgetful() const { return dropped_.left + dropped_.right > 0; }

  const LinearMap& map() const { return *a_; }
  double start_norm() const { return start_norm_; }
  /// An estimate of ‖A‖ from below.
  double norm_estimate() const { return norm_estimate_; }
  /// c₀ = 0, c₁, …, c_steps. None is negative.
  const std::vector<double>& couplings() const { return couplings_; }
  /// QᵀHQ for the first `order` vectors. That is known up to steps(); for GolubKahan, up to size().
  dense::Tridiagonal projection(int order) const;

  Side side(int j) const { return j % period_ == 0 ? start_side_ : opposite(start_side_); }
  const LocalVector& vector(int j) const;
  /// The vectors on one side, in order.
  const Basis& basis(Side side) const { return bases_[side]; }

 protected:
  /// `period` is 2 if the vectors change sides, else 1.
  Recurrence(const LinearMap& a, int period, const RecurrenceOptions& options);

  /// Replaces all vectors but the last by the combinations `kept`, which `couplings` join.
  void compress(const PerSide<dense::Matrix>& kept, std::vector<double> couplings);

 private:
  Side product_side() const;
  LocalVector begin_step();
  LocalVector new_vector(Side side);
  void finish_step(const LocalVector& w, double square);
  double subtract_neighbours(const LocalVector& w);
  double deflate(Side side, const LocalVector& w) const;
  double reorthogonalise(const LocalVector& w, double coupling);
  bool fills_space(Side side) const;

  const LinearMap* a_;
  int period_;
  RecurrenceOptions options_;
  PerSide<Basis> bases_;
  PerSide<int> dropped_;
  std::unique_ptr<OrthogonalityMonitor> monitor_;
  LocalVector weighted_;  ///< M times the latest vector, if there is a metric.
  std::vector<double> diagonal_;
  std::vector<double> couplings_{0};
  Side start_side_ = Side::right;
  double start_norm_ = 0;
  double norm_estimate_ = 0;
  bool exhausted_ = true;
};

void advance_together(Recurrence& first, Recurrence& second);

/// The Lanczos factorisation of a symmetric A. Its vectors count as lying on the right.
class Lanczos : public Recurrence {
 public:
  /// An empty factorisation, to be started by reset().
  explicit Lanczos(const LinearMap& a, const RecurrenceOptions& options = {})
      : Recurrence(a, 1, options) {}
  /// Collective.
  Lanczos(const LinearMap& a, const ConstLocalVector& start, const RecurrenceOptions& options = {})
      : Lanczos(a, options) {
    reset(Side::right, start);
  }
};

}  // namespace diaulos
