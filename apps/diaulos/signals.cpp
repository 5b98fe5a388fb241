#include "signals.hpp"

#include <atomic>
#include <csignal>

namespace diaulos::cli {
namespace {

std::atomic<bool> requested{false};
static_assert(std::atomic<bool>::is_always_lock_free, "a signal handler cannot take a lock");

void catch_signal(int number, int flags) {
  struct sigaction action {};
  action.sa_handler = [](int) { requested = true; };
  action.sa_flags = SA_RESTART | flags;
  sigaction(number, &action, nullptr);
}

}  // namespace

void catch_stop_signals() {
  catch_signal(SIGTERM, 0);
  catch_signal(SIGUSR1, 0);
  catch_signal(SIGINT, static_cast<int>(SA_RESETHAND));
}

bool stop_requested() {
  return requested;
}

void report_oversized_files() {
  std::signal(SIGXFSZ, SIG_IGN);
}

}  // namespace diaulos::cli
