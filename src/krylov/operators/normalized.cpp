#include <Tpetra_Vector.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/laplacian.hpp>

#include "krylov/checks.hpp"
#include "krylov/operators/entry_summary.hpp"

namespace diaulos {
namespace {

/// L A R for diagonal L and R, or the identity less that on the nodes with an edge.
class Normalized : public Operator, public EntrySource {
 public:
  Normalized(const Operator& a, bool is_laplacian)
      : a_(a),
        map_(a),
        sign_(is_laplacian ? -1 : 1),
        weights_{Vector(a.getDomainMap()), Vector(a.getDomainMap())},
        diagonal_(a.getDomainMap()) {
    map_.require_square("the normalized matrix");
    rows_ = MatrixRows::of(map_, true);
    const std::optional<EntrySummary> summary =
        rows_ ? EntrySummary::of(map_, rows_) : std::nullopt;
    const bool symmetric = summary && summary->symmetric();
    if (!symmetric) map_.require_transpose("the normalized matrix");
    Vector ones(a.getDomainMap());
    ones.putScalar(1);
    for (const Side side : both_sides) {
      map_.apply(symmetric ? Side::left : side, ones, weights_[side]);
      check_finite_product(map_.comm(), weights_[side].norm1());
      const auto sums = weights_[side].getDataNonConst();
      const auto identity = diagonal_.getDataNonConst();
      if (map_.comm().any(
              std::any_of(sums.begin(), sums.end(), [](double sum) { return sum < 0; })))
        throw InvalidArgument(
            "the normalized matrix needs degrees that are not negative; use the weights' "
            "magnitudes");
      for (int i = 0; i < sums.size(); ++i) {
        if (is_laplacian && sums[i] > 0) identity[i] = 1;
        sums[i] = sums[i] > 0 ? 1 / std::sqrt(sums[i]) : 0;
      }
    }
    if (!rows_) return;
    const auto right = weights_.right.getData();
    columns_.assign(right.begin(), right.end());
    const double* ghosts = rows_->exchange->spread(columns_.data(), 1);
    columns_.insert(columns_.end(), ghosts, ghosts + rows_->indices.size() - rows_->rows());
  }

  Teuchos::RCP<const Map> getDomainMap() const override { return a_.getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return a_.getRangeMap(); }
  bool hasTransposeApply() const override { return a_.hasTransposeApply(); }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    const Side to = mode == Teuchos::NO_TRANS ? Side::left : Side::right;
    MultiVector scaled(x.getMap(), x.getNumVectors()), image(x.getMap(), x.getNumVectors());
    scaled.elementWiseMultiply(1, weights_[opposite(to)], x, 0);
    a_.apply(scaled, image, mode);
    y.elementWiseMultiply(sign_ * alpha, weights_[to], image, beta);
    if (sign_ < 0) y.elementWiseMultiply(alpha, diagonal_, x, 1);
  }

  bool visit_entries(const Visitor& visit) const override {
    const auto left = weights_.left.getData(), identity = diagonal_.getData();
    for (int i = 0; rows_ && i < rows_->rows(); ++i) {
      double own = identity[i];
      for (auto k = rows_->starts[i]; k < rows_->starts[i + 1]; ++k) {
        const int j = rows_->columns[k];
        const double value = sign_ * rows_->values[k] * (left[i] * columns_[j]);
        if (j == i) own += value;
        if (j != i) visit(rows_->indices[i], rows_->indices[j], value);
      }
      if (own != 0) visit(rows_->indices[i], rows_->indices[i], own);
    }
    return rows_.has_value();
  }

 private:
  const Operator& a_;
  TpetraAdapter map_;
  double sign_;
  PerSide<Vector> weights_;
  Vector diagonal_;
  std::optional<MatrixRows> rows_;
  std::vector<double> columns_;  ///< R, with its ghosts.
};

}  // namespace

Teuchos::RCP<const Operator> normalized_adjacency(const Operator& a) {
  return Teuchos::rcp(new Normalized(a, false));
}

Teuchos::RCP<const Operator> normalized_laplacian(const Operator& a) {
  return Teuchos::rcp(new Normalized(a, true));
}

}  // namespace diaulos
