/// @file
/// What apply, wave, diagonal and trace share.
#pragma once

#include <complex>
#include <diaulos/krylov/complex.hpp>

#include "input.hpp"

namespace diaulos::cli {

/// The matrix that a function is taken of, as the options make it from the input.
class FunctionInput {
 public:
  /// `others` names the options that would take a matrix that is not square, if it
  /// `must_be_square`.
  FunctionInput(Session& session, bool must_be_square, std::string_view others);

  const LabelledMatrix& labelled() const { return input_.real; }
  const SparseMatrix& matrix() const { return input_.real.matrix; }
  const Operator& real() const { return *parts_.front(); }
  bool is_complex() const { return parts_.size() > 1; }
  ComplexOperator complex() const {
    return is_complex() ? ComplexOperator(real(), *parts_.back()) : ComplexOperator(real());
  }
  /// Throws InvalidArgument if it is complex.
  void require_real(std::string_view what) const;

  /// With the mass matrix, which this keeps.
  FunctionOptions options(Session& session) const;
  /// From a file, from node:LABEL, or else with this value everywhere.
  ComplexColumns vectors(Session& session, const std::string& option, const std::string& source,
                         Side side, double usual) const;

 private:
  ComplexMatrix input_;
  std::optional<LabelledMatrix> mass_;
  std::vector<Teuchos::RCP<const Operator>> kept_;
  std::vector<const Operator*> parts_;
};

/// t, with β and any imaginary part.
std::complex<double> function_time(const Arguments& arguments);
/// For --gram, or else the standard kind.
FunctionKind square_kind(const Arguments& arguments);

/// Prints the largest entries of the first column, and records them with the report's method and
/// counts.
void show_function(Session& session, const LabelledMatrix& input, Side side,
                   const LocalColumns& columns, const Scaled& scale, Report& report);

}  // namespace diaulos::cli
