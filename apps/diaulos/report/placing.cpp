#include "report/placing.hpp"

#include <algorithm>
#include <cmath>
#include <diaulos/core/hash.hpp>

namespace diaulos::cli {
namespace {

using Neighbours = std::vector<std::vector<std::size_t>>;

struct Spring {
  std::uint32_t first;
  std::uint32_t second;
  float length;  ///< 0 if no path joins the two.
};

std::vector<Spring> springs_of(const Neighbours& neighbours) {
  std::vector<Spring> springs;
  const auto count = static_cast<std::uint32_t>(neighbours.size());
  for (std::uint32_t start = 0; start < count; ++start) {
    std::vector<float> distances(count);
    std::vector<std::size_t> queue{start};
    for (std::size_t next = 0; next < queue.size(); ++next) {
      for (const auto other : neighbours[queue[next]]) {
        if (other == start || distances[other] > 0) continue;
        distances[other] = distances[queue[next]] + 1;
        queue.push_back(other);
      }
    }
    for (auto other = start + 1; other < count; ++other)
      springs.push_back({start, other, distances[other]});
  }
  return springs;
}

/// Stochastic descent on the stress Σ (‖p_i − p_j‖ − d_ij)² / d_ij², one pair at a time.
std::vector<Point> by_stress(const Neighbours& neighbours) {
  constexpr int rounds = 30;
  constexpr double last_step = 0.05;
  // Separate components only push each other this far apart.
  constexpr double gap = 2;
  auto springs = springs_of(neighbours);
  double longest = gap;
  for (const Spring& spring : springs) longest = std::max<double>(longest, spring.length);
  std::vector<Point> points;
  for (std::size_t k = 0; k < neighbours.size(); ++k)
    points.push_back({unit_interval(mix(1, k)), unit_interval(mix(2, k))});
  for (int round = 0; round < rounds; ++round) {
    for (auto k = springs.size(); k > 1; --k) std::swap(springs[k - 1], springs[mix(round, k) % k]);
    const double step =
        longest * longest * std::pow(last_step / (longest * longest), round / (rounds - 1.0));
    for (const auto& [first, second, path] : springs) {
      Point& a = points[first];
      Point& b = points[second];
      const Point apart{a.x - b.x, a.y - b.y};
      const double distance = std::sqrt(apart.x * apart.x + apart.y * apart.y) + 1e-9;
      if (path == 0 && distance > gap) continue;
      const double length = path > 0 ? path : gap;
      const double pull =
          std::min(1.0, step / (length * length)) * (distance - length) / (2 * distance);
      a = {a.x - pull * apart.x, a.y - pull * apart.y};
      b = {b.x + pull * apart.x, b.y + pull * apart.y};
    }
  }
  return points;
}

std::optional<Point> middle_of(const Places& places, const std::vector<std::size_t>& nodes) {
  Point sum;
  double count = 0;
  for (const auto node : nodes) {
    if (const auto& place = places[node]) {
      sum = {sum.x + place->x, sum.y + place->y};
      ++count;
    }
  }
  return count > 0 ? std::optional(Point{sum.x / count, sum.y / count}) : std::nullopt;
}

}  // namespace

std::vector<Point> place_nodes(Places given, const Links& links) {
  Neighbours neighbours(given.size());
  for (const auto& [first, second] : links) {
    neighbours[first].push_back(second);
    neighbours[second].push_back(first);
  }
  std::vector<std::size_t> all;
  for (auto& place : given) {
    if (place && !std::isfinite(place->x + place->y)) place.reset();
    all.push_back(all.size());
  }
  const auto centre = middle_of(given, all);
  if (!centre) return by_stress(neighbours);

  for (bool grew = true; std::exchange(grew, false);) {
    for (const auto node : all) {
      if (!given[node] && (given[node] = middle_of(given, neighbours[node]))) grew = true;
    }
  }
  std::vector<Point> points;
  points.reserve(given.size());
  for (const auto& place : given) points.push_back(place.value_or(*centre));
  return points;
}

}  // namespace diaulos::cli
