/// @file
/// The Tpetra types that Diaulos is compiled for: the default ones, with `double`.
/// They are only declared here; include Tpetra's own headers to use maps and vectors.
#pragma once

#include <Teuchos_RCP.hpp>
#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector_fwd.hpp>

namespace diaulos {

using Operator = Tpetra::Operator<double>;
using Map = Tpetra::Map<>;
using MultiVector = Tpetra::MultiVector<double>;
using Vector = Tpetra::Vector<double>;

using Device = Operator::node_type::device_type;
using ExecutionSpace = Device::execution_space;

}  // namespace diaulos
