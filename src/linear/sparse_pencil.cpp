#include "linear/sparse_pencil.hpp"

#define EIGEN_MPL2_ONLY
#define EIGEN_DONT_PARALLELIZE
#define EIGEN_NO_CUDA
#include <Eigen/SparseCholesky>
#include <Eigen/SparseLU>
#include <diaulos/core/hash.hpp>

namespace diaulos {
namespace {

using Sparse = Eigen::SparseMatrix<double>;
using Cholesky = Eigen::SimplicialLDLT<Sparse, Eigen::Upper, Eigen::NaturalOrdering<int>>;
using SparseLu = Eigen::SparseLU<Sparse, Eigen::NaturalOrdering<int>>;

/// A pivot with no more than this share of its diagonal entry is rounding.
constexpr double least_pivot = 256 * std::numeric_limits<double>::epsilon();
/// LU keeps the ordering unless the diagonal entry has less than this share of its column.
constexpr double pivot_threshold = 0.01;

std::shared_ptr<Cholesky> definite_factors(const Sparse& s) {
  auto factors = std::make_shared<Cholesky>(s);
  const bool is_definite =
      factors->info() == Eigen::Success &&
      (factors->vectorD().array() > least_pivot * s.diagonal().array().abs()).all();
  return is_definite ? factors : nullptr;
}

}  // namespace

/// In the ordering, with one pattern for both matrices.
struct SparsePencil::Data {
  Sparse sum(double of_mass, double of_matrix) const {
    Sparse s = matrix;
    s.coeffs() = of_mass * mass.coeffs() + of_matrix * matrix.coeffs();
    return s;
  }

  bool symmetric;
  Eigen::PermutationMatrix<Eigen::Dynamic> places{};
  Sparse mass{};
  Sparse matrix{};
};

SparsePencil::SparsePencil(int order, const std::vector<Entry>& entries, bool symmetric)
    : data_(std::make_unique<Data>(Data{symmetric})) {
  const auto assemble = [&](const auto& place, double Entry::*value) {
    std::vector<Eigen::Triplet<double>> triplets;
    triplets.reserve(entries.size() + order);
    for (int i = 0; i < order; ++i) triplets.emplace_back(i, i, 0);
    for (const Entry& entry : entries)
      triplets.emplace_back(place(entry.row), place(entry.column), entry.*value);
    Sparse a(order, order);
    a.setFromTriplets(triplets.begin(), triplets.end());
    return a;
  };
  Eigen::PermutationMatrix<Eigen::Dynamic> ordering;
  Eigen::AMDOrdering<int>()(assemble([](int i) { return i; }, &Entry::of_matrix), ordering);
  data_->places = ordering.inverse();
  const auto place = [&](int i) { return data_->places.indices()[i]; };
  data_->mass = assemble(place, &Entry::of_mass);
  data_->matrix = assemble(place, &Entry::of_matrix);
}

SparsePencil::~SparsePencil() = default;

// Row k of L has the nodes on the paths of the elimination tree from the entries of column k to k.
std::pair<double, double> SparsePencil::fill(double enough) const {
  const Sparse both =
      data_->symmetric ? Sparse() : Sparse(data_->matrix + Sparse(data_->matrix.transpose()));
  const Sparse& pattern = data_->symmetric ? data_->matrix : both;
  const double triangles = data_->symmetric ? 1 : 2;
  std::vector<int> parents(pattern.cols(), -1), marks(pattern.cols()), counts(pattern.cols());
  double entries = 0, work = 0;
  for (int k = 0; k < pattern.cols() && entries <= enough; ++k) {
    marks[k] = k;
    for (Sparse::InnerIterator entry(pattern, k); entry && entry.index() < k; ++entry) {
      for (int i = entry.index(); marks[i] != k; i = parents[i]) {
        if (parents[i] < 0) parents[i] = k;
        marks[i] = k;
        entries += triangles;
        work += triangles * ++counts[i];
      }
    }
  }
  return {entries, work};
}

SparsePencil::Factors SparsePencil::factorise(double of_mass, double of_matrix) const {
  const auto in_order = [data = data_.get()](auto factors) -> Factors {
    return [data, factors](double* b) {
      Eigen::Map<Eigen::VectorXd> x(b, data->matrix.rows());
      const Eigen::VectorXd solution = factors->solve(Eigen::VectorXd(data->places * x));
      x = data->places.inverse() * solution;
    };
  };
  const Sparse s = data_->sum(of_mass, of_matrix);
  if (data_->symmetric) {
    const auto factors = definite_factors(s);
    return factors ? in_order(factors) : Factors();
  }
  const auto factors = std::make_shared<SparseLu>();
  factors->setPivotThreshold(pivot_threshold);
  factors->isSymmetric(true);
  factors->compute(s);
  return factors->info() == Eigen::Success ? in_order(factors) : Factors();
}

void SparsePencil::subtract_product(double of_mass, double of_matrix, const double* x,
                                    double* b) const {
  const Sparse& k = data_->matrix;
  const auto& places = data_->places.indices();
  std::vector<long double> sums(k.rows());
  const Eigen::VectorXd ordered = data_->places * Eigen::Map<const Eigen::VectorXd>(x, k.rows());
  for (int j = 0; j < k.cols(); ++j) {
    const long double with_mass = 1.0L * of_mass * ordered[j],
                      with_matrix = 1.0L * of_matrix * ordered[j];
    for (int at = k.outerIndexPtr()[j]; at < k.outerIndexPtr()[j + 1]; ++at)
      sums[k.innerIndexPtr()[at]] +=
          with_mass * data_->mass.valuePtr()[at] + with_matrix * k.valuePtr()[at];
  }
  for (int i = 0; i < k.rows(); ++i) b[i] = static_cast<double>(b[i] - sums[places[i]]);
}

// The ratio is the spectral radius of H⁻¹S, for the symmetric and the skew part.
double SparsePencil::sector(double of_mass, double of_matrix) const {
  constexpr int power_steps = 12;
  const Sparse s = data_->sum(of_mass, of_matrix), turned = s.transpose();
  const Sparse symmetric = s + turned, skew = s - turned;
  const auto factors = definite_factors(symmetric);
  if (!factors) return HUGE_VAL;
  Eigen::VectorXd x(s.rows());
  for (int i = 0; i < x.size(); ++i) x[i] = unit_interval(mix(i)) - 0.5;
  double ratio = 1;
  for (int step = 0; step < power_steps && ratio > 0; ++step) {
    x = factors->solve(Eigen::VectorXd(skew * x)) / std::sqrt(x.dot(symmetric * x));
    ratio = std::sqrt(x.dot(symmetric * x));
  }
  return ratio;
}

int SparsePencil::cyclic_core() const {
  const auto order = static_cast<int>(data_->matrix.rows());
  std::vector<bool> has_gone(order);
  for (const Sparse& a : {data_->matrix, Sparse(data_->matrix.transpose())}) {
    const auto for_targets = [&](int j, const auto& visit) {
      for (Sparse::InnerIterator entry(a, j); entry; ++entry) {
        if (entry.index() != j && entry.value() != 0 && !has_gone[entry.index()])
          visit(entry.index());
      }
    };
    std::vector<int> arriving(order), sources;
    for (int j = 0; j < order; ++j)
      for_targets(j, [&](int i) { arriving[i] += has_gone[j] ? 0 : 1; });
    for (int j = 0; j < order; ++j) {
      if (arriving[j] == 0 && !has_gone[j]) sources.push_back(j);
    }
    for (std::size_t next = 0; next < sources.size(); ++next) {
      has_gone[sources[next]] = true;
      for_targets(sources[next], [&](int i) {
        if (--arriving[i] == 0) sources.push_back(i);
      });
    }
  }
  return static_cast<int>(std::count(has_gone.begin(), has_gone.end(), false));
}

}  // namespace diaulos
