#include "edit/optimiser.hpp"

#include <cmath>

#include "edit/brute_force.hpp"
#include "edit/connectivity.hpp"
#include "edit/greedy.hpp"
#include "edit/milestones.hpp"
#include "edit/node_criteria.hpp"
#include "edit/objective.hpp"
#include "edit/set_moves.hpp"

namespace diaulos {
namespace {

/// What one unit of effort buys.
constexpr double rankings_in_first_set = 40;
constexpr double rounds_per_step = 0.1;
constexpr double fewest_rounds = 3;
constexpr double operations_on_all_sets = 2e7;

/// Edits that are to change little hardly interact, and each of their rankings sums whole series,
/// so they get only this share of the rankings and rounds.
constexpr double share_for_least_change = 0.25;

constexpr int most_relinearisations = 5;

/// Relative changes of the objective below this, and its rounding, are not believed.
constexpr double smallest_gain = 2e-11;

class Optimiser {
 public:
  Optimiser(Workspace& workspace, Action action, std::size_t steps)
      : workspace_(workspace),
        options_(workspace.options()),
        action_(action),
        steps_(steps),
        gradient_(workspace, true),
        set_moves_(workspace, gradient_),
        untouched_(merit()) {
    plan_stages();
  }

  bool run() {
    if (options_.resume.stage > 0) {
      workspace_.reset(workspace_.moves_of(options_.resume.incumbent));
      adopt();
    }
    resumed_ = workspace_.moves_of(options_.resume.edits);
    for (stage_ = options_.resume.stage; stage_ < stage_count() && !settled() && going_;) {
      stages_[stage_]();
      if (!going_) break;
      ++stage_;
      resumed_.clear();
      going_ =
          announce(workspace_, action_, {"best", stage_, stage_count()}, stage_, {}, incumbent_);
    }
    if (stage_ > 0) workspace_.reset(incumbent_);
    if (going_ && options_.exact_scores) rescore();
    return going_;
  }

 private:
  std::int64_t stage_count() const { return static_cast<std::int64_t>(stages_.size()); }
  std::size_t scaled(double amount) const {
    return std::llround(std::ceil(
        std::min(amount * options_.effort * (least_change() ? share_for_least_change : 1), 1e6)));
  }
  bool least_change() const {
    return action_ != Action::rewire && workspace_.order(action_) == Order::lowest;
  }
  bool makes(Action kind) const { return action_ == kind || action_ == Action::rewire; }

  void plan_stages() {
    // The ranking goes stale fastest at first, so the batches start small.
    const double growth = std::log1p(static_cast<double>(steps_)) /
                          static_cast<double>(scaled(rankings_in_first_set));
    stages_.emplace_back([this, growth] {
      greedy(gradient_, [=](std::size_t made) {
        return 1 + static_cast<std::size_t>(growth * static_cast<double>(made));
      });
      if (going_) consider();
    });
    stages_.emplace_back([this] { try_all_sets(); });
    for (const Measure measure : {Measure::gtc, Measure::hits}) {
      for (const std::size_t batch : {std::size_t{1}, steps_}) {
        stages_.emplace_back([=] {
          greedy(*measure_ranker(workspace_, measure), [=](std::size_t) { return batch; });
          if (going_) consider();
        });
        if (steps_ == 1) break;
      }
    }
    if (makes(Action::add) && !options_.minimize) plan_stars();
    stages_.emplace_back([this] {
      workspace_.reset(incumbent_);
      refine();
    });
    const auto rounds = scaled(
        fewest_rounds + rounds_per_step * static_cast<double>(std::min<std::size_t>(steps_, 1000)));
    for (std::size_t round = 0; round < rounds; ++round)
      stages_.emplace_back([=] { rebuild(round); });
  }

  void plan_stars() {
    std::vector<SetMoves::Star> stars{{Side::left, false, 0, 1}, {Side::left, true, 0, 1}};
    for (std::size_t k = 1;
         stars.size() <
         scaled(1 + std::sqrt(static_cast<double>(std::min<std::size_t>(steps_, 400))) / 2);
         ++k) {
      const auto width = std::size_t{1} << std::min<std::size_t>(k, 20);
      if (width * width <= steps_) stars.push_back({Side::left, false, 0, width});
      stars.push_back({Side::left, false, k, 1});
      stars.push_back({Side::left, true, k, 1});
    }
    for (auto star : stars) {
      for (const Side side : both_sides) {
        star.side = side;
        stages_.emplace_back([=] {
          set_moves_.plant(incumbent_, star);
          refine();
        });
      }
    }
  }

  /// The logarithm of the objective of the workspace's graph, signed so that higher is better.
  double merit() {
    return (options_.minimize ? -1 : 1) * value_of(options_.objective, gradient_.totals()).log();
  }
  double margin() const {
    return smallest_gain + 32 * std::abs(untouched_) * std::numeric_limits<double>::epsilon();
  }

  /// Whether no set can be measurably better: the edits are to change little, and change nothing.
  bool settled() const {
    if (stage_ == 0) return false;

    return incumbent_.empty() || (least_change() && untouched_ - merit_ <= margin());
  }

  void adopt() {
    incumbent_ = workspace_.moves();
    merit_ = merit();
  }

  /// Adopts the workspace's set if it is allowed and better. More edits beat fewer.
  void consider() {
    const auto& set = workspace_.moves();
    if (stage_ > 0) {
      if (set.size() < incumbent_.size()) return;
      if (set.size() == incumbent_.size() &&
          (same_edges(set, incumbent_) || !(merit() > merit_ + margin())))
        return;
      if (options_.keep_connected &&
          !keeps_components(workspace_.original(), workspace_.directed(set)))
        return;
    }
    adopt();
  }

  void greedy(Ranker& ranker, std::function<std::size_t(std::size_t)> batch) {
    // How accurately another criterion was computed says nothing about the set that comes out.
    const Report before = workspace_.report();
    const auto forgive = [&] {
      if (&ranker == &gradient_) return;
      Report& report = workspace_.report();
      report = {before.stop, before.error_estimate, report.iterations, report.products,
                before.warnings};
    };
    gradient_.forget();
    workspace_.reset(resumed_);
    going_ = run_greedy(workspace_, ranker,
                        {action_, steps_, std::move(batch), [&] {
                           forgive();
                           return announce(workspace_, action_, {"best", stage_, stage_count()},
                                           stage_, workspace_.moves(), incumbent_);
                         }});
    forgive();
  }

  void try_all_sets() {
    const auto steps = incumbent_.size() / (action_ == Action::rewire ? 2 : 1);
    const auto set =
        best_of_all_sets(workspace_, action_, steps, operations_on_all_sets * options_.effort);
    if (!set) return;
    workspace_.reset(*set);
    consider();
    // Nothing can do better, unless another order of a rewiring keeps the graph connected.
    if (!options_.keep_connected || action_ != Action::rewire) stage_ = stage_count() - 1;
  }

  /// The kind of move whose choice decides the objective.
  Action main_kind() const {
    if (action_ != Action::rewire) return action_;
    return options_.minimize ? Action::remove : Action::add;
  }

  /// Relinearises from the workspace's set for as long as that helps.
  void refine() {
    consider();
    for (int round = 0; round < most_relinearisations; ++round) {
      const double before = merit();
      if (!set_moves_.relinearise(main_kind()) || !(merit() > before + margin())) return;
      consider();
    }
  }

  void rebuild(std::size_t round) {
    // Half of the moves, a quarter, …, one; then the same again with chance in it.
    const auto size = only(main_kind(), incumbent_).size();
    const auto levels = static_cast<std::size_t>(std::log2(static_cast<double>(size))) + 1;
    const auto count = std::max<std::size_t>(1, size >> (round % levels + 1));
    const bool turn_of_other = action_ == Action::rewire && round % 5 == 4;
    const Action kind =
        !turn_of_other ? main_kind() : (options_.minimize ? Action::add : Action::remove);
    set_moves_.rebuild(incumbent_, kind, count, std::min<std::size_t>(count, 3),
                       round < levels ? 0 : round);
    consider();
  }

  /// Gives every edit one kind of score: the gradient at the final graph.
  void rescore() {
    const auto edges = edges_of(incumbent_);
    const auto scores = gradient_.scores(edges);
    for (std::size_t k = 0; k < edges.size(); ++k) incumbent_[k].score = scores[k];
    workspace_.reset(incumbent_);
  }

  Workspace& workspace_;
  const EditOptions& options_;
  Action action_;
  std::size_t steps_;
  GradientRanker gradient_;
  SetMoves set_moves_;
  double untouched_;
  std::vector<std::function<void()>> stages_;
  std::int64_t stage_ = 0;
  std::vector<Move> resumed_;
  std::vector<Move> incumbent_;
  double merit_ = 0;
  bool going_ = true;
};

}  // namespace

bool optimise(Workspace& workspace, Action action, std::size_t steps) {
  return Optimiser(workspace, action, steps).run();
}

}  // namespace diaulos
