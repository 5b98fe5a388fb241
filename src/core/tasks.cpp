// With oneTBB the caller works through the tasks itself, and waits only for those that a worker has
// begun. OpenMP waits for every thread at every loop, which takes a time slice on a busy machine.
#include "core/tasks.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>
#include <pthread.h>

#include <Kokkos_Core.hpp>
#include <array>
#include <atomic>
#include <charconv>
#include <cstdlib>
#include <diaulos/core/error.hpp>
#include <exception>
#include <mutex>
#include <optional>
#include <string_view>
#include <thread>
#include <vector>

namespace diaulos {
namespace {

using HostSpace = Kokkos::DefaultHostExecutionSpace;
using HostTask = std::function<void(std::size_t)>;

/// Keeps a slip of the keyboard from exhausting the machine's threads.
constexpr int most_threads = 1024;

std::atomic<int> chosen_threads = 0;
std::atomic<bool> lost_threads = false;
thread_local bool within_task = false;

std::optional<int> threads_from_variable() {
  const char* value = std::getenv("DIAULOS_THREADS");
  const std::string_view text = value != nullptr ? value : "";
  if (text.empty()) return std::nullopt;
  int count = 0;
  const char* const end = text.data() + text.size();
  if (std::from_chars(text.data(), end, count).ptr == end && count > 0 && count <= most_threads)
    return count;
  throw InvalidArgument(
      fmt::format("DIAULOS_THREADS is '{}'; make it a number from 1 to {}", text, most_threads));
}

int kokkos_threads() {
  return Kokkos::is_initialized() ? HostSpace().concurrency() : 1;
}

class Pool {
 public:
  explicit Pool(int count) : arena_(count) {
    // This limit is the whole process', so it is only ever raised.
    if (count > tbb::info::default_concurrency())
      limit_.emplace(tbb::global_control::max_allowed_parallelism, count);
  }

  /// A pool is never destroyed: at a forked child's exit its threads are not there to be ended.
  static Pool& of(int count) {
    static std::mutex mutex;
    static std::array<Pool*, most_threads + 1> pools{};
    const std::lock_guard lock(mutex);
    if (pools[count] == nullptr) pools[count] = new Pool(count);
    return *pools[count];
  }

  void run(std::size_t count, const HostTask& task) {
    arena_.execute(
        [&] { tbb::parallel_for(std::size_t{0}, count, task, tbb::simple_partitioner()); });
  }

 private:
  std::optional<tbb::global_control> limit_;
  tbb::task_arena arena_;
};

#if defined(__SANITIZE_THREAD__)
constexpr bool checks_for_races = true;
#else
constexpr bool checks_for_races = false;
#endif

void run_on_workers(int workers, std::size_t count, const HostTask& task) {
  std::atomic<std::size_t> next = 0;
  const auto work = [&](int /*worker*/) {
    for (std::size_t k = 0; (k = next.fetch_add(1, std::memory_order_relaxed)) < count;) task(k);
  };
  if (checks_for_races) {  // ThreadSanitizer does not see how a pool orders its tasks.
    std::vector<std::thread> own(workers);
    for (auto& thread : own) thread = std::thread(work, 0);
    for (auto& thread : own) thread.join();
  } else if (kokkos_threads() > 1) {
    Kokkos::parallel_for("diaulos::tasks",
                         Kokkos::RangePolicy<HostSpace>(0, workers, Kokkos::ChunkSize(1)), work);
    HostSpace().fence();
  } else {
    Pool::of(workers).run(count, task);
  }
}

/// Shows a loop to Kokkos Tools as a kernel.
class ProfiledKernel {
 public:
  explicit ProfiledKernel(const char* label)
      : is_seen_(!within_task && Kokkos::Profiling::profileLibraryLoaded()) {
    if (is_seen_) Kokkos::Profiling::beginParallelFor(label, 0, &id_);
  }
  ProfiledKernel(const ProfiledKernel&) = delete;
  ProfiledKernel& operator=(const ProfiledKernel&) = delete;
  ~ProfiledKernel() {
    if (is_seen_) Kokkos::Profiling::endParallelFor(id_);
  }

 private:
  bool is_seen_;
  std::uint64_t id_ = 0;
};

}  // namespace

int threads() {
  if (lost_threads) return 1;
  if (chosen_threads > 0) return chosen_threads;
  return threads_from_variable().value_or(std::min(kokkos_threads(), most_threads));
}

void set_threads(int count) {
  if (count < 0 || count > most_threads) {
    throw InvalidArgument(
        fmt::format("the number of threads must be from 0 to {}, not {}", most_threads, count));
  }
  chosen_threads =
      count > 0 ? count
                : threads_from_variable().value_or(std::min(available_threads(), most_threads));
}

void parallel::run_tasks(const char* label, std::size_t count, const HostTask& task) {
  const ProfiledKernel kernel(label);
  const int workers = count < 2 || within_task ? 1 : threads();
  if (workers == 1) {
    for (std::size_t k = 0; k < count; ++k) task(k);
    return;
  }
  [[maybe_unused]] static const int watches_forks =
      ::pthread_atfork(nullptr, nullptr, [] { lost_threads = true; });
  std::mutex mutex;
  std::exception_ptr failure;
  std::size_t failed = count;
  run_on_workers(workers, count, [&](std::size_t k) {
    within_task = true;
    try {
      task(k);
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (k < failed) failure = std::current_exception();
      failed = std::min(failed, k);
    }
    within_task = false;
  });
  if (failure) std::rethrow_exception(failure);
}

}  // namespace diaulos
