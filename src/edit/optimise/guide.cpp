#include "edit/optimise/guide.hpp"

#include <array>
#include <limits>

namespace diaulos {
namespace {

/// The lowest gradients lie far below the norm, and so does the change that their edges make.
constexpr double accuracy_for_least_change = 1e-10;

/// The order of gradients below this fraction of the largest is decided by rounding, which differs
/// with the number of ranks.
constexpr double rounding_share = 1e-11;

/// The error of the objective's logarithm is taken to be `roundings_in_merit` units of rounding,
/// and at least `least_error`.
constexpr double roundings_in_merit = 16;
constexpr double least_error = 1e-11;

/// A ranking takes about this many products. One that takes several times as many counts for more.
constexpr std::int64_t usual_products = 64;

/// More removals than this are steered by ObjectiveFunction::broad_gradient().
constexpr std::size_t many_removals = 32;

}  // namespace

Guide::Guide(Workspace& workspace, ObjectiveFunction& objective,
             std::function<void(std::int64_t)> count)
    : workspace_(workspace),
      objective_(objective),
      count_(std::move(count)),
      least_change_(workspace.order(main_kind(workspace.action(), workspace.options())) ==
                    Order::lowest),
      broad_(workspace.action() == Action::remove && !least_change_ &&
             workspace.steps_left() > many_removals),
      accuracy_(least_change_ ? accuracy_for_least_change : objective.guiding_accuracy()) {}

void Guide::note_graph() {
  if (std::exchange(version_, workspace_.version()) == workspace_.version()) return;
  ranker_.forget();
  workspace_.poll();
  count_(1);
}

// Rounding can change the number of products with the number of ranks, but seldom its magnitude.
template <class Solve>
auto Guide::counted(const Solve& solve) {
  note_graph();
  const auto before = workspace_.report().products;
  auto result = solve();
  const auto excess = (workspace_.report().products - before) / usual_products;
  if (excess >= 4) count_(std::int64_t{1} << std::ilogb(static_cast<double>(excess)));
  return result;
}

Guide::Merit Guide::merit() {
  note_graph();
  return merit_.get(workspace_, [&] {
    const auto [value, error] = counted([&] { return objective_.value(accuracy_); });
    const double log = value.log();
    const double rounding =
        value == 0 ? 0
                   : roundings_in_merit * std::abs(log) * std::numeric_limits<double>::epsilon();
    return Merit{workspace_.options().minimize ? -log : log, error + rounding + least_error};
  });
}

LowRank Guide::gradient() {
  return counted([&] { return objective_.gradient(accuracy_); });
}

std::shared_ptr<FixedRanker> Guide::ranker() {
  note_graph();
  return ranker_.get(workspace_, [&] {
    if (auto form = broad_ ? objective_.broad_gradient() : std::nullopt)
      return std::make_shared<FixedRanker>(workspace_, std::move(*form), true);
    EdgeForm form{gradient()};
    std::array<double, 2> peaks{};
    for (const Side side : both_sides) {
      for (const auto& factor : form.matrix.factors[side]) {
        const auto [low, high] = range_of(factor);
        double& peak = peaks[static_cast<std::size_t>(side)];
        peak = std::max({peak, -low, high});
      }
    }
    workspace_.graph().comm().max(peaks.data(), peaks.size());
    // A caller's own gradient may be negative.
    if (form.matrix.noise > 0) form.floor = rounding_share * peaks[0] * peaks[1];
    return std::make_shared<FixedRanker>(workspace_, std::move(form), true);
  });
}

std::vector<Scaled> Guide::scores(const std::vector<Edge>& edges) {
  return scores_by(ranker()->form(), edges);
}

Guide::Effects Guide::effects(Action kind, const std::vector<Edge>& made) {
  const auto first_order = ranker();
  const bool uniform = kind == Action::add || !workspace_.original().weighted();
  const auto turns =
      uniform ? objective_.turning_weights(first_order->form().matrix.scale) : std::nullopt;
  if (!turns) return {first_order, scores(made)};
  const LowRank slopes = gradient();
  const auto ranker_for = [&](double amount) {
    return std::make_shared<FixedRanker>(workspace_,
                                         EdgeForm{with_node_terms(slopes, *turns, amount)});
  };
  const double amount = kind == Action::add ? workspace_.options().edge_weight : -1;
  return {ranker_for(amount), scores_by(ranker_for(-amount)->form(), made)};
}

std::vector<Scaled> Guide::scores_by(const EdgeForm& form, const std::vector<Edge>& edges) const {
  const Keys keys(form, Order::highest, 0);
  const Order order = least_change_ ? Order::lowest : Order::highest;
  const auto factors = workspace_.factors(edges, true, workspace_.pricing(), order);
  std::vector<Scaled> values;
  values.reserve(edges.size());
  for (const auto& entry : keyed(workspace_.original(), form, keys, edges))
    values.push_back(keys.score(entry.key * (factors.empty() ? 1 : factors[values.size()])));
  return values;
}

}  // namespace diaulos
