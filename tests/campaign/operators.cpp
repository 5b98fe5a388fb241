#include "campaign/operators.hpp"

#include <algorithm>
#include <cmath>

namespace diaulos::campaign {
namespace {

Dense diagonal(const Column& values) {
  const int n = static_cast<int>(values.size());
  Dense a(n, n);
  for (int i = 0; i < n; ++i) a(i, i) = values[i];
  return a;
}

Dense toeplitz(int n, double below, double on, double above) {
  Dense a = diagonal(Column(n, on));
  for (int i = 1; i < n; ++i) {
    a(i, i - 1) = below;
    a(i - 1, i) = above;
  }
  return a;
}

Dense rounded(Dense a) {
  for (Real& entry : a.entries) entry = static_cast<double>(entry);
  return a;
}

/// Positive values of up to about 1, and the name of their pattern.
std::pair<std::string, Column> draw_spectrum(Random& random, int n) {
  const int pattern = random.below(4);
  const double span = random.uniform(1, 8);
  const double width = random.decades(-12, -2);
  Column values(n);
  for (int i = 0; i < n; ++i) {
    const double place = (i + 0.5) / n;
    const double choices[] = {0.02 + place, std::pow(10, -span * place),
                              std::pow(0.2, i % 4) * (1 + width * place),
                              i < 2 ? 1 - 0.4 * i : std::pow(10, -span) * (1 + place)};
    values[i] = choices[pattern];
  }
  const char* names[] = {"even", "graded", "clustered", "outliers"};
  return {names[pattern], values};
}

Dense adjacency(Random& random, int n, bool two_way) {
  Dense a(n, n);
  const int core = random.chance(0.5) ? n / 4 : n;  // The rest is a tail.
  const bool weighted = random.chance(0.3);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      const bool linked = i < core && j < core ? random.chance(4.0 / core) : std::abs(i - j) == 1;
      if (i == j || !linked) continue;
      a(i, j) = weighted ? (1 + random.below(64)) / 8.0 : 1;
      if (two_way) a(j, i) = a(i, j);
    }
  }
  return a;
}

Dense laplacian_of(const Dense& a) {
  return combined(1, diagonal(a * Column(a.rows, 1)), -1, a);
}

TestMatrix small_symmetric(Random& random, int n) {
  TestMatrix m{"", Dense(n, n), true};
  const int kind = random.below(6);
  if (kind == 0) {
    m.family = "graph";
    m.a = adjacency(random, n, true);
  } else if (kind == 1) {
    m.family = "graph Laplacian";
    m.a = laplacian_of(adjacency(random, n, true));
  } else {
    auto [name, values] = draw_spectrum(random, n);
    m.positive = kind > 2;
    m.off_axis = true;
    for (Real& value : values) value *= m.positive || random.chance(0.5) ? 1 : -1;
    const Dense q = random.orthogonal(n);
    const Dense a = q * diagonal(values) * transposed(q);
    m.family = (m.positive ? "definite, " : "indefinite, ") + name;
    m.a = rounded(combined(0.5, a, 0.5, transposed(a)));
  }
  m.diagonalised = {eigensystem(m.a)};
  return m;
}

/// Long enough for several chunks of a product, restarts and second passes, and known in closed
/// form.
TestMatrix long_banded(Random& random) {
  const int n = 260 + random.below(560);
  if (random.chance(0.3)) {
    const auto [name, values] = draw_spectrum(random, n);
    const Dense a = rounded(diagonal(values));
    return {"diagonal, " + name,
            a,
            true,
            true,
            true,
            false,
            {{{a * Column(n, 1), Dense::identity(n)}}}};
  }
  const double drift = random.chance(0.5) ? 0 : random.uniform(0, 4.0 / n);
  const double on = 2 + (random.chance(0.5) ? 0 : random.decades(-3, 0));
  const Dense a = toeplitz(n, -1 - drift, on, -1 + drift);
  Diagonalised form{{Column(n), Dense(n, n)}, Column(n)};
  Column sines(2 * n + 2);
  const Real angle = std::acos(-1.0L) / (n + 1);
  for (int i = 0; i < 2 * n + 2; ++i) sines[i] = std::sqrt(2.0L / (n + 1)) * std::sin(angle * i);
  for (int k = 0; k < n; ++k) {
    form.system.values[k] = on - 2 * std::sqrt(a(0, 1) * a(1, 0)) * std::cos(angle * (k + 1));
    form.scaling[k] = std::pow(a(1, 0) / a(0, 1), k / 2.0L);
    for (int i = 0; i < n; ++i) form.system.vectors(i, k) = sines[(i + 1) * (k + 1) % (2 * n + 2)];
  }
  return {drift == 0 ? "long diffusion" : "long drift", a, drift == 0, true, true, false, form};
}

TestMatrix rectangular(Random& random, int rows) {
  const int columns = std::max(2, rows + random.below(13) - 6);
  auto [name, values] = draw_spectrum(random, std::min(rows, columns));
  const bool deficient = random.chance(0.25);
  Dense middle(rows, columns);
  for (int i = 0; i < std::min(rows, columns); ++i)
    middle(i, i) = deficient && i % 3 == 2 ? 0 : values[i];
  TestMatrix m{(deficient ? "rank-deficient, " : "rectangular, ") + name,
               rounded(random.orthogonal(rows) * middle * random.orthogonal(columns))};
  if (random.chance(0.2)) m = {"digraph's singular values", adjacency(random, rows, false)};
  m.rectangular = true;
  Dense h(m.a.rows + m.a.columns, m.a.rows + m.a.columns);
  for (int i = 0; i < m.a.rows; ++i) {
    for (int j = 0; j < m.a.columns; ++j) h(i, rows + j) = h(rows + j, i) = m.a(i, j);
  }
  m.diagonalised = {eigensystem(h)};
  return m;
}

TestMatrix wave(int n) {
  const Dense stiffness = toeplitz(n, 1, -2, 1);
  Dense a(2 * n, 2 * n);
  for (int i = 0; i < n; ++i) {
    a(i, n + i) = 1.0 / 1024;
    for (int j = 0; j < n; ++j) a(n + i, j) = 1024 * stiffness(i, j);
  }
  return {"wave", a};
}

TestMatrix nonsymmetric(Random& random, int n) {
  const Dense noise = random.matrix(n, n);
  const auto [name, values] = draw_spectrum(random, n);
  switch (random.below(10)) {
    case 0:
      return {"skew", random.chance(0.5) ? toeplitz(n, -1, 0, 1)
                                         : rounded(combined(0.1, noise, -0.1, transposed(noise)))};
    case 1: {
      const double drift = random.decades(-2, 0.5);
      return {"convection", toeplitz(n, -1 - drift, 2, -1 + drift), false, true, true};
    }
    case 2:
      return {"Jordan block", toeplitz(n, 0, 1, random.uniform(0.1, 1.2)), false, true, true};
    case 3: {
      Dense a = toeplitz(n, -1, 1, 1);
      for (int i = 0; i + 3 < n; ++i) a(i, i + 2) = a(i, i + 3) = 1;
      return {"Grcar", a, false, true, true};
    }
    case 4: {
      Dense a = combined(0.5 / std::sqrt(n), noise, 1, Dense::identity(n));
      const double span = random.uniform(1, 8) / n;
      for (int i = 0; i < n; ++i) {
        for (int j = 0; j < n; ++j) a(i, j) *= std::pow(10, span * (j - i));
      }
      return {"badly scaled", rounded(a), false, true, true};
    }
    case 5:
      return wave(n / 2);
    case 6:
      return {"digraph", adjacency(random, n, false)};
    case 7:
      return {"digraph Laplacian", laplacian_of(adjacency(random, n, false))};
    default: {
      const bool positive = random.chance(0.7);
      Dense d = diagonal(values);
      for (int i = 0; i + 1 < n; i += 2) {
        if (!positive && i % 4 == 0) d(i, i) = -d(i, i);
        if (i % 6 != 2) continue;
        d(i + 1, i + 1) = d(i, i);
        d(i + 1, i) = -(d(i, i + 1) = d(i, i) * random.uniform(0, 2));
      }
      const Dense x =
          combined(random.uniform(0.1, 1.5) / std::sqrt(n), noise, 1, Dense::identity(n));
      return {"similar, " + name, rounded(x * d * inverse(x)), false, positive, true};
    }
  }
}

}  // namespace

TestMatrix draw_matrix(Random& random) {
  const int n = 4 + random.below(44);
  const double kind = random.uniform();
  if (kind < 0.28) return small_symmetric(random, n + random.below(24));
  if (kind < 0.40) return long_banded(random);
  if (kind < 0.60) return rectangular(random, n);
  return nonsymmetric(random, n);
}

}  // namespace diaulos::campaign
