/// @file
/// Sparse factorisations of αM + βK on one rank, by Eigen. All share one minimum-degree ordering.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

namespace diaulos {

class SparsePencil {
 public:
  struct Entry {
    int row;
    int column;
    double of_mass;
    double of_matrix;
  };

  /// Overwrites b with the solution.
  using Factors = std::function<void(double* b)>;

  /// Entries of one place add up.
  SparsePencil(int order, const std::vector<Entry>& entries, bool symmetric);
  ~SparsePencil();

  /// The entries of the factors and the multiplications that make them. The count ends once the
  /// first passes `enough`.
  std::pair<double, double> fill(double enough) const;

  /// Empty if the matrix is singular, or if it is symmetric and not positive definite.
  Factors factorise(double of_mass, double of_matrix) const;
  /// b ← b − (αM + βK) x, with sums in extended precision.
  void subtract_product(double of_mass, double of_matrix, const double* x, double* b) const;

  /// About the largest ratio of the imaginary to the real part in the field of values of αM + βK.
  /// Infinite unless all real parts are positive.
  double sector(double of_mass, double of_matrix) const;
  /// How many nodes of the graph are left once those that no cycle leads to or from have gone.
  int cyclic_core() const;

 private:
  struct Data;
  std::unique_ptr<Data> data_;
};

}  // namespace diaulos
