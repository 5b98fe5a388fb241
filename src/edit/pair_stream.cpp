#include "edit/pair_stream.hpp"

#include <limits>
#include <numeric>

namespace diaulos {

BoxTree::BoxTree(std::vector<NodeId> nodes, std::vector<double> factors, int rank)
    : nodes_(std::move(nodes)), factors_(std::move(factors)), rank_(rank), order_(nodes_.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  add_branch(0, order_.size());
}

void BoxTree::add_branch(std::size_t begin, std::size_t end) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const auto low = corners_.size();
  const auto high = low + rank_;
  corners_.resize(high, infinity);
  corners_.resize(high + rank_, -infinity);
  NodeId first_node = std::numeric_limits<NodeId>::max();
  for (auto k = begin; k < end; ++k) {
    first_node = std::min(first_node, nodes_[order_[k]]);
    for (std::size_t r = 0; r < rank_; ++r) {
      corners_[low + r] = std::min(corners_[low + r], factors_[order_[k] * rank_ + r]);
      corners_[high + r] = std::max(corners_[high + r], factors_[order_[k] * rank_ + r]);
    }
  }
  branches_.push_back({begin, end, first_node});
}

int BoxTree::split(int index) {
  if (branches_[index].children != 0) return branches_[index].children;

  const auto [low, high] = box(index);
  std::optional<std::size_t> widest;
  for (std::size_t r = 0; r < rank_; ++r) {
    if (high[r] > low[r] && (!widest || high[r] - low[r] > high[*widest] - low[*widest]))
      widest = r;
  }
  const auto place = [&](std::uint32_t k) {
    return std::pair(widest ? factors_[k * rank_ + *widest] : 0, nodes_[k]);
  };
  const auto begin = branches_[index].begin;
  const auto end = branches_[index].end;
  const auto middle = (begin + end) / 2;
  std::nth_element(order_.data() + begin, order_.data() + middle, order_.data() + end,
                   [&](auto a, auto b) { return place(a) < place(b); });

  branches_[index].children = static_cast<int>(branches_.size());
  add_branch(begin, middle);
  add_branch(middle, end);
  return branches_[index].children;
}

PairStream::PairStream(BoxTree sources, BoxTree targets, const Keys& keys)
    : sources_(std::move(sources)),
      targets_(std::move(targets)),
      keys_(keys),
      heap_{region(0, 0)} {}

PairStream::Region PairStream::region(int source, int target) const {
  const Edge first{sources_.branch(source).first_node, targets_.branch(target).first_node};
  return {{keys_.bound(sources_.box(source), targets_.box(target)), first}, source, target};
}

void PairStream::push(const Region& part) {
  heap_.push_back(part);
  std::push_heap(heap_.begin(), heap_.end(), later());
}

std::optional<Keyed<Edge>> PairStream::next() {
  const auto size = [](const BoxTree::Branch& branch) { return branch.end - branch.begin; };
  while (!heap_.empty()) {
    std::pop_heap(heap_.begin(), heap_.end(), later());
    const Region top = heap_.back();
    heap_.pop_back();
    if (sources_.is_leaf(top.source) && targets_.is_leaf(top.target)) return top.best;

    if (size(sources_.branch(top.source)) >= size(targets_.branch(top.target))) {
      const int half = sources_.split(top.source);
      push(region(half, top.target));
      push(region(half + 1, top.target));
    } else {
      const int half = targets_.split(top.target);
      push(region(top.source, half));
      push(region(top.source, half + 1));
    }
  }
  return std::nullopt;
}

}  // namespace diaulos
