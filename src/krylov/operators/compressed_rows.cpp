#include <Tpetra_MultiVector.hpp>
#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/compressed_rows.hpp>

namespace diaulos {

CompressedRows::CompressedRows(std::vector<std::int64_t> starts, const int* columns,
                               const double* values)
    : starts_(std::move(starts)), columns_(columns), values_(values) {
  if (starts_.empty() || starts_[0] != 0 || !std::is_sorted(starts_.begin(), starts_.end())) {
    throw InvalidArgument("the starts of compressed rows must rise from 0");
  }
  const std::size_t order = starts_.size() - 1;
  unsigned last = 0;
  for (std::int64_t k = 0; k < starts_.back(); ++k) last = std::max<unsigned>(last, columns[k]);
  if (starts_.back() > 0 && last >= order) {
    throw InvalidArgument("a column of the compressed rows lies outside the matrix");
  }
  map_ = Teuchos::rcp(new Map(order, 0, Communicator(MPI_COMM_SELF).teuchos()));
}

void CompressedRows::apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode,
                           double alpha, double beta) const {
  beta == 0 ? y.putScalar(0) : y.scale(beta);
  for (std::size_t j = 0; j < x.getNumVectors(); ++j) {
    const auto in = x.getData(j);
    const auto out = y.getDataNonConst(j);
    for (std::int64_t i = 0; i < out.size(); ++i) {
      for (std::int64_t k = starts_[i]; k < starts_[i + 1]; ++k) {
        const bool plain = mode == Teuchos::NO_TRANS;
        out[plain ? i : columns_[k]] += alpha * values_[k] * in[plain ? columns_[k] : i];
      }
    }
  }
}

bool CompressedRows::visit_entries(const Visitor& visit) const {
  for (std::int64_t i = 0; i + 1 < static_cast<std::int64_t>(starts_.size()); ++i) {
    for (std::int64_t k = starts_[i]; k < starts_[i + 1]; ++k) visit(i, columns_[k], values_[k]);
  }
  return true;
}

}  // namespace diaulos
