// The options of modify, compare, edges and evaluate.
#include "options/declarations.hpp"

namespace diaulos::cli {
namespace {

constexpr auto method_help = R"(Methods, in any letter case:
  best                  Optimises the set of edits as a whole
  gradient              The derivative of the objective with respect to each entry
  gTC, HITS, TC, eig    The source's hub score times the target's authority score
  b:TC, b:eig, b:deg    Criteria for undirected graphs, on the bipartite graph
  random, b:random      Seeded by --seed
  opt-sum, opt-prod     Brute force, for small graphs
gradient, gTC, HITS, TC, eig, b:TC and b:eig rank again after each edit. With .no, as in
gTC.no, they rank once.)";

constexpr auto objective_help = R"(Objectives:
  sum, product          T_hC + T_aC and T_hC * T_aC
  hub, authority        T_hC and T_aC
  sigma, radius         The largest singular value, and the spectral radius
  total, katz           The sum of all entries of exp(A), and of the inverse of I - alpha A
  estrada               The trace of exp(A), for a symmetric graph and --symmetric)";

/// Accepts a whole number or a percentage.
CLI::Validator count_or_share() {
  const auto check = [](std::string& text) {
    auto number = text.substr(0, text.size() - 1);
    const bool valid = !text.empty() && text.back() == '%' ? within(0, 1e12, "")(number).empty()
                                                           : at_least(0)(text).empty();
    return valid ? std::string()
                 : "expected a whole number from 0 or a share such as 5%, not '" + text + "'";
  };
  return {check, ""};
}

void declare_objective(Options& options, Arguments& to, const std::string& help) {
  options.value("--objective", "NAME", to.edit.objective, help + "; see below")
      ->transform(CLI::IsMember(
          {"sum", "product", "hub", "authority", "sigma", "radius", "total", "katz", "estrada"},
          CLI::ignore_case));
  options.value("--alpha", "A", to.edit.alpha, "Of the objective katz [0.85 / spectral radius]")
      ->check(positive());
}

void declare_edge_weight(Options& options, Arguments& to) {
  options.value("--edge-weight", "W", to.edit.edge_weight, "Weight of each new edge")
      ->check(positive());
}

void declare_criterion(Options& options, Arguments& to) {
  declare_objective(options, to, "What best and gradient optimise");
  options.flag("--symmetric", to.edit.symmetric, "Take both directions of an edge together");
  options.value("--candidates", "WHICH", to.edit.candidates,
                "all, a share of the nodes (top:10%) or a file of edges");
  options.value("--protect", "FILE", to.edit.protect, "Edges never to add or remove");
  options.flag("--keep-connected", to.edit.keep_connected, "Never split a weak component");
  declare_edge_weight(options, to);
  options.value("--seed", "N", to.seed, "Of the random methods")->transform(at_least(0));
  options.parser().footer(std::string(method_help) + "\n\n" + objective_help);
}

void declare_search(Options& options, Arguments& to) {
  auto& edit = to.edit;
  options.value("--add", "K", edit.add, "Add K edges; K may be a share, such as 5%")
      ->transform(count_or_share());
  options.value("--remove", "K", edit.remove, "Remove the K edges that lose least")
      ->transform(count_or_share());
  options.value("--rewire", "K", edit.rewire, "Remove one edge and add one, K times")
      ->transform(count_or_share());
  options.flag("--minimize", edit.minimize, "Lower the objective as far as possible");
  options.value("--effort", "E", edit.effort, "How long best searches")->check(positive());
  options.value("--time-limit", "S", edit.time_limit, "Return the best set found in S seconds")
      ->check(positive());
  options.parser().callback([&edit] {
    if (edit.add.has_value() + edit.remove.has_value() + edit.rewire.has_value() != 1) {
      throw CLI::ValidationError("give exactly one of --add K, --remove K and --rewire K");
    }
  });
}

}  // namespace

void declare_modify(Options& options, Arguments& to) {
  declare_search(options, to);
  options.value("--method", "NAME", to.edit.method, "How to choose the edges; see below");
  declare_criterion(options, to);
  options.section("Files");
  options.value("--edits", "FILE", to.edits, "Write the edits and their scores as CSV");
  options.flag("--totals", to.totals, "Also give the totals after each step");
  options.value("-o,--output", "FILE", to.output, "Write the changed graph");
  options.value("--checkpoint", "FILE", to.checkpoint, "Save progress here, and resume from it");
  options.value("--checkpoint-interval", "S", to.checkpoint_interval, "Seconds between saves")
      ->check(within(0, 1e9, "a number of seconds"))
      ->needs("--checkpoint");
  declare_common(options, to);
}

void declare_compare(Options& options, Arguments& to) {
  declare_search(options, to);
  options.list("--methods", "A,B,...", to.methods, "The methods [best and the paper's criteria]");
  declare_criterion(options, to);
  options.section("Files");
  options.value("-o,--output", "FILE", to.output, "Write the totals after each step as CSV");
  options.value("--report", "FILE", to.report, "Write an HTML page with plots and edits");
  options.flag("--per-edge", to.per_edge, "Open the page with the totals divided by the edges");
  declare_common(options, to);
}

void declare_edges(Options& options, Arguments& to) {
  options.flag("--existing", to.existing, "Rank the graph's edges (the default)");
  options.flag("--absent", to.absent, "Rank the edges that it lacks")->excludes("--existing");
  options.value("--top", "N", to.top, "List the N highest")->transform(at_least(0));
  options.value("--bottom", "N", to.bottom, "List the N lowest")
      ->transform(at_least(0))
      ->excludes("--top");
  options.value("--method", "NAME", to.edit.method, "The criterion; best ranks by the gradient");
  options.value("-o,--output", "FILE", to.output, "Write the list as CSV");
  declare_criterion(options, to);
  declare_common(options, to);
}

void declare_evaluate(Options& options, Arguments& to) {
  options
      .value("--edits", "FILE", to.edits, "A table of source, target and perhaps action, weight")
      ->required();
  options.value("-o,--output", "FILE", to.output, "Write each edit's effect as CSV");
  declare_objective(options, to, "Also give the changes in this");
  declare_edge_weight(options, to);
  options.parser().footer(objective_help);
  declare_product_cap(options, to);
  declare_common(options, to);
}

}  // namespace diaulos::cli
