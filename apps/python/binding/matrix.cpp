#include "matrix.hpp"

#include <diaulos/graph/structure.hpp>
#include <numeric>

#include "call.hpp"
#include "convert.hpp"
#include "reading.hpp"

namespace diaulos::python {
namespace {

/// MPI's Fortran handle is an integer in every implementation, and needs no header of mpi4py's.
Communicator from_handle(std::optional<MPI_Fint> handle) {
  return handle ? MPI_Comm_f2c(*handle) : MPI_COMM_SELF;
}

StoredMatrix from_entries(std::optional<MPI_Fint> handle, bool as_graph, std::int64_t rows,
                          std::int64_t columns, const VectorIn<NodeId>& sources,
                          const VectorIn<NodeId>& targets,
                          const std::optional<VectorIn<double>>& weights, const nb::dict& given) {
  Keywords keywords(given);
  const LayoutOptions options = layout_options(keywords);
  const auto first_target = keywords.take<NodeId>("first_target");
  keywords.refuse_rest();

  const nb::gil_scoped_release unlocked;
  const Communicator comm = from_handle(handle);
  EdgeList list{rows, columns, weights.has_value(), {}, {}};
  comm.agree([&] {
    const std::size_t count = sources.size();
    if (targets.size() != count) throw InvalidArgument("each source needs one target");
    list.edges.resize(count);
    for (std::size_t k = 0; k < count; ++k) list.edges[k] = {sources.data()[k], targets.data()[k]};
    if (weights) list.weights.assign(weights->data(), weights->data() + weights->size());
  });
  if (first_target) {
    const Labels labels =
        Labels::joined(Labels::consecutive(comm, *first_target, 0),
                       Labels::consecutive(comm, rows - *first_target, *first_target));
    return StoredMatrix(Graph(SparseMatrix(comm, std::move(list), options), labels));
  }
  if (as_graph) return StoredMatrix(Graph(comm, std::move(list), options));
  return StoredMatrix(SparseMatrix(comm, std::move(list), options));
}

/// All the labels, and whether they are integers.
using Names = std::pair<std::vector<std::string>, bool>;

Names all_names(const Labels& labels) {
  std::vector<NodeId> nodes(labels.size());
  std::iota(nodes.begin(), nodes.end(), NodeId{0});
  return {labels.names(nodes), labels.are_integers()};
}

/// The matrix; the labels of its nodes, or of its rows and columns or two modes; and a summary.
std::tuple<StoredMatrix, std::vector<Names>, nb::dict> from_file(std::optional<MPI_Fint> handle,
                                                                 bool as_graph,
                                                                 const nb::bytes& name,
                                                                 const nb::dict& given,
                                                                 nb::handle progress) {
  const Communicator comm = from_handle(handle);
  Call call(comm, progress);
  ReadOptions options = read_options(Keywords(given));
  options.progress = call.progress();
  const std::string path(name.c_str(), name.size());
  ReadSummary summary;
  std::vector<Names> names;
  StoredMatrix stored = call.run([&] {
    if (as_graph) {
      Graph graph = read_graph(path, comm, options, &summary);
      names.push_back(all_names(graph.labels().mode(Side::left)));
      if (graph.labels().two_mode()) names.push_back(all_names(graph.labels().mode(Side::right)));
      return StoredMatrix(std::move(graph));
    }
    LabelledMatrix read = read_matrix(path, comm, options, &summary);
    names = {all_names(read.row_labels), all_names(read.column_labels)};
    return StoredMatrix(std::move(read.matrix));
  });
  nb::dict fields;
  fields["undirected"] = summary.undirected;
  fields["is_complex"] = summary.is_complex;
  fields["warnings"] = summary.warnings;
  return {std::move(stored), std::move(names), fields};
}

/// The largest weak component of a graph from from_entries(), and the ids that its nodes had.
std::pair<StoredMatrix, std::vector<NodeId>> component_of(const StoredMatrix& stored) {
  Graph component = largest_component(stored.graph());
  std::vector<NodeId> ids;
  for (const auto& name : all_names(component.labels()).first) ids.push_back(std::stoll(name));
  return {StoredMatrix(std::move(component)), ids};
}

StoredMatrix edited(const StoredMatrix& stored, const std::vector<EditFields>& edits) {
  Graph graph = stored.graph();
  graph.edit(to_edits(edits));
  return StoredMatrix(std::move(graph));
}

std::vector<double> weights_at(const StoredMatrix& stored, const std::vector<EditFields>& edits) {
  return stored.matrix().weights(edges_of(to_edits(edits)));
}

/// Row, column and value of each entry that this rank holds. A double holds any index exactly.
nb::object local_entries(const StoredMatrix& stored) {
  std::vector<double> triples;
  stored.matrix().for_each_local_edge([&](const Edge& edge, double weight) {
    triples.insert(triples.end(),
                   {static_cast<double>(edge.source), static_cast<double>(edge.target), weight});
  });
  return to_array(std::move(triples));
}

}  // namespace

std::vector<Edit> to_edits(const std::vector<EditFields>& fields) {
  std::vector<Edit> edits;
  edits.reserve(fields.size());
  for (const auto& [action, source, target, weight, step] : fields) {
    edits.push_back(
        {choose<Action>("action", action, {"add", "remove"}), {source, target}, weight, {}, step});
  }
  return edits;
}

void bind_matrices(nb::module_& module) {
  const nb::call_guard<nb::gil_scoped_release> unlocked;
  nb::class_<StoredMatrix>(module, "StoredMatrix")
      .def("close", &StoredMatrix::close)
      .def("edges", [](const StoredMatrix& stored) { return stored.matrix().edges(); })
      .def("largest_component", component_of, unlocked)
      .def("local_entries", local_entries)
      .def("weights_at", weights_at, unlocked)
      .def("edited", edited, unlocked);
  module.def("from_entries", from_entries);
  module.def("from_file", from_file, nb::arg().none(), nb::arg(), nb::arg(), nb::arg(),
             nb::arg().none());
  bind_reading(module);
}

}  // namespace diaulos::python
