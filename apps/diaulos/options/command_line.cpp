// The subcommands, their help, and the parsing of the command line.
#include <array>
#include <diaulos/core/version.hpp>

#include "commands/commands.hpp"
#include "options/declarations.hpp"
#include "suggestion.hpp"

namespace diaulos::cli {
namespace {

constexpr auto overview = R"(Start with:
  diaulos generate rmat --scale 14 -o graph.mtx
  diaulos score graph.mtx -o scores.csv
  mpirun -np 2 diaulos modify graph.mtx --add 20 --edits edits.csv

'diaulos help SUBCOMMAND' lists the options. Exit status: 0 done, 2 bad usage or input,
3 not converged, 4 stopped by a signal with its checkpoint saved, 1 anything else.)";

void declare_info(Options& options, Arguments& to) {
  declare_common(options, to);
}

void declare_score(Options& options, Arguments& to) {
  options.value("--measure", "NAME", to.measure,
                "gTC, HITS, TC, eig, b:TC, degree, katz, subgraph or estrada");
  options.value("--top", "N", to.top, "How many hubs and authorities to show")
      ->transform(at_least(0));
  options.value("-o,--output", "FILE", to.output, "Write every node's scores as CSV or TSV");
  options.value("--scaling", "NAME", to.scaling, "For HITS and eig: 2-norm, sum or max")
      ->transform(CLI::IsMember({"2-norm", "sum", "max"}, CLI::ignore_case));
  options.value("--alpha", "A", to.katz_alpha, "For katz [0.85 / the spectral radius]")
      ->check(positive());
  declare_relative_beta(options, to);
  declare_product_cap(options, to);
  declare_common(options, to);
}

void declare_generate(Options& options, Arguments& to) {
  options.value("MODEL", "", to.model, "rmat: scale-free, with the Graph 500 probabilities")
      ->required()
      ->transform(CLI::IsMember({"rmat"}, CLI::ignore_case));
  options.value("--scale", "S", to.scale, "Make 2^S nodes")->required()->transform(at_least(0));
  options.value("--edge-factor", "F", to.edge_factor, "Edges drawn per node")
      ->transform(at_least(1));
  options.value("--seed", "N", to.seed, "Of the random choices")->transform(at_least(0));
  options.value("-o,--output", "FILE", to.output, "The graph; its extension chooses the format")
      ->required();
  declare_threads(options, to);
  declare_output_style(options, to);
}

struct Subcommand {
  const char* name;
  const char* summary;
  void (*declare)(Options&, Arguments&);
  Command run;
};

constexpr std::array subcommands{
    Subcommand{"info", "Describe a graph", declare_info, run_info},
    Subcommand{"score", "Score the nodes as hubs and authorities", declare_score, run_score},
    Subcommand{"svd", "Find the leading singular triplets", declare_svd, run_svd},
    Subcommand{"apply", "Apply a matrix function to a vector", declare_apply, run_apply},
    Subcommand{"wave", "Solve the wave equation", declare_wave, run_wave},
    Subcommand{"diagonal", "The diagonal of a matrix function", declare_diagonal, run_diagonal},
    Subcommand{"trace", "Estimate the trace of a matrix function", declare_trace, run_trace},
    Subcommand{"modify", "Choose edges to add, remove or rewire", declare_modify, run_modify},
    Subcommand{"compare", "Run several methods side by side", declare_compare, run_compare},
    Subcommand{"sweep", "See how rankings and edits depend on beta", declare_sweep, run_sweep},
    Subcommand{"edges", "Rank existing or absent edges", declare_edges, run_edges},
    Subcommand{"evaluate", "Find the effect of your own edits", declare_evaluate, run_evaluate},
    Subcommand{"generate", "Make a random graph", declare_generate, run_generate},
};

/// Such as "; did you mean --top?" for the first unknown option that is close to a known one.
std::string suggest_option(const CLI::App& subcommand) {
  std::vector<std::string> names;
  for (const auto* option : subcommand.get_options()) {
    for (const auto& name : option->get_lnames()) names.push_back("--" + name);
  }
  for (const auto& word : subcommand.remaining()) {
    if (word.size() < 3 || word[0] != '-') continue;
    const auto typed = word.substr(0, word.find('='));
    if (const auto name = closest(typed, names))
      return typed + " is not an option; did you mean " + *name + "? See";
  }
  return "";
}

CommandLine usage_error(const CLI::App& parser, const CLI::ParseError& error) {
  const auto chosen = parser.get_subcommands();
  const auto unknown = parser.remaining();
  std::string message = chosen.empty() ? "" : suggest_option(*chosen.front());
  if (chosen.empty() && !unknown.empty()) {
    std::vector<std::string> names{"help", "--help", "--version"};
    for (const auto& subcommand : subcommands) names.emplace_back(subcommand.name);
    const auto name = closest(unknown.front(), names);
    message = unknown.front() + " is not a subcommand; " +
              (name ? "did you mean " + *name + "? See" : "see");
  }
  if (message.empty()) message = std::string(error.what()) + "; see";
  const std::string help = chosen.empty() ? "" : chosen.front()->get_name() + " ";
  return {{}, message + " 'diaulos " + help + "--help'", Status::bad_input};
}

/// The words as CLI11 takes them, last first. "help score" and no words at all become --help.
std::vector<std::string> reversed_words(int argc, const char* const* argv) {
  std::vector<std::string> words(argv + std::min(argc, 1), argv + argc);
  if (words.empty() || words[0] == "help") {
    words = words.size() > 1 && words[1] != "help" ? std::vector<std::string>{words[1]}
                                                   : std::vector<std::string>{};
    const auto is_named = [&](const Subcommand& subcommand) { return words[0] == subcommand.name; };
    if (words.empty() || std::any_of(subcommands.begin(), subcommands.end(), is_named))
      words.emplace_back("--help");
  }
  return {words.rbegin(), words.rend()};
}

}  // namespace

CommandLine parse_command_line(int argc, const char* const* argv) {
  CLI::App parser("Hub and authority communicability of digraphs, and Krylov matrix functions.",
                  "diaulos");
  parser.formatter(std::make_shared<HelpFormatter>());
  parser.set_version_flag("--version", "diaulos " + std::string(version()));
  parser.require_subcommand(1);

  Arguments arguments;
  std::vector<Options> options;
  for (const auto& subcommand : subcommands) {
    options.emplace_back(parser.add_subcommand(subcommand.name, subcommand.summary));
    subcommand.declare(options.back(), arguments);
  }
  parser.footer(overview);

  try {
    parser.parse(reversed_words(argc, argv));
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    parser.exit(request, text);
    return {{}, text.str()};
  } catch (const CLI::ParseError& error) {
    return usage_error(parser, error);
  }
  for (std::size_t i = 0; i < subcommands.size(); ++i) {
    if (!options[i].parser().parsed()) continue;
    arguments.command_name = subcommands[i].name;
    arguments.command = subcommands[i].run;
    arguments.record = options[i].record();
  }
  return {arguments, ""};
}

}  // namespace diaulos::cli
