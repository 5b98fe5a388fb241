#include "edits.hpp"

#include <chrono>
#include <diaulos/core/error.hpp>
#include <diaulos/edit/evaluate.hpp>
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

std::optional<std::vector<NodeValue>> take_values(Keywords& keywords, const char* name) {
  const auto pairs = keywords.take<std::vector<std::pair<NodeId, double>>>(name);
  if (!pairs) return std::nullopt;
  std::vector<NodeValue> values;
  values.reserve(pairs->size());
  for (const auto& [node, value] : *pairs) values.push_back({node, value});
  return values;
}

/// The caller's dictionary keeps the functions alive.
void take_limits(Keywords& keywords, Call& call, Search& search) {
  auto& [options, nodes] = search;
  options.budget = keywords.take<double>("budget");
  if (const auto most = keywords.take<std::int64_t>("max_per_node")) {
    if (*most < 1)
      throw InvalidArgument(fmt::format("max_per_node must be at least 1, not {}", *most));
    options.max_per_node = *most;
  }
  options.focus = take_values(keywords, "focus");
  if (const auto costs = keywords.take<std::vector<std::tuple<NodeId, NodeId, double>>>("cost")) {
    options.costs.emplace();
    for (const auto& [source, target, cost] : *costs)
      options.costs->push_back({{source, target}, cost});
  }
  if (const auto given = keywords.take<nb::callable>("cost_function")) {
    options.cost_function = [&call, function = nb::handle(*given)](const Edge& edge) {
      return call.call_back([&] { return nb::cast<double>(function(edge.source, edge.target)); });
    };
  }
  if (const auto given = keywords.take<nb::callable>("node_cost_function")) {
    nodes.cost_function = [&call, function = nb::handle(*given)](NodeId node) {
      return call.call_back([&] { return nb::cast<double>(function(node)); });
    };
  }
  nodes.costs = take_values(keywords, "node_cost");
  nodes.candidates = keywords.take<std::vector<NodeId>>("node_candidates");
  keywords.take("node_protect", nodes.protect);
}

nb::tuple objective_fields(const ObjectiveValues& values) {
  return nb::make_tuple(values.name, values.before.value(), values.after.value(),
                        values.before.log(), values.after.log());
}

/// One row for each edit: 1 to add or 0 to remove, source, target, weight, step, score and its
/// logarithm. A list of tuples would take longer to build than a large plan does to choose.
nb::object to_rows(const std::vector<Edit>& edits) {
  constexpr std::size_t columns = 7;
  std::vector<double> values;
  values.reserve(columns * edits.size());
  for (const auto& [action, edge, weight, score, step] : edits) {
    values.insert(values.end(), {action == Action::add ? 1.0 : 0.0,
                                 static_cast<double>(edge.source), static_cast<double>(edge.target),
                                 weight, static_cast<double>(step), score.value(), score.log()});
  }
  return to_array(std::move(values)).attr("reshape")(-1, columns);
}

/// Resumes from the file if it has a state, and saves to it at most once a second and at the end.
EditPlan plan_with_checkpoints(const Graph& graph,
                               const std::function<EditPlan(const EditOptions&)>& make_plan,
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
  EditPlan plan = make_plan(options);
  save();
  for (const auto& warning : failures.warnings) plan.report.warn(warning);
  return plan;
}

nb::dict plan(const StoredMatrix& stored, const std::string& name, std::int64_t steps,
              nb::handle progress, const nb::dict& given) {
  Call call(stored.graph().comm(), progress);
  Keywords keywords(given);
  using Texts = std::vector<std::pair<std::string, std::string>>;
  const auto checkpoint = keywords.take<std::pair<std::string, Texts>>("checkpoint");
  Search search = search_of(keywords, call);
  EditOptions& options = search.options;

  // An exception from a signal or a callback asks the search to stop, and is raised once it has.
  std::exception_ptr stopped_by;
  const auto poll = [&](const Progress* shown) {
    try {
      if (!stopped_by) call.poll(shown);
    } catch (const Error&) {
      stopped_by = std::current_exception();
    }
    return static_cast<bool>(stopped_by);
  };
  options.progress = [&](const Progress& shown) { poll(&shown); };
  options.stop_requested = [&] { return poll(nullptr); };

  std::optional<EditPlan> result;
  nb::object interrupt = nb::none();
  try {
    call.run([&] {
      const Graph& graph = stored.graph();
      const auto make_plan = [&](const EditOptions& varied) {
        return search.plan(graph, name, steps, varied);
      };
      result = checkpoint
                   ? plan_with_checkpoints(graph, make_plan, options, checkpoint->first,
                                           {graph.fingerprint(),
                                            {checkpoint->second.begin(), checkpoint->second.end()}})
                   : make_plan(options);
      if (stopped_by) std::rethrow_exception(stopped_by);
      return true;
    });
  } catch (const nb::python_error& error) {
    if (!result || !error.matches(PyExc_KeyboardInterrupt)) throw;
    interrupt = nb::borrow(error.value());
  }

  nb::dict fields = plan_fields(result.value());
  fields["interrupt"] = interrupt;
  return fields;
}

nb::tuple evaluate_any(const StoredMatrix& stored, const std::vector<EditFields>& edits,
                       nb::handle progress, const nb::dict& given) {
  Call call(stored.graph().comm(), progress);
  auto options = search_of(Keywords(given), call).options;
  options.symmetric = options.objective == Objective::estrada;
  const auto result =
      call.run([&] { return evaluate_objective(stored.graph(), to_edits(edits), options); });
  return nb::make_tuple(objective_fields(result.objective), to_python(result.changes),
                        to_python(result.report));
}

nb::tuple replay_any(const StoredMatrix& stored, const std::vector<EditFields>& edits,
                     nb::handle progress, const nb::dict& given) {
  Call call(stored.graph().comm(), progress);
  const auto options = search_of(Keywords(given), call).options;
  const auto curve =
      call.run([&] { return trace_objective(stored.graph(), to_edits(edits), options); });
  return nb::make_tuple(to_python(curve.values), to_python(curve.report));
}

nb::tuple rank(const StoredMatrix& stored, bool absent, bool lowest, std::int64_t count,
               nb::handle progress, const nb::dict& given) {
  Call call(stored.graph().comm(), progress);
  const auto options = search_of(Keywords(given), call).options;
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

nb::tuple rank_the_nodes(const StoredMatrix& stored, std::int64_t count, nb::handle progress,
                         const nb::dict& given) {
  Call call(stored.graph().comm(), progress);
  const auto search = search_of(Keywords(given), call);
  const auto ranking =
      call.run([&] { return rank_nodes(stored.graph(), count, search.options, search.nodes); });
  nb::list nodes;
  for (const auto& [node, score] : ranking.nodes)
    nodes.append(nb::make_tuple(node, to_python(score)));
  return nb::make_tuple(nodes, to_python(ranking.report));
}

double beta_for_graph(const StoredMatrix& stored, double relative_beta) {
  const nb::gil_scoped_release unlocked;
  return beta_for(stored.graph(), relative_beta);
}

}  // namespace

Search search_of(Keywords keywords, Call& call) {
  Search search;
  EditOptions& options = search.options;
  options.exact_scores = true;
  keywords.take("method", options.method);
  if (const auto name = keywords.take<std::string>("objective"))
    options.objective = parse_objective(*name);
  for (const auto& [name, field] :
       {std::pair("alpha", &options.katz_alpha), std::pair("time_limit", &options.time_limit)}) {
    const auto value = keywords.take<double>(name);
    if (value && !(*value > 0))
      throw InvalidArgument(fmt::format("{} must be positive, not {}", name, *value));
    *field = value.value_or(0);
  }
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
  take_limits(keywords, call, search);
  keywords.refuse_rest();
  options.progress = call.progress();
  return search;
}

EditPlan Search::plan(const Graph& graph, const std::string& task, std::int64_t steps,
                      const EditOptions& varied) const {
  if (task == "remove_nodes") return remove_nodes(graph, steps, varied, nodes);
  return plan_edits(graph, choose<Action>("action", task, {"add", "remove", "rewire"}), steps,
                    varied);
}

nb::dict plan_fields(const EditPlan& found) {
  nb::dict fields;
  fields["method"] = found.method;
  fields["edits"] = to_rows(found.edits);
  fields["before"] = to_python(found.before);
  fields["after"] = to_python(found.after);
  fields["curve"] = to_python(found.curve);
  fields["guarantee"] = found.guarantee;
  fields["report"] = to_python(found.report);
  fields["objective"] = objective_fields(found.objective);
  fields["objective_curve"] = to_python(found.objective_curve);
  fields["least_possible"] =
      found.least_possible ? nb::object(to_python(*found.least_possible)) : nb::none();
  fields["costs"] = found.costs;
  fields["nodes"] = found.nodes;
  return fields;
}

void bind_edits(nb::module_& module) {
  using nb::arg;
  module.def("method_names", method_names).def("canonical_method", canonical_method);
  module.def("plan", plan, arg(), arg(), arg(), arg().none(), arg());
  module.def("steps_for_share", [](const StoredMatrix& stored, double share, bool symmetric) {
    return steps_for_share(stored.graph(), share, symmetric);
  });
  module.def("evaluate_objective", evaluate_any, arg(), arg(), arg().none(), arg());
  module.def("replay_objective", replay_any, arg(), arg(), arg().none(), arg());
  module.def("beta_for", beta_for_graph);
  module.def("rank_nodes", rank_the_nodes, arg(), arg(), arg().none(), arg());
  module.def("rank", rank, arg(), arg(), arg(), arg(), arg().none(), arg());
}

}  // namespace diaulos::python
