#include "edit/optimise/optimiser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/region.hpp"
#include "edit/criteria/gradient.hpp"
#include "edit/optimise/all_sets.hpp"
#include "edit/optimise/effort.hpp"
#include "edit/optimise/model_search.hpp"
#include "edit/optimise/set_moves.hpp"

namespace diaulos {
namespace {

constexpr double operations_on_all_sets = 6e7;
constexpr double rounds_of_small_search = 8;

/// A smaller share of the gain is not a clear one.
constexpr double clear_gain = 5e-5;

/// Frank–Wolfe steps on a convex objective settle within a few.
constexpr int most_relinearisations = 5;
constexpr int most_exchange_tries = 3;

/// The lowest gradients need whole series, which are summed for a first set up to this much work.
constexpr double most_work_on_series = 2e8;
constexpr std::size_t most_steps_by_series = 250;

/// The final scores may take as many products as the search did, or this many.
constexpr std::int64_t products_for_scores = 3000;

class Optimiser {
 public:
  Optimiser(Workspace& workspace, ObjectiveFunction& objective, std::size_t steps)
      : workspace_(workspace),
        objective_(objective),
        options_(workspace.options()),
        action_(workspace.action()),
        kind_(main_kind(action_, options_)),
        steps_(steps),
        guide_(workspace, objective, [this](std::int64_t count) { count_rankings(count); }),
        set_moves_(workspace, guide_),
        effort_(workspace, steps, grows(), guide_.least_change()),
        incumbent_(workspace.moves_of(options_.resume.incumbent)) {
    plan_stages();
  }

  SearchEnd run() {
    auto end = SearchEnd::stopped;
    try {
      end = run_stages();
    } catch (const Interruption&) {
      end = SearchEnd::stopped;
    }
    workspace_.cap_solves(default_max_products);
    workspace_.reset(incumbent_);
    return end;
  }

 private:
  struct Stage {
    std::string name;
    bool while_it_pays;
    std::function<void()> run;
  };

  SearchEnd run_stages() {
    const SearchState& resumed = options_.resume;
    untouched_ = guide_.merit();
    // Growth that starts in the wrong place is not mended later, so its batches are never cut.
    ranking_weight_ = grows() ? 1 : static_cast<double>(rankings_);
    if (!incumbent_.empty()) {
      workspace_.reset(incumbent_);
      adopt();
    }
    if (resumed.rankings > 0) {
      stage_ = resumed.stage;
      // A checkpoint does not say whether the set is known to be the best.
      if (stage_ > all_sets_stage) try_all_sets();
    }
    rankings_ = std::max<std::int64_t>(1, resumed.rankings);
    rankings_at_gain_ = resumed.rankings_at_gain;

    while (stage_ < stage_count() && !settled()) {
      const Stage& stage = stages_[stage_];
      if (stage.while_it_pays && !effort_.pays(rankings_, rankings_at_gain_)) {
        ++stage_;
        continue;
      }
      if (stage_ > 0 && workspace_.out_of_time()) return SearchEnd::timed_out;
      const Region region("diaulos::edit::best::" + stage.name);
      doing_ = "best, " + stage.name;
      std::replace(doing_.begin(), doing_.end(), '_', ' ');
      stage.run();
      // A stage that the clock has cut short must be run again by a resumed search.
      if (stage_ > 0 && workspace_.out_of_time()) return SearchEnd::timed_out;
      stage_ = exhausted_ ? stage_count() : stage_ + 1;
      if (options_.checkpoint && !options_.checkpoint({stage_,
                                                       {},
                                                       workspace_.edits(incumbent_, action_),
                                                       workspace_.report(),
                                                       rankings_,
                                                       rankings_at_gain_}))
        return SearchEnd::stopped;
    }
    if (options_.exact_scores && !workspace_.of_nodes()) rescore();
    return optimal_ ? SearchEnd::optimal : SearchEnd::finished;
  }

  static constexpr std::int64_t all_sets_stage = 1;

  std::int64_t stage_count() const { return static_cast<std::int64_t>(stages_.size()); }
  bool grows() const { return kind_ == Action::add && !options_.minimize; }
  /// Whether any edit can take the place of any other, and the gradient rates both.
  bool moves_freely() const { return !workspace_.limits().any() && !workspace_.of_nodes(); }
  double gain() const { return merit_.value - untouched_.value; }

  void count_rankings(std::int64_t count) {
    rankings_ += count;
    workspace_.show({doing_, std::min(rankings_, effort_.rankings()), effort_.rankings()});
  }

  /// Whether no set can be measurably better.
  bool settled() const {
    if (stage_ == 0) return false;
    // The first removal of a rewiring may have left no room for any addition.
    if (incumbent_.empty()) return stage_ > all_sets_stage;
    if (optimal_ || merit_.value == HUGE_VAL) return true;
    return stage_ > all_sets_stage && guide_.least_change() && !untouched_.beats(merit_);
  }

  void add_stage(std::string name, bool while_it_pays, std::function<void()> run) {
    stages_.push_back({std::move(name), while_it_pays, std::move(run)});
  }

  // No stage starts from the graph that the stage before it left. A resumed search no longer has
  // that graph, and would otherwise count one more ranking than an unbroken one.
  void plan_stages() {
    add_stage("first_set", false, [this] { choose_first_set(); });
    add_stage("all_sets", false, [this] { try_all_sets(); });
    if (guide_.least_change())
      add_stage("refine", true, [this] {
        return_to_incumbent();
        refine();
      });
    if (steps_ > 1) add_stage("batches", guide_.least_change(), [this] { choose_in_batches(1); });
    // Cheap edits may use up the steps or the nodes' room before the budget, and leave out a dear
    // one that does more than all of them.
    for (const double offset :
         {options_.budget.value_or(0) / static_cast<double>(steps_), HUGE_VAL}) {
      if (!workspace_.pricing().applies() || offset == 0) continue;
      add_stage("prices", false, [this, offset] {
        const Pricing usual = workspace_.pricing();
        workspace_.set_pricing({offset});
        choose_in_batches(0.3);
        workspace_.set_pricing(usual);
      });
    }
    if (action_ == Action::rewire) add_stage("refine", false, [this] { choose_other_kind(); });

    const bool small = SmallSearch::suits(workspace_.original()) && moves_freely();
    const bool by_model = grows() && moves_freely() && action_ == Action::add && !small &&
                          steps_ > 1 && !effort_.is_large();
    const auto stars =
        grows() && options_.max_per_node == 0 ? shapes_of_stars() : std::vector<SetMoves::Star>();
    for (std::size_t round = 0; static_cast<std::int64_t>(round) < effort_.rankings() / 2;
         ++round) {
      for (std::size_t k = 2 * round; k < std::min(2 * round + 2, stars.size()); ++k) {
        add_stage("stars", true, [this, star = stars[k]] {
          const auto counted = rankings_;
          set_moves_.prepare_stars();
          rankings_ = counted;
          set_moves_.plant(incumbent_, star);
          if (effort_.is_large()) set_moves_.forget_stars();
          refine();
        });
      }
      if (by_model && (round & (round + 1)) == 0)
        add_stage("local_search", true, [this, round] { search_model(round); });
      add_stage("rebuild", true, [this, round] { rebuild(round); });
    }
    if (!small) return;
    for (std::int64_t round = 0; round < effort_.scaled(rounds_of_small_search); ++round)
      add_stage("local_search", false, [this, round] { search_copies(round); });
  }

  /// The shapes to try, the most promising first. With more additions than nodes, the best sets
  /// have about the fewest centres that can take all the edges.
  std::vector<SetMoves::Star> shapes_of_stars() const {
    const auto fewest = 1 + steps_ / std::max<std::size_t>(1, workspace_.original().nodes());
    const auto wanted =
        effort_.scaled(2 + std::sqrt(std::min(static_cast<double>(steps_), most_rankings)));
    std::vector<SetMoves::Star> stars;
    const auto add = [&](bool by_degree, std::size_t skipped, std::size_t centres) {
      stars.push_back({Side::left, by_degree, skipped, centres});
      if (!options_.symmetric) stars.push_back({Side::right, by_degree, skipped, centres});
    };
    for (std::size_t k = 0, width = 2 * fewest; static_cast<std::int64_t>(stars.size()) < wanted;
         ++k) {
      add(true, k, fewest);
      add(false, k, fewest);
      if (width * width > steps_) continue;
      add(false, 0, width);
      width *= 2;
    }
    return stars;
  }

  /// Takes the workspace's set, with the gradients there as its scores.
  void adopt() {
    merit_ = guide_.merit();
    incumbent_ = workspace_.moves();
    // A removed node has no edges left to sum, so it keeps the score that it was chosen by.
    if (workspace_.of_nodes() || (guide_.least_change() && !untouched_.beats(merit_))) return;
    const auto scores = guide_.scores(edges_of(incumbent_));
    for (std::size_t k = 0; k < scores.size(); ++k) incumbent_[k].score = scores[k];
  }

  /// Adopts the workspace's set if it is allowed and better.
  bool consider() {
    const auto& set = workspace_.moves();
    const bool by_count = more_edits_win(workspace_) && set.size() != incumbent_.size();
    if (by_count ? set.size() < incumbent_.size()
                 : same_edges(set, incumbent_) || !guide_.merit().beats(merit_))
      return false;
    if (options_.keep_connected && action_ == Action::rewire && !incumbent_.empty() &&
        !keeps_components(workspace_.original(), workspace_.directed(set)))
      return false;
    const double before = merit_.value;
    adopt();
    if (merit_.value - before > clear_gain * std::abs(gain())) rankings_at_gain_ = rankings_;
    return true;
  }

  /// Exchanges the least useful moves of the workspace's set for better ones, or fewer where that
  /// fails, for as long as it brings the incumbent within reach.
  void polish() {
    bool leads = consider() || same_edges(workspace_.moves(), incumbent_);
    if (guide_.least_change() || !moves_freely() || effort_.is_large() ||
        workspace_.moves().empty())
      return;
    const auto may_go_on = [&] {
      return rankings_ < effort_.rankings() && !workspace_.out_of_time();
    };
    double reach = effort_.appetite().close_behind * std::abs(gain());
    for (std::size_t most = steps_;
         may_go_on() && (leads || guide_.merit().value + reach > merit_.value);) {
      const auto set = workspace_.moves();
      const auto before = guide_.merit();
      const auto plan = set_moves_.plan_exchange(kind_, most);
      auto count = plan.leaving.size();
      for (int tries = leads ? most_exchange_tries : 1;; count /= 3) {
        if (count == 0 || tries-- == 0 || !may_go_on()) return;
        set_moves_.exchange(set, kind_, plan, count);
        if (guide_.merit().beats(before)) break;
      }
      leads = consider();
      const double step = guide_.merit().value - before.value;
      if (!(step > clear_gain * std::abs(gain()))) return;
      reach = 2 * step;
      most = 2 * count;
    }
  }

  /// For edits that are to change little, whose gradients the error in norm may hide.
  std::shared_ptr<Ranker> faint_ranker() {
    const auto series = steps_ <= most_steps_by_series ? objective_.series() : std::nullopt;
    if (series && series->growth * effort_.work() <= most_work_on_series)
      return std::make_shared<GradientRanker>(workspace_, objective_, true);
    auto form = objective_.faint_scores();
    if (!form) return guide_.ranker();
    return std::make_shared<FixedRanker>(workspace_, std::move(*form), true);
  }

  /// A set is judged by its objective, so it is no failure if the scores behind it were rough.
  template <class Choose>
  void forgiving(const Choose& choose) {
    const Report before = workspace_.report();
    choose();
    workspace_.restore_outcome(before);
  }

  void choose_first_set() {
    workspace_.reset();
    forgiving([&] {
      // The additions of a rewiring may let more edges go without splitting a component.
      for (std::size_t made = 0; made < steps_;) {
        const auto ranker = [&](Action kind) -> std::shared_ptr<Ranker> {
          return workspace_.order(kind) == Order::lowest ? faint_ranker() : guide_.ranker();
        };
        const auto first = ranker(action_ == Action::add ? action_ : Action::remove);
        const auto moves =
            action_ == Action::rewire
                ? choose_rewirings(workspace_, *first, *ranker(Action::add), steps_ - made)
                : choose(workspace_, *first, action_, steps_ - made);
        workspace_.make(moves);
        made =
            moves.empty() || action_ != Action::rewire ? steps_ : steps_made(workspace_, action_);
      }
    });
    // If the search is stopped while it rates the set, the set still stands.
    if (incumbent_.empty()) {
      incumbent_ = workspace_.moves();
      adopt();
      rankings_at_gain_ = rankings_;
    } else {
      consider();
    }
    if (!guide_.least_change() || action_ == Action::rewire || !workspace_.pricing().applies() ||
        incumbent_.size() == steps_)
      return;
    // The cheapest edits are the most that fit.
    workspace_.reset();
    const std::vector<double> logs(workspace_.graph().local_nodes().size());
    FixedRanker by_cost(workspace_, EdgeForm::product(logs, logs));
    workspace_.make(choose(workspace_, by_cost, kind_, steps_));
    consider();
  }

  /// With a `part` of the rankings that the first batches may take.
  void choose_in_batches(double part) {
    set_moves_.choose_in_batches(incumbent_, kind_, effort_.batches(part, ranking_weight_));
    grows() ? refine() : polish();
    rankings_at_gain_ = rankings_;
  }

  void choose_other_kind() {
    workspace_.reset(only(kind_, incumbent_));
    forgiving([&] { set_moves_.replace(incumbent_, other_kind(kind_), *faint_ranker()); });
    consider();
  }

  void try_all_sets() {
    const auto found = best_of_all_sets(workspace_, objective_, incumbent_,
                                        operations_on_all_sets * options_.effort);
    if (!found) return;
    const auto counted = rankings_;
    workspace_.reset(found->moves);
    adopt();
    rankings_ = counted;
    // Only one order of each rewiring was tried, and another might keep the graph connected.
    exhausted_ = !options_.keep_connected || action_ != Action::rewire;
    optimal_ = exhausted_ && found->distinct;
  }

  void search_copies(std::int64_t round) {
    if (!small_search_) small_search_.emplace(workspace_, objective_);
    const auto outcome = small_search_->run(incumbent_, round);
    workspace_.reset(outcome.moves);
    consider();
    exhausted_ = outcome.unanimous;
  }

  /// The solve does not count, as the last stage may have left it ready.
  void return_to_incumbent() {
    const auto counted = rankings_;
    workspace_.reset(incumbent_);
    guide_.merit();
    rankings_ = counted;
  }

  /// Takes Frank–Wolfe steps from the workspace's set, for as long as they bring the incumbent
  /// within reach.
  void refine() {
    consider();
    for (int left = most_relinearisations; left > 0 && rankings_ < effort_.rankings(); --left) {
      if (workspace_.out_of_time()) return;
      const auto set = workspace_.moves();
      const auto before = guide_.merit();
      set_moves_.replace(set, kind_, *guide_.ranker());
      if (same_edges(set, workspace_.moves()) || !guide_.merit().beats(before)) return;
      consider();
      const double now = guide_.merit().value;
      const double step = now - before.value;
      if (step < clear_gain * std::abs(gain()) || now + left * step < merit_.value) return;
    }
  }

  void search_model(std::size_t round) {
    return_to_incumbent();
    polish();
    return_to_incumbent();
    workspace_.reset(search_quadratic_model(workspace_, objective_, guide_, round));
    consider();
  }

  /// Half of the moves, a quarter, …, one; then the same sizes again, chosen partly at random.
  void rebuild(std::size_t round) {
    const auto size = steps_made(incumbent_, action_);
    const auto levels = static_cast<std::size_t>(std::log2(static_cast<double>(size))) + 1;
    const auto count = std::max<std::size_t>(1, size >> (round % levels + 1));
    const auto affordable = static_cast<std::size_t>(2 + effort_.rankings() / 32);
    set_moves_.rebuild(incumbent_, kind_, count,
                       std::min({count, effort_.appetite().batches_per_round, affordable}),
                       round < levels ? 0 : round);
    if (same_edges(workspace_.moves(), incumbent_)) return;
    polish();
  }

  /// Gives every edit one kind of score: the gradient at the final graph.
  void rescore() {
    const Region region("diaulos::edit::best::scores");
    workspace_.show({"best, scores", 0, 0});
    workspace_.reset(incumbent_);
    const Report before = workspace_.report();
    workspace_.cap_solves(std::clamp(before.products, products_for_scores, default_max_products));
    const auto [scores, unresolved] =
        GradientRanker(workspace_, objective_, true).scores(edges_of(incumbent_));
    if (before.converged() && !workspace_.report().converged()) {
      workspace_.restore_outcome(before);
      workspace_.report().warn(
          "the edits' scores are rough, as exact ones would take longer than the search did; the "
          "edits and the objective do not depend on them");
      return;
    }
    for (std::size_t k = 0; k < scores.size(); ++k) incumbent_[k].score = scores[k];
    if (unresolved == 0) return;
    workspace_.report().warn(fmt::format(
        "the scores of {} edits are so small that they are right only beside the largest gradient; "
        "the edits and the objective do not depend on them",
        unresolved));
  }

  Workspace& workspace_;
  ObjectiveFunction& objective_;
  const EditOptions& options_;
  Action action_;
  Action kind_;  ///< Of the moves that decide the objective.
  std::size_t steps_;
  Guide guide_;
  SetMoves set_moves_;
  Effort effort_;
  std::optional<SmallSearch> small_search_;
  double ranking_weight_ = 1;  ///< How many rankings the first solve counted for.
  std::vector<Stage> stages_;
  std::string doing_ = "best, first set";
  Guide::Merit untouched_;

  std::int64_t stage_ = 0;
  std::int64_t rankings_ = 0;
  std::int64_t rankings_at_gain_ = 0;
  std::vector<Move> incumbent_;
  Guide::Merit merit_;
  bool exhausted_ = false;  ///< Whether the remaining stages could not improve the incumbent.
  bool optimal_ = false;
};

}  // namespace

SearchEnd optimise(Workspace& workspace, ObjectiveFunction& objective, std::size_t steps) {
  return Optimiser(workspace, objective, steps).run();
}

}  // namespace diaulos
