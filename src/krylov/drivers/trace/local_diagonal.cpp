#include "krylov/drivers/trace/local_diagonal.hpp"

#include <algorithm>
#include <diaulos/krylov/laplacian.hpp>

#include "core/region.hpp"
#include "dense/functions/chebyshev.hpp"
#include "dense/functions/traits.hpp"
#include "krylov/checks.hpp"
#include "krylov/drivers/trace/neighbourhood.hpp"
#include "krylov/factorisation/symmetric_run.hpp"
#include "krylov/problem/known_limits.hpp"

namespace diaulos {
namespace {

constexpr double most_moments = 400;
/// Past this share of all nodes, a Krylov run on whole vectors is the faster.
constexpr double widest_share = 0.25;
constexpr double always_local = 1000;
constexpr int nodes_per_task = 256;
constexpr int nodes_per_report = 16384;

double largest_row_sum(const Communicator& comm, const MatrixRows& a) {
  double largest = 0;
  for (int i = 0; i < a.rows(); ++i) {
    double sum = 0;
    for (auto k = a.starts[i]; k < a.starts[i + 1]; ++k) sum += std::abs(a.values[k]);
    largest = std::max(largest, sum);
  }
  return comm.max(largest) * (1 + dense::eigenvalue_resolution);
}

class Moments {
 public:
  Moments(const Neighbourhood& h, const dense::Interval& range,
          const dense::ChebyshevSeries& series, double widest)
      : h_(h),
        centre_((range.upper + range.lower) / 2),
        half_((range.upper - range.lower) / 2),
        series_(series),
        c_(series.coefficients),
        widest_(widest) {
    const auto length = static_cast<double>(c_.size());
    c_.resize(c_.size() + 2);
    errors_.assign(c_.size(), (series.noise + dense::rounding_ratio * length) * std::sqrt(length));
    for (std::size_t k = c_.size() - 1; k > 0; --k) errors_[k - 1] = errors_[k] + std::abs(c_[k]);
  }

  // μ_{2k+1} = 2 t_kᵀ t_{k+1} − μ₁ and μ_{2k} = 2 t_kᵀ t_k − 1, for t_k = T_k(H) e_i.
  DiagonalEntry entry(int node, double tolerance) const {
    thread_local std::vector<Cell> storage;
    thread_local std::vector<int> reached;
    std::vector<Cell>& cells = storage;
    std::vector<int>& ball = reached;
    cells.resize(h_.nodes());
    ball.assign(1, node);
    cells[node] = {{1, 0}, true};
    double sum = c_[0], first = 0;
    DiagonalEntry found;
    for (std::size_t k = 0;
         2 * k + 2 < c_.size() && std::isinf(found.error) && step(k, cells, ball); ++k) {
      double mixed = 0, square = 0;
      for (const int i : ball) {
        mixed += cells[i].terms[0] * cells[i].terms[1];
        square += cells[i].terms[(k + 1) % 2] * cells[i].terms[(k + 1) % 2];
      }
      if (k == 0) first = mixed;
      sum += c_[2 * k + 1] * (2 * mixed - first) + c_[2 * k + 2] * (2 * square - 1);
      if (errors_[2 * k + 2] <= tolerance * std::abs(sum) / 2)
        found = {series_.scale * sum, errors_[2 * k + 2] / std::abs(sum)};
    }
    for (const int i : ball) cells[i] = {};
    return found;
  }

 private:
  struct Cell {
    std::array<double, 2> terms{};  ///< t_k for an even and an odd k.
    bool is_reached = false;
  };

  /// From t_k to t_{k+1}. Returns false if that would leave the neighbourhood.
  bool step(std::size_t k, std::vector<Cell>& cells, std::vector<int>& ball) const {
    const std::size_t from = k % 2, to = 1 - from, size = ball.size();
    const double factor = (k == 0 ? 1 : 2) / half_;
    for (const int i : ball)
      cells[i].terms[to] = -cells[i].terms[to] - factor * centre_ * cells[i].terms[from];
    for (std::size_t at = 0; at < size; ++at) {
      const int i = ball[at];
      if (i >= h_.rows() || static_cast<double>(ball.size()) > widest_) return false;
      const double share = factor * cells[i].terms[from];
      for (const auto* link = h_.begin(i); share != 0 && link != h_.end(i); ++link) {
        cells[link->node].terms[to] += share * link->value;
        if (!std::exchange(cells[link->node].is_reached, true)) ball.push_back(link->node);
      }
    }
    return true;
  }

  const Neighbourhood& h_;
  double centre_;
  double half_;
  const dense::ChebyshevSeries& series_;
  std::vector<double> c_;
  double widest_;
  std::vector<double> errors_;  ///< Of the sum up to each degree.
};

}  // namespace

std::vector<DiagonalEntry> local_diagonal(const Operator& a, FunctionKind kind,
                                          const ScalarFunction& f, const FormOptions& options) {
  const Region region("diaulos::krylov::local_diagonal");
  WorkingOperator map(a);
  const Communicator& comm = map.comm();
  std::vector<DiagonalEntry> entries(map.local_size(input_side(kind)));
  if (is_generalized(kind) || !options.mass.is_null() || f.traits().family == dense::Family::own ||
      !map.is_square())
    return entries;
  const std::optional<MatrixRows> rows = MatrixRows::of(map, true);
  const std::optional<EntrySummary> summary = rows ? EntrySummary::of(map, rows) : std::nullopt;
  if (!summary || (kind == FunctionKind::standard && !summary->symmetric())) return entries;

  std::vector<const MatrixRows*> sides{&*rows};
  std::optional<MatrixRows> columns;
  dense::Interval range;
  if (summary->symmetric()) {
    const KnownLimits limits = limits_from_entries(map, *summary, rows);
    range = {std::max(limits.field.lower, -limits.radius),
             std::min(limits.field.upper, limits.radius)};
  } else {
    sides.push_back(&*(columns = MatrixRows::of(TpetraAdapter(*transposed(a)), true)));
    const double norm = std::sqrt(largest_row_sum(comm, *rows) * largest_row_sum(comm, *columns));
    range = {-norm, norm};
  }
  dense::ChebyshevSeries series;
  comm.agree([&] {
    series = dense::chebyshev_series({f, options.time, parity_of(kind)}, range, most_moments);
  });
  if (comm.any(series.coefficients.empty() || !(range.lower < range.upper))) return entries;

  const Neighbourhood near(
      map, sides, static_cast<int>(comm.max<std::int64_t>(series.coefficients.size() / 2 + 1)));
  const std::int64_t order = map.global_size(Side::right);
  const Moments moments(near, range, series,
                        std::max(widest_share * static_cast<double>(order), always_local));
  const int count = static_cast<int>(sides.size()),
            side = kind == FunctionKind::right_gram ? count - 1 : 0;
  const std::int64_t longest = comm.max<std::int64_t>(rows->rows());
  for (std::int64_t first = 0, length = nodes_per_task; first < longest;
       first += length, length = nodes_per_report) {
    const std::int64_t own = std::clamp<std::int64_t>(rows->rows() - first, 0, length);
    comm.agree([&] {
      parallel::for_runs(
          "diaulos::krylov::moments", own, nodes_per_task, [&](std::int64_t from, std::int64_t to) {
            for (auto i = first + from; i < first + to; ++i)
              entries[i] = moments.entry(static_cast<int>(i) * count + side, options.tolerance);
          });
    });
    const auto is_found = [](const DiagonalEntry& entry) { return std::isfinite(entry.error); };
    if (first == 0 && !comm.any(std::any_of(entries.begin(), entries.begin() + own, is_found)))
      break;
    if (options.progress)
      options.progress(
          {"diagonal", comm.sum(std::min<std::int64_t>(first + length, rows->rows())), order, 0});
  }
  return entries;
}

}  // namespace diaulos
