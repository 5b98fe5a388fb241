#include "centrality/series/logarithms.hpp"

#include <algorithm>
#include <numeric>

#include "core/views.hpp"

namespace diaulos {
namespace {

constexpr std::size_t task_length = std::size_t{1} << 16U;

}  // namespace

Scaled sum_of_exponentials(const Communicator& comm, const std::vector<double>& logs) {
  const double top =
      comm.max(logs.empty() ? log_of_zero : *std::max_element(logs.begin(), logs.end()));
  if (top == log_of_zero) return 0;
  constexpr double below_any_sum = 2 * log_below_rounding;  // Even of 10¹⁷ such terms.
  std::vector<long double> sums(logs.size() / task_length + 1);
  parallel::for_runs("diaulos::centrality::exponentials", logs.size(), task_length,
                     [&](std::size_t first, std::size_t end) {
                       long double sum = 0;
                       for (auto k = first; k < end; ++k) {
                         if (logs[k] - top > below_any_sum) sum += std::exp(logs[k] - top);
                       }
                       sums[first / task_length] = sum;
                     });
  return Scaled::from_log(top) *
         comm.sum(static_cast<double>(std::accumulate(sums.begin(), sums.end(), 0.0L)));
}

std::vector<double> logarithms(std::vector<double> values) {
  parallel::for_runs("diaulos::centrality::logarithms", values.size(), task_length,
                     [&](std::size_t first, std::size_t end) {
                       for (auto k = first; k < end; ++k)
                         values[k] = values[k] > 0 ? std::log(values[k]) : log_of_zero;
                     });
  return values;
}

std::vector<double> unpacked(const SparseMatrix& matrix, Side side, const ConstLocalVector& part,
                             double missing) {
  const auto size = side == Side::left ? matrix.rows() : matrix.columns();
  const auto count = matrix.layout().local_count(matrix.comm().rank(), size);
  if constexpr (runs_on_host) {
    auto values = large_vector<double>(count);
    const LocalVector full(values.data(), values.size());
    if (missing != 0) fill(full, missing);
    matrix.unpack_over(side, part, full);
    Kokkos::fence();
    return values;
  }
  const auto full = filled("diaulos::centrality::unpacked", count, missing);
  matrix.unpack_over(side, part, full);
  return to_host(full);
}

}  // namespace diaulos
