/// @file
/// diaulos._core, the private half of the Python package. It knows nodes by their ids alone, and
/// returns tuples, dicts and arrays, of which the Python half makes the results. That half also
/// lets only one thread in at a time.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/complex.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

namespace diaulos::python {

namespace nb = nanobind;

void bind_runtime(nb::module_& module);
void bind_matrices(nb::module_& module);
void bind_scores(nb::module_& module);
void bind_edits(nb::module_& module);
void bind_functions(nb::module_& module);
void bind_explanation(nb::module_& module);
void bind_comparison(nb::module_& module);

}  // namespace diaulos::python
