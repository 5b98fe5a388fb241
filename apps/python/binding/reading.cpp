#include "reading.hpp"

#include <diaulos/io/edits.hpp>
#include <diaulos/io/table.hpp>
#include <diaulos/io/vectors.hpp>

#include "convert.hpp"

namespace diaulos::python {
namespace {

using Texts = std::vector<std::string>;

TableUse table_use(std::string_view name) {
  return choose<TableUse>("use", name, {"graph", "matrix", "edges", "edits", "edge_values"});
}

nb::dict table_meaning(Texts names, const std::vector<Texts>& columns, Texts row_labels,
                       std::int64_t height, std::string_view use, const nb::dict& given) {
  TableSample sample{std::move(names), {}, std::move(row_labels), height};
  for (const Texts& column : columns) {
    sample.rows.resize(column.size());
    for (std::size_t row = 0; row < column.size(); ++row) sample.rows[row].push_back(column[row]);
  }
  const TableMeaning meaning =
      interpret_table(sample, table_use(use), read_options(Keywords(given)));
  nb::dict fields;
  fields["is_matrix"] = meaning.is_matrix;
  fields["has_label_column"] = meaning.has_label_column;
  fields["source"] = meaning.source;
  fields["target"] = meaning.target;
  fields["weight"] = meaning.weight;
  fields["direction"] = meaning.direction;
  fields["action"] = meaning.action;
  fields["is_guess"] = meaning.is_guess;
  fields["warnings"] = meaning.warnings;
  return fields;
}

Texts labels_in(Texts cells) {
  for (auto& cell : cells) cell = std::string(label_in(cell));
  return cells;
}

nb::object numbers_in(const Texts& cells, const nb::dict& given) {
  return to_array(values_in(cells, read_options(Keywords(given))));
}

std::tuple<Texts, Texts, bool, Texts> matched_labels(Texts rows, Texts columns, bool is_square,
                                                     const std::vector<double>& sums,
                                                     std::string_view use, const nb::dict& given) {
  refuse_totals(rows, columns, {sums.at(0), sums.at(1), sums.at(2), sums.at(3)});
  const auto found = match_matrix_labels(std::move(rows), std::move(columns), is_square,
                                         table_use(use), read_options(Keywords(given)));
  return {found.rows, found.columns, found.shared, found.warnings};
}

std::vector<nb::bytes> parts_of(const nb::bytes& folder) {
  std::vector<nb::bytes> paths;
  for (const auto& path : part_files({folder.c_str(), folder.size()}))
    paths.emplace_back(path.data(), path.size());
  return paths;
}

/// Reads a further file on this process alone. `modes` has the labels in node order: one list, or
/// those of the sources and of the targets. Returns a flat array of rows, their width and warnings.
std::tuple<nb::object, std::size_t, Texts> read_further(std::string_view what,
                                                        const nb::bytes& name,
                                                        const std::vector<Texts>& modes,
                                                        const nb::dict& given) {
  const Communicator alone(MPI_COMM_SELF);
  const ReadOptions options = read_options(Keywords(given));
  const std::string path(name.c_str(), name.size());
  Labels labels = Labels::text(alone, modes.at(0));
  if (modes.size() > 1) labels = Labels::joined(labels, Labels::text(alone, modes[1]));
  const Graph graph(SparseMatrix(alone, {labels.size(), labels.size(), false, {}, {}}), labels);
  ReadSummary summary;
  std::vector<double> rows;
  std::size_t width = 0;
  const auto add = [&](auto... fields) {
    rows.insert(rows.end(), {static_cast<double>(fields)...});
    width = sizeof...(fields);
  };
  if (what == "edges") {
    for (const Edge& edge : read_edges(path, graph, options, &summary))
      add(edge.source, edge.target);
  } else if (what == "edge_values") {
    for (const auto& [edge, value] : read_edge_values(path, graph, options, &summary))
      add(edge.source, edge.target, value);
  } else if (what == "edits") {
    // This graph has no edges, so only a stated action is a removal.
    for (const Edit& edit : read_edits(path, graph, 1, options, &summary))
      add(edit.edge.source, edit.edge.target, edit.weight, edit.action == Action::remove,
          summary.names_actions);
  } else if (what == "vectors") {
    const auto columns = read_complex_vectors(path, graph, Side::left, labels, options, &summary);
    for (NodeId node = 0; node < labels.size(); ++node) {
      for (std::size_t j = 0; j < columns.real.size(); ++j)
        add(columns.real[j][node], columns.imaginary.empty() ? 0 : columns.imaginary[j][node]);
    }
  } else {
    const auto side = what == "sources" ? std::optional(Side::left) : std::nullopt;
    for (const auto& [node, value] : read_nodes(path, graph, options, &summary, side))
      add(node, value);
  }
  return {to_array(std::move(rows)), width, summary.warnings};
}

}  // namespace

LayoutOptions layout_options(Keywords& keywords) {
  LayoutOptions options{0, Partition::automatic};
  keywords.take("grid_columns", options.grid_columns);
  if (const auto name = keywords.take<std::string>("partition")) {
    options.partition = parse_partition(*name);
  }
  return options;
}

ReadOptions read_options(Keywords keywords) {
  ReadOptions options;
  if (const auto name = keywords.take<std::string>("format")) options.format = parse_format(*name);
  if (const auto weighted = keywords.take<bool>("weighted")) {
    options.weights = *weighted ? Weights::weighted : Weights::unweighted;
  }
  options.header = keywords.take<bool>("header");
  keywords.take("columns", options.columns);
  keywords.take("delimiter", options.delimiter);
  keywords.take("decimal", options.decimal);
  keywords.take("encoding", options.encoding);
  keywords.take("member", options.member);
  keywords.take("label_attribute", options.label_attribute);
  keywords.take("weight_attribute", options.weight_attribute);
  keywords.take("comments", options.comments);
  keywords.take("undirected", options.undirected);
  keywords.take("drop_loops", options.drop_loops);
  keywords.take("largest_component", options.largest_component);
  keywords.take("allow_negative", options.allow_negative);
  keywords.take("bipartite", options.bipartite);
  keywords.take("count_repeats", options.count_repeats);
  keywords.take("part", options.part, {"whole", "real", "imaginary"});
  options.layout = layout_options(keywords);
  keywords.refuse_rest();
  return options;
}

void bind_reading(nb::module_& module) {
  module.def("interpret_table", table_meaning).def("match_matrix_labels", matched_labels);
  module.def("labels_in", labels_in).def("means_undirected", means_undirected);
  module.def("doubts_about_labels", doubts_about_labels).def("part_files", parts_of);
  module.def("values_in", numbers_in).def("read_further", read_further);
}

}  // namespace diaulos::python
