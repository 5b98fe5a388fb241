#include "krylov/vectors/pending_failure.hpp"

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <future>
#include <utility>

namespace diaulos {

/// Ends the process, unless it is called off or destroyed in time.
struct PendingFailure::Watch {
  std::exception_ptr failure;
  std::future<void> timer;
  std::promise<void> called_off;  ///< Destroyed first, which wakes the timer.
};

namespace {

using FailureClock = std::chrono::steady_clock;

/// The others get this long, and ten times the longest product, to reach their next norm.
constexpr std::chrono::seconds least_patience{10};

thread_local std::weak_ptr<PendingFailure::Watch> pending_watch;
thread_local FailureClock::duration longest_product{};

}  // namespace

bool PendingFailure::attempt(const Communicator& comm, const std::function<void()>& work) {
  const auto start = FailureClock::now();
  try {
    work();
    longest_product = std::max(longest_product, FailureClock::now() - start);
  } catch (const std::exception& error) {
    if (watch_ && watch_->failure) return false;
    pending_watch = watch_ = std::make_shared<Watch>();
    watch_->failure = std::current_exception();
    auto wait = [off = watch_->called_off.get_future(), rank = comm.rank(),
                 message = std::string(error.what()),
                 patience = least_patience + 10 * longest_product] {
      if (off.wait_for(patience) == std::future_status::ready) return;
      std::fprintf(stderr,
                   "diaulos: the operator failed on rank %d, and the others wait for it: %s\n",
                   rank, message.c_str());
      std::_Exit(EXIT_FAILURE);
    };
    watch_->timer = std::async(std::launch::async, std::move(wait));
  }
  return !watch_ || !watch_->failure;
}

void PendingFailure::share(const Communicator& comm) {
  const std::shared_ptr<Watch> watch = std::exchange(pending_watch, {}).lock();
  if (!comm.any(watch != nullptr)) return;
  if (watch) watch->called_off.set_value();
  comm.agree([&] {
    if (watch) std::rethrow_exception(std::exchange(watch->failure, nullptr));
  });
}

}  // namespace diaulos
