#include <fmt/format.h>

#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/io/csv.hpp>
#include <diaulos/io/edits.hpp>
#include <diaulos/io/output_file.hpp>
#include <limits>
#include <map>

#include "core/region.hpp"
#include "graph/labels/text_exchange.hpp"
#include "io/formats/parser.hpp"
#include "io/load/entries.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos {
namespace {

using Purpose = io::Request::Purpose;

/// An edge of the file, between nodes of the graph.
struct Listed {
  Edge edge;
  std::int64_t line = 0;
  double weight = std::numeric_limits<double>::quiet_NaN();
  std::optional<Action> action{};
};

[[noreturn]] void refuse_line(const std::string& path, std::int64_t line,
                              const std::string& cause) {
  throw InputError(io::ParseError(line, cause).message(path));
}

/// Rank 0 reads the list by itself, which keeps its order.
std::vector<Listed> read_list(const std::string& path, const Graph& graph,
                              const FormatOptions& options, Purpose purpose, ReadSummary* summary) {
  const Communicator& comm = graph.comm();
  std::vector<Listed> list;
  PerSide<std::vector<std::string>> labels;
  io::Header header;
  std::vector<std::string> warnings;
  comm.agree([&] {
    if (comm.rank() != 0) return;
    const auto file = io::read_entries(path, MPI_COMM_SELF, {options, purpose});
    for (std::size_t k = 0; k < file.list.edges.size(); ++k) {
      labels.left.push_back(file.row_labels.local(file.list.edges[k].source));
      labels.right.push_back(file.column_labels.local(file.list.edges[k].target));
      Listed& listed = list.emplace_back(Listed{{}, file.lines[k]});
      if (file.list.weighted) listed.weight = file.list.weights[k];
      if (!file.actions.empty()) listed.action = file.actions[k];
    }
    header = file.header;
    warnings = file.warnings;
  });

  const auto sources = graph.labels().find(labels.left, Side::left);
  const auto targets = graph.labels().find(labels.right, Side::right);
  comm.agree([&] {
    for (std::size_t k = 0; k < list.size(); ++k) {
      if (sources[k] && targets[k]) {
        list[k].edge = {*sources[k], *targets[k]};
        continue;
      }
      const bool may_be_header =
          k == 0 && !sources[k] && !targets[k] && header.header_row_hash == 0;
      refuse_line(path, list[k].line,
                  fmt::format("the graph has no node {}; correct the label, or remove the line{}",
                              io::shown(sources[k] ? labels.right[k] : labels.left[k]),
                              may_be_header ? ", or use --header if it names the columns" : ""));
    }
  });
  comm.broadcast(list);
  comm.broadcast(header);
  warnings = gather_text(comm, {warnings.begin(), warnings.end()});
  if (summary != nullptr) {
    *summary = {header.format,
                fmt::format("{}: {}, {}", io::file_name(path), io::long_name(header.format),
                            io::counted(list.size(), "edge")),
                warnings,
                header.undirected,
                false,
                header.fields.action != io::no_column};
  }
  return list;
}

std::vector<Edge> edges_of(const std::vector<Listed>& list) {
  std::vector<Edge> edges;
  edges.reserve(list.size());
  for (const auto& listed : list) edges.push_back(listed.edge);
  return edges;
}

}  // namespace

std::vector<Edge> read_edges(const std::string& path, const Graph& graph,
                             const FormatOptions& options, ReadSummary* summary) {
  const Region region("diaulos::read_edges");
  FormatOptions without_values = options;
  without_values.weights = Weights::unweighted;
  return edges_of(read_list(path, graph, without_values, Purpose::edge_list, summary));
}

std::vector<EdgeValue> read_edge_values(const std::string& path, const Graph& graph,
                                        const FormatOptions& options, ReadSummary* summary) {
  const Region region("diaulos::read_edge_values");
  FormatOptions with_values = options;
  with_values.weights = Weights::weighted;
  std::vector<EdgeValue> values;
  std::map<Edge, Listed> first;
  for (const Listed& listed : read_list(path, graph, with_values, Purpose::value_list, summary)) {
    if (std::isnan(listed.weight))
      refuse_line(path, listed.line, "the edge has no value; add one after its ends");
    if (listed.weight < 0)
      refuse_line(path, listed.line,
                  fmt::format("the value {} is negative; correct it", listed.weight));
    const auto [earlier, is_new] = first.emplace(listed.edge, listed);
    if (is_new) values.push_back({listed.edge, listed.weight});
    if (earlier->second.weight != listed.weight) {
      refuse_line(
          path, listed.line,
          fmt::format("the edge has the value {} here and {} at line {}; remove one of them",
                      listed.weight, earlier->second.weight, earlier->second.line));
    }
  }
  return values;
}

std::vector<Edit> read_edits(const std::string& path, const Graph& graph, double edge_weight,
                             const FormatOptions& options, ReadSummary* summary) {
  const Region region("diaulos::read_edits");
  const auto list = read_list(path, graph, options, Purpose::edit_list, summary);
  const auto present = graph.weights(edges_of(list));
  std::vector<Edit> edits;
  for (std::size_t k = 0; k < list.size(); ++k) {
    const Listed& listed = list[k];
    const Action action = listed.action.value_or(present[k] != 0 ? Action::remove : Action::add);
    const double given = std::isnan(listed.weight) ? edge_weight : listed.weight;
    if (action == Action::add && listed.weight <= 0) {
      refuse_line(path, listed.line,
                  fmt::format("a new edge cannot have the weight {}; make it positive", given));
    }
    const double weight = action == Action::remove && present[k] != 0 ? present[k] : given;
    edits.push_back({action, listed.edge, weight, {}, static_cast<std::int64_t>(k) + 1});
  }
  return edits;
}

void write_edits(const std::string& path, const Graph& graph, const std::vector<Edit>& edits,
                 const std::vector<PerSide<Scaled>>& totals) {
  const Region region("diaulos::write_edits");
  constexpr int digits = 13;
  std::vector<NodeId> ends;
  for (const Edit& edit : edits) {
    if (!totals.empty() &&
        (edit.step < 1 || edit.step > static_cast<std::int64_t>(totals.size()))) {
      throw InvalidArgument(fmt::format("there are no totals for step {}", edit.step));
    }
    if (graph.comm().rank() == 0) ends.insert(ends.end(), {edit.edge.source, edit.edge.target});
  }
  const auto labels = graph.labels().names(ends);

  std::string text = "step,action,source,target,weight,score";
  text += totals.empty() ? "\n" : ",total_hub,total_authority,log_total_hub,log_total_authority\n";
  for (std::size_t k = 0; k < labels.size() / 2; ++k) {
    const Edit& edit = edits[k];
    text += fmt::format("{},{},{},{},{},{}", edit.step,
                        edit.action == Action::add ? "add" : "remove", csv_field(labels[2 * k]),
                        csv_field(labels[2 * k + 1]), edit.weight, edit.score.to_string(digits));
    if (!totals.empty()) {
      const auto& [hub, authority] = totals[edit.step - 1];
      text += fmt::format(",{},{},{},{}", hub.to_string(digits), authority.to_string(digits),
                          hub.log(), authority.log());
    }
    text += '\n';
  }
  write_table(path, graph.comm(), std::move(text));
}

}  // namespace diaulos
