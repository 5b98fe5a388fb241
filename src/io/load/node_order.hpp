/// @file
/// From a file's keys to nodes in node order. All calls are collective, and work in place.
#pragma once

#include <diaulos/core/side.hpp>
#include <diaulos/graph/labels.hpp>
#include <optional>

#include "io/formats/parser.hpp"
#include "io/load/collection.hpp"
#include "io/text/parse_error.hpp"

namespace diaulos::io {

/// Replaces keys that are labels with their nodes.
Labels number_nodes(Collection& collection);

/// The first node that is declared twice, or else, if `must_declare`, the first edge to a node that
/// is not declared; as far as this rank knows. The keys must be nodes by now.
std::optional<ParseError> check_declarations(const Collection& collection, const Labels& labels,
                                             bool must_declare);

/// If every node has a name of its own, orders the nodes by those, and returns them as labels.
std::optional<Labels> adopt_names(Collection& collection, const Labels& labels);

/// Replaces the places of a dense table with nodes in the order of its labels, which rank 0 has.
PerSide<Labels> adopt_axis_labels(Collection& collection, const AxisLabels& labels,
                                  const Header& header);

/// Numbers the sources and the targets apart, and returns the labels of each. A node that is both
/// becomes two, and one without edges is a source.
PerSide<Labels> split_modes(std::vector<Edge>& edges, const Labels& labels,
                            const Communicator& comm);

}  // namespace diaulos::io
