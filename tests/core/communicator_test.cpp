#include <gmock/gmock.h>

#include <diaulos/core/error.hpp>

#include "support/world.hpp"

namespace diaulos {
namespace {

TEST(Communicator, AnErrorOnOneRankReachesAll) {
  const auto comm = test::world();
  const auto fail_on_last = [&] {
    if (comm.rank() == comm.size() - 1) throw InputError("graph.txt:7: bad");
  };
  EXPECT_THAT([&] { comm.agree(fail_on_last); },
              testing::ThrowsMessage<InputError>(testing::StrEq("graph.txt:7: bad")));
}

TEST(Communicator, AnswersComeInTheOrderOfTheQuestions) {
  const auto comm = test::world();
  const std::vector<int> questions{7, 2, comm.rank(), 9, 4};
  const auto owner = [&](int question) { return question % comm.size(); };
  const auto answers = comm.ask(questions, owner, [&](int q) { return 100 * q + comm.rank(); });
  for (std::size_t k = 0; k < questions.size(); ++k) {
    EXPECT_EQ(answers[k], 100 * questions[k] + owner(questions[k]));
  }
}

TEST(Communicator, AnExchangeInManyRoundsEqualsOneInASingleRound) {
  const auto comm = test::world();
  std::vector<std::int64_t> items(50 + 31 * comm.rank());
  std::iota(items.begin(), items.end(), 1000 * comm.rank());
  const auto grouped = comm.group(items, [&](auto item) { return item * item % comm.size(); });
  EXPECT_EQ(comm.exchange(grouped, 29).items, comm.exchange(grouped).items);
}

TEST(Communicator, GathersInRankOrder) {
  const auto comm = test::world();
  std::vector<int> expected;
  for (int r = 0; r < comm.size(); ++r) expected.insert(expected.end(), r, r);
  EXPECT_EQ(comm.gather_all(std::vector<int>(comm.rank(), comm.rank())), expected);
  EXPECT_EQ(comm.sum_before(2), 2 * comm.rank());
}

}  // namespace
}  // namespace diaulos
