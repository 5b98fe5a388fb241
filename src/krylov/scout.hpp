#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "krylov/krylov_space.hpp"

namespace diaulos {

/// Guards against stopping too soon. From a vector that is zero in places, such as a unit vector
/// far from a graph's dense core, the approximations can settle before the Krylov space has reached
/// the eigenvalues that will dominate the result. A few steps from a random vector find those.
class Scout {
 public:
  using MakeSpace = std::function<std::unique_ptr<KrylovSpace>()>;

  /// `make_space` gives a space like the solver's, for vectors on `side`.
  Scout(const LinearMap& a, Side side, MakeSpace make_space)
      : a_(a), side_(side), make_space_(std::move(make_space)) {}

  /// For each t, the largest dense::unseen_part of `space`. Collective.
  std::vector<Scaled> unseen_parts(const KrylovSpace& space, const ScalarFunction& f,
                                   const std::vector<double>& times, int power);

  std::int64_t products() const { return products_; }

  /// The most steps that it takes, enough for an eigenvalue that stands well apart.
  static constexpr int steps = 10;

 private:
  void explore();

  const LinearMap& a_;
  Side side_;
  MakeSpace make_space_;
  std::vector<double> ends_;  ///< Of the spectrum's real parts, from within.
  std::int64_t products_ = 0;
};

}  // namespace diaulos
