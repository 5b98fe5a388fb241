// Scores the nodes of a digraph that an application already holds as a Tpetra::CrsMatrix.
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>
#include <diaulos/diaulos.hpp>
#include <iostream>

namespace {

using Index = diaulos::Map::global_ordinal_type;

/// The edges 1 → 3, 2 → 1, 2 → 4, 3 → 2 and 4 → 2.
Teuchos::RCP<Tpetra::CrsMatrix<double>> adjacency_matrix() {
  const auto map = Teuchos::rcp(new diaulos::Map(4, 1, Tpetra::getDefaultComm()));
  auto matrix = Teuchos::rcp(new Tpetra::CrsMatrix<double>(map, 2));
  const std::pair<Index, Index> edges[] = {{1, 3}, {2, 1}, {2, 4}, {3, 2}, {4, 2}};
  const double weight = 1;
  for (const auto& [source, target] : edges) {
    if (map->isNodeGlobalElement(source)) matrix->insertGlobalValues(source, 1, &weight, &target);
  }
  matrix->fillComplete();
  return matrix;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto matrix = adjacency_matrix();

  const diaulos::Graph graph = diaulos::make_graph(*matrix);
  const diaulos::Scores scores = diaulos::communicability(graph);
  const auto log_hub = diaulos::on_map(graph, scores.log_hub, matrix->getRangeMap());

  const double best = std::exp(log_hub->normInf());
  if (graph.comm().rank() == 0) {
    std::cout << "total hub communicability " << scores.totals.hub.to_string(6) << '\n'
              << "highest hub score " << best << '\n';
  }
  return scores.report.converged() ? 0 : 1;
}
