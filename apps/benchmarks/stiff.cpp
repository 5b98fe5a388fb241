// exp(−tM⁻¹K) b on meshes of triangles, beside plain shift-and-invert Lanczos with the same
// conjugate gradients and MueLu. Both times include the set-up of MueLu. Prints a table in
// Markdown, whose pairs are Diaulos / plain.
//
//   mpirun -n RANKS benchmark_stiff SIDE...     A mesh has SIDE² nodes.
#include <fmt/format.h>

#include <diaulos/krylov.hpp>

#include "../examples/triangle_mesh.hpp"
#include "linear/belos.hpp"
#include "linear/multigrid.hpp"

namespace {

using diaulos::Vector;

constexpr double end_time = 0.01;
constexpr double shift = end_time / 10;
constexpr int most_steps = 100;

/// Stops once a step changes the result by less than the tolerance.
diaulos::Report plain_lanczos(const Teuchos::RCP<TriangleMesh::Matrix>& shifted,
                              const diaulos::Operator& mass, const Vector& b, Vector& y) {
  const diaulos::BelosOptions belos{diaulos::make_preconditioner(shifted, true, nullptr).inverse,
                                    true, 1000};
  const auto f = diaulos::ScalarFunction::exp().of_inverse(end_time / shift);
  Vector weighted(b.getMap());
  std::vector<Vector> basis;
  const auto append = [&](Vector next) {
    mass.apply(next, weighted);
    const double length = std::sqrt(next.dot(weighted));
    next.scale(1 / length);
    weighted.scale(1 / length);
    basis.push_back(next);
    return length;
  };
  std::vector<double> alpha, beta{append(Vector(b, Teuchos::Copy))}, weights;
  diaulos::Report report;
  int steps = 0;
  for (double change = 1; change > diaulos::default_tolerance && steps < most_steps; ++steps) {
    Vector next(b.getMap());
    report.products +=
        diaulos::run_belos(*shifted, weighted, next, diaulos::default_tolerance / 100, belos);
    alpha.push_back(next.dot(weighted));
    next.update(-alpha.back(), basis[steps], 1);
    if (steps > 0) next.update(-beta.back(), basis[steps - 1], 1);
    beta.push_back(append(next));

    diaulos::dense::Matrix h(steps + 1, steps + 1);
    for (int i = 0; i <= steps; ++i) {
      h(i, i) = alpha[i];
      if (i > 0) h(i, i - 1) = h(i - 1, i) = beta[i];
    }
    const auto column = f.first_column(h).value();
    weights.push_back(0);
    double moved = 0, size = 0;
    for (int i = 0; i <= steps; ++i) {
      const double weight = (column.scale * column.entries[i]).value();
      moved = std::hypot(moved, weight - std::exchange(weights[i], weight));
      size = std::hypot(size, weight);
    }
    change = moved / size;
  }
  y.putScalar(0);
  for (int i = 0; i < steps; ++i) y.update(beta[0] * weights[i], basis[i], 1);
  report.solves = steps;
  return report;
}

template <class Work>
double seconds_for(const Work& work) {
  MPI_Barrier(MPI_COMM_WORLD);
  const double start = MPI_Wtime();
  work();
  MPI_Barrier(MPI_COMM_WORLD);
  return MPI_Wtime() - start;
}

std::string compare(int side) {
  const TriangleMesh mesh(side);
  const auto stiffness = mesh.assemble(1, 0), mass = mesh.assemble(0, 1),
             shifted = mesh.assemble(shift, 1);
  const Vector b =
      mesh.at_nodes([](auto, auto p) { return std::hypot(p.x - 0.4, p.y - 0.4) < 0.2 ? 1 : 0; });
  diaulos::FunctionOptions options;
  options.times = {-end_time};
  options.mass = mass;
  options.solver.kind = diaulos::ShiftedSolves::Kind::iterative;

  Vector ours(b.getMap()), plain(b.getMap());
  diaulos::Report report, rival;
  double our_time = HUGE_VAL, plain_time = HUGE_VAL;
  for (int turn = 0; turn < (side < 500 ? 2 : 1); ++turn) {
    our_time = std::min(our_time, seconds_for([&] {
                          report = diaulos::apply_function(
                              stiffness, diaulos::ScalarFunction::exp(), b, ours, options);
                        }));
    plain_time =
        std::min(plain_time, seconds_for([&] { rival = plain_lanczos(shifted, *mass, b, plain); }));
  }
  plain.update(-1, ours, 1);
  return fmt::format(
      "| {} | {} | {}{} | {} / {} | {} / {} | {:.2f} s / {:.2f} s | {:.2f} | {:.0e} |", side * side,
      b.getMap()->getComm()->getSize(), report.method, report.converged() ? "" : ", missed",
      report.solves, rival.solves, report.products, rival.products, our_time, plain_time,
      our_time / plain_time, plain.norm2() / ours.norm2());
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto print = [](const std::string& line) {
    if (Tpetra::getDefaultComm()->getRank() == 0) std::cout << line << std::endl;
  };
  print("| Unknowns | Ranks | Method | Solves | Products | Time | Ratio | Difference |");
  print("|---|---|---|---|---|---|---|---|");
  for (int i = 1; i < argc; ++i) print(compare(std::stoi(argv[i])));
}
