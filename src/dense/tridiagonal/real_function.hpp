#pragma once

#include <diaulos/dense/scalar_function.hpp>
#include <optional>
#include <vector>

namespace diaulos::dense {

/// How f becomes a function F of the eigenvalue x of a symmetric matrix H.
enum class Parity {
  none,  ///< F(x) = f(tx), for H = A.
  even,  ///< F(x) = f(tx²). Of H = [0 A; Aᵀ 0] it gives f(tAAᵀ) and f(tAᵀA).
  odd,   ///< F(x) = sign(tx) f(|tx|), and F(0) = 0. Of that H it gives f◇(tA) and f◇(tAᵀ).
};

struct Interval {
  double lower = -HUGE_VAL;
  double upper = HUGE_VAL;
};

/// The function F. f must outlive it.
struct RealFunction {
  const ScalarFunction& f;
  double time = 1;
  Parity parity = Parity::none;
  /// No eigenvalue but zero itself is smaller than this in magnitude.
  double gap = 0;

  std::optional<Scaled> operator()(double x) const;
  /// What f is given for the eigenvalue x.
  double argument(double x) const;
  /// F at one of its singular points, where the argument of f must not be rounded.
  std::optional<Scaled> at_singularity(double x) const;
  /// The poles, jumps and ends of the domain that are known. `resolution` is that of an eigenvalue.
  std::vector<double> singular_points(double resolution) const;
  /// Whether f's DerivativeSigns hold for all eigenvalues in the range.
  bool has_signs_on(const Interval& range) const;
};

/// Points of the range at which F shows all that it does: a grid that crowds towards the ends, zero
/// and the singular points. For a function of the caller's it also has the steps, peaks and poles
/// that a finer search finds.
std::vector<double> test_points(const RealFunction& f, const Interval& range, double resolution);

/// Remembers test_points(), whose search may call the caller's function 10⁵ times.
class TestPoints {
 public:
  /// Those of a range that was not much wider serve again.
  std::vector<double> of(const RealFunction& f, const Interval& range, double resolution);

 private:
  struct Found {
    const ScalarFunction* f;
    double time;
    Interval range;
    std::vector<double> points;
  };
  std::vector<Found> found_;
};

}  // namespace diaulos::dense
