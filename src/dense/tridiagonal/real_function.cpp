#include "dense/tridiagonal/real_function.hpp"

#include <algorithm>
#include <cmath>

#include "dense/functions/traits.hpp"

namespace diaulos::dense {
namespace {

/// The search for features takes this many values in each cell of the grid, and at each zoom.
constexpr int values_per_cell = 48;
/// A bend of no more than this share of the function's size may be its rounding.
constexpr double faintest_bend = 1e-13;

std::vector<double> graded_grid(const Interval& range, std::vector<double> centres,
                                double resolution) {
  constexpr int even_cells = 96;
  constexpr double ratio = 4;
  const double width = range.upper - range.lower;
  std::vector<double> points{range.upper};
  for (int i = 0; i < even_cells; ++i) points.push_back(range.lower + width * i / even_cells);
  centres.insert(centres.end(), {range.lower, range.upper, 0});
  std::sort(centres.begin(), centres.end());
  centres.erase(std::unique(centres.begin(), centres.end()), centres.end());
  for (const double centre : centres) {
    for (double step = 2 * resolution; step > 0 && step < width; step *= ratio) {
      for (const double x : {centre - step, centre + step}) {
        if (range.lower < x && x < range.upper) points.push_back(x);
      }
    }
  }
  std::sort(points.begin(), points.end());
  return points;
}

/// The place in a cell where F bends most.
struct Bend {
  Interval around;
  Scaled size;  ///< The second difference there.
  Scaled height;
  bool domain_ends = false;
};

Bend sharpest_bend(const RealFunction& f, const Interval& cell) {
  const double step = (cell.upper - cell.lower) / values_per_cell;
  Bend bend;
  std::optional<Scaled> before = f(cell.lower - step);
  std::optional<Scaled> at = f(cell.lower);
  for (int i = 0; i <= values_per_cell; ++i) {
    const double x = cell.lower + i * step;
    const std::optional<Scaled> after = f(x + step);
    if (at.has_value() != after.has_value()) return {{x, x + step}, 0, 0, true};
    if (before && at && after) {
      const Scaled size = magnitude(*before + *after - *at * 2);
      if (bend.size < size) bend = {{x - step, x + step}, size, magnitude(*at)};
    }
    before = at;
    at = after;
  }
  return bend;
}

/// Zooms in on the sharpest bend of a cell for as long as F is not smooth at that scale.
void add_feature(const RealFunction& f, const Interval& cell, double resolution,
                 std::vector<double>& points) {
  // One zoom makes the second difference of a smooth function 576 times smaller.
  constexpr double smooth_fall = 200;
  Bend bend = sharpest_bend(f, cell);
  while (bend.domain_ends || bend.height * faintest_bend < bend.size) {
    const auto [lower, upper] = bend.around;
    if (upper - lower < values_per_cell * resolution) break;
    const Bend closer = sharpest_bend(f, bend.around);
    const bool smooth = !closer.domain_ends && closer.size * smooth_fall < bend.size;
    points.push_back((lower + upper) / 2);
    if (smooth) break;
    points.insert(points.end(), {lower, upper, closer.around.lower, closer.around.upper});
    bend = closer;
  }
}

}  // namespace

double RealFunction::argument(double x) const {
  if (parity == Parity::even) return time * x * x;
  return parity == Parity::odd ? std::abs(time * x) : time * x;
}

std::optional<Scaled> RealFunction::operator()(double x) const {
  if (parity == Parity::odd && time * x == 0) return 0;
  const std::optional<Scaled> value = f(argument(x));
  return value && parity == Parity::odd && time * x < 0 ? -*value : value;
}

std::optional<Scaled> RealFunction::at_singularity(double x) const {
  return x == 0 ? (*this)(0) : f(f.singularity());
}

std::vector<double> RealFunction::singular_points(double resolution) const {
  if (time == 0) return {};
  std::vector<double> points;
  if (parity == Parity::odd) points.push_back(0);
  const double s = f.singularity();
  const double step = std::max(std::abs(argument(resolution)), unit_roundoff * std::abs(s));
  if (f(s) && f(s - step) && f(s + step)) return points;
  const double x = parity == Parity::even ? std::sqrt(s / time) : s / time;
  if (std::isnan(x) || (parity == Parity::odd && x == 0)) return points;
  points.push_back(x);
  if (parity != Parity::none && x != 0) points.push_back(-x);
  return points;
}

bool RealFunction::has_signs_on(const Interval& range) const {
  const DerivativeSigns& signs = f.derivative_signs();
  if (parity == Parity::odd || time == 0 || signs.even == 0) return false;
  const double first = argument(parity == Parity::even ? std::max(range.lower, 0.0) : range.lower);
  const double second = argument(range.upper);
  return std::min(first, second) >= signs.from && std::max(first, second) <= signs.to;
}

std::vector<double> test_points(const RealFunction& f, const Interval& range, double resolution) {
  const std::vector<double> grid = graded_grid(range, f.singular_points(resolution), resolution);
  std::vector<double> points = grid;
  for (std::size_t i = 1; f.f.traits().family == Family::own && i < grid.size(); ++i) {
    add_feature(f, {grid[i - 1], grid[i]}, resolution, points);
  }
  const auto outside = [&](double x) { return x < range.lower || x > range.upper; };
  points.erase(std::remove_if(points.begin(), points.end(), outside), points.end());
  return points;
}

std::vector<double> TestPoints::of(const RealFunction& f, const Interval& range,
                                   double resolution) {
  if (f.f.traits().family != Family::own) return test_points(f, range, resolution);
  constexpr double widest = 1.5;
  const auto serves = [&](const Found& old) {
    return old.f == &f.f && old.time == f.time && old.range.lower <= range.lower &&
           range.upper <= old.range.upper &&
           old.range.upper - old.range.lower <= widest * (range.upper - range.lower);
  };
  auto old = std::find_if(found_.begin(), found_.end(), serves);
  if (old == found_.end())
    old = found_.insert(old, {&f.f, f.time, range, test_points(f, range, resolution)});
  std::vector<double> points = graded_grid(range, {}, resolution);
  std::copy_if(old->points.begin(), old->points.end(), std::back_inserter(points),
               [&](double x) { return range.lower <= x && x <= range.upper; });
  return points;
}

}  // namespace diaulos::dense
