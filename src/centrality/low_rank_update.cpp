#include "centrality/low_rank_update.hpp"

#include <diaulos/dense/decompositions.hpp>
#include <diaulos/krylov/basis.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "centrality/logarithms.hpp"
#include "graph/node_values.hpp"
#include "graph/unpacked_map.hpp"

namespace diaulos {
namespace {

constexpr int most_vectors = 60;

/// A product that orthogonalisation shrinks by this much has nothing new in it.
constexpr double breakdown = 1e-13;

/// Grows U from e_i and V from e_j: U gets A v for each v of V, and V gets Aᵀu for each u.
class Projection {
 public:
  Projection(const Graph& graph, const Edge& edge)
      : a_(graph),
        bases_{Basis(graph.comm(), a_.local_size(Side::left)),
               Basis(graph.comm(), a_.local_size(Side::right))},
        ones_(filled("diaulos::centrality::ones", a_.local_size(Side::left), 1.0)),
        h_(most_vectors + 2, most_vectors + 2) {
    for (const Side side : both_sides) {
      const auto place = graph.layout().place(side == Side::left ? edge.source : edge.target);
      const LocalVector unit = bases_[side].append();
      Kokkos::deep_copy(unit, 0.0);
      if (place.rank == graph.comm().rank()) Kokkos::deep_copy(slice(unit, place.index, 1), 1.0);
      sums_[side].push_back(1);
    }
  }

  bool exhausted() const {
    return used_.left == bases_.left.size() && used_.right == bases_.right.size();
  }
  int products() const { return used_.left + used_.right; }

  void grow() {
    for (const Side from : both_sides) {
      if (used_[from] == bases_[from].size()) continue;
      const Side to = opposite(from);
      const int source = used_[from]++;
      const int count = bases_[to].size();
      const LocalVector w = bases_[to].append();
      a_.multiply(to, bases_[from].column(source), w);
      auto [coefficients, remainder] = bases_[to].orthogonalise(w, count);
      if (remainder > breakdown * dense::norm(coefficients)) {
        assign_scaled(w, 1 / remainder, w);
        sums_[to].push_back(dot(a_.comm(), w, ones_));
        coefficients.push_back(remainder);
      } else {
        bases_[to].truncate(count);
      }
      for (int k = 0; k < static_cast<int>(coefficients.size()); ++k) {
        (to == Side::left ? h_(k, source) : h_(source, k)) = coefficients[k];
      }
    }
  }

  /// Where a side's vectors begin in the projected bipartite matrix.
  int offset(Side side) const { return side == Side::left ? 0 : used_.left; }

  /// The eigenpairs of β[0 H; Hᵀ 0], with `amount` added to H(1, 1).
  dense::Eigenpairs modes(double beta, double amount) const {
    dense::Matrix b(products(), products());
    for (int r = 0; r < used_.left; ++r) {
      for (int c = 0; c < used_.right; ++c)
        b(used_.left + c, r) = beta * (h_(r, c) + (r + c == 0 ? amount : 0));
    }
    return dense::symmetric_eigenpairs(b);
  }

  /// The component along a mode of the ones on one side.
  double weight(const dense::Eigenpairs& pairs, int mode, Side side) const {
    double sum = 0;
    for (int k = 0; k < used_[side]; ++k)
      sum += sums_[side][k] * pairs.vectors(offset(side) + k, mode);
    return sum;
  }

 private:
  UnpackedMap a_;
  PerSide<Basis> bases_;
  LocalVector ones_;
  PerSide<std::vector<double>> sums_;
  PerSide<int> used_;  ///< How many vectors of each basis have been multiplied.
  dense::Matrix h_;
};

/// The projected change of one total by Duhamel's formula, or nothing if cancellation spoils it.
std::optional<Scaled> projected_change(const Projection& space, const dense::Eigenpairs& before,
                                       const dense::Eigenpairs& after, Side start,
                                       double tolerance) {
  const int i = space.offset(Side::left);
  const int j = space.offset(Side::right);
  const double top = std::max(before.values.back(), after.values.back());
  std::vector<double> weights;
  weights.reserve(space.products());
  for (int l = 0; l < space.products(); ++l) weights.push_back(space.weight(before, l, start));
  double sum = 0;
  double rounding = 0;
  for (int k = 0; k < space.products(); ++k) {
    const double weight = space.weight(after, k, start);
    for (int l = 0; l < space.products(); ++l) {
      const double factor =
          weight * weights[l] * divided_exponential(after.values[k] - top, before.values[l] - top);
      sum += factor * (after.vectors(i, k) * before.vectors(j, l) +
                       after.vectors(j, k) * before.vectors(i, l));
      rounding +=
          std::abs(factor) * (std::abs(before.vectors(i, l)) + std::abs(before.vectors(j, l)));
    }
  }
  if (!(100 * std::numeric_limits<double>::epsilon() * rounding < tolerance * sum))
    return std::nullopt;
  return Scaled::from_log(top) * sum;
}

/// Whether the space gives the true scores of the two nodes. Until it does, a distant dense core
/// may still be out of its sight, however settled the change looks.
bool reproduces(const Projection& space, const dense::Eigenpairs& modes,
                const PerSide<PerSide<double>>& logs, double tolerance) {
  for (const Side start : both_sides) {
    for (const Side side : both_sides) {
      if (logs[start][side] == log_of_zero) continue;
      double sum = 0;
      for (int k = 0; k < space.products(); ++k) {
        sum += std::exp(modes.values[k] - modes.values.back()) * space.weight(modes, k, start) *
               modes.vectors(space.offset(side), k);
      }
      if (!(std::abs(modes.values.back() + std::log(sum) - logs[start][side]) < tolerance))
        return false;
    }
  }
  return true;
}

}  // namespace

std::optional<Totals> low_rank_update(const Graph& graph, const WalkSums& sums, const Edge& edge,
                                      double amount, const ScoreOptions& options, Report& report) {
  PerSide<PerSide<double>> logs;
  for (const Side side : both_sides) {
    const std::vector<NodeId> node{side == Side::left ? edge.source : edge.target};
    logs[side][side] = values_at(graph, sums.even[side], node)[0];
    logs[opposite(side)][side] = values_at(graph, sums.odd[side], node)[0];
  }

  Projection space(graph, edge);
  std::optional<Totals> last;
  std::optional<Totals> result;
  const auto close = [&](const Scaled& a, const Scaled& b) {
    return std::abs((a / b).value() - 1) < options.tolerance / 4;
  };
  for (int step = 2; step <= most_vectors && !result; step += 2) {
    space.grow();
    space.grow();
    const auto before = space.modes(options.beta, 0);
    if (reproduces(space, before, logs, options.tolerance)) {
      const auto after = space.modes(options.beta, amount);
      const auto hub = projected_change(space, before, after, Side::left, options.tolerance);
      const auto authority = projected_change(space, before, after, Side::right, options.tolerance);
      if (!hub || !authority) break;
      const Totals change{*hub * (options.beta * amount), *authority * (options.beta * amount)};
      if (space.exhausted() ||
          (last && close(change.hub, last->hub) && close(change.authority, last->authority)))
        result = change;
      last = change;
    }
    if (space.exhausted()) break;
  }
  report.products += space.products();
  return result;
}

}  // namespace diaulos
