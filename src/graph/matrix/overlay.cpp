#include "graph/matrix/overlay.hpp"

#include <algorithm>

namespace diaulos {

Slot Overlay::packed_index(Side side, Slot local) {
  const Axis& axis = *block_->axes[side];
  if (axis.packed_of_local[local] != Axis::left_out) return axis.packed_of_local[local];
  auto& joined = packed_of_joined_[side];
  return joined.try_emplace(local, static_cast<Slot>(axis.own + joined.size())).first->second;
}

Overlay::Plan Overlay::plan(Side to, const std::vector<Located>& located) const {
  const Communicator& comm = block_->comm;
  const int me = comm.rank();
  const Side from = opposite(to);
  std::vector<std::int64_t> sent(comm.size());
  std::vector<std::int64_t> received(comm.size());
  std::int64_t kept = 0;
  for (const Located& entry : located) {
    if (entry.rank[from] != me) {
      if (entry.rank[to] == me) ++received[entry.rank[from]];
    } else {
      ++(entry.rank[to] == me ? kept : sent[entry.rank[to]]);
    }
  }
  Plan made;
  made.messages = Messages(comm, sent, received);
  made.received = std::accumulate(received.begin(), received.end(), std::int64_t{0});

  // From here on, the two tables have the number of the next term for, or from, each rank.
  std::vector<Factor> factors(kept + made.messages.entries());
  std::exclusive_scan(sent.begin(), sent.end(), sent.begin(), kept);
  std::exclusive_scan(received.begin(), received.end(), received.begin(),
                      static_cast<std::int64_t>(factors.size()));
  sent[me] = 0;
  std::vector<Addend> addends;
  addends.reserve(kept + made.received);
  for (const Located& entry : located) {
    const bool computes = entry.rank[from] == me;
    if (!computes && entry.rank[to] != me) continue;
    const auto term = computes ? sent[entry.rank[to]]++ : received[entry.rank[from]]++;
    if (computes) factors[term] = {entry.packed[from], entry.weight};
    if (entry.rank[to] == me) addends.push_back({entry.packed[to], static_cast<Slot>(term)});
  }
  // The entries are sorted by source, so for A the addends of a row lie together already.
  if (to == Side::right) {
    std::stable_sort(addends.begin(), addends.end(),
                     [](const Addend& a, const Addend& b) { return a.row < b.row; });
  }
  made.factors = to_device("diaulos::graph::overlay_factors", factors);
  made.addends = to_device("diaulos::graph::overlay_addends", addends);
  return made;
}

void Overlay::insert(const Edge& edge, double weight) {
  entries_.emplace(edge, weight);
  latest_.emplace_back(edge, weight);
  negative_ += weight < 0 ? 1 : 0;
  weighted_ += weight != 1 ? 1 : 0;
}

bool Overlay::erase(const Edge& edge) {
  const auto entry = entries_.find(edge);
  if (entry == entries_.end()) return false;
  negative_ -= entry->second < 0 ? 1 : 0;
  weighted_ -= entry->second != 1 ? 1 : 0;
  entries_.erase(entry);
  settled_is_stale_ = true;
  return true;
}

template <class Entries>
PerSide<Overlay::Plan> Overlay::plans_for(const Entries& entries) {
  std::vector<Located> located;
  located.reserve(entries.size());
  for (const auto& [edge, weight] : entries) {
    Located entry{{}, {}, weight};
    for (const Side side : both_sides) {
      const auto place = block_->layout.place(side == Side::left ? edge.source : edge.target);
      entry.rank[side] = place.rank;
      if (place.rank != block_->comm.rank()) continue;
      entry.packed[side] = packed_index(side, static_cast<Slot>(place.index));
    }
    located.push_back(entry);
  }
  return {plan(Side::left, located), plan(Side::right, located)};
}

void Overlay::commit() {
  // With K entries, a commit plans the messages of only the latest √K, and one commit in √K plans
  // all again. A few dozen entries are always planned together, which is faster than a second round
  // of messages.
  constexpr std::size_t few = 64;
  if (settled_is_stale_ || entries_.size() <= few ||
      latest_.size() * latest_.size() > entries_.size()) {
    settled_plans_ = plans_for(entries_);
    latest_plans_ = {};
    latest_ = {};
    settled_is_stale_ = false;
  } else {
    std::sort(latest_.begin(), latest_.end());
    latest_plans_ = plans_for(latest_);
  }

  for (const Side side : both_sides) {
    if (joined_[side].size() == packed_of_joined_[side].size()) continue;
    std::vector<Slot> joined(packed_of_joined_[side].size());
    for (const auto& [local, packed] : packed_of_joined_[side]) {
      joined[packed - block_->axes[side]->own] = local;
    }
    joined_[side] = to_device("diaulos::graph::joined", joined);
  }
  // Room for two vectors, and for more entries to come.
  if (terms_.size() < 2 * entries_.size()) {
    terms_ = uninitialized("diaulos::graph::overlay_terms", 3 * entries_.size());
  }
}

template <int width>
void Overlay::add_product(Side to, const Operands<width>& operands) const {
  add_terms(settled_plans_[to], to, static_cast<std::int64_t>(joined_[to].size()), operands);
  if (!latest_.empty()) add_terms(latest_plans_[to], to, 0, operands);
}

template <int width>
void Overlay::add_terms(const Plan& part, Side to, std::int64_t unset,
                        const Operands<width>& operands) const {
  // The terms that stay on this rank come first, and are computed where they are added.
  const auto computed = static_cast<std::int64_t>(part.factors.size());
  const std::int64_t sent = part.messages.entries();
  const std::int64_t kept = computed - sent;
  const std::int64_t own = block_->axes[to]->own;
  const Factor* const factors = part.factors.data();
  double* const terms = terms_.data();
  // The blocks' product has not set y at the nodes that have joined.
  for_each_index(
      "diaulos::graph::overlay_terms", std::max(sent, unset), KOKKOS_LAMBDA(std::int64_t k) {
        for (int v = 0; v < width; ++v) {
          if (k < unset) operands.y[v][own + k] = 0;
          if (k >= sent) continue;
          const Factor& factor = factors[kept + k];
          terms[(kept + k) * width + v] = factor.weight * operands.x[v][factor.column];
        }
      });

  if (sent + part.received > 0) {
    part.messages.start(slice(terms_, width * kept, width * sent), width,
                        slice(terms_, width * computed, width * part.received));
    part.messages.finish();
  }

  // The thread of a row's first addend adds them all, so the sum's order is fixed.
  const Addend* const addends = part.addends.data();
  const auto count = static_cast<std::int64_t>(part.addends.size());
  for_each_index(
      "diaulos::graph::overlay_add", count, KOKKOS_LAMBDA(std::int64_t first) {
        const Slot row = addends[first].row;
        if (first > 0 && addends[first - 1].row == row) return;
        double sums[width];
        for (int v = 0; v < width; ++v) sums[v] = operands.y[v][row];
        for (auto k = first; k < count && addends[k].row == row; ++k) {
          const std::int64_t term = addends[k].term;
          for (int v = 0; v < width; ++v) {
            sums[v] += term < kept ? factors[term].weight * operands.x[v][factors[term].column]
                                   : terms[term * width + v];
          }
        }
        for (int v = 0; v < width; ++v) operands.y[v][row] = sums[v];
      });
}

template void Overlay::add_product(Side, const Operands<1>&) const;
template void Overlay::add_product(Side, const Operands<2>&) const;

}  // namespace diaulos
