// The options that say how a file is read.
#include "options/declarations.hpp"

namespace diaulos::cli {

void declare_input(Options& options, InputArguments& to) {
  options.section("Reading");
  options.value("--format", "NAME", to.format,
                "mtx, edges, csv, tsv, matrix, adjlist, metis, dimacs, pajek,\ngml, graphml, gexf, "
                "mat, npy, npz or petsc");
  options.list("--columns", "S,T[,W]", to.columns, "Source, target and weight, by name or from 1");
  options.flag("--weighted", to.weighted, "Take an unnamed third column as weights");
  options.flag("--unweighted", to.unweighted, "Give each edge weight 1")->excludes("--weighted");
  options.flag("--undirected", to.undirected, "Take each edge in both directions");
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
}

}  // namespace diaulos::cli
