#include "graph/layout/axis.hpp"

#include <algorithm>
#include <numeric>

#include "core/counting.hpp"

namespace diaulos {
namespace {

/// How often one block uses a node, as told to the node's owner.
struct Use {
  Slot local_index;
  Slot count;
};

/// Whether a degree is zero is hard to predict, so this does not branch on it.
std::vector<Slot> nonzero_places(const std::vector<std::int64_t>& degrees) {
  auto places = large_vector<Slot>(degrees.size() + 1);
  std::size_t found = 0;
  for (Slot node = 0; node < degrees.size(); ++node) {
    places[found] = node;
    found += degrees[node] > 0 ? 1 : 0;
  }
  places.resize(found);
  return places;
}

/// The place of each of the nodes when they go by falling degree, and equal degrees by index.
std::vector<Slot> places_by_falling_degree(const std::vector<std::int64_t>& degrees,
                                           const std::vector<Slot>& nodes) {
  // A counting sort, with one bucket for all degrees from `top` up. So few nodes have such degrees
  // that they stay in the cache in any order.
  constexpr std::int64_t top = 65535;
  std::vector<Slot> next(std::min<std::size_t>(top, degrees.size()) + 2);
  const auto highest = static_cast<std::int64_t>(next.size()) - 1;
  const auto bucket = [&](std::size_t k) { return highest - std::min(degrees[nodes[k]], highest); };
  tally(nodes.size(), bucket, next.data());
  std::exclusive_scan(next.begin(), next.end(), next.begin(), Slot{0});
  auto places = large_vector<Slot>(nodes.size());
  deal(nodes.size(), bucket, next.data(), [&](std::size_t k, Slot at) { places[k] = at; });
  return places;
}

}  // namespace

Coordinates::Coordinates(const Layout& layout, Side side, std::int64_t size)
    : layout_(layout),
      side_(side),
      stride_(layout.largest_count(size) + 1),
      limit_(stride_ * (side == Side::left ? layout.grid_columns() : layout.grid_rows())) {}

Layout::Place Coordinates::place(int line, std::int64_t coordinate) const {
  const auto along = static_cast<int>(static_cast<Slot>(coordinate) / static_cast<Slot>(stride_));
  const int columns = layout_.grid_columns();
  return {side_ == Side::left ? line * columns + along : along * columns + line,
          coordinate - along * stride_};
}

Axis::Axis(const Communicator& comm, const Layout& layout, Coordinates numbering,
           std::int64_t local_size, IndexSet touched_coordinates, const std::vector<Slot>& sizes)
    : coordinates(std::move(numbering)),
      touched(std::move(touched_coordinates)),
      slot_of_touched(touched.size()),
      packed_of_local(local_size, left_out) {
  const int me = comm.rank();

  // Tell the owners how often the block uses their nodes. Coordinates ascend with the owner.
  ByRank<Use> uses{large_vector<Use>(sizes.size()), std::vector<std::int64_t>(comm.size())};
  {
    const auto members = touched.members();
    for (auto first = members.begin(); first != members.end();) {
      const auto owner = coordinates.place(coordinates.line(me), *first);
      const std::int64_t base = *first - owner.index;
      const auto end = std::lower_bound(first, members.end(), base + coordinates.stride());
      uses.counts[owner.rank] = end - first;
      for (; first != end; ++first) {
        const auto k = first - members.begin();
        uses.items[k] = {static_cast<Slot>(*first - base), sizes[k]};
      }
    }
  }
  const ByRank<Use> told = comm.exchange(uses);

  auto degrees = large_vector<std::int64_t>(local_size);
  for (const Use& use : told.items) degrees[use.local_index] += use.count;
  const auto ascending = nonzero_places(degrees);
  own = static_cast<Slot>(ascending.size());
  const auto order = places_by_falling_degree(degrees, ascending);
  reserve_gradually(node_of_slot, own + sizes.size());
  node_of_slot.resize(own);
  placed = uninitialized<Placed>("diaulos::graph::order", own);
  const auto on_host = Kokkos::create_mirror_view(placed);
  constexpr std::size_t task_nodes = std::size_t{1} << 16U;
  parallel::for_runs("diaulos::graph::order", own, task_nodes,
                     [&](std::size_t first, std::size_t end) {
                       for (auto k = first; k < end; ++k) {
                         on_host(k) = {ascending[k], order[k]};
                         packed_of_local[ascending[k]] = order[k];
                         node_of_slot[order[k]] = layout.node(me, ascending[k]);
                       }
                     });
  Kokkos::deep_copy(placed, on_host);

  // Learn where the owners have put those nodes, and order the ghosts alike.
  ByRank<Slot> replies{{}, told.counts};
  reserve_gradually(replies.items, told.items.size());
  for (const Use& use : told.items) replies.items.push_back(packed_of_local[use.local_index]);
  const auto packed = comm.exchange(std::move(replies)).items;

  ByRank<Slot> ghosts{{}, uses.counts};
  ghosts.counts[me] = 0;
  Slot first = 0;
  for (int rank = 0; rank < comm.size(); first += static_cast<Slot>(uses.counts[rank++])) {
    if (rank == me) {
      std::copy_n(packed.begin() + first, uses.counts[me], slot_of_touched.begin() + first);
      continue;
    }
    if (uses.counts[rank] == 0) continue;
    IndexSet wanted(coordinates.stride());
    const auto last = static_cast<Slot>(first + uses.counts[rank]);
    for (Slot k = first; k < last; ++k) wanted.insert(packed[k]);
    wanted.seal();
    const auto base = node_of_slot.size();
    node_of_slot.resize(base + wanted.size());
    for (Slot k = first; k < last; ++k) {
      slot_of_touched[k] = static_cast<Slot>(base + wanted.number(packed[k]));
      node_of_slot[slot_of_touched[k]] = layout.node(rank, uses.items[k].local_index);
    }
    for (const auto entry : wanted.members()) ghosts.items.push_back(static_cast<Slot>(entry));
  }
  halo = std::make_unique<Halo>(comm, ghosts.counts, comm.exchange(ghosts));
}

std::optional<Slot> Axis::slot(const Layout::Place& place) const {
  const auto coordinate = coordinates.of(place);
  if (!touched.contains(coordinate)) return std::nullopt;
  return slot_of_touched[touched.number(coordinate)];
}

}  // namespace diaulos
