#include "dense/functions/contour.hpp"

#include <algorithm>
#include <cmath>

#include "dense/hessenberg/field_of_values.hpp"
#include "dense/hessenberg/schur.hpp"
#include "dense/hessenberg/shifted_solve.hpp"
#include "dense/scaled_vector.hpp"

namespace diaulos::dense {
namespace {

constexpr Complex imaginary_unit{0, 1};

/// The step on the open contours. An eigenvalue at the angle φ from the contour leaves the rule
/// with half the nodes an error of about exp(−πφ / (2 · step)), which is 10⁻¹⁸ at a right angle.
constexpr double open_step = 0.06;
/// Open contours end this many times ‖H‖ from zero.
constexpr double open_reach = 1e8;

/// The rule with half the nodes has an error of exp(−this) on an ellipse, if f is analytic as far
/// outside it as the spectrum lies inside.
constexpr double ellipse_decay = 34;
/// A contour must give f at the eigenvalues to this share of the size of its terms.
constexpr double reproduction = 1e-11;

double alternating(int j) {
  return j % 2 == 0 ? -1 : 1;
}

/// The rule's weight at node j of a half contour that starts on the real axis.
double halved_at_start(int j) {
  return j == 0 ? 0.5 : 1;
}

/// The last term of an open contour stands for those that were left out.
Contour with_open_end(Contour contour) {
  contour.nodes.back().check = 1 / open_step;
  return contour;
}

bool is_finite(Complex z) {
  return std::isfinite(z.real()) && std::isfinite(z.imag());
}

/// The ellipse confocal with `base` whose capacity is `widening` times as large.
std::optional<Contour> widened(const Ellipse& base, double widening, const ComplexFunction& f) {
  const double out = base.capacity() * widening;
  const double in = base.capacity() * base.flatness() / widening;
  const Ellipse path{base.centre, out + in, out - in};
  const int half = 2 * static_cast<int>(std::ceil(ellipse_decay / std::log(widening) / 2));
  Contour contour{{}, [path](Complex z) { return path.radius_of(z) < 1; }, true};
  for (int j = 0; j <= half; ++j) {
    const Complex w = std::polar(1.0, pi * j / half);
    const Complex point = base.centre + out * w + in / w;
    const Complex speed = out * w - in / w;
    const Complex weight = f(point) * speed * (halved_at_start(j % half) / half);
    if (!is_finite(weight)) return std::nullopt;
    contour.nodes.push_back({point, weight, alternating(j), std::abs(speed) * (1 - 1 / widening)});
  }
  return contour;
}

/// Fails if the contour has a singularity of f inside it, or too near outside.
bool reproduces(const Contour& contour, const ComplexFunction& f, const std::vector<Complex>& at) {
  return std::all_of(at.begin(), at.end(), [&](Complex z) {
    Complex sum = 0;
    double size = 0;
    for (const Contour::Node& node : contour.nodes) {
      const Complex term = node.weight / (node.point - z);
      sum += 0.5 * (term + std::conj(node.weight / (node.point - std::conj(z))));
      size += std::abs(term);
    }
    return std::abs(sum - f(z)) <= reproduction * size;
  });
}

double size_of_terms(const Contour& contour, const ShiftedSolver& solver) {
  constexpr std::size_t samples = 32;
  const std::size_t stride = contour.nodes.size() / samples + 1;
  double size = 0;
  for (std::size_t j = 0; j < contour.nodes.size(); j += stride) {
    const Contour::Node& node = contour.nodes[j];
    size += stride * std::abs(node.weight) * norm(solver.solve(node.point));
  }
  return size;
}

}  // namespace

// ζ(u) = r (1 + i sinh u)². Its nodes are evenly spread in log |ζ|.
std::optional<Contour> parabola_around_cut(const Matrix& h, const ComplexFunction& f,
                                           bool strong_pole) {
  const double size = h.one_norm();
  double root = std::sqrt(eigenvalue_resolution * size);
  if (strong_pole) {
    // The terms near zero would cancel, so pass it as far off as the spectrum allows.
    root = HUGE_VAL;
    for (const Complex z : eigenvalues(h)) root = std::min(root, std::sqrt(z).real() / 4);
  }
  if (!(root > 0)) return std::nullopt;
  Contour contour{{}, [root](Complex z) { return std::sqrt(z).real() > root; }, strong_pole};
  for (int j = 0; j == 0 || std::abs(contour.nodes.back().point) < open_reach * size; ++j) {
    const Complex w = root * Complex(1, std::sinh(j * open_step));
    const Complex speed = 2.0 * w * root * imaginary_unit * std::cosh(j * open_step);
    const Complex weight =
        imaginary_unit * f(w * w) * speed * (halved_at_start(j) * open_step / pi);
    if (!is_finite(weight)) return std::nullopt;
    contour.nodes.push_back({w * w, weight, alternating(j), std::norm(w) / 4});
  }
  return with_open_end(contour);
}

// sign z = (1 / π) ∫ ds / (z − is), with s = r sinh u.
Contour imaginary_axis(const Matrix& h) {
  const double r = eigenvalue_resolution * h.one_norm();
  const double last = std::asinh(open_reach / eigenvalue_resolution);
  Contour contour;
  for (int j = 0; j * open_step < last; ++j) {
    const double speed = r * std::cosh(j * open_step);
    contour.nodes.push_back({imaginary_unit * r * std::sinh(j * open_step),
                             -2 * speed * halved_at_start(j) * open_step / pi, alternating(j),
                             speed / 4});
  }
  return with_open_end(contour);
}

Contour pole_at_one(const Matrix& h) {
  return {{{1, 1, 0, eigenvalue_resolution * h.one_norm()}}};
}

std::optional<Contour> best_ellipse(const Matrix& h, const ComplexFunction& f) {
  const std::vector<Complex> values = eigenvalues(h);
  const ShiftedSolver solver(h);
  std::optional<Contour> best;
  double least = HUGE_VAL;
  // Around the field of values the resolvent is small. The spectrum alone leaves f more room.
  for (const Box& box : {field_of_values(h), bounding_box(values)}) {
    const Ellipse base = box.inscribed().widened_to_hold(values);
    for (const double widening : {3.0, 1.7, 1.3, 1.12, 1.05, 1.02, 1.007}) {
      const std::optional<Contour> contour = widened(base, widening, f);
      if (!contour || !reproduces(*contour, f, values)) continue;
      // A narrower ellipse has more nodes and less room for later Ritz values, so it must pay.
      constexpr double worthwhile = 0.25;
      const double size = size_of_terms(*contour, solver);
      if (!(size < worthwhile * least)) break;
      least = size;
      best = contour;
    }
  }
  return best;
}

}  // namespace diaulos::dense
