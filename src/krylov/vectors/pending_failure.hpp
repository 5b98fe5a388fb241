/// @file
/// An operator that throws on one rank may leave the others waiting inside its own exchange, where
/// no message of ours reaches them. So no rank waits to hear how a product went. The rank that
/// failed goes on with NaN, which the next norm shows to all. If they never get there, it ends the
/// job with the message, as nothing else can.
#pragma once

#include <diaulos/core/communicator.hpp>
#include <functional>
#include <memory>

namespace diaulos {

class PendingFailure {
 public:
  /// Runs `work`, and keeps what it throws. Returns false if it has thrown, now or before. Local.
  bool attempt(const Communicator& comm, const std::function<void()>& work);
  /// Throws the failure that this thread keeps on any rank, on all of them. Collective.
  static void share(const Communicator& comm);

  struct Watch;

 private:
  std::shared_ptr<Watch> watch_;
};

}  // namespace diaulos
