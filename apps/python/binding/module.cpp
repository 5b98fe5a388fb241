#include <diaulos/core/error.hpp>
#include <diaulos/core/version.hpp>

#include "binding.hpp"

NB_MODULE(_core, module) {
  using namespace diaulos;
  using namespace diaulos::python;

  // An object that outlives the interpreter's shutdown is no fault of the user's.
  nb::set_leak_warnings(false);
  module.attr("version") = std::string(version());

  const nb::exception<InputError> input(module, "InputError", PyExc_ValueError);
  input.attr("__doc__") = "A file that is malformed or ambiguous.";
  const nb::exception<NumericalError> numerical(module, "NumericalError", PyExc_ArithmeticError);
  numerical.attr("__doc__") = "NaN from an operator, or a function undefined on the spectrum.";
  const nb::exception<InvalidArgument> invalid(module, "InvalidArgument", PyExc_ValueError);
  const nb::exception<OutputError> output(module, "OutputError", PyExc_OSError);

  bind_runtime(module);
  bind_matrices(module);
  bind_scores(module);
  bind_edits(module);
  bind_functions(module);
  bind_comparison(module);
  bind_explanation(module);
}
