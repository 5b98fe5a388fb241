#pragma once

#include "edit/criteria/products/enclosure.hpp"
#include "edit/criteria/ranker.hpp"

namespace diaulos {

/// Ranks by source(i) · target(j), with node scores that are right at every node.
class ProductRanker : public FormRanker {
 public:
  ProductRanker(Workspace& workspace, Criterion criterion)
      : FormRanker(workspace), criterion_(std::move(criterion)) {}
  ProductRanker(Workspace& workspace, Measure measure);

 protected:
  std::vector<RankedEdge> rank_exactly(const Request& request) override;

 private:
  EdgeForm computed_form();

  Criterion criterion_;
  PerVersion<EdgeForm> form_;
  std::optional<LookAhead> look_ahead_;
};

/// The rankers that start each solve from the last: gTC or b:TC, HITS and eig.
std::unique_ptr<Ranker> communicability_ranker(Workspace& workspace, Measure measure);
std::unique_ptr<Ranker> hits_ranker(Workspace& workspace);
std::unique_ptr<Ranker> perron_ranker(Workspace& workspace);

}  // namespace diaulos
