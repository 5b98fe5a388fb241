// Problems whose references reduce to those of one real matrix: a pencil by the root of its mass
// matrix, and a complex matrix by its real form.
#include <algorithm>
#include <cmath>

#include "campaign/structured.hpp"

namespace diaulos::campaign {
namespace {

constexpr Real one_rounding = 0x1p-52L;

Dense in_doubles(Dense a) {
  for (Real& entry : a.entries) entry = static_cast<double>(entry);
  return a;
}

Dense of_eigenvalues(const Eigensystem& system, const std::function<Real(Real)>& f) {
  Dense left = system.vectors;
  for (int j = 0; j < left.columns; ++j) {
    const Real value = f(system.values[j]);
    for (int i = 0; i < left.rows; ++i) left(i, j) *= value;
  }
  return left * transposed(system.vectors);
}

/// Stiffness and mass of linear elements on a graded line, with a drift.
std::pair<Dense, Dense> elements(Random& random, int n, double drift) {
  Dense k(n + 2, n + 2), m(n + 2, n + 2), inner_k(n, n), inner_m(n, n);
  const double grading = random.uniform(1, 2.5);
  for (int e = 0; e <= n; ++e) {
    const Real h = std::pow((e + 1.0) / (n + 1), grading) - std::pow(1.0 * e / (n + 1), grading);
    for (const int i : {e, e + 1}) {
      for (const int j : {e, e + 1}) {
        k(i, j) += (i == j ? 1 : -1) / h + drift * (j - i);
        m(i, j) += h / (i == j ? 3 : 6);
      }
    }
  }
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) inner_k(i, j) = k(i + 1, j + 1), inner_m(i, j) = m(i + 1, j + 1);
  }
  return {in_doubles(inner_k), in_doubles(inner_m)};
}

/// ρ ↦ −i [H, ρ] + LρLᵀ − ½ {LᵀL, ρ} for a real H and L, as its real and imaginary part.
std::pair<Dense, Dense> lindblad(Random& random, int levels) {
  const Dense noise = random.matrix(levels, levels), h = combined(1, noise, 1, transposed(noise));
  const Dense l = scaled(random.decades(-2, 0), random.matrix(levels, levels)),
              loss = transposed(l) * l;
  Dense real(levels * levels, levels * levels), imaginary = real;
  for (int row = 0; row < real.rows; ++row) {
    for (int column = 0; column < real.rows; ++column) {
      const int i = row / levels, j = row % levels, k = column / levels, m = column % levels;
      real(row, column) =
          l(i, k) * l(j, m) - (j == m ? loss(i, k) : 0) / 2 - (i == k ? loss(m, j) : 0) / 2;
      imaginary(row, column) = (i == k ? h(m, j) : 0) - (j == m ? h(i, k) : 0);
    }
  }
  return {real, imaginary};
}

Column doubles(Random& random, int n) {
  Column b = random.column(n);
  for (Real& entry : b) entry = static_cast<double>(entry);
  return b;
}

}  // namespace

StructuredProblem draw_pencil(Random& random) {
  const int n = 5 + random.below(40);
  const double drift = random.chance(0.25) ? random.uniform(0, 5) : 0;
  auto [k, m] = elements(random, n, drift);
  if (random.chance(0.2)) {
    const Dense root = random.matrix(n, n);
    m = in_doubles(combined(0.1 / n / n, root * transposed(root), random.decades(-5, 0) / n,
                            Dense::identity(n)));
  }
  TestFunction f = phi_function(random.below(3));
  double t = -random.decades(-4, 0);
  for (const bool is_other = drift == 0 && random.chance(0.5);
       is_other && f.needs != Needs::positive; t = std::abs(t))
    f = draw_function(random);

  const Dense root = of_eigenvalues(eigensystem(m), [](Real x) { return 1 / std::sqrt(x); });
  const Dense inner = scaled(t, root * k * root);
  const Dense whole =
      root * (drift == 0 ? of_eigenvalues(eigensystem(inner), f.value) : f.of_matrix(inner)) *
      inverse(root);
  const Column b = doubles(random, n);
  Problem p{Call::apply, FunctionKind::standard, f, {}, {b}, random.chance(0.2), {whole * b}};
  p.sensitivity = one_rounding * (1 + norm(inner) * std::max(1.0L, norm(inverse(inner)))) *
                  norm(whole) * norm(b) / norm(p.expected[0]);
  p.mass = m;
  p.options.tolerance = std::pow(10, -3 - random.below(8));
  p.options.times = {t};
  if (random.chance(0.2)) p.options.solver.kind = ShiftedSolves::Kind::iterative;
  return {drift == 0 ? "pencil" : "pencil with a drift", {k}, p};
}

StructuredProblem draw_complex(Random& random) {
  const int kind = random.below(3);
  const int levels = 2 + random.below(4), n = kind == 0 ? levels * levels : 3 + random.below(22);
  const Dense first = random.matrix(n, n), second = random.matrix(n, n);
  auto [real, imaginary] =
      kind == 0 ? lindblad(random, levels)
                : std::pair(combined(1, first, kind == 1 ? 1 : 0, transposed(first)),
                            combined(1, second, kind == 1 ? -1 : 0, transposed(second)));
  real =
      in_doubles(kind == 0 ? real : combined(1, real, random.uniform(-20, 20), Dense::identity(n)));
  imaginary = in_doubles(imaginary);

  Problem p{Call::complex,
            FunctionKind::standard,
            phi_function(random.chance(0.7) ? 0 : 1),
            {},
            {doubles(random, n), doubles(random, n)},
            random.chance(0.3)};
  p.imaginary = imaginary;
  const bool oscillates = kind == 1 && random.chance(0.7);
  p.direction = oscillates  ? std::complex<double>(0, -1)
                : kind == 0 ? 1
                            : std::polar(1.0, random.uniform(0, 6.28));
  p.options.times = {random.decades(-2, oscillates || kind == 0 ? 1.5 : 0)};
  p.options.tolerance = std::pow(10, -3 - random.below(9));
  const std::complex<Real> t = p.direction * p.options.times[0];
  Dense form(2 * n, 2 * n);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      const std::complex<Real> entry = t * std::complex<Real>(real(i, j), imaginary(i, j));
      form(i, j) = form(n + i, n + j) = entry.real();
      form(i, n + j) = -(form(n + i, j) = entry.imag());
    }
  }
  Column b = p.b[0];
  b.insert(b.end(), p.b[1].begin(), p.b[1].end());
  const Dense whole = p.function.of_matrix(form);
  p.expected = {whole * b};
  p.sensitivity = one_rounding * (1 + norm(form)) * norm(whole) * norm(b) / norm(p.expected[0]);
  const char* names[] = {"Lindblad", "Hermitian", "complex"};
  return {names[kind], {real}, p};
}

}  // namespace diaulos::campaign
