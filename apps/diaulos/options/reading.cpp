// The options that say how a file is read.
#include "options/declarations.hpp"

namespace diaulos::cli {
namespace {

/// Each option that names a further file has reading options of its own, such as --vector-decimal.
/// They would swamp --help, which has one line for them.
void declare_side_files(CLI::App& parser, InputArguments& input) {
  std::string example;
  for (const std::string file : {"--vector", "--velocity", "--mass", "--edits", "--protect",
                                 "--candidates", "--cost", "--focus", "--coordinates"}) {
    if (parser.get_option_no_throw(file) == nullptr ||
        (file == "--edits" && parser.get_name() != "evaluate"))
      continue;
    if (example.empty()) example = file;
    FileArguments& to = input.side_files[file];
    const auto name = [&](const char* option) { return file + '-' + option; };
    for (const auto& [option, text] :
         {std::pair{"format", &to.format}, std::pair{"delimiter", &to.delimiter},
          std::pair{"decimal", &to.decimal}, std::pair{"encoding", &to.encoding},
          std::pair{"member", &to.member}, std::pair{"label-attribute", &to.label_attribute},
          std::pair{"weight-attribute", &to.weight_attribute}}) {
      parser.add_option(name(option), *text)->group("");
    }
    for (const auto& [option, flag] :
         {std::pair{"header", &to.header}, std::pair{"no-header", &to.no_header},
          std::pair{"no-comments", &to.no_comments}, std::pair{"weighted", &to.weighted},
          std::pair{"unweighted", &to.unweighted}, std::pair{"undirected", &to.undirected}}) {
      parser.add_flag(name(option), *flag)->group("");
    }
    parser.add_option(name("columns"), to.columns)
        ->delimiter(',')
        ->allow_extra_args(false)
        ->group("");
  }
  if (example.empty()) return;
  parser.footer("A further file has reading options of its own, such as " + example + "-header.\n" +
                parser.get_footer());
}

}  // namespace

void declare_input(Options& options, InputArguments& to) {
  options.section("Reading");
  options.value("--format", "NAME", to.format,
                "mtx, edges, csv, tsv, matrix, adjlist, metis, dimacs, pajek,\ngml, graphml, gexf, "
                "mat, npy, npz, petsc or parquet");
  options.list("--columns", "S,T[,W]", to.columns, "Source, target and weight, by name or from 1");
  options.flag("--weighted", to.weighted, "Take an unnamed third column as weights");
  options.flag("--unweighted", to.unweighted, "Give each edge weight 1")->excludes("--weighted");
  options.flag("--undirected", to.undirected, "Take each edge in both directions");
  options.flag("--count-repeats", to.count_repeats, "Weigh each edge by the number of its rows")
      ->excludes("--weighted")
      ->excludes("--unweighted");
  options.flag("--bipartite", to.bipartite, "Sources and targets are two sets of nodes");
  options.flag("--drop-loops", to.drop_loops, "Leave out edges from a node to itself");
  options.flag("--largest-component", to.largest_component, "Keep the largest weak component");
  options.flag("--header", to.header, "A table's first row names its columns");
  options.flag("--no-header", to.no_header, "A table's first row is an edge")->excludes("--header");
  options.flag("--no-comments", to.no_comments, "A row may start with a label such as #tag");
  options.value("--delimiter", "CHAR", to.delimiter, "Between fields: a character, tab or space");
  options.value("--decimal", "CHAR", to.decimal, "The decimal mark: . or ,")
      ->check(CLI::IsMember({".", ","}));
  options.value("--encoding", "NAME", to.encoding, "The text's encoding, such as windows-1252");
  options.value("--member", "NAME", to.member,
                "The file in an archive, or the matrix in a .mat or .npz file");
  options.value("--label-attribute", "NAME", to.label_attribute,
                "What names the nodes in GraphML, GML or GEXF");
  options
      .value("--weight-attribute", "NAME", to.weight_attribute,
             "What weighs the edges in those formats")
      ->excludes("--unweighted");
  declare_side_files(options.parser(), to);
}

}  // namespace diaulos::cli
