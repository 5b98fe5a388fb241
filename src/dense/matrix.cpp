#include <algorithm>
#include <cmath>
#include <diaulos/dense/matrix.hpp>

#include "dense/lapack.hpp"

namespace diaulos::dense {

Matrix Matrix::identity(int order) {
  Matrix result(order, order);
  for (int i = 0; i < order; ++i) result(i, i) = 1;
  return result;
}

Matrix Matrix::from_column(const std::vector<double>& entries) {
  Matrix result(static_cast<int>(entries.size()), 1);
  result.entries_ = entries;
  return result;
}

std::vector<double> Matrix::column(int index) const {
  return {data() + offset(0, index), data() + offset(0, index + 1)};
}

Matrix Matrix::resized(int rows, int columns) const {
  Matrix result(rows, columns);
  for (int j = 0; j < std::min(columns, columns_); ++j) {
    std::copy_n(data() + offset(0, j), std::min(rows, rows_), result.data() + result.offset(0, j));
  }
  return result;
}

Matrix Matrix::transposed() const {
  Matrix result(columns_, rows_);
  for (int j = 0; j < columns_; ++j) {
    for (int i = 0; i < rows_; ++i) result(j, i) = (*this)(i, j);
  }
  return result;
}

double Matrix::one_norm() const {
  double largest = 0;
  for (int j = 0; j < columns_; ++j) {
    double sum = 0;
    for (int i = 0; i < rows_; ++i) sum += std::abs((*this)(i, j));
    if (std::isnan(sum)) return sum;
    largest = std::max(largest, sum);
  }
  return largest;
}

Matrix& Matrix::operator*=(double factor) {
  for (double& entry : entries_) entry *= factor;
  return *this;
}

Matrix& Matrix::add(double factor, const Matrix& other) {
  for (std::size_t i = 0; i < entries_.size(); ++i) entries_[i] += factor * other.entries_[i];
  return *this;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  const int m = a.rows();
  const int n = b.columns();
  const int k = a.columns();
  Matrix c(m, n);
  if (m == 0 || n == 0 || k == 0) return c;
  reserve_blas_buffer();
  const double one = 1;
  const double zero = 0;
  dgemm_("N", "N", &m, &n, &k, &one, a.data(), &m, b.data(), &k, &zero, c.data(), &m, 1, 1);
  return c;
}

double norm(const std::vector<double>& x) {
  const int n = static_cast<int>(x.size());
  const int stride = 1;
  return dnrm2_(&n, x.data(), &stride);
}

}  // namespace diaulos::dense
