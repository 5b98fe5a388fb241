#include "input.hpp"

#include <fmt/format.h>

#include <diaulos/centrality/scores.hpp>
#include <diaulos/core/error.hpp>

namespace diaulos::cli {
namespace {

char delimiter(const std::string& name) {
  if (name == "tab" || name == "\\t") return '\t';
  if (name == "space") return ' ';
  if (name.size() <= 1) return name[0];
  throw InvalidArgument("--delimiter: expected one character, tab or space, not '" + name + "'");
}

ReadOptions read_options(Session& session) {
  const InputArguments& input = session.arguments().input;
  ReadOptions options = file_options(input);
  options.progress = session.progress();
  options.bipartite = input.bipartite;
  options.drop_loops = input.drop_loops;
  options.largest_component = input.largest_component;
  options.layout.grid_columns = input.grid_columns;
  options.layout.partition = parse_partition(input.partition);
  options.layout.defer_maps = true;
  return options;
}

void record(Session& session, const SparseMatrix& matrix, const ReadSummary& summary) {
  session.note(summary.description);
  for (const auto& warning : summary.warnings) session.warn(warning);
  session.input_is_undirected = summary.undirected;
  session.loaded();
  if (session.arguments().json) {  // The fingerprint costs a pass over the edges.
    session.set("graph",
                Json::object({{"nodes", std::max(matrix.rows(), matrix.columns())},
                              {"edges", matrix.edges()},
                              {"weighted", matrix.weighted()},
                              {"rows", matrix.rows()},
                              {"columns", matrix.columns()},
                              {"format", std::string(to_string(summary.format))},
                              {"fingerprint", fmt::format("{:016x}", matrix.fingerprint())}}));
  }
  session.start_solving();
}

}  // namespace

ReadOptions file_options(const FileArguments& file) {
  ReadOptions options;
  options.format = parse_format(file.format);
  if (file.weighted) options.weights = Weights::weighted;
  if (file.unweighted) options.weights = Weights::unweighted;
  options.columns = file.columns;
  if (file.header || file.no_header) options.header = file.header;
  options.delimiter = delimiter(file.delimiter);
  options.decimal = file.decimal[0];
  options.encoding = file.encoding;
  options.member = file.member;
  options.label_attribute = file.label_attribute;
  options.weight_attribute = file.weight_attribute;
  options.comments = !file.no_comments;
  options.undirected = file.undirected;
  options.count_repeats = file.count_repeats;
  return options;
}

Graph load_graph(Session& session, NegativeWeights negative) {
  const auto& input = session.arguments().input;
  auto options = read_options(session);
  options.allow_negative = negative == NegativeWeights::allowed;
  ReadSummary summary;
  auto graph = read_graph(input.path, session.comm(), options, &summary);
  record(session, graph, summary);
  const auto& edit = session.arguments().edit;
  if (summary.undirected && (edit.add || edit.remove || edit.rewire) && !edit.symmetric) {
    session.warn(
        "the input is undirected, but each edit changes one direction; use --symmetric to change "
        "both");
  }
  return graph;
}

LabelledMatrix load_matrix(Session& session) {
  const auto& input = session.arguments().input;
  ReadSummary summary;
  auto labelled = read_matrix(input.path, session.comm(), read_options(session), &summary);
  record(session, labelled.matrix, summary);
  return labelled;
}

ComplexMatrix load_complex_matrix(Session& session) {
  const auto& input = session.arguments().input;
  ReadSummary summary;
  auto parts = read_complex_matrix(input.path, session.comm(), read_options(session), &summary);
  record(session, parts.real.matrix, summary);
  return parts;
}

double beta_of(Session& session, const Graph& graph) {
  const auto& arguments = session.arguments();
  if (!arguments.relative_beta) return arguments.beta;
  const double beta = beta_for(graph, *arguments.relative_beta);
  session.set("beta", beta);
  session.note(fmt::format("--relative-beta {} is --beta {:.10g}", *arguments.relative_beta, beta));
  return beta;
}

}  // namespace diaulos::cli
