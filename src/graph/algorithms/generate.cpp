#include <fmt/format.h>

#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/core/hash.hpp>
#include <diaulos/graph/generate.hpp>

#include "core/large_vectors.hpp"
#include "core/tasks.hpp"

namespace diaulos {
namespace {

/// Draws an edge by choosing a quadrant of the matrix `scale` times, with 16 random bits each time.
Edge draw_edge(std::uint64_t stream, int scale) {
  constexpr auto share = [](double p) { return static_cast<unsigned>(p * 65536); };
  constexpr unsigned top_right = share(0.57);
  constexpr unsigned bottom_left = share(0.57 + 0.19);
  constexpr unsigned bottom_right = share(0.57 + 0.19 + 0.19);
  Edge edge;
  std::uint64_t bits = 0;
  for (int level = 0; level < scale; ++level, bits >>= 16U) {
    if (level % 4 == 0) bits = mix(stream + level);
    const auto draw = static_cast<unsigned>(bits & 0xffffU);
    const auto reaches = [&](unsigned threshold) { return draw >= threshold ? 1 : 0; };
    edge.source = 2 * edge.source + reaches(bottom_left);
    edge.target =
        2 * edge.target + reaches(top_right) - reaches(bottom_left) + reaches(bottom_right);
  }
  return edge;
}

/// A permutation of the numbers with `scale` bits, so that a node's number says nothing of its
/// degree. Multiplying by an odd number and folding the high bits down are both invertible.
NodeId shuffle(NodeId node, int scale, std::uint64_t key) {
  const std::uint64_t mask = (std::uint64_t{1} << scale) - 1;
  auto word = static_cast<std::uint64_t>(node);
  for (const std::uint64_t odd : {mix(1) | 1U, mix(2) | 1U}) {
    word = ((word + key) * odd) & mask;
    word ^= word >> (scale / 2 + 1);
  }
  return static_cast<NodeId>(word);
}

/// Appends the draws from `first` up to `last`, but for the loops.
void draw_edges(const RmatOptions& options, std::int64_t first, std::int64_t last,
                std::vector<Edge>& all) {
  const std::uint64_t key = mix(options.seed);
  constexpr std::int64_t task_draws = 1 << 15;
  std::vector<std::vector<Edge>> drawn(4 * parallel::parts_for(last - first, task_draws));
  for (auto round = first; round < last; round += task_draws * drawn.size()) {
    const auto count = std::min<std::int64_t>(last - round, task_draws * drawn.size());
    parallel::for_runs(
        "diaulos::graph::rmat", count, task_draws, [&](std::int64_t begin, std::int64_t end) {
          auto edges = std::move(drawn[begin / task_draws]);
          for (auto number = round + begin; number < round + end; ++number) {
            const Edge edge =
                draw_edge(mix(key ^ static_cast<std::uint64_t>(number)), options.scale);
            if (edge.source == edge.target) continue;
            edges.push_back({shuffle(edge.source, options.scale, key),
                             shuffle(edge.target, options.scale, key)});
          }
          drawn[begin / task_draws] = std::move(edges);
        });
    for (auto& edges : drawn) {
      append(all, edges);
      edges.clear();
    }
  }
}

}  // namespace

EdgeList rmat(const Communicator& comm, const RmatOptions& options) {
  constexpr int largest_scale = 40;
  constexpr std::int64_t largest_factor = 1 << 20;
  if (options.scale < 1 || options.scale > largest_scale) {
    throw InvalidArgument(
        fmt::format("the scale must be from 1 to {}, not {}", largest_scale, options.scale));
  }
  if (options.edge_factor < 1 || options.edge_factor > largest_factor) {
    throw InvalidArgument(fmt::format("the edge factor must be from 1 to {}, not {}",
                                      largest_factor, options.edge_factor));
  }

  EdgeList list;
  list.rows = list.columns = std::int64_t{1} << options.scale;
  const std::int64_t draws = list.rows * options.edge_factor;
  const std::int64_t share = (draws + comm.size() - 1) / comm.size();
  const std::int64_t first = std::min(draws, share * comm.rank());
  const std::int64_t last = std::min(draws, first + share);
  comm.agree([&] { reserve_gradually(list.edges, last - first); });
  constexpr std::int64_t draws_per_report = 1 << 22;
  for (std::int64_t done = 0; done < share;) {
    const std::int64_t begin = std::min(last, first + done);
    done = std::min(share, done + draws_per_report);
    draw_edges(options, begin, std::min(last, first + done), list.edges);
    if (options.progress)
      options.progress({"drawing edges", std::min(draws, done * comm.size()), draws});
  }
  return list;
}

}  // namespace diaulos
