#include <algorithm>
#include <diaulos/dense/decompositions.hpp>

#include "dense/lapack.hpp"

namespace diaulos::dense {
namespace {

/// The integer work space of the divide-and-conquer eigensolvers.
std::vector<int> integer_workspace(int order) {
  return std::vector<int>(3 + 5 * static_cast<std::size_t>(order));
}

}  // namespace

Eigenpairs symmetric_eigenpairs(Matrix a) {
  const int n = a.rows();
  std::vector<double> values(n);
  if (n == 0) return {};
  auto iwork = integer_workspace(n);
  const int liwork = static_cast<int>(iwork.size());
  with_workspace("dsyevd", [&](double* work, const int* lwork, int* info) {
    dsyevd_("V", "L", &n, a.data(), &n, values.data(), work, lwork, iwork.data(), &liwork, info, 1,
            1);
  });
  return {std::move(values), std::move(a)};
}

Eigenpairs eigenpairs(Tridiagonal t) {
  const int n = t.order();
  if (n == 0) return {};
  Matrix vectors(n, n);
  t.off_diagonal.resize(n);
  auto iwork = integer_workspace(n);
  const int liwork = static_cast<int>(iwork.size());
  with_workspace("dstevd", [&](double* work, const int* lwork, int* info) {
    dstevd_("V", &n, t.diagonal.data(), t.off_diagonal.data(), vectors.data(), &n, work, lwork,
            iwork.data(), &liwork, info, 1);
  });
  return {std::move(t.diagonal), std::move(vectors)};
}

Eigenpairs eigenpairs(Tridiagonal t, int first, int count) {
  const int n = t.order();
  if (count == 0) return {{}, Matrix(n, 0)};
  Eigenpairs pairs{std::vector<double>(n), Matrix(n, count)};
  t.off_diagonal.resize(n);
  const int lowest = first + 1;
  const int highest = first + count;
  const double unused = 0;
  const double default_accuracy = 0;
  std::vector<double> work(5 * static_cast<std::size_t>(n));
  std::vector<int> iwork(work.size());
  std::vector<int> failed(n);
  int found = 0;
  int info = 0;
  dstevx_("V", "I", &n, t.diagonal.data(), t.off_diagonal.data(), &unused, &unused, &lowest,
          &highest, &default_accuracy, &found, pairs.values.data(), pairs.vectors.data(), &n,
          work.data(), iwork.data(), failed.data(), &info, 1, 1);
  check_lapack("dstevx", info);
  pairs.values.resize(count);
  return pairs;
}

Svd svd(Matrix a) {
  const int m = a.rows();
  const int n = a.columns();
  const int k = std::min(m, n);
  std::vector<double> values(k);
  Matrix left(m, k);
  Matrix right_transposed(k, n);
  if (k > 0) {
    std::vector<int> iwork(8 * static_cast<std::size_t>(k));
    with_workspace("dgesdd", [&](double* work, const int* lwork, int* info) {
      dgesdd_("S", &m, &n, a.data(), &m, values.data(), left.data(), &m, right_transposed.data(),
              &k, work, lwork, iwork.data(), info, 1);
    });
  }
  return {std::move(values), std::move(left), right_transposed.transposed()};
}

Matrix solve(Matrix a, Matrix b) {
  const int n = a.rows();
  const int columns = b.columns();
  if (n == 0) return b;
  std::vector<int> pivots(n);
  int info = 0;
  reserve_blas_buffer();
  dgesv_(&n, &columns, a.data(), &n, pivots.data(), b.data(), &n, &info);
  if (info > 0) throw NumericalError("a projected matrix is singular");
  check_lapack("dgesv", info);
  return b;
}

}  // namespace diaulos::dense
