/// @file
/// Hash tables of edges with open addressing, for lists of millions and look-ups in inner loops.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <diaulos/graph/edge.hpp>
#include <utility>
#include <vector>

namespace diaulos {

/// A value for each of some edges. Nothing is ever taken out.
template <class Value>
class EdgeTable {
 public:
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }

  void reserve(std::size_t count) {
    std::size_t capacity = std::max<std::size_t>(cells_.size(), 16);
    while (capacity < 2 * count) capacity *= 2;
    if (capacity == cells_.size()) return;
    for (const Cell& cell : std::exchange(cells_, std::vector<Cell>(capacity))) {
      if (cell.edge.source != vacant) cells_[place(cell.edge)] = cell;
    }
  }

  /// The edge's value, which is `initial` if the edge is new.
  Value& at(const Edge& edge, const Value& initial = {}) {
    if (2 * size_ >= cells_.size()) reserve(size_ + 1);
    Cell& cell = cells_[place(edge)];
    if (cell.edge.source == vacant) {
      cell = {edge, initial};
      ++size_;
    }
    return cell.value;
  }

  /// The edge's value, or `otherwise`.
  Value get(const Edge& edge, const Value& otherwise = {}) const {
    if (empty()) return otherwise;
    const Cell& cell = cells_[place(edge)];
    return cell.edge.source == vacant ? otherwise : cell.value;
  }

  template <class Visit>
  void for_each(const Visit& visit) const {
    for (const Cell& cell : cells_) {
      if (cell.edge.source != vacant) visit(cell.edge, cell.value);
    }
  }

 private:
  static constexpr NodeId vacant = -1;
  struct Cell {
    Edge edge{vacant, vacant};
    Value value{};
  };

  std::size_t place(const Edge& edge) const {
    std::uint64_t hash = (static_cast<std::uint64_t>(edge.source) * 0x9e3779b97f4a7c15U +
                          static_cast<std::uint64_t>(edge.target)) *
                         0xbf58476d1ce4e5b9U;
    hash ^= hash >> 32U;
    for (;; ++hash) {
      const std::size_t index = hash & (cells_.size() - 1);
      if (cells_[index].edge == edge || cells_[index].edge.source == vacant) return index;
    }
  }

  std::vector<Cell> cells_;
  std::size_t size_ = 0;
};

class EdgeSet {
 public:
  EdgeSet() = default;
  explicit EdgeSet(const std::vector<Edge>& edges) {
    reserve(edges.size());
    for (const Edge& edge : edges) insert(edge);
  }

  void reserve(std::size_t count) { members_.reserve(count); }
  std::size_t size() const { return size_; }
  /// Returns whether the edge is new.
  bool insert(const Edge& edge) {
    if (std::exchange(members_.at(edge), true)) return false;
    ++size_;
    return true;
  }
  void erase(const Edge& edge) {
    size_ -= std::exchange(members_.at(edge), false) ? 1 : 0;
    lineage_ = {};
  }
  bool contains(const Edge& edge) const { return members_.get(edge); }

  /// No other set has this number, and this one keeps it for as long as it only grows. It is not 0.
  std::uint64_t lineage() const { return lineage_.number; }

 private:
  struct Lineage {
    Lineage() = default;
    Lineage(const Lineage& /*other*/) {}
    Lineage& operator=(const Lineage& /*other*/) {  // NOLINT(*-self-assignment, cert-oop54-cpp)
      number = next();
      return *this;
    }
    static std::uint64_t next() {
      static std::atomic<std::uint64_t> last{0};
      return ++last;
    }
    std::uint64_t number = next();
  };

  Lineage lineage_;
  EdgeTable<bool> members_;
  std::size_t size_ = 0;
};

}  // namespace diaulos
