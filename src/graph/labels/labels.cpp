#include <fmt/format.h>

#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/graph/labels.hpp>

#include "graph/labels/label_order.hpp"
#include "graph/labels/text_exchange.hpp"

namespace diaulos {
namespace {

constexpr NodeId no_node = -1;

/// The first node of each rank's run, and after them the number of nodes.
std::vector<NodeId> run_starts(const Communicator& comm, std::size_t run_length) {
  auto starts = comm.gather_all(std::vector{static_cast<NodeId>(run_length)});
  starts.insert(starts.begin(), 0);
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return starts;
}

/// Where `label` stands in a sorted run that begins at node `begin`.
template <class Run, class Label, class Less>
NodeId search(const Run& run, NodeId begin, const Label& label, Less less) {
  const auto place = std::lower_bound(run.begin(), run.end(), label, less);
  return place != run.end() && *place == label ? begin + (place - run.begin()) : no_node;
}

template <class T>
std::vector<T> select(const std::vector<T>& run, NodeId begin, const std::vector<NodeId>& kept) {
  std::vector<T> selected;
  selected.reserve(kept.size());
  for (const NodeId node : kept) selected.push_back(run[node - begin]);
  return selected;
}

}  // namespace

struct Labels::Storage {
  enum class Kind { consecutive, integers, text };

  Storage(const Communicator& ranks, Kind of_kind, std::vector<NodeId> first_nodes)
      : comm(ranks), kind(of_kind), starts(std::move(first_nodes)) {}

  static Labels of_text(const Communicator& ranks, std::vector<std::string> run, LabelOrder by) {
    auto storage = std::make_shared<Storage>(ranks, Kind::text, run_starts(ranks, run.size()));
    storage->text = std::move(run);
    storage->order = by;
    return Labels(storage);
  }

  NodeId begin() const { return starts[comm.rank()]; }
  int holder(NodeId node) const {
    return static_cast<int>(std::upper_bound(starts.begin(), starts.end(), node) - starts.begin()) -
           1;
  }

  /// The rank that would hold `label`, given the first label of each run that has any.
  template <class Label, class Less>
  auto holder_by(const std::vector<Label>& heads, Less less) const {
    std::vector<int> ranks;
    for (int r = 0; r < comm.size(); ++r) {
      if (starts[r] < starts[r + 1]) ranks.push_back(r);
    }
    return [heads, ranks, less](const auto& label) {
      const auto after = std::upper_bound(heads.begin(), heads.end(), label, less);
      return after == heads.begin() ? 0 : ranks[after - heads.begin() - 1];
    };
  }

  std::vector<NodeId> find(const std::vector<std::int64_t>& labels) const {
    if (kind == Kind::consecutive) {
      std::vector<NodeId> nodes;
      nodes.reserve(labels.size());
      for (const auto label : labels) {
        const bool within = label >= first && label < first + starts.back();
        nodes.push_back(within ? label - first : no_node);
      }
      return nodes;
    }
    const std::vector head(integers.begin(), integers.begin() + (integers.empty() ? 0 : 1));
    return comm.ask(labels, holder_by(comm.gather_all(head), std::less{}), [&](std::int64_t label) {
      return search(integers, begin(), label, std::less{});
    });
  }

  std::vector<NodeId> find(const std::vector<std::string_view>& labels) const {
    const std::vector<std::string_view> head(text.begin(), text.begin() + (text.empty() ? 0 : 1));
    const auto owner = holder_by(gather_text(comm, head), order);
    const auto asked = exchange_text(comm, comm.group(labels, owner));
    ByRank<NodeId> answers{{}, asked.counts};
    for (const auto& label : asked.items) {
      answers.items.push_back(search(text, begin(), label, order));
    }
    return in_order_asked(comm.exchange(std::move(answers)), labels, owner);
  }

  /// Looks up each name that `to_label` can convert. The other names are no labels.
  template <class Label, class Name, class Convert>
  std::vector<std::optional<NodeId>> find_as(const std::vector<Name>& names,
                                             Convert to_label) const {
    std::vector<Label> labels;
    std::vector<std::size_t> places;
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (const std::optional<Label> label = to_label(names[i])) {
        labels.push_back(*label);
        places.push_back(i);
      }
    }
    const auto found = find(labels);
    std::vector<std::optional<NodeId>> nodes(names.size());
    for (std::size_t k = 0; k < found.size(); ++k) {
      if (found[k] != no_node) nodes[places[k]] = found[k];
    }
    return nodes;
  }

  Communicator comm;
  Kind kind;
  std::vector<NodeId> starts;
  std::int64_t first = 0;
  std::vector<std::int64_t> integers;
  std::vector<std::string> text;
  LabelOrder order;
  std::vector<Labels> modes;  // Of a two-mode network, whose runs are held as text.
};

Labels::Labels(std::shared_ptr<const Storage> storage) : storage_(std::move(storage)) {}

Labels Labels::consecutive(const Communicator& comm, std::int64_t count, std::int64_t first) {
  if (count < 0) throw InvalidArgument(fmt::format("there cannot be {} labels", count));
  std::vector<NodeId> starts;
  for (std::int64_t r = 0; r <= comm.size(); ++r) {
    starts.push_back(count / comm.size() * r + std::min(r, count % comm.size()));
  }
  auto storage = std::make_shared<Storage>(comm, Storage::Kind::consecutive, std::move(starts));
  storage->first = first;
  return Labels(storage);
}

Labels Labels::integers(const Communicator& comm, std::vector<std::int64_t> run) {
  auto storage =
      std::make_shared<Storage>(comm, Storage::Kind::integers, run_starts(comm, run.size()));
  storage->integers = std::move(run);
  return Labels(storage);
}

Labels Labels::text(const Communicator& comm, std::vector<std::string> run) {
  const LabelOrder order{comm.all(std::all_of(run.begin(), run.end(), spells_integer))};
  return Storage::of_text(comm, std::move(run), order);
}

Labels Labels::joined(const Labels& sources, const Labels& targets) {
  if (sources.two_mode() || targets.two_mode()) {
    throw InvalidArgument("the labels of a two-mode network cannot be one of two modes");
  }
  const Communicator& comm = sources.storage_->comm;
  const Labels even = consecutive(comm, sources.size() + targets.size(), 0);
  PerSide<std::vector<NodeId>> nodes;
  for (NodeId node = even.run_begin(); node < even.run_end(); ++node) {
    node < sources.size() ? nodes.left.push_back(node)
                          : nodes.right.push_back(node - sources.size());
  }
  auto storage = std::make_shared<Storage>(comm, Storage::Kind::text, even.storage_->starts);
  storage->text = sources.names(nodes.left);
  for (auto& name : targets.names(nodes.right)) storage->text.push_back(std::move(name));
  storage->modes = {sources, targets};
  return Labels(storage);
}

bool Labels::two_mode() const {
  return !storage_->modes.empty();
}

NodeId Labels::first_target() const {
  return two_mode() ? mode(Side::left).size() : 0;
}

const Labels& Labels::mode(Side side) const {
  return two_mode() ? storage_->modes[side == Side::left ? 0 : 1] : *this;
}

std::int64_t Labels::size() const {
  return storage_->starts.back();
}

bool Labels::are_integers() const {
  return storage_->kind != Storage::Kind::text;
}

NodeId Labels::run_begin() const {
  return storage_->begin();
}

NodeId Labels::run_end() const {
  return storage_->starts[storage_->comm.rank() + 1];
}

int Labels::holder(NodeId node) const {
  return storage_->holder(node);
}

std::string Labels::local(NodeId node) const {
  switch (storage_->kind) {
    case Storage::Kind::consecutive:
      return std::to_string(storage_->first + node);
    case Storage::Kind::integers:
      return std::to_string(storage_->integers.at(node - run_begin()));
    default:
      return storage_->text.at(node - run_begin());
  }
}

std::vector<std::string> Labels::names(const std::vector<NodeId>& nodes) const {
  const Communicator& comm = storage_->comm;
  comm.agree([&] {
    for (const NodeId node : nodes) {
      if (node >= 0 && node < size()) continue;
      throw InvalidArgument(fmt::format("there is no node {} among {} nodes", node, size()));
    }
  });
  const auto local_names = [&](const std::vector<NodeId>& held) {
    std::vector<std::string> found;
    found.reserve(held.size());
    for (const NodeId node : held) found.push_back(local(node));
    return found;
  };
  if (storage_->kind == Storage::Kind::consecutive || comm.size() == 1) return local_names(nodes);

  const auto owner = [&](NodeId node) { return holder(node); };
  const auto asked = comm.exchange(comm.group(nodes, owner));
  const auto answers = local_names(asked.items);
  return in_order_asked(exchange_text(comm, {{answers.begin(), answers.end()}, asked.counts}),
                        nodes, owner);
}

std::vector<std::optional<NodeId>> Labels::find(const std::vector<std::string>& names,
                                                Side side) const {
  if (!two_mode()) return find(names);
  PerSide<std::vector<std::optional<NodeId>>> found{mode(Side::left).find(names),
                                                    mode(Side::right).find(names)};
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (found.right[k]) *found.right[k] += first_target();
    if (!found[side][k]) found[side][k] = found[opposite(side)][k];
  }
  return std::move(found[side]);
}

std::vector<std::optional<NodeId>> Labels::find(const std::vector<std::string>& names) const {
  if (two_mode()) return find(names, Side::left);
  if (are_integers()) return storage_->find_as<std::int64_t>(names, plain_integer);
  return storage_->find_as<std::string_view>(names, [&](std::string_view name) {
    return !storage_->order.numeric || spells_integer(name) ? std::optional(name) : std::nullopt;
  });
}

std::vector<std::optional<NodeId>> Labels::find_integers(
    const std::vector<std::int64_t>& labels) const {
  if (are_integers()) {
    return storage_->find_as<std::int64_t>(labels, [](std::int64_t label) { return label; });
  }
  std::vector<std::string> names;
  names.reserve(labels.size());
  for (const auto label : labels) names.push_back(std::to_string(label));
  return find(names);
}

Labels Labels::subset(const std::vector<NodeId>& kept) const {
  const Storage& all = *storage_;
  if (two_mode()) {
    const auto part = [&](Side side) {
      std::vector<NodeId> nodes;
      for (const NodeId node : kept) {
        if (may_be(side, node)) nodes.push_back(side == Side::left ? node : node - first_target());
      }
      return mode(side).subset(
          all.comm.route(nodes, [&](NodeId node) { return mode(side).holder(node); }));
    };
    const Labels sources = part(Side::left);
    return joined(sources, part(Side::right));
  }
  switch (all.kind) {
    case Storage::Kind::consecutive: {
      std::vector<std::int64_t> run(kept);
      for (auto& label : run) label += all.first;
      return integers(all.comm, std::move(run));
    }
    case Storage::Kind::integers:
      return integers(all.comm, select(all.integers, run_begin(), kept));
    default:
      return Storage::of_text(all.comm, select(all.text, run_begin(), kept), all.order);
  }
}

}  // namespace diaulos
