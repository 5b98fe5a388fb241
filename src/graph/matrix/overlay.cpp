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
  for (const Located& entry : located) {
    if (entry.rank[from] == entry.rank[to]) continue;
    if (entry.rank[to] == me) ++received[entry.rank[from]];
    if (entry.rank[from] == me) ++sent[entry.rank[to]];
  }
  Plan made;
  made.messages = Messages(comm, sent, received);
  made.received = std::accumulate(received.begin(), received.end(), std::int64_t{0});

  // From here on, the two tables have the number of the next term for, or from, each rank.
  std::vector<Factor> factors(made.messages.entries());
  std::exclusive_scan(sent.begin(), sent.end(), sent.begin(), std::int64_t{0});
  std::exclusive_scan(received.begin(), received.end(), received.begin(), made.messages.entries());
  std::vector<std::pair<Slot, Addend>> by_row;
  for (const Located& entry : located) {
    const bool computes = entry.rank[from] == me;
    if (entry.rank[to] != me) {
      if (computes) factors[sent[entry.rank[to]]++] = {entry.packed[from], entry.weight};
    } else if (computes) {
      by_row.push_back({entry.packed[to], {entry.weight, entry.packed[from], false}});
    } else {
      const auto term = static_cast<Slot>(received[entry.rank[from]]++);
      by_row.push_back({entry.packed[to], {1, term, true}});
    }
  }
  // The entries are sorted by source, so for A the addends of a row lie together already.
  if (to == Side::right) {
    std::stable_sort(by_row.begin(), by_row.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
  }
  std::vector<Row> rows;
  std::vector<Addend> addends;
  addends.reserve(by_row.size());
  for (const auto& [row, addend] : by_row) {
    const auto place = static_cast<Slot>(addends.size());
    if (rows.empty() || rows.back().row != row) rows.push_back({row, place, place});
    ++rows.back().end;
    addends.push_back(addend);
  }
  made.factors = to_device("diaulos::graph::overlay_factors", factors);
  made.rows = to_device("diaulos::graph::overlay_rows", rows);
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
  const std::int64_t sent = part.messages.entries();
  const std::int64_t own = block_->axes[to]->own;
  const Factor* const factors = part.factors.data();
  double* const terms = terms_.data();
  // The blocks' product has not set y at the nodes that have joined.
  for_each_index(
      "diaulos::graph::overlay_terms", std::max(sent, unset), KOKKOS_LAMBDA(std::int64_t k) {
        for (int v = 0; v < width; ++v) {
          if (k < unset) operands.y[v][own + k] = 0;
          if (k >= sent) continue;
          terms[k * width + v] = factors[k].weight * operands.x[v][factors[k].column];
        }
      });

  if (sent + part.received > 0) {
    part.messages.start(slice(terms_, 0, width * sent), width,
                        slice(terms_, width * sent, width * part.received));
    part.messages.finish();
  }

  const Row* const rows = part.rows.data();
  const Addend* const addends = part.addends.data();
  for_each_index(
      "diaulos::graph::overlay_add", static_cast<std::int64_t>(part.rows.size()),
      KOKKOS_LAMBDA(std::int64_t i) {
        const Row row = rows[i];
        for (int v = 0; v < width; ++v) {
          const double* const x = operands.x[v];
          // Two sums take turns, so that an addition need not wait for the one before.
          double sum = 0;
          double other = 0;
          for (Slot k = row.begin; k < row.end; ++k) {
            const Addend& addend = addends[k];
            const double next =
                other + (addend.is_received ? terms[std::int64_t{addend.index} * width + v]
                                            : addend.weight * x[addend.index]);
            other = sum;
            sum = next;
          }
          operands.y[v][row.row] += sum + other;
        }
      });
}

template void Overlay::add_product(Side, const Operands<1>&) const;
template void Overlay::add_product(Side, const Operands<2>&) const;

}  // namespace diaulos
