#include "campaign/problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace diaulos::campaign {
namespace {

using Kind = FunctionKind;

constexpr Real rounding = 0x1p-52L;

bool from_left(Kind kind) {
  return kind == Kind::generalized_transpose || kind == Kind::left_gram;
}

/// F b through the eigenvectors. With `errors`, the matrix first gets random errors of the size of
/// rounding, whose effect is taken to first order.
Column by_eigenvectors(const TestMatrix& m, Kind kind, const TestFunction& f, Real t, Column b,
                       Random* errors) {
  const auto& [system, scaling] = m.diagonalised.value();
  const int n = system.vectors.rows;
  Real radius = 0;
  for (const Real x : system.values) radius = std::max(radius, std::abs(x));
  const auto value = [&](Real x) -> Real {
    if (kind == Kind::standard) return f.value(t * x);
    // A function that needs a nonsingular Gram matrix meets only the other side's null space.
    const bool null = std::abs(x) < 1e-14 * radius;
    if (kind == Kind::left_gram || kind == Kind::right_gram)
      return null && f.needs != Needs::nothing ? 0 : f.value(t * x * x);
    return null ? 0 : (t * x < 0 ? -1 : 1) * f.value(std::abs(t * x));
  };
  if (m.rectangular) b.insert(from_left(kind) ? b.end() : b.begin(), n - b.size(), 0);
  for (std::size_t i = 0; i < scaling.size(); ++i) b[i] /= scaling[i];
  Column shares(n);
  for (int i = 0; i < n; ++i) {
    for (int k = 0; k < n; ++k) shares[k] += system.vectors(i, k) * b[i];
  }
  Column values(n);
  Column y(n);
  const Real noise = errors == nullptr ? 0 : rounding * radius;
  for (int i = 0; i < n; ++i) {
    values[i] = value(system.values[i] + noise);
    y[i] = values[i] * shares[i];
  }
  for (int i = 0; errors != nullptr && i < n; ++i) {
    for (int k = 0; k < n; ++k) {
      const Real gap = system.values[i] - system.values[k];
      if (std::abs(gap) <= noise) continue;
      y[i] += noise / std::sqrt(n / 3.0) * errors->uniform(-1, 1) * (values[i] - values[k]) / gap *
              shares[k];
    }
  }
  y = system.vectors * y;
  for (std::size_t i = 0; i < scaling.size(); ++i) y[i] *= scaling[i];
  if (!m.rectangular) return y;
  const bool to_left = kind == Kind::generalized || kind == Kind::left_gram;
  return to_left ? Column(y.begin(), y.begin() + m.a.rows) : Column(y.begin() + m.a.rows, y.end());
}

Column reference(const TestMatrix& m, const Problem& p, Real t, Random* errors) {
  Dense a = m.diagonalised ? Dense(0, 0) : m.a;
  if (errors != nullptr && a.rows > 0) {
    a = combined(1, a, rounding * norm(a) / std::sqrt(a.rows), errors->matrix(a.rows, a.rows));
  }
  const auto apply = [&](const TestFunction& f, Column b) {
    for (Real& entry : b) entry *= 1 + (errors == nullptr ? 0 : rounding * errors->uniform(-1, 1));
    return m.diagonalised ? by_eigenvectors(m, p.kind, f, t, b, errors)
                          : f.of_matrix(scaled(t, a)) * b;
  };
  if (p.call == Call::imaginary) {
    const TestFunction cosine = wave_function(0);
    const TestFunction sine = wave_function(1);
    Column real = apply(cosine, p.b[0]);
    Column imaginary = apply(sine, p.b[0]);
    if (p.b.size() == 2) {
      real = combined(1, real, -1, apply(sine, p.b[1]));
      imaginary = combined(1, imaginary, 1, apply(cosine, p.b[1]));
    }
    real.insert(real.end(), imaginary.begin(), imaginary.end());
    return real;
  }
  Column y = apply(p.function, p.b[0]);
  for (int k = 1; p.call == Call::phi_sum && k < static_cast<int>(p.b.size()); ++k) {
    y = combined(1, y, std::pow(t, k), apply(phi_function(k), p.b[k]));
  }
  if (p.call != Call::form) return y;
  Real form = 0;
  for (std::size_t i = 0; i < y.size(); ++i) form += p.b.back()[i] * y[i];
  return {form};
}

/// Random, constant, a unit vector, or near an eigenvector.
Column draw_vector(Random& random, const TestMatrix& m, Kind kind) {
  const int n = from_left(kind) ? m.a.rows : m.a.columns;
  Column b = random.column(n);
  const int pattern = random.below(6);
  if (pattern == 0) b.assign(n, 1);
  if (pattern == 1) {
    b.assign(n, 0);
    b[random.chance(0.5) ? n - 1 : random.below(n)] = 1;
  }
  if (pattern == 2 || pattern == 3) {
    Column mode = b;
    if (m.diagonalised) {
      const auto& [system, scaling] = *m.diagonalised;
      const int k = random.below(random.chance(0.5) ? std::min(n, 5) : system.vectors.rows);
      const int first = m.rectangular && !from_left(kind) ? m.a.rows : 0;
      for (int i = 0; i < n; ++i)
        mode[i] = system.vectors(first + i, k) * (scaling.empty() ? 1 : scaling[i]);
    } else {
      const Dense shifted = inverse(combined(1, m.a, -random.uniform(0, 2), Dense::identity(n)));
      for (int i = 0; i < 40; ++i)
        mode = combined(0, mode, 1 / norm(shifted * mode), shifted * mode);
    }
    b = combined(1, mode, random.decades(-17, -3), b);
  }
  for (Real& entry : b) entry = static_cast<double>(entry);
  return b;
}

double draw_time(Random& random, const TestMatrix& m, const Problem& p) {
  const std::string& name = p.function.f.name();
  const bool dissipative =
      (m.positive && m.family != "badly scaled") || m.family.find("Laplacian") != std::string::npos;
  const bool decays = p.call != Call::imaginary && (name == "exp" || name.rfind("phi", 0) == 0) &&
                      p.kind == Kind::standard;
  if (p.call == Call::shift_invert || (decays && dissipative && random.chance(0.7))) {
    return -random.decades(-1, m.diagonalised ? 5 : 2.5);
  }
  if (p.function.needs == Needs::positive) return random.decades(-1, 1);
  const double sign = random.chance(0.5) ? 1 : -1;
  return sign * (p.function.grows ? random.decades(-1.5, 2) : random.decades(-1, 0.5));
}

bool suits(const TestMatrix& m, const Problem& p) {
  if (!p.function.of_matrix && !m.symmetric && !m.rectangular) return false;
  if (m.rectangular) {
    const bool singular = m.family.rfind("rectangular", 0) != 0 ||
                          (from_left(p.kind) ? m.a.rows > m.a.columns : m.a.columns > m.a.rows);
    const bool gram = p.kind == Kind::left_gram || p.kind == Kind::right_gram;
    return !(gram && singular && p.function.needs != Needs::nothing);
  }
  if (p.call == Call::shift_invert) return m.positive && m.family != "Grcar";
  return p.function.needs == Needs::nothing ||
         (p.function.needs == Needs::positive ? m.positive : m.off_axis);
}

Problem draw_question(Random& random, const TestMatrix& m) {
  const double pick = random.uniform();
  Call call = pick < 0.15 ? Call::form : Call::apply;
  if (!m.rectangular && pick > 0.8)
    call = pick > 0.97 ? Call::shift_invert : pick > 0.89 ? Call::imaginary : Call::phi_sum;
  const auto kind = m.rectangular ? static_cast<Kind>(1 + random.below(4)) : Kind::standard;
  const bool any_function = call == Call::apply || call == Call::form;
  Problem p{call, kind, any_function ? draw_function(random) : phi_function(0),
            {},   {},   random.chance(0.4)};
  const int columns = call == Call::phi_sum     ? 2 + random.below(3)
                      : call == Call::imaginary ? 1 + random.below(2)
                                                : 1;
  for (int j = 0; j < columns; ++j) p.b.push_back(draw_vector(random, m, kind));
  if (call == Call::form) {
    const Kind other = kind == Kind::generalized             ? Kind::left_gram
                       : kind == Kind::generalized_transpose ? Kind::right_gram
                                                             : kind;
    if (other != kind || random.chance(0.4)) p.b.push_back(draw_vector(random, m, other));
  }
  p.options.tolerance = std::pow(10, -3 - random.below(10));
  p.options.times = {draw_time(random, m, p)};
  if (call != Call::form && random.chance(0.12))
    p.options.times.push_back(p.options.times[0] * random.uniform(0.1, 1));
  if (call != Call::form && random.chance(0.3)) p.options.max_basis = 4 + random.below(27);
  p.options.allow_scaling = true;
  return p;
}

}  // namespace

Problem draw_problem(Random& random, const TestMatrix& matrix) {
  while (true) {
    Problem p = draw_question(random, matrix);
    if (!suits(matrix, p)) continue;
    bool in_range = true;
    for (const double t : p.options.times) {
      const Column& y = p.expected.emplace_back(reference(matrix, p, t, nullptr));
      const Real size = norm(y);
      const Real limit = p.call == Call::shift_invert ? 1e200L : 1e2000L;
      in_range = in_range && size > 1 / limit && size < limit;
      const Real change = norm(combined(1, reference(matrix, p, t, &random), -1, y)) / size;
      p.sensitivity = std::isnan(change) ? 1 : std::max(p.sensitivity, change);
    }
    if (in_range) return p;
  }
}

std::string Problem::description() const {
  const char* calls[] = {"apply", "phi-sum", "imaginary", "shift-invert", "form", "complex"};
  return fmt::format("{} {}, kind {}, t {:.3g}, tolerance {:.0e}, basis {}{}, sensitivity {:.0e}",
                     calls[static_cast<int>(call)], function.f.name(), static_cast<int>(kind),
                     options.times[0], options.tolerance, options.max_basis,
                     hides_entries ? ", matrix-free" : "", static_cast<double>(sensitivity));
}

}  // namespace diaulos::campaign
