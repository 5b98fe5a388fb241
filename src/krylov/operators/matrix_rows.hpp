/// @file
/// A square matrix as each rank's compressed rows, whatever form the caller has it in.
#pragma once

#include <memory>
#include <optional>

#include "krylov/vectors/tpetra_adapter.hpp"

namespace diaulos {

/// Visits this rank's entries of a Tpetra::CrsMatrix or an EntrySource. Returns false for any other
/// operator. Local.
bool visit_entries(const Operator& a, const EntrySource::Visitor& visit);

/// Whether the operator is of such a kind. Local.
bool may_show_entries(const Operator& a);

/// The rank that has each of some global indices, and the index's place there.
struct Owners {
  /// Collective.
  Owners(const Map& map, const std::vector<std::int64_t>& indices);

  std::vector<int> ranks;
  std::vector<int> places;
};

/// Moves the entries of vectors between their owners and the ranks that have them as ghosts. Only
/// neighbours exchange messages. All calls are collective.
class GhostExchange {
 public:
  /// `ghosts` are global indices in the map.
  GhostExchange(Communicator comm, const Map& map, const std::vector<std::int64_t>& ghosts);

  bool is_idle() const { return sent_.items.empty() && received_.items.empty(); }
  /// The local entries that other ranks have as ghosts.
  const std::vector<int>& sent() const { return sent_.items; }
  /// The ghosts of a panel of this width. The result holds until the next call.
  const double* spread(const double* x, int width) const;
  /// Adds each ghost's value to its owner's entry of y.
  void fold(const double* ghosts, double* y) const;

 private:
  void swap(const ByRank<int>& out, const double* from, const ByRank<int>& in, int width) const;

  Communicator comm_;
  ByRank<int> sent_;      ///< Local indices.
  ByRank<int> received_;  ///< Places among the ghosts.
  mutable std::vector<double> outbox_, inbox_, ghosts_;
};

/// The rows of the operator's map, in its order. A column below rows() is the entry of that place
/// in the map, and the others are ghosts. It may borrow the operator's own arrays.
struct MatrixRows {
  /// Nothing if the operator hides its entries. Unless `at_any_cost`, also nothing if its entries
  /// would have to be copied though they are scattered, as a large graph's are. Collective.
  static std::optional<MatrixRows> of(const TpetraAdapter& a, bool at_any_cost = false);

  /// The entries of real + i · imaginary, in the union of their patterns. Collective.
  static std::optional<MatrixRows> of_parts(const TpetraAdapter& real,
                                            const TpetraAdapter& imaginary);

  int rows() const { return static_cast<int>(starts.size()) - 1; }

  std::vector<std::int64_t> starts{};
  const int* columns = nullptr;
  const double* values = nullptr;
  const double* imaginary = nullptr;    ///< Null for a real matrix.
  std::vector<std::int64_t> indices{};  ///< The global index of each column.
  std::shared_ptr<const GhostExchange> exchange{};
  std::shared_ptr<const void> storage{};
};

}  // namespace diaulos
