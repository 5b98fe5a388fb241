/// @file
/// The Krylov part of Diaulos: matrix functions, forms and singular triplets of any
/// Tpetra::Operator. docs/library.md is the guide.
///
/// Most programs need only the headers of the first group. Those marked as advanced are the parts
/// that the solvers are made of, for writing solvers of your own.
#pragma once

#include <diaulos/core/communicator.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/core/given.hpp>
#include <diaulos/core/report.hpp>
#include <diaulos/core/scaled.hpp>
#include <diaulos/core/side.hpp>
#include <diaulos/core/threads.hpp>
#include <diaulos/core/types.hpp>
#include <diaulos/core/version.hpp>
#include <diaulos/dense/scalar_function.hpp>
#include <diaulos/krylov/complex.hpp>
#include <diaulos/krylov/complex_adapter.hpp>
#include <diaulos/krylov/compressed_rows.hpp>
#include <diaulos/krylov/forms.hpp>
#include <diaulos/krylov/function_operator.hpp>
#include <diaulos/krylov/laplacian.hpp>
#include <diaulos/krylov/matrix_function.hpp>
#include <diaulos/krylov/parameters.hpp>
#include <diaulos/krylov/resolvent.hpp>
#include <diaulos/krylov/shift_invert.hpp>
#include <diaulos/krylov/svd.hpp>
#include <diaulos/krylov/trace.hpp>
#include <diaulos/krylov/wave.hpp>
#include <diaulos/linear/shifted_solves.hpp>

// Advanced: local vectors, bases, factorisations and the small dense problems.
#include <diaulos/core/hash.hpp>
#include <diaulos/core/linear_map.hpp>
#include <diaulos/dense/decompositions.hpp>
#include <diaulos/dense/matrix.hpp>
#include <diaulos/krylov/basis.hpp>
#include <diaulos/krylov/golub_kahan.hpp>
#include <diaulos/krylov/local_vector.hpp>
#include <diaulos/krylov/recurrence.hpp>
