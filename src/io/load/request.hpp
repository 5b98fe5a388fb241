#pragma once

#include <diaulos/io/read.hpp>

#include "io/formats/records.hpp"

namespace diaulos::io {

/// What the parsers are asked for by read_graph, or else by read_matrix.
inline Request request_for(const ReadOptions& options, bool is_graph) {
  if (options.count_repeats && options.weights != Weights::as_declared) {
    throw InvalidArgument(
        "--count-repeats makes the weights, so leave out --weighted and --unweighted");
  }
  if (options.bipartite && !is_graph && (options.undirected || options.largest_component)) {
    throw InvalidArgument(
        "--bipartite makes the sources rows and the targets columns, so leave out --undirected and "
        "--largest-component");
  }
  Request request{options};
  request.two_mode = options.bipartite;
  // The reverses of a two-mode graph are added later, once its sources and targets are told apart.
  request.undirected = options.undirected && !options.bipartite;
  request.allow_negative = options.allow_negative || !is_graph;
  request.needs_square =
      is_graph || options.undirected || options.largest_component || options.bipartite;
  if (options.count_repeats) request.weights = Weights::unweighted;
  request.progress = options.progress;
  return request;
}

}  // namespace diaulos::io
