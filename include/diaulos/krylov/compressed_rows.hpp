#pragma once

#include <cstdint>
#include <diaulos/core/linear_map.hpp>
#include <vector>

namespace diaulos {

/// A square matrix in the caller's own compressed rows, on one process. Nothing is laid out, so it
/// suits a matrix that serves a few calls for f(A).
class CompressedRows : public Operator, public EntrySource {
 public:
  /// Row i has the entries from starts[i] up to starts[i + 1], with no column twice. `columns` and
  /// `values` are not copied, and must outlive this. Throws InvalidArgument if they make no matrix.
  CompressedRows(std::vector<std::int64_t> starts, const int* columns, const double* values);

  Teuchos::RCP<const Map> getDomainMap() const override { return map_; }
  Teuchos::RCP<const Map> getRangeMap() const override { return map_; }
  bool hasTransposeApply() const override { return true; }
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             double alpha = 1, double beta = 0) const override;
  bool visit_entries(const Visitor& visit) const override;

  const std::vector<std::int64_t>& starts() const { return starts_; }
  const int* columns() const { return columns_; }
  const double* values() const { return values_; }

 private:
  std::vector<std::int64_t> starts_;
  const int* columns_;
  const double* values_;
  Teuchos::RCP<const Map> map_;
};

}  // namespace diaulos
