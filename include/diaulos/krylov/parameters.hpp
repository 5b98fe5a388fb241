/// @file
/// Options from a Teuchos::ParameterList. A parameter has its field's name in capitalised words:
/// "Tolerance", "Max Basis". One that is absent keeps its default; an unknown name or a wrong type
/// throws InvalidArgument.
#pragma once

#include <diaulos/krylov/forms.hpp>
#include <diaulos/krylov/matrix_function.hpp>
#include <diaulos/krylov/resolvent.hpp>
#include <diaulos/krylov/shift_invert.hpp>
#include <diaulos/krylov/svd.hpp>

namespace Teuchos {
class ParameterList;
}

namespace diaulos {

SvdOptions svd_options(const Teuchos::ParameterList& list);
FunctionOptions function_options(const Teuchos::ParameterList& list);
FormOptions form_options(const Teuchos::ParameterList& list);
ResolventOptions resolvent_options(const Teuchos::ParameterList& list);
ShiftInvertOptions shift_invert_options(const Teuchos::ParameterList& list);

}  // namespace diaulos
