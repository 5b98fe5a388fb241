#pragma once

#include <diaulos/krylov/trace.hpp>
#include <memory>
#include <optional>

#include "krylov/vectors/tpetra_adapter.hpp"

namespace diaulos {

class ControlVariate;
class FunctionProblem;
struct FormEstimate;
struct Task;

/// A square matrix function F, for the many forms xᵀFx that a trace or a diagonal takes. They share
/// the operator's fast product and all that is learnt of its spectrum. All calls are collective.
class SquareFunction {
 public:
  /// Throws InvalidArgument if F is not square. The operator and f must outlive it.
  SquareFunction(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                 const FormOptions& options);
  ~SquareFunction();

  const Communicator& comm() const { return map_.comm(); }
  std::int64_t order() const { return map_.global_size(side_); }
  /// The global index of each entry of a local vector.
  const std::vector<std::int64_t>& indices() const { return indices_; }
  std::int64_t products() const;

  /// A vector with undefined entries.
  LocalVector vector() const;
  /// x(i) = entry(global index of i). Local.
  template <class Entry>
  void fill(const LocalVector& x, const Entry& entry) const {
    const auto host = Kokkos::create_mirror_view(x);
    for (std::size_t i = 0; i < indices_.size(); ++i) host(i) = entry(indices_[i]);
    Kokkos::deep_copy(x, host);
  }

  /// Makes the Gram kinds iterate on the operator's packed form, if it has one. Call it first.
  /// form() may then not be used, and apply() gives zero for the empty rows or columns of A.
  void prefer_packed();

  /// Throws NumericalError if f is undefined at an eigenvalue. A form at a loose tolerance would
  /// overlook one such eigenvalue among many. Returns false if the question stays open.
  bool check_domain();

  /// xᵀFx, to the tolerance relative to its own size or to `least_size`.
  FormEstimate form(const ConstLocalVector& x, double tolerance, const Scaled& least_size = 0);
  /// ControlVariate::fit() on a random probe's form, if A is symmetric and shows its entries.
  std::optional<ControlVariate> fit_control(const FormEstimate& probe);
  /// F(index, index), to the tolerance of the options. Throws InvalidArgument if there is none.
  FormResult diagonal_entry(std::int64_t index);

  /// F x = scale · vector
  struct Image {
    LocalVector vector;
    Scaled scale;
    Report report;
  };
  Image apply(const ConstLocalVector& x, double tolerance);

  /// For the real form of a complex matrix: whether this stands for −i times it.
  bool is_turned = false;

 private:
  bool has_gauss_rules() const;

  std::unique_ptr<FunctionProblem> problem_;
  /// The operator as the caller numbers it, which the problem's own map need not be.
  TpetraAdapter map_;
  Side side_;
  const ScalarFunction& f_;
  FormOptions options_;
  std::unique_ptr<Task> task_;
  std::vector<std::int64_t> indices_;
};

/// function_trace(), with SquareFunction::is_turned. Collective.
TraceResult trace_of_turned(const Operator& a, FunctionKind kind, const ScalarFunction& f,
                            const TraceOptions& options, bool is_turned);

}  // namespace diaulos
