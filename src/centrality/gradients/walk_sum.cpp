// BiCGStab (van der Vorst, 1992) on the nodes through which a walk can go on. On a sparse graph,
// orthogonalising a basis would cost more than the products.
#include "centrality/gradients/walk_sum.hpp"

#include <diaulos/krylov/local_vector.hpp>

#include "graph/matrix/node_order_operator.hpp"
#include "graph/matrix/packed_square.hpp"
#include "krylov/vectors/kernels.hpp"

namespace diaulos {
namespace {

/// The iteration starts again from the true residual after this many pairs of products, or if it
/// breaks down.
constexpr int steps_per_start = 64;
constexpr int most_starts = 4;

/// An approximation to (I − αA)⁻¹ r. It overwrites r.
LocalVector stabilised_solve(const PackedSquare& a, double alpha, const LocalVector& r,
                             double target, ProductBudget& budget) {
  const Communicator& comm = a.comm();
  // y = (I − αA) x. Returns this rank's share of ‖y‖².
  const auto multiply = [&](const LocalVector& x, const LocalVector& y) {
    a.multiply(x, y);
    budget.charge();
    return kernels::accumulate({x.data()}, {1}, -alpha, y);
  };
  auto x = filled("diaulos::centrality::walk_sum", r.size(), 0.0);
  const LocalVector shadow = copy_of(r), p = copy_of(r);
  const LocalVector v = allocate_vector(r.size()), t = allocate_vector(r.size());
  double rho = dot(comm, shadow, r);
  for (int step = 0; step < steps_per_start && !budget.spent(); ++step) {
    multiply(p, v);
    const double along_p = rho / dot(comm, shadow, v);
    if (!std::isfinite(along_p)) break;
    add_scaled(x, along_p, p);
    if (!(add_scaled_and_norm(comm, r, -along_p, v) > target)) break;

    const double square = comm.sum(multiply(r, t));
    const double along_r = dot(comm, t, r) / square;
    if (!std::isnormal(along_r)) break;
    add_scaled(x, along_r, r);
    if (!(add_scaled_and_norm(comm, r, -along_r, t) > target)) break;

    const double before = std::exchange(rho, dot(comm, shadow, r));
    const double beta = rho / before * (along_p / along_r);
    if (!std::isnormal(beta)) break;
    kernels::accumulate({r.data(), v.data()}, {1, -beta * along_r}, beta, p);
  }
  return x;
}

}  // namespace

LocalVector refine_walk_sum(const Graph& graph, Side to, double alpha, const ConstLocalVector& b,
                            double tolerance, const LocalVector& x, ProductBudget& budget) {
  const NodeOrderOperator whole(graph);
  const PackedSquare square(graph, to);
  const double target = tolerance * norm(graph.comm(), b);
  auto residual = allocate_vector(x.size());
  const auto inner = allocate_vector(square.local_size());
  const auto inner_x = allocate_vector(square.local_size());
  for (int start = 0;; ++start) {
    // The step x ← b + αAx settles the other nodes: either they have no edge in A, or no entry of
    // Ax depends on them.
    whole.multiply(to, x, residual);
    budget.charge();
    assign_scaled(residual, alpha, residual);
    add_scaled(residual, 1, b);
    graph.pack(square.side(), residual, inner);
    graph.pack(square.side(), x, inner_x);
    Kokkos::deep_copy(x, residual);
    const double size = add_scaled_and_norm(graph.comm(), inner, -1, inner_x);
    graph.unpack_over(square.side(), inner_x, x);
    if (!(size > target) || start == most_starts || budget.spent()) {
      graph.unpack(square.side(), inner, residual);
      return residual;
    }
    add_scaled(inner_x, 1, stabilised_solve(square, alpha, inner, target, budget));
    graph.unpack_over(square.side(), inner_x, x);
  }
}

}  // namespace diaulos
