#include "centrality/series/local_gains.hpp"

#include <map>

#include "graph/algorithms/union_find.hpp"

namespace diaulos {

LocalGains::LocalGains(const Graph& graph, const std::vector<Edge>& edges, Measure measure,
                       const ScoreOptions& options, int most_terms, Report& report)
    : measure_(measure), beta_(options.beta) {
  const auto ends = ends_of(edges);
  const Walks walks = measure == Measure::tc ? Walks::directed : Walks::alternating;
  const FrechetEntries series(graph, ends, walks, options, most_terms);
  report.products += series.report().products;

  UnionFind joined(edges.size());
  for (const Side side : both_sides) {
    std::map<NodeId, std::size_t> first_edge;
    for (std::size_t k = 0; k < edges.size(); ++k)
      joined.unite(k, first_edge.emplace(ends[side][k], k).first->second);
  }
  std::map<std::size_t, std::size_t> piece_of;
  PerSide<std::map<NodeId, NodeId>> place_of;
  for (std::size_t k = 0; k < edges.size(); ++k) {
    const auto number = piece_of.emplace(joined.find(k), piece_of.size()).first->second;
    pieces_.resize(piece_of.size());
    Piece& piece = pieces_[number];
    const auto place = [&](Side side) {
      const auto [entry, fresh] = place_of[side].emplace(ends[side][k], piece.nodes[side].size());
      if (fresh) piece.nodes[side].push_back(ends[side][k]);
      return entry->second;
    };
    places_.emplace_back(number, piece.entries.size());
    piece.members.push_back(k);
    piece.entries.push_back({{place(Side::left), place(Side::right)}, 0});
  }

  for (Piece& piece : pieces_) {
    for (const Side side : both_sides) {
      const std::size_t count = piece.nodes[side].size();
      for (std::size_t i = 0; i < count; ++i) {
        const auto terms = series.terms_at(side, piece.nodes[side][i]);
        piece.length = std::max(piece.length, terms.size());
        piece.terms[side].resize(piece.length * count);
        for (std::size_t k = 0; k < terms.size(); ++k) piece.terms[side][i + k * count] = terms[k];
      }
    }
    piece.terms.left.resize(piece.length * piece.nodes.left.size());
    piece.whole = walks == Walks::alternating && piece.length == 1 && series.report().converged();
  }
}

void LocalGains::set_weight(std::size_t edge, double weight) {
  Piece& piece = pieces_[places_[edge].first];
  piece.entries[places_[edge].second].second = beta_ * weight;
  piece.stale = true;
}

PerSide<long double> LocalGains::at(std::size_t edge) {
  Piece& piece = pieces_[places_[edge].first];
  if (std::exchange(piece.stale, false)) sum(piece);
  const Edge& ends = piece.entries[places_[edge].second].first;
  return {piece.gains.left[ends.source], piece.gains.right[ends.target]};
}

void LocalGains::sum(Piece& piece) const {
  constexpr long double negligible = 1e-17L;
  const PerSide<std::size_t> counts{piece.nodes.left.size(), piece.nodes.right.size()};
  for (const Side side : both_sides) piece.gains[side].assign(counts[side], 0);
  const auto force = [&](std::size_t k, LocalTerm<long double>& next) {
    if (k > piece.length) return;
    add_step<long double>(
        piece.entries,
        {&piece.terms.left[(k - 1) * counts.left], &piece.terms.right[(k - 1) * counts.right]},
        next);
  };
  std::size_t last_change = piece.length;
  const auto add = [&](std::size_t k, const LocalTerm<long double>& term) {
    if (measure_ == Measure::gtc && k % 2 == 0) return true;
    for (const Side side : both_sides) {
      for (std::size_t i = 0; i < counts[side]; ++i) {
        if (term[side][i] > negligible * (piece.gains[side][i] += term[side][i]))
          last_change = std::max(last_change, k);
      }
    }
    return k < last_change + 2;
  };
  // A directed walk cannot turn back along an edge, so only its first step is counted here.
  const std::vector<WeightedEdge> none;
  follow_walks(measure_ == Measure::tc ? none : piece.entries, piece.gains, force, add);
}

}  // namespace diaulos
