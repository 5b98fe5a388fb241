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
  options.value("--focus", "FILE", to.edit.focus, "Count only the walks that start at these nodes");
  declare_relative_beta(options, to);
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
  options.value("--protect", "FILE", to.edit.protect, "Edges, or nodes, never to edit");
  options.flag("--keep-connected", to.edit.keep_connected, "Never split a weak component");
  options.value("--cost", "FILE", to.edit.cost, "Costs of the edges, or nodes, that may be edited");
  options.value("--budget", "B", to.edit.budget, "The most that the edits may cost together")
      ->check(within(0, std::numeric_limits<double>::max(), "a number from 0"));
  options
      .value("--max-per-node", "N", to.edit.max_per_node, "The most edits that may touch a node")
      ->transform(at_least(1));
  declare_edge_weight(options, to);
  options.value("--seed", "N", to.seed, "Of the random methods")->transform(at_least(0));
  options.parser().footer(std::string(method_help) + "\n\n" + objective_help);
}

/// The tasks that a subcommand takes.
enum class Tasks { edges, edges_or_nodes, any_or_none };

void declare_search(Options& options, Arguments& to, Tasks tasks) {
  auto& edit = to.edit;
  std::vector<std::pair<CLI::Option*, std::optional<Count>*>> counts;
  const auto declare = [&](const char* name, std::optional<Count>& count, const char* help) {
    counts.emplace_back(
        options.value(name, "K", count, help)->expected(0, 1)->transform(count_or_share()), &count);
  };
  declare("--add", edit.add, "Add K edges. K may be 5%, or be left to --budget");
  declare("--remove", edit.remove, "Remove the K edges that lose least");
  declare("--rewire", edit.rewire, "Remove one edge and add one, K times");
  if (tasks != Tasks::edges)
    declare("--remove-nodes", edit.remove_nodes, "Remove the K nodes that lose most");
  options.flag("--minimize", edit.minimize, "Lower the objective as far as possible");
  options.value("--effort", "E", edit.effort, "How long best searches")->check(positive());
  options.value("--time-limit", "S", edit.time_limit, "Return the best set found in S seconds")
      ->check(positive());
  options.parser().callback([&edit, counts, tasks] {
    int given = 0;
    for (const auto& [option, count] : counts) {
      if (option->count() == 0) continue;
      ++given;
      if (*count && !(*count)->text().empty()) continue;
      if (!edit.budget)
        throw CLI::ValidationError(option->get_name() + " needs a number K, or --budget");
      *count = Count("");
    }
    if (given == 0 && edit.budget) {
      (edit.minimize ? edit.remove : edit.add) = Count("");
    } else if (given > 1 || (given == 0 && tasks != Tasks::any_or_none)) {
      throw CLI::ValidationError(
          std::string("give exactly one of --add K, --remove K and --rewire K") +
          (tasks == Tasks::edges ? "" : ", or --remove-nodes K"));
    }
  });
}

}  // namespace

void declare_modify(Options& options, Arguments& to) {
  declare_search(options, to, Tasks::edges_or_nodes);
  options.value("--method", "NAME", to.edit.method, "How to choose the edges; see below");
  declare_criterion(options, to);
  options.section("Files");
  options.value("--edits", "FILE", to.edits, "Write the edits and their scores as CSV");
  options.flag("--totals", to.totals, "Also give the totals after each step");
  options.value("-o,--output", "FILE", to.output, "Write the changed graph");
  options.value("--report", "FILE", to.report,
                "Write an HTML page that draws and explains the edits");
  options
      .value("--coordinates", "FILE", to.edit.coordinates,
             "A table of node, x and y for that drawing")
      ->needs("--report");
  options.value("--checkpoint", "FILE", to.checkpoint, "Save progress here, and resume from it");
  options.value("--checkpoint-interval", "S", to.checkpoint_interval, "Seconds between saves")
      ->check(within(0, 1e9, "a number of seconds"))
      ->needs("--checkpoint");
  declare_common(options, to);
}

void declare_compare(Options& options, Arguments& to) {
  declare_search(options, to, Tasks::edges);
  options.list("--methods", "A,B,...", to.methods, "The methods [best and the paper's criteria]");
  declare_criterion(options, to);
  options.section("Files");
  options.value("-o,--output", "FILE", to.output, "Write the totals after each step as CSV");
  options.value("--report", "FILE", to.report, "Write an HTML page with plots and edits");
  options.flag("--per-edge", to.per_edge, "Open the page with the totals divided by the edges");
  declare_common(options, to);
}

void declare_sweep(Options& options, Arguments& to) {
  options
      .value("--relative-betas", "A,B,...", to.edit.relative_betas,
             "Values of beta times the largest singular value [0.5,2,8,32,128]")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->option_text("A,B,...")
      ->check(positive());
  options.value("--top", "N", to.top, "How many hubs and authorities to compare")
      ->transform(at_least(1));
  declare_search(options, to, Tasks::any_or_none);
  options.value("--method", "NAME", to.edit.method, "How to choose the edges; see below");
  declare_criterion(options, to);
  declare_common(options, to);
}

void declare_edges(Options& options, Arguments& to) {
  options.flag("--existing", to.existing, "Rank the graph's edges (the default)");
  options.flag("--absent", to.absent, "Rank the edges that it lacks")->excludes("--existing");
  options.value("--top", "N", to.top, "List the N highest")->transform(at_least(0));
  options.value("--bottom", "N", to.bottom, "List the N lowest")
      ->transform(at_least(0))
      ->excludes("--top");
  options.flag("--nodes", to.edit.rank_nodes, "Rank the nodes, by the sum over their edges")
      ->excludes("--absent", "--existing", "--bottom");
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
