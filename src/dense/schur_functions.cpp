// Roots and logarithms by way of the Schur form H = Z T Zᴴ: f(H) e₁ = Z f(T) Zᴴ e₁.
#include <algorithm>
#include <cmath>

#include "dense/first_column.hpp"
#include "dense/lapack.hpp"

namespace diaulos::dense {
namespace {

using Complex = std::complex<double>;
using Column = std::vector<Complex>;
/// An upper triangular matrix: column j has j + 1 entries.
using Triangle = std::vector<Column>;

/// A real eigenvalue has at most this relative imaginary part from rounding, even a double one.
constexpr double off_axis = 1e-7;

/// The series of log(I + X) is summed for ‖X‖ below this; that many terms then reach 10⁻¹⁷.
constexpr double series_radius = 0.5;
constexpr int series_terms = 52;
/// Each root halves the logarithm, so this many suffice for any finite matrix.
constexpr int max_roots = 1100;

struct Schur {
  Triangle t;
  Column z;  ///< Column-major.
};

Schur schur(const Matrix& h, bool with_vectors) {
  const int n = h.rows();
  Column a(h.data(), h.data() + static_cast<std::size_t>(n) * n);
  Schur form{{}, Column(a.size())};
  Column values(n);
  std::vector<double> real_work(n);
  int sorted = 0;
  with_workspace<Complex>("zgees", [&](Complex* work, const int* lwork, int* info) {
    zgees_(with_vectors ? "V" : "N", "N", nullptr, &n, a.data(), &n, &sorted, values.data(),
           form.z.data(), &n, work, lwork, real_work.data(), nullptr, info, 1, 1);
  });
  for (std::ptrdiff_t j = 0; j < n; ++j) {
    form.t.emplace_back(a.begin() + j * n, a.begin() + j * n + j + 1);
  }
  return form;
}

/// T ← √T (Björck and Hammarling, 1983). Fails if zero is a defective eigenvalue.
bool take_root(Triangle& t, double negligible) {
  for (std::size_t j = 0; j < t.size(); ++j) {
    Column& column = t[j];
    column[j] = std::sqrt(column[j]);
    for (std::size_t i = j; i-- > 0;) {
      const Complex sum = t[i][i] + column[j];
      if (sum == 0.0 && std::abs(column[i]) > negligible) return false;
      column[i] = sum == 0.0 ? 0.0 : column[i] / sum;
      for (std::size_t k = 0; k < i; ++k) column[k] -= t[i][k] * column[i];
    }
  }
  return true;
}

Column multiply(const Triangle& t, const Column& x) {
  Column y(x.size());
  for (std::size_t j = 0; j < t.size(); ++j) {
    for (std::size_t i = 0; i <= j; ++i) y[i] += t[j][i] * x[j];
  }
  return y;
}

Column solve_triangular(const Triangle& t, Column x) {
  for (std::size_t j = t.size(); j-- > 0;) {
    x[j] /= t[j][j];
    for (std::size_t i = 0; i < j; ++i) x[i] -= t[j][i] * x[j];
  }
  return x;
}

double distance_from_identity(const Triangle& t) {
  double largest = 0;
  for (const Column& column : t) {
    double sum = std::abs(column.back() - 1.0);
    for (std::size_t i = 0; i + 1 < column.size(); ++i) sum += std::abs(column[i]);
    largest = std::max(largest, sum);
  }
  return largest;
}

/// log(R²) x, by inverse scaling and squaring.
Column log_of_square(Triangle r, Column x) {
  double factor = 2;
  for (int i = 0; i < max_roots && distance_from_identity(r) > series_radius; ++i, factor *= 2) {
    take_root(r, 0);
  }
  for (Column& column : r) column.back() -= 1;
  Column sum(x.size());
  for (int k = 1; k <= series_terms; ++k, factor = -factor) {
    x = multiply(r, x);
    for (std::size_t i = 0; i < x.size(); ++i) sum[i] += factor / k * x[i];
  }
  return sum;
}

/// Z · apply(√T, Zᴴ e₁), unless an eigenvalue is negative, or is zero and must not be.
template <class Apply>
std::optional<ScaledVector> from_root(const Matrix& h, bool allow_zero, Apply apply) {
  const std::size_t n = h.rows();
  const double negligible = eigenvalue_resolution * h.one_norm();
  Schur form = schur(h, true);
  for (Column& column : form.t) {
    Complex& value = column.back();
    if (std::abs(value) <= negligible) value = 0;
    const bool negative = std::abs(value.imag()) < -off_axis * value.real();
    if (negative || (value == 0.0 && !allow_zero)) return std::nullopt;
  }
  if (!take_root(form.t, negligible)) return std::nullopt;

  Column x(n);
  for (std::size_t j = 0; j < n; ++j) x[j] = std::conj(form.z[j * n]);
  x = apply(form.t, x);
  std::vector<double> result(n);
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t i = 0; i < n; ++i) result[i] += (form.z[j * n + i] * x[j]).real();
  }
  if (!std::isfinite(norm(result))) return std::nullopt;
  return ScaledVector{result};
}

}  // namespace

std::optional<ScaledVector> sqrt_column(const Matrix& h) {
  return from_root(h, true, multiply);
}

std::optional<ScaledVector> inverse_sqrt_column(const Matrix& h) {
  return from_root(h, false, solve_triangular);
}

std::optional<ScaledVector> log_column(const Matrix& h) {
  return from_root(h, false, log_of_square);
}

std::vector<Complex> eigenvalues(const Matrix& h) {
  std::vector<Complex> values;
  for (const Column& column : schur(h, false).t) values.push_back(column.back());
  return values;
}

}  // namespace diaulos::dense
