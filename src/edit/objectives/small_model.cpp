#include "edit/objectives/small_model.hpp"

#include <algorithm>
#include <cmath>

namespace diaulos {
namespace {

class DifferenceModel : public SmallModel {
 public:
  DifferenceModel(double cost, std::function<Scaled(const std::vector<Edit>&)> value)
      : cost_(cost), value_(std::move(value)) {}

  Scaled change(const std::vector<Edit>& edits) const override { return value_(edits) - before(); }
  Scaled resolution() const override { return before() * 1e-13; }
  double cost() const override { return cost_; }

 private:
  const Scaled& before() const { return before_ ? *before_ : before_.emplace(value_({})); }

  double cost_;
  std::function<Scaled(const std::vector<Edit>&)> value_;
  mutable std::optional<Scaled> before_;
};

}  // namespace

SmallEntries::SmallEntries(const Graph& graph) : nodes(static_cast<int>(graph.nodes())) {
  std::vector<Edit> local;
  graph.for_each_local_edge([&](const Edge& edge, double weight) {
    local.push_back({Action::add, edge, weight});
  });
  for (const Edit& entry : graph.comm().gather_all(local))
    list.emplace_back(entry.edge, entry.weight);
  std::sort(list.begin(), list.end());
}

std::unique_ptr<SmallModel> model_by_differences(
    double cost, std::function<Scaled(const std::vector<Edit>&)> value) {
  return std::make_unique<DifferenceModel>(cost, std::move(value));
}

std::unique_ptr<SmallModel> dense_model(const SmallEntries& entries,
                                        std::function<Scaled(dense::Matrix)> value, double effort) {
  const auto at = [](dense::Matrix& a, const Edge& edge) -> double& {
    return a(static_cast<int>(edge.source), static_cast<int>(edge.target));
  };
  dense::Matrix original(entries.nodes, entries.nodes);
  for (const auto& [edge, weight] : entries.list) at(original, edge) = weight;
  // A few dozen dense products, which run far faster than indirect updates do.
  const double cost = effort * std::pow(entries.nodes, 3);
  return model_by_differences(cost, [=, value = std::move(value)](const std::vector<Edit>& edits) {
    auto a = original;
    for (const Edit& edit : edits) at(a, edit.edge) = edit.action == Action::add ? edit.weight : 0;
    return value(std::move(a));
  });
}

}  // namespace diaulos
