#include "edit/guarantee/floor.hpp"

#include <diaulos/krylov/local_vector.hpp>

#include "centrality/gradients/symmetric_exponential.hpp"
#include "edit/search/node_moves.hpp"
#include "graph/matrix/node_order_operator.hpp"
#include "krylov/svd/leading_pair.hpp"

namespace diaulos {
namespace {

constexpr double rough_residual = 1e-2;
/// Covers the rounding of sums over the whole graph.
constexpr double rounding_allowance = 1e-9;

struct TestVectors {
  PerSide<std::vector<double>> entries;
  double whole = 0;  ///< uᵀAv
  double taken = 0;  ///< The most that the removals can take from it.
};

void measure(Workspace& workspace, std::size_t budget, TestVectors& test) {
  const Graph& graph = workspace.original();
  const EditOptions& options = workspace.options();
  const auto u = to_device("diaulos::edit::test", test.entries.left);
  const auto product = copy_of(u);
  NodeOrderOperator(graph).multiply(Side::left,
                                    to_device("diaulos::edit::test", test.entries.right), product);
  ++workspace.report().products;
  test.whole = dot(graph.comm(), u, product);

  EdgeForm form{{{{test.entries.left}, {test.entries.right}}}, false, true};
  if (options.symmetric) form = form.two_way();
  if (workspace.of_nodes()) form = summed_at_nodes(graph, form);
  Candidates& candidates = workspace.candidates(Action::remove);
  test.taken = 0;
  for (const auto& entry : candidates.best(form, Keys(form, Order::highest, 0),
                                           {candidates, Order::highest, budget, {}}))
    test.taken += entry.key;
}

}  // namespace

SpectralFloor spectral_floor(Workspace& workspace, std::size_t budget) {
  const Graph& graph = workspace.graph();
  const Communicator& comm = graph.comm();
  const bool two_way = workspace.options().symmetric;
  const bool symmetric = acts_symmetrically(workspace.original());
  // A two-way pair is ranked by its mean weight, and one of its edges may weigh twice that.
  const double unevenness = two_way && graph.weighted() && !symmetric ? 2 : 1;
  const auto left_of = [](double whole, double taken) {
    return std::max(0.0, whole * (1 - rounding_allowance) - taken * (1 + rounding_allowance));
  };

  SpectralFloor floor;
  const std::vector<double> ones(graph.layout().local_count(comm.rank(), graph.nodes()), 1);
  TestVectors test{{ones, ones}};
  if (graph.weighted() || workspace.of_nodes()) {
    measure(workspace, budget, test);
    floor.weight = left_of(test.whole, test.taken);
  } else {
    floor.weight = left_of(static_cast<double>(workspace.original().edges()),
                           static_cast<double>(budget) * (two_way ? 2 : 1));
  }
  if (graph.edges() == 0) return floor;

  Workspace::Products products(workspace);
  const auto pair = leading_pair(graph.packed(), rough_residual, products);
  if (pair.value == 0) return floor;
  PerSide<std::vector<double>> singular;
  for (const Side side : both_sides) singular[side] = unpacked(graph, side, pair.vectors[side]);
  if (symmetric) {
    std::transform(singular.left.begin(), singular.left.end(), singular.right.begin(),
                   singular.left.begin(), std::plus<>());
    singular.right = singular.left;
  }

  // Flatter vectors give the removals less to aim at, and start from a lower uᵀAv.
  for (const bool flattened : {false, true}) {
    PerSide<double> peaks;
    for (const Side side : both_sides) {
      auto& x = test.entries[side] = singular[side];
      for (double& entry : x) entry = flattened ? std::sqrt(std::abs(entry)) : std::abs(entry);
      const double length =
          std::sqrt(comm.sum(std::inner_product(x.begin(), x.end(), x.begin(), 0.0)));
      for (double& entry : x) entry /= length;
      peaks[side] = comm.max(range_of(x).second);
    }
    measure(workspace, budget, test);
    const double sigma = left_of(test.whole, unevenness * test.taken);
    if (!(sigma > floor.sigma)) continue;
    // The symmetric part of a graph loses both directions with either.
    floor = {
        sigma, peaks,
        symmetric ? left_of(test.whole, test.taken * (two_way || workspace.of_nodes() ? 1 : 2)) : 0,
        floor.weight};
  }
  return floor;
}

}  // namespace diaulos
