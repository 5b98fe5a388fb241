// Runs GoogleTest on every rank. A failure on any rank fails the run.
#include <gtest/gtest.h>

#include <Tpetra_Core.hpp>
#include <iostream>

#include "support/world.hpp"

namespace {

/// Stands in for the usual output on all ranks but the first: it prints failures alone.
class FailurePrinter : public testing::EmptyTestEventListener {
 public:
  explicit FailurePrinter(int rank) : rank_(rank) {}

  void OnTestPartResult(const testing::TestPartResult& result) override {
    if (result.failed()) std::cerr << "[rank " << rank_ << "] " << result << '\n';
  }

 private:
  int rank_;
};

}  // namespace

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = diaulos::test::world();
  if (comm.rank() != 0) {
    auto& listeners = testing::UnitTest::GetInstance()->listeners();
    delete listeners.Release(listeners.default_result_printer());
    listeners.Append(new FailurePrinter(comm.rank()));
  }
  return comm.any(RUN_ALL_TESTS() != 0) ? 1 : 0;
}
