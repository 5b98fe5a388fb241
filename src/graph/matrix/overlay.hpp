#pragma once

#include <map>
#include <memory>
#include <vector>

#include "graph/spmv/block_product.hpp"

namespace diaulos {

/// The entries that edits have added, known to every rank. A node that gets its first entry this
/// way joins the packed vectors at their end.
///
/// In y = A x, the owner of x(j) computes the term A(i, j) x(j) and sends it to the owner of y(i).
/// Every rank can tell from the entries what it will receive, so nothing is collective.
///
/// The latest entries have a plan of their own, so that a commit need not plan all the others
/// again.
class Overlay {
 public:
  explicit Overlay(std::shared_ptr<const Block> block) : block_(std::move(block)) {}

  const std::map<Edge, double>& entries() const { return entries_; }
  std::int64_t negative_entries() const { return negative_; }
  /// Whether an entry is not 1.
  bool weighted() const { return weighted_ > 0; }

  /// Both take effect at the next commit(). An entry must not be inserted twice.
  void insert(const Edge& edge, double weight);
  bool erase(const Edge& edge);
  void commit();

  /// The local indices of the nodes that have joined.
  const Array<Slot>& joined(Side side) const { return joined_[side]; }

  /// Completes a product of the blocks. All ranks must call it.
  template <int width>
  void add_product(Side to, const Operands<width>& operands) const;

  /// The term weight · x(column).
  struct Factor {
    Slot column;
    double weight;
  };
  /// weight · x(index), or the received term of that number.
  struct Addend {
    double weight;
    Slot index;
    bool is_received;
  };
  /// y(row) += the addends from `begin` up to `end`.
  struct Row {
    Slot row;
    Slot begin;
    Slot end;
  };

  /// This rank's part in the products of one direction. The terms in its messages are numbered:
  /// first those that it sends, by rank, then those that it receives, by rank.
  struct Plan {
    Array<Factor> factors;  ///< Of the terms to send.
    Array<Row> rows;
    Array<Addend> addends;  ///< Within a row, in the order of the entries.
    std::int64_t received = 0;
    Messages messages;
  };

  /// First sets y to zero at the first `unset` nodes that have joined. It is public because
  /// CUDA allows no kernel in a private member.
  template <int width>
  void add_terms(const Plan& part, Side to, std::int64_t unset,
                 const Operands<width>& operands) const;

 private:
  /// An entry's rank and packed index on each side. Only this rank's own indices are known.
  struct Located {
    PerSide<int> rank;
    PerSide<Slot> packed;
    double weight;
  };

  /// The entry of an own node in this rank's packed vectors, which it joins if it has none.
  Slot packed_index(Side side, Slot local);
  Plan plan(Side to, const std::vector<Located>& located) const;

  template <class Entries>
  PerSide<Plan> plans_for(const Entries& entries);

  std::shared_ptr<const Block> block_;
  std::map<Edge, double> entries_;
  PerSide<std::map<Slot, Slot>> packed_of_joined_;
  PerSide<Array<Slot>> joined_;
  std::int64_t negative_ = 0;
  std::int64_t weighted_ = 0;
  std::vector<std::pair<Edge, double>> latest_;  ///< The entries that `settled_plans_` lack.
  bool settled_is_stale_ = false;
  PerSide<Plan> settled_plans_;  ///< By the side of the result.
  PerSide<Plan> latest_plans_;
  Array<double> terms_;
};

}  // namespace diaulos
