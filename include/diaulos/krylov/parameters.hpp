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
/// The same, where an absent parameter keeps its value in `options`.
FunctionOptions function_options(const Teuchos::ParameterList& list, FunctionOptions options);
FormOptions form_options(const Teuchos::ParameterList& list);
ResolventOptions resolvent_options(const Teuchos::ParameterList& list);
ShiftInvertOptions shift_invert_options(const Teuchos::ParameterList& list);

/// A list for function_options() or form_options() may also hold "Function", a name for
/// ScalarFunction::named(), and "Kind". These read them, and default to exp and "Standard".
ScalarFunction scalar_function(const Teuchos::ParameterList& list);
FunctionKind function_kind(const Teuchos::ParameterList& list);

/// The parameters of function_options(), with their defaults and a line on each. They are all of
/// FunctionOptions but the callbacks, which a list cannot hold.
Teuchos::RCP<const Teuchos::ParameterList> valid_function_parameters();

}  // namespace diaulos
