#include "linear/multigrid.hpp"

#include <fmt/format.h>

#include <Tpetra_CrsMatrix.hpp>
#include <diaulos/core/communicator.hpp>
#include <diaulos/core/error.hpp>

#include "core/module.hpp"
#include "linear/module/preconditioners.hpp"

namespace diaulos {
namespace {

class Jacobi : public Operator {
 public:
  explicit Jacobi(const Tpetra::CrsMatrix<double>& s) : inverse_(s.getRowMap()) {
    s.getLocalDiagCopy(inverse_);
    for (double& entry : inverse_.getDataNonConst()) entry = entry == 0 ? 1 : 1 / entry;
  }
  Teuchos::RCP<const Map> getDomainMap() const override { return inverse_.getMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return inverse_.getMap(); }
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp /*mode*/, double alpha,
             double beta) const override {
    y.elementWiseMultiply(alpha, inverse_, x, beta);
  }

 private:
  Vector inverse_;
};

/// A message of Teuchos without its heading, which holds a path and the rank's count of exceptions.
std::string_view gist(std::string_view message) {
  const auto end = message.find("\n\n", message.find("Throw test that evaluated to true"));
  return end == std::string_view::npos ? message : message.substr(end + 2);
}

}  // namespace

Preconditioner make_preconditioner(const Teuchos::RCP<Tpetra::CrsMatrix<double>>& s, bool symmetric,
                                   const Teuchos::ParameterList* parameters) {
  static const ModuleEntry entry = load_module("libdiaulos_multigrid.so", "diaulos_precondition");
  const std::string package = symmetric ? "MueLu" : "Ifpack2";
  const Communicator comm(s->getComm());
  Teuchos::RCP<const Operator> inverse;
  if (comm.all(entry.address != nullptr)) {
    std::exception_ptr failure;
    try {
      reinterpret_cast<decltype(&diaulos_precondition)>(entry.address)(
          s, symmetric, parameters != nullptr ? *parameters : Teuchos::ParameterList(), inverse);
    } catch (const std::exception&) {
      failure = std::current_exception();
    }
    comm.agree([&] {
      try {
        if (failure) std::rethrow_exception(failure);
      } catch (const Teuchos::Exceptions::InvalidParameter& error) {
        throw InvalidArgument(
            fmt::format("{} refuses a parameter: {}", package, gist(error.what())));
      } catch (const std::exception& error) {
        throw NumericalError(
            fmt::format("{} cannot make a preconditioner: {}", package, gist(error.what())));
      }
    });
  }
  if (!inverse.is_null()) return {inverse, ""};
  std::string lack =
      entry.trouble.empty() ? package : fmt::format("{} ({})", package, entry.trouble);
  comm.broadcast(lack);
  return {Teuchos::rcp(new Jacobi(*s)), lack};
}

}  // namespace diaulos
