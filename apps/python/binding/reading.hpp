/// @file
/// The options for reading, and the rules for tables and further files.
#pragma once

#include <diaulos/io/read.hpp>

#include "call.hpp"

namespace diaulos::python {

LayoutOptions layout_options(Keywords& keywords);
ReadOptions read_options(Keywords keywords);

void bind_reading(nb::module_& module);

}  // namespace diaulos::python
