#include "graph/overlay.hpp"

namespace diaulos {

Slot Overlay::packed_index(Side side, NodeId node) {
  const auto place = block_->layout.place(node);
  if (place.rank != block_->comm.rank()) return Axis::left_out;
  const Axis& axis = *block_->axes[side];
  if (axis.packed_of_local[place.index] != Axis::left_out) return axis.packed_of_local[place.index];
  auto& joined = packed_of_joined_[side];
  const auto next = static_cast<Slot>(axis.own + joined.size());
  return joined.try_emplace(static_cast<Slot>(place.index), next).first->second;
}

void Overlay::commit() {
  PerSide<std::vector<Slot>> ends;
  std::vector<double> weights;
  for (const auto& [edge, weight] : entries_) {
    ends.left.push_back(packed_index(Side::left, edge.source));
    ends.right.push_back(packed_index(Side::right, edge.target));
    weights.push_back(weight);
  }
  for (const Side side : both_sides) {
    std::vector<Slot> joined(packed_of_joined_[side].size());
    for (const auto& [local, packed] : packed_of_joined_[side]) {
      joined[packed - block_->axes[side]->own] = local;
    }
    joined_[side] = to_device("diaulos::graph::joined", joined);
    ends_[side] = to_device("diaulos::graph::overlay_ends", ends[side]);
  }
  weights_ = to_device("diaulos::graph::overlay_weights", weights);
  terms_ = uninitialized("diaulos::graph::overlay_terms", 2 * weights.size());
}

template <int width>
void Overlay::add_product(Side to, const Operands<width>& operands) const {
  const auto count = static_cast<std::int64_t>(weights_.size());
  const std::int64_t own = block_->axes[to]->own;
  const auto joined = static_cast<std::int64_t>(joined_[to].size());
  if (count + joined == 0) return;

  const Slot* from = ends_[opposite(to)].data();
  const Slot* into = ends_[to].data();
  const double* weights = weights_.data();
  double* terms = terms_.data();
  for_each_index(
      "diaulos::graph::overlay_terms", count, KOKKOS_LAMBDA(std::int64_t e) {
        for (int v = 0; v < width; ++v) {
          terms[e * width + v] =
              from[e] == Axis::left_out ? 0 : weights[e] * operands.x[v][from[e]];
        }
      });
  if (block_->comm.size() > 1) {
    const auto host = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), terms_);
    block_->comm.sum(host.data(), count * width);
    Kokkos::deep_copy(terms_, host);
  }
  // One thread for each vector, because entries share rows.
  for_each_index(
      "diaulos::graph::overlay_add", width, KOKKOS_LAMBDA(std::int64_t v) {
        for (auto i = own; i < own + joined; ++i) operands.y[v][i] = 0;
        for (std::int64_t e = 0; e < count; ++e) {
          if (into[e] != Axis::left_out) operands.y[v][into[e]] += terms[e * width + v];
        }
      });
}

template void Overlay::add_product(Side, const Operands<1>&) const;
template void Overlay::add_product(Side, const Operands<2>&) const;

}  // namespace diaulos
