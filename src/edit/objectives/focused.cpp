// The exponential sums over the walks that start at some nodes, wᵀ exp(βB) b. Their gradient,
//
//     β ∫₀¹ exp(sβBᵀ) w (exp((1 − s)βB) b)ᵀ ds,
//
// is taken by Gauss's rule. Its weights are positive, so every entry has a small relative error.

#include <fmt/format.h>

#include <diaulos/core/error.hpp>
#include <set>

#include "centrality/gradients/sampled_walks.hpp"
#include "centrality/gradients/small_exponential.hpp"
#include "centrality/gradients/unit_gauss_rule.hpp"
#include "edit/objectives/objective_function.hpp"

namespace diaulos {
namespace {

/// The largest entries may be at edges far from the focus, and dwarf those that matter. So the
/// gradient always has this relative error at every entry, and none in norm to allow for.
constexpr double error_of_focused_gradients = 1e-10;
/// It covers the gradient's error too, where a bound is made of both.
constexpr double error_of_focused_values = 1e-9;

/// The closed walks need a series from each node of the focus, and its samples at every node.
constexpr double most_focused_closed_pairs = 2e6;

/// The points that integrate s^k (1 − s)^l to this relative error, where k + l is at most `length`.
int points_for(double length, double accuracy) {
  return 2 + static_cast<int>(std::sqrt((length + 1) * std::log((length + 1) / accuracy) / 2));
}

class FocusedWalks : public ObjectiveFunction {
 public:
  FocusedWalks(Workspace& workspace, Objective which)
      : ObjectiveFunction(workspace), which_(which), weights_(focus_weights(workspace)) {
    const auto& focus = workspace.options().focus.value();
    if (which == Objective::estrada) {
      require_symmetry(workspace);
      if (static_cast<double>(focus.size()) * static_cast<double>(graph().nodes()) >
          most_focused_closed_pairs * graph().comm().size()) {
        throw InvalidArgument(
            fmt::format("estrada sums the walks from each node of a focus by itself, and {} are "
                        "too many on this graph; "
                        "focus on fewer, or use total",
                        focus.size()));
      }
      for (const auto& [node, weight] : focus) strands_.push_back({Side::right, node, weight});
    } else {
      if (which != Objective::authority && which != Objective::total)
        strands_.push_back({Side::left});
      if (which != Objective::hub) strands_.push_back({Side::right});
    }
  }

  ValueEstimate value(double /*accuracy*/) override {
    return {blended(sums().values), error_of_focused_values};
  }

  LowRank gradient(double /*accuracy*/) override {
    const double accuracy =
        std::min(error_of_focused_gradients, workspace().options().tolerance / 10);
    return gradient_.get(workspace(), [&] { return sampled_gradient(accuracy); });
  }

  std::optional<EdgeForm> exact_gradient() override { return EdgeForm{gradient(0)}; }

  Scaled reported_value() override { return value(0).value; }
  void forget() override { gradient_.forget(); }

  std::vector<ObjectiveFunction*> walk_sums() override {
    if (which_ != Objective::product) return {this};
    factors_ = {std::make_unique<FocusedWalks>(workspace(), Objective::hub),
                std::make_unique<FocusedWalks>(workspace(), Objective::authority)};
    return {factors_.left.get(), factors_.right.get()};
  }

  std::unique_ptr<SmallModel> small_model(const SmallEntries& entries) override {
    return dense_model(
        entries,
        [this](const dense::Matrix& a) {
          const int n = a.rows();
          const int offset = alternates() ? n : 0;
          dense::Matrix b(n + offset, n + offset);
          for (int j = 0; j < n; ++j) {
            for (int i = 0; i < n; ++i) {
              b(i, offset + j) = beta() * a(i, j);
              if (alternates()) b(n + j, i) = beta() * a(i, j);
            }
          }
          const auto power = rescaled_exponential(std::move(b));
          std::vector<Scaled> values;
          for (const Strand& strand : strands_) {
            const int first = strand.side == Side::right ? offset : 0;
            double sum = 0;
            for (const auto& [node, weight] : workspace().options().focus.value()) {
              const int i = first + static_cast<int>(node);
              if (strand.node == node) sum = weight * power.matrix(i, i);
              for (int j = 0; !strand.node && j < n; ++j)
                sum += weight * power.matrix(i, first + j);
            }
            values.push_back(Scaled::from_log(power.log_scale) * sum);
          }
          return blended(values);
        },
        alternates() ? 4 : 1);
  }

 private:
  /// The walks from the whole focus to any node, or from one of its nodes back to that. Directed
  /// ones are followed by Aᵀ, which is WalkSeries::side right.
  struct Strand {
    Side side;
    std::optional<NodeId> node{};
    double weight = 1;
  };
  struct Sums {
    std::vector<Scaled> values;  ///< Of the strands.
    int length = 0;
  };

  bool alternates() const { return which_ <= Objective::authority; }

  Scaled blended(const std::vector<Scaled>& values) const {
    return which_ == Objective::product ? values[0] * values[1]
                                        : std::accumulate(values.begin(), values.end(), Scaled());
  }

  /// w, or with `end` b.
  std::vector<double> vector_of(const Strand& strand, bool end) const {
    if (!strand.node) return end ? std::vector<double>(weights_.size(), 1) : weights_;
    std::vector<double> unit(weights_.size());
    if (const auto [rank, index] = graph().layout().place(*strand.node);
        rank == graph().comm().rank())
      unit[index] = end ? 1 : strand.weight;
    return unit;
  }

  SampledWalks sample(const Strand& strand, bool end, const std::vector<double>& times,
                      double accuracy) {
    Workspace::Products products(workspace());
    const WalkSeries series{alternates() ? Walks::alternating : Walks::directed,
                            end && !alternates() ? Side::left : strand.side, beta(), accuracy};
    return sample_walks(graph(), series, vector_of(strand, end), times, products);
  }

  const Sums& sums() {
    return sums_.get(workspace(), [&] {
      Sums found;
      for (const Strand& strand : strands_) {
        const auto walks = sample(strand, false, {1}, finest_accuracy);
        const auto& x = walks.sums[strand.side][0];
        const auto ends = vector_of(strand, true);
        found.values.emplace_back(
            graph().comm().sum(std::inner_product(x.begin(), x.end(), ends.begin(), 0.0)));
        found.length = std::max(found.length, walks.length);
      }
      return found;
    });
  }

  LowRank sampled_gradient(double accuracy) {
    const Communicator& comm = graph().comm();
    // A new edge may lead to the core, whose walks are longer than those of the focus.
    const double core = workspace().may_add() ? series_length(workspace().totals().sum().log()) : 0;
    const auto rule =
        unit_gauss_rule(comm, points_for(std::max<double>(sums().length, core), accuracy));
    const std::size_t points = rule.times.size();

    LowRank matrix{{}, 0, 0, accuracy};
    std::vector<Scaled> sizes;
    const auto add = [&](PerSide<std::vector<double>> factors, Scaled size) {
      std::array peaks{range_of(factors.left).second, range_of(factors.right).second};
      comm.max(peaks.data(), peaks.size());
      if (!(peaks[0] > 0 && peaks[1] > 0)) return;
      for (const Side side : both_sides) {
        const double peak = peaks[static_cast<std::size_t>(side)];
        for (double& entry : factors[side]) entry /= peak;
        matrix.factors[side].push_back(std::move(factors[side]));
        size = size * peak;
      }
      matrix.scale = matrix.scale + sizes.emplace_back(size);
    };
    for (std::size_t k = 0; k < strands_.size(); ++k) {
      const Scaled slope = which_ == Objective::product ? sums().values[1 - k] * beta() : beta();
      auto from = sample(strands_[k], false, rule.times, accuracy).sums;
      auto to = sample(strands_[k], true, rule.times, accuracy).sums;
      for (std::size_t q = 0; q < points; ++q) {
        const std::size_t rest = points - 1 - q;
        const Scaled size = slope * rule.weights[q];
        if (alternates()) {
          add({std::move(from.left[q]), std::move(to.right[rest])}, size);
          add({std::move(to.left[rest]), std::move(from.right[q])}, size);
        } else {
          add({std::move(from.right[q]), std::move(to.left[rest])}, size);
        }
      }
    }
    if (sizes.empty()) return zero_matrix(graph());
    for (std::size_t r = 0; r < sizes.size(); ++r) {
      const double share = (sizes[r] / matrix.scale).value();
      for (double& entry : matrix.factors.left[r]) entry *= share;
    }
    return matrix;
  }

  Objective which_;
  std::vector<double> weights_;
  std::vector<Strand> strands_;
  PerVersion<Sums> sums_;
  PerVersion<LowRank> gradient_;
  PerSide<std::unique_ptr<FocusedWalks>> factors_;
};

}  // namespace

std::vector<double> focus_weights(const Workspace& workspace) {
  const Graph& graph = workspace.original();
  const auto& focus = workspace.options().focus.value();
  std::vector<double> weights(graph.layout().local_count(graph.comm().rank(), graph.nodes()));
  std::set<NodeId> seen;
  double sum = 0;
  for (const auto& [node, weight] : focus) {
    if (node < 0 || node >= graph.nodes())
      throw InvalidArgument(
          fmt::format("the focus has node {}, and the graph has {} nodes", node, graph.nodes()));
    const bool repeated = !seen.insert(node).second;
    if (repeated || !(weight >= 0) || !std::isfinite(weight)) {
      throw InvalidArgument(
          fmt::format("the focus has the node {} {}", graph.labels().names({node})[0],
                      repeated ? "twice" : fmt::format("with the weight {}", weight)));
    }
    if (const auto [rank, index] = graph.layout().place(node); rank == graph.comm().rank())
      weights[index] = weight;
    sum += weight;
  }
  if (sum == 0) throw InvalidArgument("the focus has no node with a positive weight");
  return weights;
}

std::unique_ptr<ObjectiveFunction> focused_objective(Workspace& workspace, Objective which) {
  return std::make_unique<FocusedWalks>(workspace, which);
}

}  // namespace diaulos
