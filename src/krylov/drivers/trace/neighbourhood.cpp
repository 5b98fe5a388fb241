#include "krylov/drivers/trace/neighbourhood.hpp"

#include <Tpetra_Map.hpp>

namespace diaulos {

Neighbourhood::Neighbourhood(const TpetraAdapter& a, const std::vector<const MatrixRows*>& sides,
                             int depth)
    : a_(a), sides_(sides), own_(sides[0]->rows() * static_cast<int>(sides.size())) {
  constexpr int always_affordable = 100'000;
  const auto count = static_cast<int>(sides.size());
  a.comm().agree([&] {
    for (int node = 0; node < own_; ++node) {
      const MatrixRows& own = *sides[node % count];
      const int other = (node + 1) % count;
      for (auto k = own.starts[node / count]; k < own.starts[node / count + 1]; ++k) {
        const int column = own.columns[k];
        links_.push_back({column < own.rows() ? column * count + other
                                              : node_of(own.indices[column] * count + other),
                          own.values[k]});
      }
      starts_.push_back(static_cast<std::int64_t>(links_.size()));
    }
  });
  for (int layer = 0; layer < depth && a.comm().any(nodes() > rows()) &&
                      a.comm().all(nodes() < 2 * own_ + always_affordable);
       ++layer)
    add_layer();
}

int Neighbourhood::node_of(std::int64_t key) {
  const auto count = static_cast<int>(sides_.size());
  const int place = a_.original().getDomainMap()->getLocalElement(
      static_cast<Map::global_ordinal_type>(key / count));
  if (place >= 0) return place * count + static_cast<int>(key % count);
  const auto [found, is_new] = numbers_.try_emplace(key, nodes());
  if (is_new) keys_.push_back(key);
  return found->second;
}

void Neighbourhood::add_layer() {
  struct Question {
    int node, owner, place, side;
  };
  struct Reply {
    int node;
    std::int64_t key;
    double value;
  };
  const Communicator& comm = a_.comm();
  const auto count = static_cast<int>(sides_.size());
  std::vector<std::int64_t> indices;
  for (int node = rows(); node < nodes(); ++node) indices.push_back(keys_[node - own_] / count);
  const auto [owners, places] = Owners(*a_.original().getDomainMap(), indices);
  std::vector<Question> questions;
  for (int node = rows(); node < nodes(); ++node)
    questions.push_back({node, owners[node - rows()], places[node - rows()],
                         static_cast<int>(keys_[node - own_] % count)});

  const ByRank<Question> asked =
      comm.exchange(comm.group(questions, [](const Question& one) { return one.owner; }));
  ByRank<Reply> replies{{}, std::vector<std::int64_t>(comm.size())};
  auto next = asked.items.begin();
  for (int rank = 0; rank < comm.size(); ++rank) {
    for (const auto last = next + asked.counts[rank]; next != last; ++next) {
      const MatrixRows& own = *sides_[next->side];
      for (auto k = own.starts[next->place]; k < own.starts[next->place + 1];
           ++k, ++replies.counts[rank])
        replies.items.push_back({next->node,
                                 own.indices[own.columns[k]] * count + (next->side + 1) % count,
                                 own.values[k]});
    }
  }
  std::vector<Reply> found = comm.exchange(std::move(replies)).items;
  std::stable_sort(found.begin(), found.end(),
                   [](const Reply& x, const Reply& y) { return x.node < y.node; });
  auto reply = found.begin();
  for (const Question& question : questions) {
    for (; reply != found.end() && reply->node == question.node; ++reply)
      links_.push_back({node_of(reply->key), reply->value});
    starts_.push_back(static_cast<std::int64_t>(links_.size()));
  }
}

}  // namespace diaulos
