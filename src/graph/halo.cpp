#include "graph/halo.hpp"

#include <fmt/format.h>

#include <Tpetra_Distributor.hpp>
#include <algorithm>
#include <diaulos/core/error.hpp>

namespace diaulos {

struct Messages::Plan {
  explicit Plan(const Communicator& comm) : distributor(comm.teuchos()) {}

  Tpetra::Distributor distributor;
};

Messages::Messages(const Communicator& comm, const std::vector<std::int64_t>& counts) {
  if (comm.size() == 1) return;

  // One message of entries that are two doubles wide must stay under MPI's 2³¹ bytes.
  constexpr std::int64_t longest_message = (std::int64_t{1} << 27) - 1;
  const auto longest = comm.max(*std::max_element(counts.begin(), counts.end()));
  if (longest > longest_message) {
    throw InvalidArgument(fmt::format(
        "two ranks would share {} nodes, and at most {} fit in a message; use more ranks", longest,
        longest_message));
  }

  std::vector<int> destinations;
  for (int rank = 0; rank < comm.size(); ++rank) {
    destinations.insert(destinations.end(), counts[rank], rank);
    if (counts[rank] > 0) receivers_.push_back(rank);
  }
  entries_ = static_cast<std::int64_t>(destinations.size());

  plan_ = std::make_unique<Plan>(comm);
  const auto parameters = Teuchos::parameterList();
  parameters->set("Send type", "Isend");
  plan_->distributor.setParameterList(parameters);
  plan_->distributor.createFromSends(Teuchos::ArrayView<const int>(destinations));
}

Messages::~Messages() = default;

void Messages::start(const Array<const double>& sent, int width,
                     const Array<double>& received) const {
  if (!plan_) return;
  ExecutionSpace().fence();
  plan_->distributor.doPosts(sent, width, received);
}

void Messages::finish() const {
  if (plan_) plan_->distributor.doWaits();
}

Halo::Halo(const Communicator& comm, const std::vector<std::int64_t>& ghost_counts,
           const ByRank<Slot>& shared_entries)
    : to_ghosts(comm, shared_entries.counts),
      to_owners(comm, ghost_counts),
      shared(to_device("diaulos::graph::shared", shared_entries.items)),
      shared_counts(shared_entries.counts) {}

}  // namespace diaulos
