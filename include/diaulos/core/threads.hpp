/// @file
/// How many threads this process' calls use. Results are the same, bit for bit, on any number.
/// Only the calling thread uses MPI. None of these calls is collective.
#pragma once

namespace diaulos {

/// The count that set_threads() gave, or else that of the variable DIAULOS_THREADS, or else as many
/// as Kokkos has: with a serial Trilinos, one. It is one in a child that was forked after threads
/// had started. Throws InvalidArgument if the variable is no positive number.
int threads();

/// Applies to the calls that follow; a graph's products keep to the count that it was laid out for.
/// 0 stands for DIAULOS_THREADS if that is set, and else for available_threads().
void set_threads(int count);

/// The cores that this process may use without crowding others: those of its affinity mask, within
/// its control group's quota, its share of the machine under mpirun or srun, and OMP_NUM_THREADS.
int available_threads();

}  // namespace diaulos
