#include "centrality/gradients/backtracking.hpp"

#include <algorithm>
#include <array>
#include <diaulos/dense/decompositions.hpp>

#include "centrality/series/logarithms.hpp"
#include "core/views.hpp"
#include "krylov/bipartite/divided_exponential.hpp"
#include "krylov/first_rank.hpp"

namespace diaulos {
namespace {

/// Closer points than this are merged in a second divided difference. Either way its relative error
/// is at most about 10⁻¹¹.
constexpr double closest_points = 1e-5;
constexpr double difference_error = 1e-10;

/// exp[a, b, c]
double second_divided_exponential(std::array<double, 3> points) {
  std::sort(points.begin(), points.end());
  const auto [low, middle, high] = points;
  if (high - low < closest_points) return std::exp((low + middle + high) / 3) / 2;
  return (divided_exponential(high, middle) - divided_exponential(middle, low)) / (high - low);
}

/// ∫∫ z(s) z(t)ᵀ over e^top, for z(s) = exp(sβT) e₁, in the rows and columns of one parity.
dense::Matrix double_integral(const dense::Eigenpairs& pairs, double beta, double top, int parity) {
  const auto order = static_cast<int>(pairs.values.size());
  dense::Matrix modes((order + 1 - parity) / 2, order);
  dense::Matrix differences(order, order);
  for (int k = 0; k < order; ++k) {
    for (int r = 0; r < modes.rows(); ++r)
      modes(r, k) = pairs.vectors(2 * r + parity, k) * pairs.vectors(0, k);
    for (int l = 0; l < order; ++l) {
      differences(k, l) = second_divided_exponential(
          {beta * pairs.values[k] - top, beta * pairs.values[l] - top, -top});
    }
  }
  return modes * differences * modes.transposed();
}

/// Adds `factor` times a lower bound on the diagonal of Q M Qᵀ, given the eigenpairs of M.
void add_diagonal(const Graph& graph, Side side, const Basis& basis, const dense::Eigenpairs& core,
                  double factor, double error, std::vector<double>& sums) {
  const double largest = std::max(core.values.back(), -core.values.front());
  const auto part = uninitialized("diaulos::edit::mode", graph.packed().local_size(side));
  for (int r = 0; r < static_cast<int>(core.values.size()); ++r) {
    if (std::abs(core.values[r]) <= error * largest) continue;
    basis.combine(core.vectors.column(r), part);
    const auto mode = unpacked(graph, side, part);
    for (std::size_t i = 0; i < sums.size(); ++i)
      sums[i] += factor * core.values[r] * mode[i] * mode[i];
  }
  // One error for each of the two factors x, and one for the modes that were left out.
  for (double& sum : sums) sum -= 3 * error * factor * largest;
}

}  // namespace

PerSide<std::vector<double>> backtracking_weights(const Graph& graph,
                                                  const BipartiteExponential& expansion,
                                                  double beta, const PerSide<Scaled>& slopes,
                                                  const Scaled& unit) {
  const auto nodes = graph.layout().local_count(graph.comm().rank(), graph.nodes());
  PerSide<std::vector<double>> weights{std::vector<double>(nodes), std::vector<double>(nodes)};
  for (const Side start : both_sides) {
    const GolubKahan& steps = expansion.factorisation(start);
    if (slopes[start] == 0 || steps.size() < 2) continue;
    const int order = steps.size();
    double top = 0;
    PerSide<dense::Eigenpairs> cores;
    for (const Side side : both_sides) {
      const int size = side == start ? (order + 1) / 2 : order / 2;
      cores[side] = {std::vector<double>(size), dense::Matrix(size, size)};
    }
    solve_on_first_rank(
        graph.comm(),
        {top, cores.left.values, cores.left.vectors, cores.right.values, cores.right.vectors}, [&] {
          const auto pairs = dense::eigenpairs(steps.projection(order));
          top = beta * pairs.values.back();
          for (const Side side : both_sides) {
            cores[side] = dense::symmetric_eigenpairs(
                double_integral(pairs, beta, top, side == start ? 0 : 1));
          }
        });
    const Scaled factor =
        slopes[start] * Scaled::from_log(top + 2 * std::log(beta * steps.start_norm())) / unit;
    for (const Side side : both_sides) {
      add_diagonal(graph, side, steps.basis(side), cores[side], factor.value(),
                   std::max(expansion.error(), difference_error), weights[side]);
    }
  }
  for (const Side side : both_sides) {
    for (double& weight : weights[side]) weight = std::max(weight, 0.0);
  }
  return weights;
}

}  // namespace diaulos
