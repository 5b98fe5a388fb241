#pragma once

#include "linear/pencil_solver.hpp"
#include "linear/sparse_pencil.hpp"

namespace diaulos {

/// A pencil's entries on the first rank, in the order of the ranks' parts of a vector. All calls
/// are collective.
class GatheredPencil {
 public:
  explicit GatheredPencil(const Pencil& pencil);

  /// What `ask` says of the pencil on the first rank.
  template <class Ask>
  auto ask(const Ask& question) const {
    decltype(question(*whole_)) answer{};
    comm_.agree([&] {
      if (whole_) answer = question(*whole_);
    });
    comm_.broadcast(answer);
    return answer;
  }

  /// Null as for PencilSolver::system(). This must outlive it.
  std::shared_ptr<ShiftedSystem> factorise(double of_mass, double of_matrix) const;

 private:
  class System;

  template <class T>
  ByRank<T> to_first(std::vector<T> items) const;

  Communicator comm_;
  std::vector<std::int64_t> counts_;  ///< Of each rank's rows, on the first. Zeros elsewhere.
  std::optional<SparsePencil> whole_;
};

}  // namespace diaulos
