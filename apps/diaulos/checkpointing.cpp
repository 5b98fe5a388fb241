#include "checkpointing.hpp"

#include <fmt/format.h>

#include <array>
#include <cstring>
#include <diaulos/core/error.hpp>
#include <diaulos/core/hash.hpp>
#include <diaulos/io/checkpoint.hpp>
#include <optional>
#include <set>

#include "editing.hpp"
#include "signals.hpp"

namespace diaulos::cli {
namespace {

/// The count and a hash of a list's edges, which do not depend on their order or on the file's
/// name.
std::string digest(const std::vector<Edge>& edges) {
  const std::set<Edge> distinct(edges.begin(), edges.end());
  std::uint64_t hash = 0;
  for (const Edge& edge : distinct) hash = mix(mix(hash, edge.source), edge.target);
  return fmt::format("{} ({:016x})", counted(distinct.size(), "edge"), hash);
}

/// The same for values, where a node stands as its loop.
std::string digest(const std::vector<EdgeValue>& values) {
  std::set<std::pair<Edge, double>> distinct;
  for (const auto& [edge, value] : values) distinct.emplace(edge, value);
  std::uint64_t hash = 0;
  for (const auto& [edge, value] : distinct) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof(bits));
    hash = mix(mix(mix(hash, edge.source), edge.target), bits);
  }
  return fmt::format("{} ({:016x})", counted(distinct.size(), "row"), hash);
}

template <class Node>
std::string digest_of_nodes(const std::vector<Node>& nodes) {
  std::vector<EdgeValue> loops;
  for (const Node& entry : nodes) {
    const NodeValue node{entry};
    loops.push_back({{node.node, node.node}, node.value});
  }
  return digest(loops);
}

CheckpointKey key_of(const Graph& graph, const EditArguments& edit, const EditOptions& options,
                     const NodeLimits& nodes) {
  const auto given = [](bool flag) { return flag ? "given" : "not given"; };
  CheckpointKey key{
      graph.fingerprint(),
      {{edit.task_option(), fmt::to_string(steps_of(edit, graph))},
       {"--method", options.method},
       {"--objective", edit.objective},
       {"--effort", fmt::to_string(options.effort)},
       {"--symmetric", given(options.symmetric)},
       {"--minimize", given(options.minimize)},
       {"--edge-weight", fmt::to_string(options.edge_weight)},
       {"--candidates", options.candidates ? digest(*options.candidates)
                                           : fmt::format("top:{}", options.top_share)},
       {"--protect", digest(options.protect)},
       {"--keep-connected", given(options.keep_connected)},
       {"--tol", fmt::to_string(options.tolerance)},
       {"--beta", fmt::to_string(options.beta)},
       {"--seed", fmt::to_string(options.seed)},
       {"--edits", given(options.exact_scores)}}};
  // The options that came after release 1.1 are named only if they are given.
  if (edit.alpha) key.options["--alpha"] = fmt::to_string(*edit.alpha);
  if (options.costs) key.options["--cost"] = digest(*options.costs);
  if (options.budget) key.options["--budget"] = fmt::to_string(*options.budget);
  if (edit.max_per_node) key.options["--max-per-node"] = fmt::to_string(*edit.max_per_node);
  if (options.focus) key.options["--focus"] = digest_of_nodes(*options.focus);
  if (nodes.costs) key.options["--cost"] = digest_of_nodes(*nodes.costs);
  if (nodes.candidates) key.options["--candidates"] = digest_of_nodes(*nodes.candidates);
  if (!nodes.protect.empty()) key.options["--protect"] = digest_of_nodes(nodes.protect);
  return key;
}

/// Holds the search's latest state, and saves it when that is due. All calls are collective.
class Saver {
 public:
  Saver(Session& session, CheckpointKey key) : session_(session), key_(std::move(key)) {}

  void hold(const SearchState& state) { unsaved_ = state; }

  void save() {
    if (!unsaved_) return;
    const auto& path = session_.arguments().checkpoint;
    session_.write(path, [&] { save_checkpoint(path, session_.comm(), key_, *unsaved_); });
    unsaved_.reset();
  }

  /// A full disk is no reason to give up the search. The next save may succeed.
  void try_to_save() {
    try {
      save();
    } catch (const OutputError& error) {
      session_.warn(std::string(error.what()) + "; the search goes on without a fresh checkpoint");
    }
    since_save_.restart();
  }

  /// Saves if it is time to or if any rank has had a signal, and says whether to go on.
  bool poll() {
    const bool due = since_save_.seconds() >= session_.arguments().checkpoint_interval;
    std::array<std::int64_t, 2> flags{stop_requested(), due};
    session_.comm().max(flags.data(), flags.size());
    const auto [stop, save_now] = flags;
    if (stop == 0 && save_now != 0) try_to_save();
    return stop == 0;
  }

 private:
  Session& session_;
  CheckpointKey key_;
  std::optional<SearchState> unsaved_;
  Stopwatch since_save_;
};

}  // namespace

EditPlan plan_with_checkpoints(Session& session, const Graph& graph, EditOptions options,
                               const NodeLimits& nodes) {
  const auto& arguments = session.arguments();
  const auto key = key_of(graph, arguments.edit, options, nodes);
  Saver saver(session, key);
  if (auto saved = load_checkpoint(arguments.checkpoint, session.comm(), key)) {
    options.resume = std::move(*saved);
    session.note(fmt::format("Resuming from {}, after {} and {}", arguments.checkpoint,
                             counted(options.resume.stage, "stage"),
                             counted(options.resume.edits.size(), "edit")));
  } else {
    saver.hold(options.resume);
    saver.try_to_save();
  }
  options.checkpoint = [&](const SearchState& state) {
    saver.hold(state);
    return saver.poll();
  };
  options.stop_requested = stop_requested;

  auto plan = make_plan(arguments.edit, graph, options, nodes);
  // The exit status of an interrupted search tells a batch script to resume, so then a save that
  // fails is an error.
  plan.report.stop == Stop::interrupted ? saver.save() : saver.try_to_save();
  return plan;
}

}  // namespace diaulos::cli
