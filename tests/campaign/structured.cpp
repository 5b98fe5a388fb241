#include "campaign/structured.hpp"

#include <algorithm>
#include <cmath>

namespace diaulos::campaign {
namespace {

struct Factor {
  std::string family;
  Dense a;
  Column b;
  Column solution;
  /// By how much the solution magnifies a rounding of each entry of A and b.
  Real condition;
};

/// Few digits, so that the products and sums of the factors' data are exact.
Real short_number(Real x) {
  const int exponent = x == 0 ? 0 : std::ilogb(x) - 12;
  return std::ldexp(std::round(std::ldexp(x, -exponent)), exponent);
}

Column point_or_spread(Random& random, int n, bool positive) {
  Column b(n);
  if (random.chance(0.5)) {
    b[0] = 1;
    return b;
  }
  for (Real& entry : b) entry = short_number(random.uniform(positive ? 0 : -1, 1));
  return b;
}

Dense line(int n, Real below, Real on, Real above) {
  Dense a(n, n);
  for (int i = 0; i < n; ++i) {
    a(i, i) = on;
    if (i > 0) a(i, i - 1) = below, a(i - 1, i) = above;
  }
  return a;
}

/// Diffusion with a drift, a reaction or a wave.
Factor transport(Random& random, int n) {
  const Real scale = std::ldexp(1.0, random.below(9) - 2);
  const Real drift = random.chance(0.5) ? 0 : random.below(17) / 16.0;
  const bool waves = random.chance(0.15);
  const Dense a =
      waves ? line(n, -scale / 4, -0.25, scale / 4)
            : line(n, scale * (1 + drift), random.below(3) - 2 * scale, scale * (1 - drift));
  const Column b = point_or_spread(random, n, random.chance(0.5));
  const Dense whole = exponential(a);
  return {waves ? "wave" : "transport", a, b, whole * b,
          (1 + norm(a)) * norm(whole) * norm(b) / norm(whole * b)};
}

/// A source at the end of a path, far from the clique where the solution grows.
Factor lollipop(Random& random, int n) {
  Dense a = line(n, 1, 0, 1);
  const int path = n - 3 - random.below(std::min(n - 4, 12));
  const Real weight = 1 + random.below(600 / (n - path));
  for (int i = path; i < n; ++i) {
    for (int j = path; j < n; ++j) a(i, j) = i == j ? 0 : weight;
  }
  Column b(n), sum(n);
  b[0] = 1;
  Column term = b;
  for (int k = 1; k < 100 + 3 * norm(a); ++k) {
    sum = combined(1, sum, 1, term);
    term = combined(0, term, 1.0L / k, a * term);
  }
  return {"lollipop", a, b, sum, 1 + norm(a)};
}

/// Boundary values held by huge diagonal entries.
Factor penalty(Random& random, int n) {
  const Real scale = std::ldexp(1.0, random.below(6));
  Dense a = line(n, scale, -2 * scale, scale);
  a(0, 0) = a(n - 1, n - 1) = -std::ldexp(1.0, 20 + random.below(48));
  Column b(n);
  for (Real& entry : b) entry = short_number(random.uniform());
  // The interior feels a held point through its neighbour alone, to first order in scale / penalty.
  Dense inside = line(n - 2, scale, -2 * scale, scale);
  const Real leak = -scale / a(0, 0);
  inside(0, 0) += scale * leak;
  inside(n - 3, n - 3) += scale * leak;
  Column start(b.begin() + 1, b.end() - 1);
  start.front() += leak * b.front();
  start.back() += leak * b.back();
  Column y = exponential(inside) * start;
  y.insert(y.begin(), leak * y.front());
  y.push_back(leak * y.back());
  return {"penalty rows", a, b, y, 1 + 4 * scale + leak * leak * 0x1p60L};
}

/// A decay chain whose rates lie well apart, by Bateman's formula.
Factor chain(Random& random, int n) {
  Column rates(n);
  const double spacing = random.uniform(0.7, 30.0 / n + 0.7);
  for (int i = 0; i + 1 < n; ++i) rates[i] = short_number(std::pow(10, spacing * i - 2));
  for (int i = 1; i + 1 < n; ++i) std::swap(rates[i], rates[random.below(i + 1)]);
  Dense a(n, n);
  Column b(n), y(n);
  b[0] = 1;
  for (int k = 0; k < n; ++k) {
    a(k, k) = -rates[k];
    if (k > 0) a(k, k - 1) = rates[k - 1];
    for (int i = 0; i <= k; ++i) {
      Real term = std::exp(-rates[i]);
      for (int j = 0; j <= k; ++j)
        term *= (j < k ? rates[j] : 1) / (j == i ? 1 : rates[j] - rates[i]);
      y[k] += term;
    }
  }
  return {"chain", a, b, y, 10};
}

Column kronecker(const Column& x, const Column& y) {
  Column product;
  for (const Real first : x) {
    for (const Real second : y) product.push_back(first * second);
  }
  return product;
}

}  // namespace

StructuredProblem draw_structured(Random& random) {
  StructuredProblem drawn{"",
                          {},
                          {Call::apply,
                           FunctionKind::standard,
                           phi_function(0),
                           {},
                           {{1}},
                           random.chance(0.3),
                           {{1}},
                           0x1p-52L}};
  Problem& p = drawn.problem;
  const double kind = random.uniform();
  // The sum of a huge diagonal entry and another would be rounded.
  for (int k = kind < 0.4 ? 1 : 1 + random.below(3); k > 0; --k) {
    const int n = 8 + random.below(39);
    const Factor factor = kind < 0.2             ? penalty(random, n + random.below(100))
                          : kind < 0.4           ? chain(random, n / 2)
                          : kind < 0.6 && k == 1 ? lollipop(random, n)
                                                 : transport(random, n);
    drawn.family += (drawn.family.empty() ? "" : " + ") + factor.family;
    drawn.factors.push_back(factor.a);
    p.b[0] = kronecker(p.b[0], factor.b);
    p.expected[0] = kronecker(p.expected[0], factor.solution);
    p.sensitivity *= factor.condition;
  }
  p.options.tolerance = std::pow(10, -3 - random.below(8));
  p.options.allow_scaling = true;
  // Without the entries, nothing tells a tiny share of a growing mode from rounding.
  p.may_give_up = p.hides_entries && kind >= 0.4 && kind < 0.6;
  return drawn;
}

}  // namespace diaulos::campaign
