/// @file
/// The kernels behind Basis and the solvers. A tall matrix Q is given by the addresses of its
/// columns.
#pragma once

#include <diaulos/core/linear_map.hpp>
#include <diaulos/dense/matrix.hpp>
#include <vector>

namespace diaulos::kernels {

using Columns = std::vector<double*>;

/// This rank's share of xᵀy.
double dot(const ConstLocalVector& x, const ConstLocalVector& y);

/// y += factor · x, and then this rank's share of zᵀy. z may be y.
double add_and_dot(const LocalVector& y, double factor, const ConstLocalVector& x,
                   const ConstLocalVector& z);

/// This rank's share of Qᵀw.
std::vector<double> inner_products(const Columns& q, const ConstLocalVector& w);

/// y = keep · y + Q c, where keep = 0 ignores what y held. Returns this rank's share of ‖y‖².
double accumulate(const Columns& q, const std::vector<double>& c, double keep,
                  const LocalVector& y);

/// targets += Q c, and then this rank's share of probesᵀ targets, in one pass. A target may be
/// among the probes.
dense::Matrix accumulate_and_probe(const Columns& q, const dense::Matrix& c, const Columns& targets,
                                   const Columns& probes, std::size_t length);

/// results = Q c, where the results may be columns of Q.
void multiply(const Columns& q, const dense::Matrix& c, const Columns& results, std::size_t length);

/// y(i) = weights(i) · x(i). The two may be the same vector.
void multiply_entries(const LocalVector& y, const ConstLocalVector& weights,
                      const ConstLocalVector& x);

/// The largest |x(i)| on this rank.
double largest_magnitude(const ConstLocalVector& x);

/// The largest x(i) on this rank, or the lowest double if it has none.
double largest_entry(const ConstLocalVector& x);

struct Support {
  bool has_gaps = false;  ///< Some entries are as good as zero beside the largest.
  bool has_both_signs = false;
};

/// Collective.
Support support(const Communicator& comm, const ConstLocalVector& x);

/// ‖x‖ from the sum of its squares over all ranks. Looks at x again if that sum is out of range.
double norm_from_square(const Communicator& comm, const ConstLocalVector& x, double square);

}  // namespace diaulos::kernels
