/// @file
/// The Krylov space of one right-hand side, whichever process builds it. In it
/// F b ≈ ‖b‖ Q f(tH) e₁, where H is the projection of A.
#pragma once

#include <diaulos/core/error.hpp>

#include <diaulos/core/linear_map.hpp>
#include <diaulos/krylov/matrix_function.hpp>
#include <functional>
#include <memory>
#include <vector>

#include "dense/projected.hpp"

namespace diaulos {

/// The products of a second pass differ from those of the first. Thrown on every rank.
class UnrepeatableProducts : public NumericalError {
 public:
  UnrepeatableProducts()
      : NumericalError(
            "the operator gave other results in the second pass, as one that sums with "
            "threads may; raise max_basis to avoid a second pass") {}
};

/// The vector scale · entries, for one t.
struct PartialSum {
  LocalVector entries;
  Scaled scale;  ///< Zero until something is added.
};

class KrylovSpace {
 public:
  virtual ~KrylovSpace() = default;

  /// Begins again from b, and returns ‖b‖. b must not change while the space is in use. Collective.
  virtual double reset(const ConstLocalVector& b) = 0;
  /// Collective.
  virtual void advance() = 0;

  virtual int steps() const = 0;
  virtual bool exhausted() const = 0;
  /// Since the space was made.
  virtual std::int64_t products() const = 0;
  /// The steps between restarts, at each of which add_to() must be called; 0 if there are none.
  virtual int cycle() const { return 0; }

  /// f(tH) e₁ for each t. Local.
  virtual std::vector<dense::Approximation> approximate(const ScalarFunction& f,
                                                        const std::vector<double>& times) const = 0;
  /// Local.
  virtual dense::RitzPolynomial polynomial() const = 0;

  /// Adds to each sum the part of Q · coefficients that it lacks. The space can then go on only
  /// from the end of a cycle. Collective.
  virtual void add_to(std::vector<PartialSum>& sums,
                      const std::vector<dense::Approximation>& approximations) = 0;
  /// Whether add_to() has made the vectors again, and they came out otherwise. If so,
  /// approximate() is now for those.
  virtual bool drifted() const { return false; }
};

/// Restarted Arnoldi for a square A. `argument`, if given, turns H into the matrix that f takes.
std::unique_ptr<KrylovSpace> arnoldi_space(
    const LinearMap& a, int max_basis,
    std::function<dense::Matrix(const dense::Matrix&)> argument = {});

}  // namespace diaulos
