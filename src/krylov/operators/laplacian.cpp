#include <Tpetra_Vector.hpp>
#include <diaulos/krylov/laplacian.hpp>

#include "krylov/checks.hpp"
#include "krylov/operators/entry_summary.hpp"

namespace diaulos {
namespace {

class GraphLaplacian : public Operator, public EntrySource, public ZeroRowSums {
 public:
  explicit GraphLaplacian(const Operator& a) : a_(a), degrees_(a.getRangeMap()) {
    Vector ones(a.getDomainMap());
    ones.putScalar(1);
    const TpetraAdapter map(a);
    map.apply(Side::left, ones, degrees_);
    check_finite_product(map.comm(), degrees_.norm1());
  }

  Teuchos::RCP<const Map> getDomainMap() const override { return a_.getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return a_.getRangeMap(); }
  bool hasTransposeApply() const override { return a_.hasTransposeApply(); }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    a_.apply(x, y, mode, -alpha, beta);
    y.elementWiseMultiply(alpha, degrees_, x, 1);
  }

  bool visit_entries(const Visitor& visit) const override {
    const Map& map = *degrees_.getMap();
    const auto degrees = degrees_.getData();
    std::vector<double> diagonal(degrees.get(), degrees.get() + degrees.size());
    bool loops_are_here = true;
    const auto negate = [&](std::int64_t row, std::int64_t column, double value) {
      if (row != column) return visit(row, column, -value);
      const auto local = map.getLocalElement(static_cast<Map::global_ordinal_type>(row));
      loops_are_here = loops_are_here && local >= 0;
      if (local >= 0) diagonal[local] -= value;
    };
    if (!diaulos::visit_entries(a_, negate) || !loops_are_here) return false;
    for (int i = 0; i < static_cast<int>(diagonal.size()); ++i) {
      visit(map.getGlobalElement(i), map.getGlobalElement(i), diagonal[i]);
    }
    return true;
  }

 private:
  const Operator& a_;
  Vector degrees_;
};

class Transposed : public Operator, public EntrySource {
 public:
  explicit Transposed(const Operator& a) : a_(a) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return a_.getRangeMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return a_.getDomainMap(); }
  bool hasTransposeApply() const override { return true; }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    a_.apply(x, y, mode == Teuchos::NO_TRANS ? Teuchos::TRANS : Teuchos::NO_TRANS, alpha, beta);
  }

  bool visit_entries(const Visitor& visit) const override {
    return diaulos::visit_entries(a_, [&](std::int64_t row, std::int64_t column, double value) {
      visit(column, row, value);
    });
  }

 private:
  const Operator& a_;
};

}  // namespace

Teuchos::RCP<const Operator> transposed(const Operator& a) {
  TpetraAdapter(a).require_transpose("f(Aᵀ)");
  return Teuchos::rcp(new Transposed(a));
}

bool is_symmetric(const Operator& a) {
  const TpetraAdapter map(a);
  const std::optional<EntrySummary> entries =
      map.is_square() ? EntrySummary::of(map, std::nullopt) : std::nullopt;
  return entries && entries->symmetric();
}

Teuchos::RCP<const Operator> graph_laplacian(const Operator& a) {
  TpetraAdapter(a).require_square("the Laplacian");
  return Teuchos::rcp(new GraphLaplacian(a));
}

}  // namespace diaulos
