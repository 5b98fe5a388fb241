#include <fmt/format.h>

#include <cmath>

#include <diaulos/core/error.hpp>
#include <diaulos/graph/sparse_matrix.hpp>
#include <numeric>

#include "core/large_vectors.hpp"
#include "graph/layout/distribution.hpp"
#include "graph/matrix/edge_table.hpp"
#include "graph/matrix/matrix_state.hpp"

namespace diaulos {
namespace {

/// Throws unless each edit is possible after those before it.
void check_edits(const SparseMatrix& matrix, const std::vector<Edit>& edits) {
  const auto weights = matrix.weights(edges_of(edits));

  EdgeTable<bool> exists;
  exists.reserve(edits.size());
  for (std::size_t k = 0; k < edits.size(); ++k) {
    const Edit& edit = edits[k];
    const bool adding = edit.action == Action::add;
    bool& present = exists.at(edit.edge, weights[k] != 0);
    if (edit.action == Action::rewire) {
      throw InvalidArgument("an edit adds or removes one edge; a rewiring is two edits");
    }
    if (present == adding) {
      throw InvalidArgument(fmt::format("the entry ({}, {}) {}", edit.edge.source, edit.edge.target,
                                        adding ? "exists already" : "does not exist"));
    }
    if (adding && (edit.weight == 0 || !std::isfinite(edit.weight))) {
      throw InvalidArgument(fmt::format("a new entry cannot have the weight {}", edit.weight));
    }
    present = adding;
  }
}

Distribution distributed(const Communicator& comm, EdgeList list, const LayoutOptions& options) {
  Distribution distribution(comm, options, {list.rows, list.columns}, list.weighted,
                            list.edges.size());
  distribution.add(std::move(list));
  distribution.choose_layout();
  return distribution;
}

}  // namespace

SparseMatrix::SparseMatrix(const Communicator& comm, EdgeList entries, const LayoutOptions& options)
    : SparseMatrix(distributed(comm, std::move(entries), options)) {}

SparseMatrix::SparseMatrix(Distribution distribution) {
  const bool defer_maps = distribution.requested.defer_maps;
  state_ = std::make_unique<State>(make_block(std::move(distribution)));
  if (!defer_maps) state_->maps();
}

SparseMatrix::SparseMatrix(const SparseMatrix& other)
    : LabeledObject(other),
      Describable(other),
      PackedOperator(other),
      state_(std::make_unique<State>(*other.state_)) {}
SparseMatrix::SparseMatrix(SparseMatrix&& other) noexcept : state_(std::move(other.state_)) {}
SparseMatrix::~SparseMatrix() = default;

SparseMatrix& SparseMatrix::operator=(const SparseMatrix& other) {
  if (this != &other) state_ = std::make_unique<State>(*other.state_);
  return *this;
}
SparseMatrix& SparseMatrix::operator=(SparseMatrix&& other) noexcept {
  state_ = std::move(other.state_);
  return *this;
}

const Communicator& SparseMatrix::comm() const {
  return state_->comm();
}
const Layout& SparseMatrix::layout() const {
  return state_->block->layout;
}
std::int64_t SparseMatrix::rows() const {
  return state_->block->sizes.left;
}
std::int64_t SparseMatrix::columns() const {
  return state_->block->sizes.right;
}
std::int64_t SparseMatrix::edges() const {
  return state_->edges;
}
bool SparseMatrix::has_negative_weights() const {
  return state_->negative_edges > 0;
}
std::int64_t SparseMatrix::merged_repeats() const {
  return state_->block->repeats;
}
const LinearMap& SparseMatrix::packed() const {
  return *state_;
}

bool SparseMatrix::weighted() const {
  return state_->block->weighted || state_->overlay.weighted();
}

RankLoad SparseMatrix::load() const {
  const Block& block = *state_->block;
  RankLoad load;
  load.edges = block.entry_count;
  for (const Side to : both_sides) {
    const Messages& spread = block.axes[opposite(to)]->halo->to_ghosts;
    const Messages& fold = block.axes[to]->halo->to_owners;
    load.neighbours[to] = spread.receivers() + fold.receivers();
    load.bytes_sent[to] = (spread.entries() + fold.entries()) * std::int64_t{sizeof(double)};
  }
  return load;
}

std::vector<NodeId> SparseMatrix::local_indices(Side side) const {
  const Layout& ranks = layout();
  const int rank = comm().rank();
  auto nodes = large_vector<NodeId>(ranks.local_count(rank, state_->block->sizes[side]));
  for (std::size_t k = 0; k < nodes.size(); ++k)
    nodes[k] = ranks.node(rank, static_cast<std::int64_t>(k));
  return nodes;
}

void SparseMatrix::for_each_local_edge(
    const std::function<void(const Edge&, double weight)>& visit) const {
  const Block& block = *state_->block;
  const Csr& entries = state_->entries();
  for (std::int64_t row = 0; row < entries.rows(); ++row) {
    const NodeId source = block.axes.left->node_of_slot[row];
    for (auto k = entries.starts[row]; k < entries.starts[row + 1]; ++k) {
      if (!state_->erased.contains(k))
        visit({source, block.axes.right->node_of_slot[entries.indices[k]]}, entries.weight(k));
    }
  }
  for (const auto& [edge, weight] : state_->overlay.entries()) {
    if (layout().owner(edge) == comm().rank()) visit(edge, weight);
  }
}

std::vector<double> SparseMatrix::weights(const std::vector<Edge>& places) const {
  const Block& block = *state_->block;
  const auto& added = state_->overlay.entries();
  state_->restore_entries();
  std::vector<double> values(places.size());
  for (std::size_t k = 0; k < places.size(); ++k) {
    const auto [row, column] = places[k];
    if (row < 0 || row >= block.sizes.left || column < 0 || column >= block.sizes.right) {
      throw InvalidArgument(fmt::format("the entry ({}, {}) is outside a {} × {} matrix", row,
                                        column, rows(), columns()));
    }
    if (const auto found = state_->find(places[k])) {
      values[k] = state_->entries().weight(*found);
    } else if (block.comm.rank() == 0) {
      if (const auto entry = added.find(places[k]); entry != added.end()) values[k] = entry->second;
    }
  }
  comm().sum(values.data(), values.size());
  return values;
}

void SparseMatrix::edit(const std::vector<Edit>& edits) {
  State& state = *state_;
  state.restore_entries();
  struct Held {
    LocalEntries::Position position;
    std::int64_t entry;
  };
  std::vector<Held> held;
  const auto look_up = [&](const Edge& edge) {
    const auto position = state.block->position(edge);
    const auto entry = position ? state.entries().find(position->row, position->column) : -1;
    if (entry >= 0 && !state.erased.contains(entry)) held.push_back({*position, entry});
  };

  // A long list that only removes distinct entries of the blocks is checked by counting them.
  constexpr std::size_t long_list = 1024;
  const auto removes = [&](const Edit& edit) {
    const auto [row, column] = edit.edge;
    return edit.action == Action::remove && row >= 0 && row < rows() && column >= 0 &&
           column < columns();
  };
  bool checked = edits.size() >= long_list && std::all_of(edits.begin(), edits.end(), removes);
  if (checked) {
    held.reserve(edits.size() / comm().size());
    for (const Edit& edit : edits) {
      if (const auto position = state.block->position(edit.edge)) held.push_back({*position, -1});
    }
    // Row by row, so that each is fetched from memory once.
    const Csr& entries = state.entries();
    std::vector<std::size_t> ends(entries.rows() + 1);
    for (const Held& one : held) ++ends[one.position.row];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    auto by_row = held;
    for (const Held& one : held) by_row[--ends[one.position.row]] = one;
    held.clear();
    for (const auto& [position, unknown] : by_row) {
      const auto entry = entries.find(position.row, position.column);
      if (entry >= 0 && !state.erased.contains(entry)) held.push_back({position, entry});
    }
    std::vector<bool> seen(state.entries().indices.size());
    std::size_t distinct = 0;
    for (const Held& one : held) {
      distinct += seen[one.entry] ? 0 : 1;
      seen[one.entry] = true;
    }
    checked = comm().sum<std::uint64_t>(distinct) == edits.size();
  }
  if (!checked) {
    check_edits(*this, edits);
    held.clear();
    for (const Edit& edit : edits) {
      if (edit.action == Action::add) {
        state.overlay.insert(edit.edge, edit.weight);
      } else if (!state.overlay.erase(edit.edge)) {
        look_up(edit.edge);
      }
    }
  }

  std::vector<LocalEntries::Position> erased;
  erased.reserve(held.size());
  for (const auto& [position, entry] : held) {
    erased.push_back(position);
    state.erased.insert(entry);
    if (state.entries().weight(entry) < 0) --state.negative_in_block;
  }
  state.product.erase(std::move(erased));
  state.overlay.commit();
  state.count();
}

void SparseMatrix::shrink_to_fit() {
  state_->release_entries();
}

void SparseMatrix::pack(Side side, const ConstLocalVector& full, const LocalVector& part) const {
  state_->for_each_placed(
      "diaulos::graph::pack", side,
      KOKKOS_LAMBDA(Slot local, Slot packed) { part(packed) = full(local); });
}

void SparseMatrix::unpack(Side side, const ConstLocalVector& part, const LocalVector& full) const {
  fill(full, 0.0);
  unpack_over(side, part, full);
}

void SparseMatrix::unpack_over(Side side, const ConstLocalVector& part,
                               const LocalVector& full) const {
  state_->for_each_placed(
      "diaulos::graph::unpack", side,
      KOKKOS_LAMBDA(Slot local, Slot packed) { full(local) = part(packed); });
}

}  // namespace diaulos
