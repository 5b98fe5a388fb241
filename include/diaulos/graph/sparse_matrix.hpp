#pragma once

#include <cstdint>
#include <diaulos/core/linear_map.hpp>
#include <diaulos/graph/edge.hpp>
#include <diaulos/graph/edit.hpp>
#include <diaulos/graph/layout.hpp>
#include <functional>
#include <memory>
#include <vector>

namespace diaulos {

struct Distribution;

/// What one rank holds, and what it sends in one product with A and in one with Aᵀ.
struct RankLoad {
  std::int64_t edges = 0;
  PerSide<std::int64_t> neighbours;  ///< By the side of the result.
  PerSide<std::int64_t> bytes_sent;
};

/// A distributed, editable sparse matrix, which may be rectangular or signed.
///
/// A copy costs no more than the edits made so far: it shares the entries with the original until
/// one of the two removes an entry. Copies also share work space, so use them from one thread.
class SparseMatrix : public PackedOperator, public EntrySource {
 public:
  /// Lays out the entries. Repeats merge and their weights sum; an entry whose weight is then zero
  /// is dropped. Collective.
  SparseMatrix(const Communicator& comm, EdgeList entries, const LayoutOptions& options = {});
  SparseMatrix(const SparseMatrix& other);
  SparseMatrix(SparseMatrix&& other) noexcept;
  SparseMatrix& operator=(const SparseMatrix& other);
  SparseMatrix& operator=(SparseMatrix&& other) noexcept;
  ~SparseMatrix() override;

  const Communicator& comm() const;
  const Layout& layout() const;
  std::int64_t rows() const;
  std::int64_t columns() const;
  /// The number of nonzero entries.
  std::int64_t edges() const;
  bool weighted() const;
  bool has_negative_weights() const;
  /// How many repeated entries were merged when the matrix was built.
  std::int64_t merged_repeats() const;
  RankLoad load() const;

  /// The rows (left) or columns (right) that this rank owns, ascending: the order of the range or
  /// domain map, and of every local vector of node values.
  std::vector<NodeId> local_indices(Side side) const;

  /// Visits the entries that this rank holds. Local.
  void for_each_local_edge(const std::function<void(const Edge&, double weight)>& visit) const;
  /// The entries at these places, 0 where there is none. Collective, with one list on all ranks.
  std::vector<double> weights(const std::vector<Edge>& places) const;
  /// A hash of the sizes and entries that does not depend on the number of ranks. Collective.
  std::uint64_t fingerprint() const;

  /// Makes the edits in order. Collective, with one list on all ranks. Adding an entry that exists
  /// or removing one that does not throws InvalidArgument, and then nothing has changed.
  void edit(const std::vector<Edit>& edits);

  /// Frees the copy of the entries that serves look-ups, visits and edits: 4 bytes for each entry,
  /// or 12 with weights. Products do not need it, and it is rebuilt when next used. Collective.
  void shrink_to_fit();

  Teuchos::RCP<const Map> getDomainMap() const override;
  Teuchos::RCP<const Map> getRangeMap() const override;
  bool hasTransposeApply() const override { return true; }
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             double alpha = 1, double beta = 0) const override;

  bool visit_entries(const Visitor& visit) const override;

  const LinearMap& packed() const override;
  void pack(Side side, const ConstLocalVector& full, const LocalVector& part) const override;
  void unpack(Side side, const ConstLocalVector& part, const LocalVector& full) const override;
  /// As unpack(), but the entries of `full` that `part` lacks keep their values.
  void unpack_over(Side side, const ConstLocalVector& part, const LocalVector& full) const;

 private:
  friend struct BlockEntries;
  friend struct Distribution;
  friend class EntryFinder;
  friend class LocalRows;
  class State;

  explicit SparseMatrix(Distribution distribution);
  std::unique_ptr<State> state_;
};

}  // namespace diaulos
