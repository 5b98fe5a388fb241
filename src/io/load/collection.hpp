#pragma once

#include <diaulos/graph/labels.hpp>
#include <functional>

#include "core/tasks.hpp"
#include "io/formats/records.hpp"
#include "io/load/dictionary.hpp"

namespace diaulos::io {

/// This rank's share of all the Records of a file. Keys mean the same on every rank: where they are
/// spelled they belong to `spellings`, and a declaration's name belongs to `names`.
struct Collection {
  using Keys = std::vector<std::int64_t>;

  explicit Collection(const Communicator& ranks) : comm(ranks), spellings(ranks), names(ranks) {}

  /// Takes what each rank has parsed. Collective.
  void keep(Records& records);
  /// Shares out what rank 0 has parsed. Collective.
  void deal(Records& records);

  /// Replaces every key, a batch at a time, through the collective call `translate`.
  void replace_keys(const std::function<Keys(const Keys&)>& translate);

  template <class Visit>
  void for_each_key(Visit visit) const {
    for (const auto& edge : edges) {
      visit(edge.source);
      visit(edge.target);
    }
    for (const auto& node : nodes) visit(node.key);
  }

  /// Replaces every key with translate(key), on all threads.
  template <class Translate>
  void translate_keys(Translate translate) {
    constexpr std::size_t task_edges = std::size_t{1} << 17U;
    parallel::for_runs("diaulos::io::keys", edges.size(), task_edges,
                       [&](std::size_t first, std::size_t end) {
                         for (auto k = first; k < end; ++k)
                           edges[k] = {translate(edges[k].source), translate(edges[k].target)};
                       });
    for (auto& node : nodes) node.key = translate(node.key);
  }

  Communicator comm;
  std::vector<Edge> edges;
  std::vector<double> weights;  ///< Up to the last edge that has one.
  std::vector<std::int64_t> lines;
  std::vector<Action> actions;
  std::vector<Declaration> nodes;
  bool spelled = false;
  Dictionary<std::string> spellings;
  Dictionary<std::string> names;

 private:
  void make_keys_common(Records& records);
  void store(const Records& records);
};

}  // namespace diaulos::io
