#include "centrality/gradients/symmetric_exponential.hpp"

#include <algorithm>
#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/dense/decompositions.hpp>
#include <diaulos/krylov/basis.hpp>
#include <diaulos/krylov/local_vector.hpp>
#include <diaulos/krylov/svd.hpp>

#include "centrality/series/logarithms.hpp"
#include "graph/matrix/node_order_operator.hpp"
#include "krylov/first_rank.hpp"

namespace diaulos {
namespace {

/// The singular triplets are first this few, and then this many times more, up to the last.
constexpr int fewest_triplets = 2;
constexpr int triplet_growth = 4;
constexpr int most_triplets = 32;

/// The columns are summed in this many rounds, between which the ranks meet.
constexpr int rounds_of_columns = 16;

/// The matrix of a graph that one rank holds whole, and the columns of its exponential.
class LocalColumns {
 public:
  LocalColumns(const Graph& graph, double beta)
      : starts_(graph.nodes() + 1), sums_(graph.nodes()), next_(graph.nodes()) {
    graph.for_each_local_edge([&](const Edge& edge, double weight) {
      entries_.push_back({edge, beta * weight});
    });
    entries_ = graph.comm().gather_all(entries_);
    std::sort(entries_.begin(), entries_.end(),
              [](const Entry& a, const Entry& b) { return a.edge < b.edge; });
    for (const Entry& entry : entries_) ++starts_[entry.edge.source + 1];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  }

  /// Shows `visit` each entry of a column that the walks reach. An entry of a term goes no further
  /// if it is below `negligible` times the largest sum. Returns that sum.
  template <class Visit>
  double sum(NodeId column, double negligible, const Visit& visit) {
    constexpr double rounding = 1e-17;
    term_ = {{column, 1}};
    reached_ = {column};
    double peak = sums_[column] = 1;
    for (int k = 1; !term_.empty(); ++k) {
      touched_.clear();
      for (const auto& [node, value] : term_) {
        work_ += starts_[node + 1] - starts_[node];
        for (auto e = starts_[node]; e < starts_[node + 1]; ++e) {
          const NodeId target = entries_[e].edge.target;
          if (next_[target] == 0) touched_.push_back(target);
          next_[target] += entries_[e].weight * value;
        }
      }
      term_.clear();
      for (const NodeId node : touched_) {
        const double value = std::exchange(next_[node], 0) / k;
        if (sums_[node] == 0 && value > 0) reached_.push_back(node);
        peak = std::max(peak, sums_[node] += value);
        if (value > std::max(negligible * peak, rounding * sums_[node]))
          term_.emplace_back(node, value);
      }
      if (!std::isfinite(peak))
        throw InvalidArgument("the entries of exp(A) overflow; choose a smaller --beta");
    }
    for (const NodeId node : reached_) visit(node, std::exchange(sums_[node], 0), peak);
    return peak;
  }

  /// How many entries the sums have visited.
  std::int64_t work() const { return static_cast<std::int64_t>(work_); }

 private:
  struct Entry {
    Edge edge;
    double weight;
  };

  std::vector<Entry> entries_;
  std::vector<std::size_t> starts_;
  std::vector<double> sums_;  ///< Both are zero between columns.
  std::vector<double> next_;
  std::vector<std::pair<NodeId, double>> term_;
  std::vector<NodeId> touched_;
  std::vector<NodeId> reached_;
  std::size_t work_ = 0;
};

/// The eigenpairs of A in the span of both sides' singular vectors, which is invariant: it has the
/// eigenvectors of σ and of −σ.
SymmetricExponential in_span(const LinearMap& a, const LocalTriplets& triplets, double beta,
                             double error, ProductBudget& budget) {
  Basis basis(a.comm(), a.local_size(Side::left));
  for (const Side side : both_sides) {
    for (const LocalVector& vector : triplets.vectors[side]) {
      const double rest = basis.orthogonalise(vector, basis.size()).remainder;
      if (rest < std::max(1e-4, 10 * error)) continue;
      assign_scaled(vector, 1 / rest, vector);
      basis.append(vector);
    }
  }
  const int order = basis.size();
  const auto work = uninitialized("diaulos::centrality::mode", basis.length());
  dense::Eigenpairs pairs{std::vector<double>(order), dense::Matrix(order, order)};
  for (int c = 0; c < order; ++c) {
    a.multiply(Side::left, basis.column(c), work);
    budget.charge();
    std::copy_n(basis.inner_products(work, order).begin(), order, &pairs.vectors(0, c));
  }
  solve_on_first_rank(a.comm(), {pairs.values, pairs.vectors},
                      [&] { pairs = dense::symmetric_eigenpairs(pairs.vectors); });

  SymmetricExponential result{0, error, {}};
  const double top = beta * pairs.values.back();
  result.matrix = {{}, Scaled::from_log(top), 3 * error, error};
  for (int r = order; r-- > 0;) {
    const double share = std::exp(beta * pairs.values[r] - top);
    result.trace = result.trace + result.matrix.scale * share;
    if (share < error && r + 1 < order) continue;
    basis.combine((std::sqrt(share) * pairs.vectors).column(r), work);
    for (const Side side : both_sides) result.matrix.factors[side].push_back(to_host(work));
  }
  return result;
}

}  // namespace

bool acts_symmetrically(const Graph& graph) {
  const NodeOrderOperator a(graph);
  const auto x = filled("diaulos::centrality::probe", a.local_size(Side::left), 0.0);
  const PerSide<LocalVector> products{copy_of(x), copy_of(x)};
  fill_random(a, Side::left, 1, x);
  for (const Side side : both_sides) a.multiply(side, x, products[side]);
  const double size = norm(a.comm(), products.left);
  return add_scaled_and_norm(a.comm(), products.left, -1, products.right) <= 1e-13 * size;
}

std::optional<SymmetricExponential> exponential_by_eigenpairs(const Graph& graph, double beta,
                                                              double accuracy,
                                                              ProductBudget& budget) {
  const NodeOrderOperator a(graph);
  const auto nodes = static_cast<double>(graph.nodes());
  const double needed_gap = std::log(nodes / accuracy) / beta;
  // The vectors' errors are the residuals over the gap, which is at least 1 / β where it matters.
  SvdOptions options;
  options.tolerance = std::max(accuracy / std::max(1.0, beta * needed_gap * 10), 1e-14);
  options.max_products = budget.left();
  options.recompute_residuals = false;

  // No eigenvalue is above the largest row sum.
  const auto sums = filled("diaulos::centrality::sums", a.local_size(Side::left), 0.0);
  a.multiply(Side::left, filled("diaulos::centrality::ones", sums.size(), 1.0), sums);
  double largest = 0;
  for (const double sum : to_host(sums)) largest = std::max(largest, sum);
  largest = a.comm().max(largest);

  for (int count = fewest_triplets;
       largest > needed_gap && count <= most_triplets && 2 * count < graph.nodes();
       count *= triplet_growth) {
    const auto triplets = leading_triplets(a, count, options);
    budget.charge(triplets.report.products);
    largest = triplets.values.front();
    if (largest - triplets.values.back() < needed_gap) continue;
    const double residual = *std::max_element(triplets.residuals.begin(), triplets.residuals.end());
    const double rest = nodes * std::exp(beta * (triplets.values.back() - largest));
    return in_span(a, triplets, beta, rest + residual + rounding_error(beta * largest), budget);
  }
  return std::nullopt;
}

std::optional<SymmetricExponential> exponential_by_columns(const Graph& graph, double beta,
                                                           double accuracy,
                                                           const ProgressCallback& progress,
                                                           ProductBudget& budget) {
  if (graph.edges() > most_edges_for_columns) return std::nullopt;
  // What is dropped at a few dozen nodes near a column's own, in each of a few terms, comes back.
  constexpr double dropped_share = 0.02;
  const Communicator& comm = graph.comm();
  LocalColumns columns(graph, beta);
  const auto nodes = graph.local_nodes();
  struct Entry {
    Edge edge;
    double value;
  };
  std::vector<Entry> entries;
  double trace = 0;
  double peak = 1;
  for (int round = 0; round < rounds_of_columns; ++round) {
    comm.agree([&] {
      for (std::size_t k = round; k < nodes.size(); k += rounds_of_columns) {
        const auto keep = [&](NodeId row, double value, double top) {
          if (row == nodes[k]) trace += value;
          if (row >= nodes[k] && value > accuracy * top)
            entries.push_back({{nodes[k], row}, value});
        };
        peak = std::max(peak, columns.sum(nodes[k], dropped_share * accuracy, keep));
      }
    });
    if (progress) progress({"columns", round + 1, rounds_of_columns});
  }

  budget.charge(comm.sum(columns.work()) / (graph.edges() + 1));
  peak = comm.max(peak);
  auto table = std::make_shared<EdgeTable<double>>();
  entries =
      comm.route(entries, [&](const Entry& entry) { return graph.layout().owner(entry.edge); });
  table->reserve(entries.size());
  for (const auto& [edge, value] : entries)
    table->at(edge) = (edge.source == edge.target ? 1 : 2) * value / peak;
  SymmetricExponential result{comm.sum(trace), accuracy, {{}, peak, accuracy, accuracy}};
  for (const Side side : both_sides) result.matrix.factors[side].emplace_back(nodes.size(), 0.0);
  result.matrix.listed = std::move(table);
  return result;
}

}  // namespace diaulos
