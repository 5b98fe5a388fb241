#include "edit/criteria/node_criteria.hpp"

#include "centrality/measures/measures.hpp"
#include "edit/criteria/products/product_ranker.hpp"

namespace diaulos {
namespace {

class DegreeRanker : public FormRanker {
 public:
  using FormRanker::FormRanker;

 protected:
  std::vector<RankedEdge> rank_exactly(const Request& request) override {
    const auto [out, in] = strengths(workspace().graph(), workspace().options().beta);
    workspace().report().products += 2;
    const std::vector<double> ones(out.size(), 1);
    // The sum over a node's edges of these ones is its degree.
    if (workspace().of_nodes()) return search(for_edits({{{{ones}, {ones}}}}), request);
    return search(for_edits({{{{out, ones}, {ones, in}}}}), request);
  }
};

}  // namespace

std::unique_ptr<Ranker> custom_ranker(Workspace& workspace, Criterion criterion) {
  return std::make_unique<ProductRanker>(workspace, std::move(criterion));
}

std::unique_ptr<Ranker> measure_ranker(Workspace& workspace, Measure measure) {
  switch (measure) {
    case Measure::gtc:
    case Measure::bipartite_tc:
      return communicability_ranker(workspace, measure);
    case Measure::hits:
      return hits_ranker(workspace);
    case Measure::eig:
      return perron_ranker(workspace);
    case Measure::degree:
      return std::make_unique<DegreeRanker>(workspace);
    default:
      return std::make_unique<ProductRanker>(workspace, measure);
  }
}

}  // namespace diaulos
