#include "edit/node_criteria.hpp"

#include <fmt/format.h>

#include <diaulos/core/error.hpp>
#include <diaulos/graph/structure.hpp>
#include <numeric>

#include "centrality/eigenvectors.hpp"
#include "centrality/expansion.hpp"
#include "centrality/measures.hpp"
#include "core/views.hpp"
#include "edit/dominant_pair.hpp"

namespace diaulos {
namespace {

/// x yᵀ for two non-negative vectors of length at most about 1, with this error in norm.
LowRank outer_product(const Communicator& comm, PerSide<std::vector<double>> vectors,
                      const Scaled& scale, double error) {
  // Two entries cannot both take the whole error of a vector.
  LowRank matrix{{}, scale, 0, error, std::sqrt(2.0)};
  for (const Side side : both_sides) {
    const double peak = std::max(0.0, range_of(vectors[side]).second);
    matrix.noise += error * (comm.max(peak) + error);
    matrix.factors[side].push_back(std::move(vectors[side]));
  }
  return matrix;
}

/// A product of node scores that are right at every node.
class ProductRanker : public FormRanker {
 public:
  ProductRanker(Workspace& workspace, Criterion criterion)
      : FormRanker(workspace), criterion_(std::move(criterion)) {}

 protected:
  std::vector<RankedEdge> rank_exactly(const Request& request) override {
    if (!form_ || (version_ != workspace().version() && !still_holds())) compute();
    version_ = workspace().version();
    seen_ = workspace().moves().size();
    auto ranked = search(*form_, request);
    if (!ranked.empty() && ranked.front().score == 0 &&
        request.candidates.kind() == EdgeKind::existing) {
      workspace().report().warn(
          "some of these edges have a score of exactly zero, and go by node order");
    }
    return ranked;
  }

  /// Whether a move leaves all the scores as they are.
  virtual bool ignores(const Move& /*move*/) const { return false; }

 private:
  bool still_holds() const {
    const auto& moves = workspace().moves();
    return workspace().version() == version_ + 1 && moves.size() == seen_ + 1 &&
           ignores(moves.back());
  }

  void compute() {
    const Graph& graph = workspace().graph();
    NodeFactors factors = criterion_(graph);
    graph.comm().agree([&] {
      for (const auto* logs : {&factors.log_source, &factors.log_target}) {
        if (static_cast<std::int64_t>(logs->size()) !=
            graph.layout().local_count(graph.comm().rank(), graph.nodes())) {
          throw InvalidArgument(fmt::format(
              "the criterion gave {} scores, not one for each local node", logs->size()));
        }
        if (!std::all_of(logs->begin(), logs->end(),
                         [](double log) { return log < -log_of_zero; })) {
          throw NumericalError("the criterion gave a score that is infinite or not a number");
        }
      }
    });
    workspace().record(factors.report);

    form_ =
        for_edits(EdgeForm::product(std::move(factors.log_source), std::move(factors.log_target)));
  }

  Criterion criterion_;

  std::optional<EdgeForm> form_;
  std::int64_t version_ = 0;
  std::size_t seen_ = 0;
};

Criterion by_measure(const Workspace& workspace, Measure measure) {
  return [options = workspace.score_options(), measure](const Graph& graph) {
    auto scores = node_scores(graph, measure, options);
    return NodeFactors{std::move(scores.log_hub), std::move(scores.log_authority), scores.report};
  };
}

/// gTC and b:TC.
class CommunicabilityRanker : public ProductRanker {
 public:
  CommunicabilityRanker(Workspace& workspace, Measure measure)
      : ProductRanker(workspace, by_measure(workspace, measure)),
        with_even_walks_(measure == Measure::bipartite_tc),
        dominant_(workspace) {}

 protected:
  std::optional<LowRank> approximate(double accuracy, Order order) override {
    if (order == Order::lowest) return std::nullopt;
    if (auto matrix = from_dominant_pair(accuracy)) return matrix;

    const Graph& graph = workspace().graph();
    Expansion& expansion =
        expansion_.get(workspace(), [&] { return Expansion(graph, workspace().options().beta); });
    workspace().report().products +=
        expansion.refine(from_scratch(accuracy), workspace().score_options().max_products);
    PerSide<std::vector<double>> vectors;
    Scaled scale = 1;
    for (const Side side : both_sides) {
      auto sum = expansion.vector(opposite(side), side);
      if (with_even_walks_) {
        const auto even = expansion.vector(side, side);
        const double share = (sum.scale / (sum.scale + even.scale)).value();
        for (std::size_t i = 0; i < sum.entries.size(); ++i)
          sum.entries[i] = share * sum.entries[i] + (1 - share) * even.entries[i];
        sum.scale = sum.scale + even.scale;
      }
      vectors[side] = std::move(sum.entries);
      scale = scale * sum.scale;
    }
    return outer_product(graph.comm(), std::move(vectors), scale, expansion.error());
  }

 private:
  /// Where e^(β(σ₂ − σ₁)) is negligible, the scores are multiples of u₁ and v₁.
  std::optional<LowRank> from_dominant_pair(double accuracy) {
    if (workspace().moves().empty()) return std::nullopt;
    expansion_.forget_if_stale(workspace());
    const Graph& graph = workspace().graph();
    const double beta = workspace().options().beta;
    const double root_of_n = std::sqrt(static_cast<double>(graph.nodes()));
    const double needed_gap = std::log(root_of_n / smaller_sum_ / accuracy) / beta;
    auto pair = dominant_.track(accuracy, needed_gap);
    if (!pair) return std::nullopt;

    const auto sum_of = [&](const std::vector<double>& vector) {
      return graph.comm().sum(std::reduce(vector.begin(), vector.end()));
    };
    const double hub_sum = sum_of(pair->vectors.left);
    const double authority_sum = sum_of(pair->vectors.right);
    smaller_sum_ = std::max(1.0, std::min(hub_sum, authority_sum));
    const double rest = std::exp(-beta * pair->gap) * root_of_n / smaller_sum_;
    const double sums =
        with_even_walks_ ? std::pow(hub_sum + authority_sum, 2) : hub_sum * authority_sum;
    return outer_product(graph.comm(), std::move(pair->vectors),
                         Scaled::from_log(2 * beta * pair->sigma) * (sums / 4), pair->error + rest);
  }

  bool with_even_walks_;
  DominantPair dominant_;
  double smaller_sum_ = 1;
  PerVersion<Expansion> expansion_;
};

class HitsRanker : public ProductRanker {
 public:
  explicit HitsRanker(Workspace& workspace)
      : ProductRanker(workspace, by_measure(workspace, Measure::hits)), dominant_(workspace) {}

 protected:
  std::optional<LowRank> approximate(double accuracy, Order order) override {
    const Graph& graph = workspace().graph();
    if (order == Order::lowest || graph.edges() == 0) return std::nullopt;
    auto pair = dominant_.track(accuracy, 0);
    if (!pair) {
      if (workspace().moves().empty())
        warn_if_repeated(two_singular_values(graph, 1e-6), workspace().report());
      pair = dominant_.from_ones(from_scratch(accuracy));
    }
    return outer_product(graph.comm(), std::move(pair->vectors), 1, pair->error);
  }

  /// An edge whose score is zero lies outside the components that carry u₁ and v₁.
  bool ignores(const Move& move) const override {
    return move.action == Action::remove && move.score == 0;
  }

 private:
  DominantPair dominant_;
};

class DegreeRanker : public FormRanker {
 public:
  using FormRanker::FormRanker;

 protected:
  std::vector<RankedEdge> rank_exactly(const Request& request) override {
    const auto [out, in] = strengths(workspace().graph(), workspace().options().beta);
    workspace().report().products += 2;
    const std::vector<double> ones(out.size(), 1);
    return search(for_edits({{{{out, ones}, {ones, in}}}}), request);
  }
};

class PerronRanker : public ProductRanker {
 public:
  explicit PerronRanker(Workspace& workspace)
      : ProductRanker(workspace, by_measure(workspace, Measure::eig)) {}

  std::vector<RankedEdge> rank(const Request& request) override {
    const auto& moves = workspace().moves();
    const bool just_removed = !moves.empty() && moves.back().action == Action::remove;
    if (!just_removed || !is_acyclic(workspace().graph())) return ProductRanker::rank(request);
    workspace().report().warn(
        "eig stopped because the edits have left no cycle, and so no Perron vector");
    return {};
  }

 protected:
  std::optional<LowRank> approximate(double /*accuracy*/, Order order) override {
    if (order == Order::lowest) return std::nullopt;
    const auto& perron = vectors_.get(workspace(), [&] {
      auto found = perron_vectors(workspace().graph());
      workspace().record(found.report);
      return found;
    });
    if (!perron.simple) return std::nullopt;
    return outer_product(workspace().graph().comm(),
                         {to_host(perron.vectors.left), to_host(perron.vectors.right)}, 1,
                         perron.error);
  }

 private:
  PerVersion<PerronVectors> vectors_;
};

}  // namespace

std::unique_ptr<Ranker> custom_ranker(Workspace& workspace, Criterion criterion) {
  return std::make_unique<ProductRanker>(workspace, std::move(criterion));
}

std::unique_ptr<Ranker> measure_ranker(Workspace& workspace, Measure measure) {
  switch (measure) {
    case Measure::gtc:
    case Measure::bipartite_tc:
      return std::make_unique<CommunicabilityRanker>(workspace, measure);
    case Measure::hits:
      return std::make_unique<HitsRanker>(workspace);
    case Measure::eig:
      return std::make_unique<PerronRanker>(workspace);
    case Measure::degree:
      return std::make_unique<DegreeRanker>(workspace);
    default:
      return std::make_unique<ProductRanker>(workspace, by_measure(workspace, measure));
  }
}

}  // namespace diaulos
