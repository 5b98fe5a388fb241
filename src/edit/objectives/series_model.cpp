#include "edit/objectives/series_model.hpp"

namespace diaulos {
namespace {

/// With terms t of the series and E the edits, the differences of the terms obey
/// d′ = (A + E) d + E t, so nothing is lost in a subtraction.
class DifferenceSeries : public SmallModel {
 public:
  DifferenceSeries(const SmallEntries& entries, double beta, const BlendOfTotals& blend)
      : nodes_(entries.nodes), beta_(beta), blend_(blend), entries_(entries.list) {
    for (auto& entry : entries_) entry.second *= beta;
    // A change may lie far from the large terms, so every node's terms must have died away.
    PerSide<Values> sums{Values(nodes_, 1), Values(nodes_, 1)};
    PerSide<long double> totals;
    length_ = sum_from_ones(entries_, nodes_, most_terms, terms_, totals, [&](int k, long double) {
      bool matters = false;
      for (const Side side : both_sides) {
        for (std::size_t i = 0; i < nodes_; ++i) {
          const auto term = terms_[side][i + k * nodes_] + terms_[side][i + (k - 1) * nodes_];
          matters = term > negligible * (sums[side][i] += term) || matters;
        }
      }
      return !matters;
    });
    totals_ = {scaled(totals.left), scaled(totals.right)};
  }

  bool usable() const { return length_ > 0; }
  double cost() const override { return length_ * static_cast<double>(entries_.size() + nodes_); }

  Scaled change(const std::vector<Edit>& edits) const override {
    auto after = entries_;
    std::vector<WeightedEdge> difference;
    for (const Edit& edit : edits) {
      if (edit.action == Action::add) {
        after.push_back(difference.emplace_back(edit.edge, beta_ * edit.weight));
      } else {
        const auto at =
            std::lower_bound(entries_.begin(), entries_.end(), std::pair(edit.edge, 0.0));
        difference.emplace_back(edit.edge, -at->second);
        after[at - entries_.begin()].second = 0;
      }
    }
    const auto [hub, authority] = change_of_totals(after, difference);
    const auto slopes = blend_.slopes({totals_.hub + hub / 2, totals_.authority + authority / 2});
    return slopes.left * hub + slopes.right * authority;
  }

 private:
  using Values = std::vector<long double>;
  /// A term below this share of its sum changes no digit of a double.
  static constexpr long double negligible = 1e-17L;
  /// A series takes somewhat over βσ₁ terms, and all of them are stored.
  static constexpr int most_terms = 4000;

  static Scaled scaled(long double value) {
    int exponent = 0;
    const auto mantissa = static_cast<double>(std::frexp(value, &exponent));
    return {mantissa, exponent};
  }

  Totals change_of_totals(const std::vector<WeightedEdge>& after,
                          const std::vector<WeightedEdge>& difference) const {
    PerSide<long double> totals;
    long double magnitude = 0;
    const auto force = [&](int k, PerSide<Values>& next) {
      if (const auto at = (k - 1) * nodes_; k - 1 <= length_)
        add_step<long double>(difference, {&terms_.left[at], &terms_.right[at]}, next);
    };
    const auto add = [&](int k, const PerSide<Values>& term) {
      long double size = 0;
      for (const Side side : both_sides) {
        for (const auto entry : term[side]) size += std::abs(entry);
        if (k % 2 == 0) totals[side] += std::reduce(term[side].begin(), term[side].end());
      }
      magnitude += size;
      // Heavy additions may need more terms than the graph itself did.
      return k <= length_ || size > negligible * magnitude;
    };
    follow_walks<long double>(after, {Values(nodes_), Values(nodes_)}, force, add);
    return {scaled(totals.left), scaled(totals.right)};
  }

  std::size_t nodes_;
  double beta_;
  BlendOfTotals blend_;
  std::vector<WeightedEdge> entries_;  ///< Sorted, and times β.
  PerSide<Values> terms_;
  int length_ = 0;
  Totals totals_;
};

}  // namespace

Scaled BlendOfTotals::value(const Totals& totals) const {
  if (which == Objective::sum) return totals.sum();
  if (which == Objective::product) return totals.hub * totals.authority;
  return which == Objective::hub ? totals.hub : totals.authority;
}

PerSide<Scaled> BlendOfTotals::slopes(const Totals& totals) const {
  if (which == Objective::product) return {totals.authority, totals.hub};
  return {which == Objective::authority ? 0.0 : 1.0, which == Objective::hub ? 0.0 : 1.0};
}

std::unique_ptr<SmallModel> series_model(const SmallEntries& entries, double beta,
                                         const BlendOfTotals& blend) {
  auto model = std::make_unique<DifferenceSeries>(entries, beta, blend);
  return model->usable() ? std::move(model) : nullptr;
}

}  // namespace diaulos
