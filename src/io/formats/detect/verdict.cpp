// In a list of edges the first two columns are node ids: whole numbers that form mostly distinct
// pairs with few loops. The other columns, such as weights and times, look different. In a matrix
// all columns look alike, and zeros make the pair (0, 0) again and again.
#include "io/formats/detect/verdict.hpp"

#include <cmath>
#include <map>
#include <set>

namespace diaulos::io {
namespace {

/// A table up to this wide may be edges with a weight and a time, whatever its height.
constexpr int widest_plain_edge = 4;
/// Beyond this width, a table is taken for edges only if a column of other values shows it.
constexpr int widest_edge = 8;
/// Ids and weights are alike if their largest values are within this factor.
constexpr double alike_factor = 4;

class GridEvidence {
 public:
  explicit GridEvidence(const Grid& grid)
      : height(static_cast<int>(grid.rows.size())), width(grid.columns) {
    for (const auto& row : grid.rows) {
      auto& values = cells_.emplace_back();
      for (int column = 0; column < std::min(width, row.width() - grid.first_cell()); ++column) {
        const auto text = grid.cell(row, column);
        const double value = cell_value(text).value_or(0);
        values.push_back(std::isfinite(value) ? value : 0);
      }
      const auto is_id = [&](int column) {
        return is_number(grid.cell(row, column)) && is_whole(at(cells_.size() - 1, column));
      };
      other_ends += is_id(0) && is_id(1) ? 0 : 1;
      empty_ends += grid.cell(row, 0).empty() || grid.cell(row, 1).empty() ? 1 : 0;
    }
    count_pairs();
  }

  bool is_binary() const {
    return all_cells([&](int i, int j) { return at(i, j) == 0 || at(i, j) == 1; });
  }
  bool is_symmetric() const {
    return all_cells([&](int i, int j) { return at(i, j) == at(j, i); });
  }
  bool has_zero_diagonal() const {
    return all_cells([&](int i, int j) { return i != j || at(i, j) == 0; });
  }
  bool has_zero_values() const {
    return !all_cells([&](int i, int j) { return j < 2 || at(i, j) != 0; });
  }
  bool is_whole_throughout() const {
    return all_cells([&](int i, int j) { return is_whole(at(i, j)); });
  }

  /// Whether the first row and the first column both count 0, 1, 2, ….
  bool has_counting_border() const {
    return all_cells([&](int i, int j) { return (i > 0 && j > 0) || at(i, j) == i + j; });
  }

  /// Whether no later column stands out from the first two, by fractions or by its range.
  bool has_alike_columns() const {
    std::vector<double> largest(width);
    all_cells(
        [&](int i, int j) { return (largest[j] = std::max(largest[j], std::abs(at(i, j)))) >= 0; });
    const double ids = std::max(largest[0], largest[1]);
    const auto unlike = std::count_if(largest.begin() + 2, largest.end(), [&](double value) {
      return value > alike_factor * ids || alike_factor * value < ids;
    });
    return is_whole_throughout() && 4 * unlike < width - 2;
  }

  /// Whether ids such as arXiv's 704.0001 recur, and the third column has other values.
  bool has_fractional_ids() const {
    int strangers = 0;
    for (int i = 0; i < height; ++i) strangers += uses_.count(at(i, 2)) == 0 ? 1 : 0;
    return is_linked && uses_.count(0) == 0 && (width == 2 || 4 * strangers >= 3 * height);
  }

  int height;
  int width;
  int other_ends = 0;  ///< Rows whose first two cells are not both whole numbers.
  int empty_ends = 0;
  int loops = 0;
  int repeats = 0;
  int repeated_loops = 0;
  bool is_linked = false;  ///< Whether some id is in two rows.
  bool is_sorted = true;   ///< By the first column.

 private:
  static bool is_whole(double value) { return value == std::floor(value); }

  double at(std::size_t i, std::size_t j) const {
    return i < cells_.size() && j < cells_[i].size() ? cells_[i][j] : 0;
  }

  template <class Test>
  bool all_cells(Test test) const {
    for (int i = 0; i < height; ++i) {
      for (int j = 0; j < static_cast<int>(cells_[i].size()); ++j) {
        if (!test(i, j)) return false;
      }
    }
    return true;
  }

  void count_pairs() {
    std::set<std::pair<double, double>> pairs;
    for (int i = 0; i < height; ++i) {
      const bool is_loop = at(i, 0) == at(i, 1);
      const bool is_repeat = !pairs.emplace(at(i, 0), at(i, 1)).second;
      loops += is_loop ? 1 : 0;
      repeats += is_repeat ? 1 : 0;
      repeated_loops += is_loop && is_repeat ? 1 : 0;
      is_linked |= ++uses_[at(i, 0)] > 1;
      is_linked |= !is_loop && ++uses_[at(i, 1)] > 1;
      is_sorted &= i == 0 || at(i - 1, 0) <= at(i, 0);
    }
  }

  std::vector<std::vector<double>> cells_;
  std::map<double, int> uses_;
};

/// A rectangular table that is probably no list of edges is of no use as a graph, so then the user
/// is asked. For svd and apply it is the matrix.
Verdict probably_matrix(const Request& request) {
  return request.needs_square ? Verdict::unsure : Verdict::matrix;
}

Verdict judge_two_columns(const GridEvidence& grid, const Request& request, bool is_square) {
  constexpr int beyond_chance = 8;
  if (grid.empty_ends > 0) return Verdict::edges;
  const bool is_fractional = 2 * grid.other_ends > grid.height;
  if (is_square) {
    return is_fractional || grid.has_zero_diagonal() || grid.is_binary() ? Verdict::unsure
                                                                         : Verdict::edges;
  }
  const bool is_telling = grid.height >= beyond_chance || !request.needs_square;
  return is_fractional && !grid.has_fractional_ids() && is_telling ? Verdict::unsure
                                                                   : Verdict::edges;
}

Verdict judge_square(const GridEvidence& grid, const Request& request, bool named) {
  if (grid.width > 3 && !request.header && grid.has_counting_border())
    return Verdict::unsure_of_labels;
  const bool is_typical = grid.is_binary() || grid.has_zero_diagonal() || grid.is_symmetric();
  const bool has_edge_ends = grid.is_linked && grid.loops == 0 && grid.repeats == 0;
  const bool is_asked_as_edges =
      named || request.weights == Weights::weighted || request.header.has_value();
  if (grid.width == 3) {
    if (is_typical) return named ? Verdict::square_edges : Verdict::unsure;
    if (named || !grid.is_whole_throughout()) return Verdict::edges;
    const bool suits_edges =
        is_asked_as_edges || (request.needs_square && !grid.has_zero_values() &&
                              (has_edge_ends || (grid.is_linked && !grid.has_alike_columns())));
    return suits_edges ? Verdict::square_edges : Verdict::unsure;
  }
  if (is_typical || grid.width > widest_edge) return Verdict::matrix;
  if (has_edge_ends && !grid.has_alike_columns()) return Verdict::square_edges;
  if (grid.width > widest_plain_edge) return has_edge_ends ? Verdict::unsure : Verdict::matrix;
  return has_edge_ends && is_asked_as_edges ? Verdict::square_edges : Verdict::unsure;
}

Verdict judge_oblong(const GridEvidence& grid, const Request& request, bool named) {
  const bool is_degenerate =
      grid.repeats > 0 && (grid.is_binary() || 4 * grid.repeated_loops >= grid.height);
  if (is_degenerate && grid.width > widest_plain_edge) return Verdict::matrix;
  if (named) return Verdict::edges;
  if (is_degenerate && grid.has_alike_columns() && grid.has_zero_values())
    return probably_matrix(request);
  if (grid.is_binary() && grid.width > widest_plain_edge) return Verdict::matrix;
  const bool has_edge_ends = grid.is_linked && 4 * grid.loops < grid.height;
  if (grid.width <= widest_plain_edge) {
    if (request.weights == Weights::weighted) return Verdict::edges;
    if (request.needs_square && (grid.width == 3 || has_edge_ends)) return Verdict::edges;
    const bool has_weights = grid.is_linked && !grid.has_zero_values();
    if (grid.width == 3)
      return has_weights || !grid.has_alike_columns() ? Verdict::edges : Verdict::unsure;
  }
  const bool is_ordered = has_edge_ends && grid.is_sorted && grid.height > grid.width;
  if (is_ordered) return Verdict::edges;
  const bool is_wide = grid.width > widest_edge || (grid.width > widest_plain_edge &&
                                                    (!has_edge_ends || grid.height < grid.width));
  if (grid.has_alike_columns()) return is_wide ? probably_matrix(request) : Verdict::unsure;
  const bool has_gaps = !request.needs_square && !has_edge_ends && grid.has_zero_values();
  return has_gaps || (grid.width > widest_edge && !has_edge_ends) ? Verdict::unsure
                                                                  : Verdict::edges;
}

/// Whether the first row may be "rows columns entries", which the reader of tables looks into.
bool may_start_with_sizes(const Grid& grid) {
  const SampleRow& first = grid.rows[0];
  return grid.columns == 3 && grid.cell(first, 0) == grid.cell(first, 1) &&
         to_integer(grid.cell(first, 0)) > 1 &&
         to_integer(grid.cell(first, 2)) == static_cast<std::int64_t>(grid.rows.size()) - 1;
}

}  // namespace

Verdict judge_grid(const Grid& grid, const Request& request, bool named) {
  const int height = static_cast<int>(grid.rows.size());
  const bool is_square = grid.whole && height == grid.columns;
  const bool has_text_labels = grid.has_row_labels && !is_number(grid.rows.back().fields[0]);
  if (grid.shares_labels() && (has_text_labels || is_square || grid.columns > widest_plain_edge))
    return Verdict::matrix;
  if (grid.columns < 2 || (height == 1 && grid.whole) || may_start_with_sizes(grid))
    return Verdict::edges;
  const auto even = std::count_if(grid.rows.begin(), grid.rows.end(), [&](const SampleRow& row) {
    return row.width() >= grid.first_cell() + grid.columns;
  });
  if (!grid.has_short_rows && 4 * even < 3 * height) return Verdict::edges;

  const GridEvidence evidence(grid);
  // Read as edges, such rows would lead from words to numbers. That is likely only if words recur.
  if (has_text_labels) {
    std::set<std::string_view> labels;
    for (const auto& row : grid.rows) labels.insert(row.fields[0]);
    if (10 * labels.size() < 9 * grid.rows.size()) return Verdict::edges;
    // A data frame's edges seldom have an index of text, so under an empty corner these are cells.
    if (!grid.column_labels.empty() && grid.has_empty_corner) {
      if (grid.columns > 2 ? evidence.is_binary() : !request.needs_square || request.two_mode)
        return Verdict::matrix;
      if (evidence.is_binary()) return Verdict::unsure;
    }
    if (!request.needs_square && !grid.column_labels.empty() &&
        (grid.columns > 2 || evidence.other_ends > 0))
      return Verdict::matrix;
    if (grid.columns < 3) return Verdict::edges;
    const bool is_plain = grid.columns > widest_plain_edge ||
                          (is_square && (evidence.is_binary() || evidence.has_zero_diagonal()));
    return is_plain ? Verdict::matrix : probably_matrix(request);
  }
  if (!grid.column_labels.empty() && grid.columns <= widest_plain_edge) {
    const bool is_typical =
        evidence.is_binary() || evidence.has_zero_diagonal() || evidence.is_symmetric();
    const bool has_edges =
        evidence.other_ends == 0 && (evidence.is_linked || !evidence.has_alike_columns());
    if ((grid.columns == 2 && evidence.other_ends == 0) || (is_square && !is_typical && has_edges))
      return Verdict::edges;
    if (is_square && evidence.has_zero_diagonal() && evidence.is_binary()) return Verdict::matrix;
  }
  if (grid.columns == 2)
    return named ? Verdict::edges : judge_two_columns(evidence, request, is_square);
  if (!grid.whole && height <= grid.columns && grid.columns > widest_edge) return Verdict::matrix;
  // One bad row does not make a list of edges a matrix.
  if (evidence.other_ends > 1 && 4 * evidence.other_ends >= height) {
    if (grid.columns > widest_plain_edge || is_square) return Verdict::matrix;
    return named || (evidence.empty_ends == 0 && evidence.has_fractional_ids())
               ? Verdict::edges
               : probably_matrix(request);
  }
  return is_square ? judge_square(evidence, request, named)
                   : judge_oblong(evidence, request, named);
}

}  // namespace diaulos::io
