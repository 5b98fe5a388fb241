#pragma once

#include <diaulos/core/threads.hpp>

namespace diaulos::test {

/// What `work` gives on that many threads.
template <class Work>
auto on_threads(int count, Work work) {
  struct Restorer {
    int before = threads();
    ~Restorer() { set_threads(before); }
  } const restorer;
  set_threads(count);
  return work();
}

}  // namespace diaulos::test
