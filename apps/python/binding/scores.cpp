#include <diaulos/centrality/scores.hpp>
#include <diaulos/edit/evaluate.hpp>
#include <diaulos/krylov/laplacian.hpp>

#include "call.hpp"
#include "convert.hpp"
#include "matrix.hpp"

namespace diaulos::python {
namespace {

/// The options that every measure has. Refuses any that are then left.
ScoreOptions score_options(Keywords& keywords, Call& call, ScoreOptions options = {}) {
  keywords.take("tol", options.tolerance);
  keywords.take("beta", options.beta);
  const auto cap = keywords.take<std::int64_t>("max_products");
  options.max_products = cap.value_or(options.max_products);
  options.caps_diagonals = cap.has_value();
  keywords.refuse_rest();
  options.progress = call.progress();
  return options;
}

ScoreOptions measure_options(Keywords& keywords, Measure measure) {
  ScoreOptions options;
  keywords.take("scaling", options.scaling, {"2-norm", "sum", "max"});
  if (options.scaling != Scaling::two_norm && measure != Measure::hits && measure != Measure::eig) {
    throw InvalidArgument("scaling needs the measure HITS or eig");
  }
  if (const auto alpha = keywords.take<double>("alpha")) {
    if (measure != Measure::katz) throw InvalidArgument("alpha needs the measure katz");
    if (!(*alpha > 0)) throw InvalidArgument(fmt::format("alpha must be positive, not {}", *alpha));
    options.katz_alpha = *alpha;
  }
  return options;
}

std::vector<double> at_all_nodes(const Graph& graph, std::vector<double> local) {
  if (graph.comm().size() == 1) return local;
  std::vector<double> whole(graph.nodes());
  const auto nodes = graph.local_nodes();
  for (std::size_t i = 0; i < nodes.size(); ++i) whole[nodes[i]] = local[i];
  graph.comm().sum(whole.data(), whole.size());
  return whole;
}

nb::tuple score_nodes(const StoredMatrix& stored, const std::string& name, nb::handle progress,
                      const nb::dict& given) {
  const Graph& graph = stored.graph();
  const Measure measure = parse_measure(name);
  Call call(graph.comm(), progress);
  Keywords keywords(given);
  const auto options = score_options(keywords, call, measure_options(keywords, measure));
  Scores scores = call.run([&] {
    Scores local = score(graph, measure, options);
    local.log_hub = at_all_nodes(graph, std::move(local.log_hub));
    local.log_authority = at_all_nodes(graph, std::move(local.log_authority));
    return local;
  });
  return nb::make_tuple(to_string(measure), to_array(std::move(scores.log_hub)),
                        to_array(std::move(scores.log_authority)), to_python(scores.totals),
                        scores.unresolved_nodes, to_python(scores.report));
}

bool is_undirected(const StoredMatrix& stored) {
  Call call(stored.graph().comm(), nb::none());
  return call.run([&] { return is_symmetric(stored.graph()); });
}

nb::tuple score_graph(const StoredMatrix& stored, nb::handle progress, const nb::dict& given) {
  Call call(stored.graph().comm(), progress);
  Keywords keywords(given);
  const auto options = score_options(keywords, call);
  const auto result = call.run([&] { return total_communicability(stored.graph(), options); });
  return nb::make_tuple(to_python(result.totals), to_python(result.report));
}

nb::tuple evaluate(const StoredMatrix& stored, const std::vector<EditFields>& edits,
                   nb::handle progress, const nb::dict& given) {
  Call call(stored.graph().comm(), progress);
  Keywords keywords(given);
  const auto options = score_options(keywords, call);
  const auto result =
      call.run([&] { return evaluate_edits(stored.graph(), to_edits(edits), options); });
  return nb::make_tuple(to_python(result.before), to_python(result.changes),
                        to_python(result.after), to_python(result.report));
}

nb::tuple replay(const StoredMatrix& stored, const std::vector<EditFields>& edits,
                 nb::handle progress, const nb::dict& given) {
  Call call(stored.graph().comm(), progress);
  Keywords keywords(given);
  const auto options = score_options(keywords, call);
  const auto curve =
      call.run([&] { return trace_edits(stored.graph(), to_edits(edits), options); });
  return nb::make_tuple(to_python(curve.totals), curve.edges, to_python(curve.report));
}

}  // namespace

void bind_scores(nb::module_& module) {
  using nb::arg;
  module.def("score", score_nodes, arg(), arg(), arg().none(), arg());
  module.def("is_symmetric", is_undirected);
  module.def("totals", score_graph, arg(), arg().none(), arg());
  module.def("evaluate", evaluate, arg(), arg(), arg().none(), arg());
  module.def("replay", replay, arg(), arg(), arg().none(), arg());
}

}  // namespace diaulos::python
