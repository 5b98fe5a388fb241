#include <chrono>
#include <diaulos/core/error.hpp>
#include <diaulos/edit/modify.hpp>
#include <diaulos/io/checkpoint.hpp>

#include "call.hpp"
#include "convert.hpp"
#include "matrix.hpp"

namespace diaulos::python {
namespace {

std::optional<std::vector<Edge>> take_edges(Keywords& keywords, const char* name) {
  const auto pairs = keywords.take<std::vector<std::pair<NodeId, NodeId>>>(name);
  if (!pairs) return std::nullopt;
  std::vector<Edge> edges;
  edges.reserve(pairs->size());
  for (const auto& [source, target] : *pairs) edges.push_back({source, target});
  return edges;
}

EditOptions edit_options(Keywords keywords, Call& call) {
  EditOptions options;
  options.exact_scores = true;
  keywords.take("method", options.method);
  keywords.take("objective", options.objective, {"sum", "product", "hub", "authority"});
  keywords.take("effort", options.effort);
  keywords.take("symmetric", options.symmetric);
  keywords.take("minimize", options.minimize);
  keywords.take("edge_weight", options.edge_weight);
  keywords.take("top_share", options.top_share);
  options.candidates = take_edges(keywords, "candidates");
  options.protect = take_edges(keywords, "protect").value_or(std::vector<Edge>{});
  keywords.take("keep_connected", options.keep_connected);
  keywords.take("tol", options.tolerance);
  keywords.take("beta", options.beta);
  keywords.take("seed", options.seed);
  keywords.take("exact_scores", options.exact_scores);
  keywords.take("curve", options.record_curve);
  keywords.take("guarantee", options.prove_guarantee);
  keywords.refuse_rest();
  options.progress = call.progress();
  options.stop_requested = [&call] {
    call.poll();
    return false;
  };
  return options;
}

/// Resumes from the file if it has a state, and saves to it at most once a second and at the end.
EditPlan plan_with_checkpoints(const Graph& graph, Action action, std::int64_t steps,
                               EditOptions options, const std::string& path,
                               const CheckpointKey& key) {
  using Clock = std::chrono::steady_clock;
  const Communicator& comm = graph.comm();
  options.resume = load_checkpoint(path, comm, key).value_or(SearchState());
  SearchState latest = options.resume;
  Clock::time_point due;
  Report failures;
  const auto save = [&] {
    try {
      save_checkpoint(path, comm, key, latest);
    } catch (const OutputError& error) {
      failures.warn(std::string(error.what()) + "; the search went on without a fresh checkpoint");
    }
    due = Clock::now() + std::chrono::seconds(1);
  };
  save();
  options.checkpoint = [&](const SearchState& state) {
    latest = state;
    if (comm.any(Clock::now() >= due)) save();
    return true;
  };
  EditPlan plan = plan_edits(graph, action, steps, options);
  save();
  for (const auto& warning : failures.warnings) plan.report.warn(warning);
  return plan;
}

nb::tuple plan(const StoredMatrix& stored, const std::string& name, std::int64_t steps,
               nb::handle progress, const nb::dict& given) {
  const auto action = choose<Action>("action", name, {"add", "remove", "rewire"});
  Call call(stored.graph().comm(), progress);
  Keywords keywords(given);
  using Texts = std::vector<std::pair<std::string, std::string>>;
  const auto checkpoint = keywords.take<std::pair<std::string, Texts>>("checkpoint");
  const auto options = edit_options(keywords, call);
  const auto result = call.run([&] {
    const Graph& graph = stored.graph();
    if (!checkpoint) return plan_edits(graph, action, steps, options);
    const auto& [path, texts] = *checkpoint;
    return plan_with_checkpoints(graph, action, steps, options, path,
                                 {graph.fingerprint(), {texts.begin(), texts.end()}});
  });
  return nb::make_tuple(result.method, to_python(result.edits), to_python(result.before),
                        to_python(result.after), to_python(result.curve), result.guarantee,
                        to_python(result.report));
}

nb::tuple rank(const StoredMatrix& stored, bool absent, bool lowest, std::int64_t count,
               nb::handle progress, const nb::dict& given) {
  Call call(stored.graph().comm(), progress);
  const auto options = edit_options(Keywords(given), call);
  const auto ranking = call.run([&] {
    return rank_edges(stored.graph(), absent ? EdgeKind::absent : EdgeKind::existing,
                      lowest ? Order::lowest : Order::highest, count, options);
  });
  nb::list edges;
  for (const RankedEdge& ranked : ranking.edges) {
    edges.append(nb::make_tuple(ranked.edge.source, ranked.edge.target, to_python(ranked.score)));
  }
  return nb::make_tuple(edges, to_python(ranking.report));
}

}  // namespace

void bind_edits(nb::module_& module) {
  using nb::arg;
  module.def("method_names", method_names).def("canonical_method", canonical_method);
  module.def("plan", plan, arg(), arg(), arg(), arg().none(), arg());
  module.def("rank", rank, arg(), arg(), arg(), arg(), arg().none(), arg());
}

}  // namespace diaulos::python
