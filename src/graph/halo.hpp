#pragma once

#include <diaulos/core/communicator.hpp>
#include <memory>

#include "core/views.hpp"
#include "graph/csr.hpp"

namespace diaulos {

/// A fixed pattern of messages of doubles, on a Tpetra::Distributor.
class Messages {
 public:
  /// This rank sends counts[r] entries to rank r. Collective.
  Messages(const Communicator& comm, const std::vector<std::int64_t>& counts);
  ~Messages();

  std::int64_t entries() const { return entries_; }
  /// The ranks that this one sends to.
  const std::vector<int>& receivers() const { return receivers_; }

  /// Starts sending entries of `width` doubles. Both arrays are grouped by rank.
  void start(const Array<const double>& sent, int width, const Array<double>& received) const;
  void finish() const;

 private:
  struct Plan;
  std::unique_ptr<Plan> plan_;
  std::int64_t entries_ = 0;
  std::vector<int> receivers_;
};

/// On one side of the matrix, the entries of a vector that blocks on other ranks touch. Where they
/// are used they are ghosts; where they are owned they are shared.
struct Halo {
  /// `ghost_counts` is by owner, and `shared_entries` by the rank that has them as ghosts.
  Halo(const Communicator& comm, const std::vector<std::int64_t>& ghost_counts,
       const ByRank<Slot>& shared_entries);

  Messages to_ghosts;
  Messages to_owners;
  Array<Slot> shared;
  std::vector<std::int64_t> shared_counts;
};

}  // namespace diaulos
