#pragma once

#include <cstddef>
#include <vector>

namespace diaulos::dense {

/// A small column-major matrix, held whole by one rank.
class Matrix {
 public:
  Matrix() = default;
  /// A matrix of zeros.
  Matrix(int rows, int columns)
      : rows_(rows), columns_(columns), entries_(static_cast<std::size_t>(rows) * columns) {}
  static Matrix identity(int order);
  static Matrix from_column(const std::vector<double>& entries);

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  double& operator()(int row, int column) { return entries_[offset(row, column)]; }
  double operator()(int row, int column) const { return entries_[offset(row, column)]; }
  double* data() { return entries_.data(); }
  const double* data() const { return entries_.data(); }

  std::vector<double> column(int index) const;
  /// The top left corner of this size, with zeros where it reaches past the matrix.
  Matrix resized(int rows, int columns) const;
  Matrix transposed() const;
  /// The largest sum of magnitudes in a column.
  double one_norm() const;

  Matrix& operator*=(double factor);
  /// Adds factor · other.
  Matrix& add(double factor, const Matrix& other);

 private:
  std::size_t offset(int row, int column) const {
    return static_cast<std::size_t>(column) * rows_ + row;
  }

  int rows_ = 0;
  int columns_ = 0;
  std::vector<double> entries_;
};

Matrix operator*(const Matrix& a, const Matrix& b);
inline Matrix operator*(double factor, Matrix a) {
  a *= factor;
  return a;
}

/// The 2-norm, free of overflow and underflow.
double norm(const std::vector<double>& x);

/// A symmetric tridiagonal matrix.
struct Tridiagonal {
  std::vector<double> diagonal;
  std::vector<double> off_diagonal;  ///< Entry i couples rows i and i + 1.

  int order() const { return static_cast<int>(diagonal.size()); }
};

}  // namespace diaulos::dense
