/// @file
/// The systems αM + βK of one pencil, by the solver that the options name or that suits its size.
/// Each is kept for later calls as long as they all fit. All calls are collective.
#pragma once

#include <diaulos/core/linear_map.hpp>
#include <diaulos/linear/shifted_solves.hpp>
#include <list>
#include <memory>
#include <optional>

#include "linear/shifted_system.hpp"

namespace diaulos {

struct Pencil {
  /// Visits a rank's entries, and returns false if they are hidden.
  using Entries = bool (*)(const Operator&, const EntrySource::Visitor&);

  const Operator& matrix;
  const Operator* mass;  ///< Null for the identity.
  Entries entries;
  std::optional<double> entry_count;  ///< Of both, unless they are hidden.
  bool symmetric;
};

/// What the solves have taken.
struct SolveLog {
  std::int64_t solves = 0;
  std::int64_t products = 0;
};

class GatheredPencil;

class PencilSolver {
 public:
  /// The log must outlive it. `max_memory` is for the factors.
  PencilSolver(const Pencil& pencil, ShiftedSolves options, std::int64_t max_memory, SolveLog& log);
  ~PencilSolver();

  /// Whether these options would make the same solver.
  bool serves(const ShiftedSolves& options, bool symmetric) const;
  bool is_direct() const { return gathered_ != nullptr; }

  /// Null if a factorisation shows the matrix to be singular, or symmetric and not positive
  /// definite.
  std::shared_ptr<ShiftedSystem> system(double of_mass, double of_matrix);
  /// The β of a kept system with α = 1 that lies within this factor of the given one, or else that.
  double nearby(double of_matrix, double factor) const;

  /// See SparsePencil. Only for a direct solver.
  double sector(double of_mass, double of_matrix) const;
  int cyclic_core() const;

 private:
  struct Kept {
    double of_mass, of_matrix;
    std::shared_ptr<ShiftedSystem> system;
  };

  Pencil pencil_;
  ShiftedSolves options_;
  SolveLog& log_;
  std::shared_ptr<GatheredPencil> gathered_;
  std::size_t capacity_;
  std::list<Kept> kept_;
};

}  // namespace diaulos
