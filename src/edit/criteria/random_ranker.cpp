#include "edit/criteria/random_ranker.hpp"

#include <diaulos/core/hash.hpp>

namespace diaulos {
namespace {

class RandomRanker : public FormRanker {
 public:
  RandomRanker(Workspace& workspace, std::uint64_t stream)
      : FormRanker(workspace), seed_(mix(workspace.options().seed, stream)) {}

 protected:
  std::vector<RankedEdge> rank_exactly(const Request& request) override {
    const std::uint64_t seed = mix(seed_, workspace().moves().size());
    std::vector<RankedEdge> chosen;
    if (request.candidates.listed()) {
      const auto key = [&](const Edge& edge) {
        return unit_interval(mix(mix(seed, edge.source), edge.target));
      };
      for (const auto& entry : request.candidates.best(key, {}, request))
        chosen.push_back({entry.item, entry.key});
      return chosen;
    }

    // Among the absent edges, the best under fresh random node scores joins a random source to a
    // random target; where that edge exists, the next best stands in.
    const std::size_t reserved = workspace().reserved().size();
    Request single = request;
    single.order = Order::highest;
    single.count = 1;
    while (chosen.size() < request.count) {
      const auto one = search(for_edits(random_form(mix(seed, request.excluded.size()))), single);
      if (one.empty()) break;
      chosen.push_back(one[0]);
      if (chosen.size() < request.count) workspace().reserve(workspace().move(Action::add, one[0]));
    }
    workspace().release(reserved);
    return chosen;
  }

 private:
  EdgeForm random_form(std::uint64_t seed) const {
    EdgeForm form;
    for (const Side side : both_sides) {
      auto& factor = form.matrix.factors[side].emplace_back();
      for (const NodeId node : workspace().graph().local_nodes()) {
        // Exponential draws keep the highest ones apart, however many nodes there are.
        factor.push_back(
            -std::log1p(-unit_interval(mix(seed + static_cast<std::uint64_t>(side), node))));
      }
    }
    return form;
  }

  std::uint64_t seed_;
};

}  // namespace

std::unique_ptr<Ranker> random_ranker(Workspace& workspace, std::uint64_t stream) {
  return std::make_unique<RandomRanker>(workspace, stream);
}

}  // namespace diaulos
