#include "vectors.hpp"

#include <Tpetra_MultiVector.hpp>
#include <algorithm>

namespace diaulos::cli {

LocalColumns to_columns(const MultiVector& vectors) {
  LocalColumns columns;
  for (std::size_t j = 0; j < vectors.getNumVectors(); ++j) {
    const auto entries = vectors.getData(j);
    columns.emplace_back(entries.get(), entries.get() + entries.size());
  }
  return columns;
}

Teuchos::RCP<MultiVector> to_vectors(const LocalColumns& columns, const SparseMatrix& matrix,
                                     Side side) {
  const auto map = side == Side::left ? matrix.getRangeMap() : matrix.getDomainMap();
  auto vectors = Teuchos::rcp(new MultiVector(map, columns.size()));
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const auto entries = vectors->getDataNonConst(j);
    std::copy(columns[j].begin(), columns[j].end(), entries.get());
  }
  return vectors;
}

LocalColumns all_ones(const SparseMatrix& matrix, Side side) {
  const auto size = side == Side::left ? matrix.rows() : matrix.columns();
  return {std::vector<double>(matrix.layout().local_count(matrix.comm().rank(), size), 1.0)};
}

}  // namespace diaulos::cli
