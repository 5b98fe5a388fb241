/// @file
/// Work on each rank's part of a distributed vector. A call that takes a communicator or a map is
/// collective, and makes one reduction.
#pragma once

#include <cstdint>
#include <diaulos/core/linear_map.hpp>

namespace diaulos {

/// An uninitialised vector. A long one lies on huge pages where the system has them.
LocalVector allocate_vector(std::size_t length);

/// Fills x with numbers in [−1, 1) that depend on the seed and the global index alone. Local.
void fill_random(const LinearMap& a, Side side, std::uint64_t seed, const LocalVector& x);

/// y = factor · x. The two may be the same vector.
void assign_scaled(const LocalVector& y, double factor, const ConstLocalVector& x);
/// y += factor · x.
void add_scaled(const LocalVector& y, double factor, const ConstLocalVector& x);

double dot(const Communicator& comm, const ConstLocalVector& x, const ConstLocalVector& y);
/// The 2-norm, also where its square would overflow or underflow. NaN if an entry is not finite.
double norm(const Communicator& comm, const ConstLocalVector& x);

/// y += factor · x, and then ‖y‖, in one pass.
double add_scaled_and_norm(const Communicator& comm, const LocalVector& y, double factor,
                           const ConstLocalVector& x);
/// y += factor · x, and then zᵀy, in one pass.
double add_scaled_and_dot(const Communicator& comm, const LocalVector& y, double factor,
                          const ConstLocalVector& x, const ConstLocalVector& z);

}  // namespace diaulos
