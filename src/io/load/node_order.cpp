#include "io/load/node_order.hpp"

#include <algorithm>
#include <limits>

#include "graph/layout/index_set.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

using Keys = Collection::Keys;

/// The fast path, for integer labels from `lowest` on that are dense enough for a bit set.
Labels number_dense(Collection& collection, std::int64_t lowest, std::int64_t range) {
  const Communicator& comm = collection.comm;
  IndexSet met(range);
  collection.for_each_key([&](std::int64_t key) { met.insert(key - lowest); });
  met.seal();

  const std::int64_t part = range / comm.size() + 1;
  const std::int64_t begin = part * comm.rank();
  auto asked = comm.exchange(comm.group(met.members(), [&](auto offset) { return offset / part; }));
  IndexSet held(part);
  for (const auto offset : asked.items) held.insert(offset - begin);
  held.seal();
  if (comm.sum(held.size()) == range) {
    if (lowest != 0) collection.translate_keys([&](std::int64_t key) { return key - lowest; });
    return Labels::consecutive(comm, range, lowest);
  }

  const NodeId first = comm.sum_before(held.size());
  for (auto& offset : asked.items) offset = first + held.number(offset - begin);
  // The labels were asked for in ascending order, so the answers come in that order too.
  const auto nodes = comm.exchange(std::move(asked)).items;
  collection.translate_keys([&](std::int64_t key) { return nodes[met.number(key - lowest)]; });
  auto run = held.members();
  for (auto& label : run) label += lowest + begin;
  return Labels::integers(comm, std::move(run));
}

template <class Label>
Labels number_by(Collection& collection, Dictionary<Label>& dictionary) {
  Labels labels = dictionary.sort();
  collection.replace_keys([&](const Keys& keys) { return dictionary.nodes(keys); });
  return labels;
}

/// The declarations of the nodes in this rank's run, by node and then by line.
std::vector<Declaration> held_declarations(const Collection& collection, const Labels& labels) {
  auto held = collection.comm.route(
      collection.nodes, [&](const Declaration& node) { return labels.holder(node.key); });
  std::sort(held.begin(), held.end(), [](const Declaration& a, const Declaration& b) {
    return std::tie(a.key, a.line) < std::tie(b.key, b.line);
  });
  return held;
}

void keep_earlier(std::optional<ParseError>& first, const ParseError& error) {
  if (!first || error.line() < first->line()) first = error;
}

std::optional<ParseError> first_undeclared(const Collection& collection, const Labels& labels,
                                           const std::vector<Declaration>& held) {
  const Communicator& comm = collection.comm;
  std::vector<Declaration> uses;
  for (std::size_t k = 0; k < collection.edges.size(); ++k) {
    for (const NodeId node : {collection.edges[k].source, collection.edges[k].target}) {
      uses.push_back({node, Declaration::unnamed, collection.lines[k]});
    }
  }
  std::vector<bool> declared(labels.run_end() - labels.run_begin());
  for (const auto& node : held) declared[node.key - labels.run_begin()] = true;
  std::optional<ParseError> first;
  for (const auto& use : comm.route(uses, [&](const auto& u) { return labels.holder(u.key); })) {
    if (declared[use.key - labels.run_begin()]) continue;
    keep_earlier(first, {use.line, fmt::format("the edge has the end {}, which is no node's id; "
                                               "add the node, or correct the edge",
                                               shown(labels.local(use.key)))});
  }
  return first;
}

}  // namespace

Labels number_nodes(Collection& collection) {
  const Communicator& comm = collection.comm;
  if (collection.spelled) return number_by(collection, collection.spellings);

  auto lowest = std::numeric_limits<std::int64_t>::max();
  auto highest = std::numeric_limits<std::int64_t>::min();
  collection.for_each_key([&](std::int64_t key) {
    lowest = std::min(lowest, key);
    highest = std::max(highest, key);
  });
  lowest = comm.min(lowest);
  highest = comm.max(highest);
  if (lowest > highest) return Labels::consecutive(comm, 0, 0);

  // A bit set is used if it takes no more than two bytes for each edge of a rank's share.
  constexpr std::uint64_t labels_per_edge = 8;
  const auto share = comm.sum<std::uint64_t>(collection.edges.size()) / comm.size();
  const auto span = static_cast<std::uint64_t>(highest) - static_cast<std::uint64_t>(lowest);
  if (span < labels_per_edge * (share + 1)) {
    return number_dense(collection, lowest, static_cast<std::int64_t>(span) + 1);
  }
  Dictionary<std::int64_t> sparse(comm);
  collection.replace_keys([&](const Keys& labels) { return sparse.enter(labels); });
  return number_by(collection, sparse);
}

std::optional<ParseError> check_declarations(const Collection& collection, const Labels& labels,
                                             bool must_declare) {
  const auto held = held_declarations(collection, labels);
  std::optional<ParseError> first;
  for (std::size_t k = 1; k < held.size(); ++k) {
    if (held[k].key != held[k - 1].key) continue;
    keep_earlier(first,
                 {held[k].line, fmt::format("the node {} was declared at line {} already; "
                                            "give each node an id of its own",
                                            shown(labels.local(held[k].key)), held[k - 1].line)});
  }
  const Communicator& comm = collection.comm;
  if (comm.any(first.has_value()) || !must_declare) return first;
  if (comm.sum<std::int64_t>(held.size()) == labels.size()) return std::nullopt;
  return first_undeclared(collection, labels, held);
}

std::optional<Labels> adopt_names(Collection& collection, const Labels& labels) {
  if (collection.names.size() != labels.size()) return std::nullopt;
  Keys names;
  for (const auto& node : held_declarations(collection, labels)) names.push_back(node.name);
  Labels renamed = collection.names.sort();
  const auto new_nodes = collection.names.nodes(names);
  collection.replace_keys([&](const Keys& nodes) {
    return collection.comm.ask(
        nodes, [&](NodeId node) { return labels.holder(node); },
        [&](NodeId node) { return new_nodes[node - labels.run_begin()]; });
  });
  return renamed;
}

PerSide<Labels> adopt_axis_labels(Collection& collection, const AxisLabels& labels,
                                  const Header& header) {
  const Communicator& comm = collection.comm;
  const bool shared = comm.any(labels.shared && !labels.rows.empty());
  Dictionary<std::string> of_rows(comm);
  Dictionary<std::string> of_columns(comm);
  const auto row_keys = of_rows.enter(labels.rows);
  const auto column_keys = (shared ? of_rows : of_columns).enter(labels.columns);
  const auto sorted = [&](Dictionary<std::string>& dictionary, std::int64_t count) {
    return dictionary.size() > 0 ? dictionary.sort() : Labels::consecutive(comm, count, 1);
  };
  const auto renumber = [&](const Dictionary<std::string>& dictionary, const Keys& keys,
                            NodeId Edge::*end) {
    if (!comm.any(!keys.empty())) return;
    auto nodes = dictionary.nodes(keys);
    comm.broadcast(nodes);
    for (Edge& edge : collection.edges) edge.*end = nodes[edge.*end];
  };
  const Labels rows = sorted(of_rows, header.rows);
  const Labels columns = shared ? rows : sorted(of_columns, header.columns);
  renumber(of_rows, row_keys, &Edge::source);
  renumber(shared ? of_rows : of_columns, column_keys, &Edge::target);
  return {rows, columns};
}

PerSide<Labels> split_modes(std::vector<Edge>& edges, const Labels& labels,
                            const Communicator& comm) {
  const auto holder = [&](NodeId node) { return labels.holder(node); };
  std::vector<bool> is_target(labels.run_end() - labels.run_begin());
  const auto number_apart = [&](NodeId Edge::*end) {
    IndexSet met(labels.size());
    for (const Edge& edge : edges) met.insert(edge.*end);
    met.seal();
    std::vector<bool> is_kept(is_target.size());
    for (const NodeId node : comm.route(met.members(), holder))
      is_kept[node - labels.run_begin()] = true;
    if (end == &Edge::target) is_target = is_kept;
    std::vector<NodeId> kept;
    for (std::size_t k = 0; k < is_kept.size(); ++k) {
      if (is_kept[k] || (end == &Edge::source && !is_target[k]))
        kept.push_back(labels.run_begin() + k);
    }
    const NodeId first = comm.sum_before(static_cast<std::int64_t>(kept.size()));
    const auto nodes = comm.ask(met.members(), holder, [&](NodeId node) -> NodeId {
      return first + (std::lower_bound(kept.begin(), kept.end(), node) - kept.begin());
    });
    for (Edge& edge : edges) edge.*end = nodes[met.number(edge.*end)];
    return labels.subset(kept);
  };
  const Labels targets = number_apart(&Edge::target);
  return {number_apart(&Edge::source), targets};
}

}  // namespace diaulos::io
