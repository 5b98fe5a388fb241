#include "linear/module/preconditioners.hpp"

#include <Ifpack2_AdditiveSchwarz.hpp>
#include <Tpetra_CrsMatrix.hpp>
#ifdef DIAULOS_HAS_MUELU
#include <MueLu_CreateTpetraPreconditioner.hpp>
#endif

namespace diaulos {
namespace {

using Assembled = Teuchos::RCP<Tpetra::CrsMatrix<double>>;

#ifdef DIAULOS_HAS_MUELU
Teuchos::RCP<const Operator> multigrid(const Assembled& s, Teuchos::ParameterList list) {
  // Smoothing the aggregates around a longer row would make the coarse matrices dense.
  constexpr std::size_t longest_smoothed_row = 1000;
  Teuchos::ParameterList usual;
  usual.set("verbosity", "none");
  usual.set("coarse: max size", std::max(20, 2 * s->getComm()->getSize()));
  if (!list.isParameter("smoother: type")) {
    usual.set("smoother: type", "CHEBYSHEV")
        .sublist("smoother: params")
        .set("chebyshev: degree", 2)
        .set("chebyshev: ratio eigenvalue", 7.0)
        .set("chebyshev: eigenvalue max iterations", 15);
  }
  // MueLu's own choice, Amesos2's KLU2, gives wrong solutions on several ranks in Debian 12.
  if (!list.isParameter("coarse: type")) {
    usual.set("coarse: type", "RELAXATION")
        .sublist("coarse: params")
        .set("relaxation: type", "Symmetric Gauss-Seidel")
        .set("relaxation: use l1", true)
        .set("relaxation: sweeps", 3);
  }
  if (s->getGlobalMaxNumRowEntries() > longest_smoothed_row)
    usual.set("multigrid algorithm", "unsmoothed");
  list.setParametersNotAlreadySet(usual);
  return MueLu::CreateTpetraPreconditioner(Teuchos::RCP<Operator>(s), list);
}
#else
Teuchos::RCP<const Operator> multigrid(const Assembled& /*s*/,
                                       const Teuchos::ParameterList& /*list*/) {
  return {};
}
#endif

Teuchos::RCP<const Operator> incomplete_factors(const Assembled& s, Teuchos::ParameterList list) {
  Teuchos::ParameterList usual;
  usual.set("inner preconditioner name", "RILUK");
  usual.sublist("inner preconditioner parameters").set("fact: iluk level-of-fill", 1);
  list.setParametersNotAlreadySet(usual);
  const auto schwarz = Teuchos::rcp(new Ifpack2::AdditiveSchwarz<Tpetra::RowMatrix<double>>(s));
  schwarz->setParameters(list);
  schwarz->initialize();
  schwarz->compute();
  return schwarz;
}

}  // namespace
}  // namespace diaulos

void diaulos_precondition(const diaulos::Assembled& s, bool symmetric,
                          const Teuchos::ParameterList& parameters,
                          Teuchos::RCP<const diaulos::Operator>& inverse) {
  inverse =
      symmetric ? diaulos::multigrid(s, parameters) : diaulos::incomplete_factors(s, parameters);
}
