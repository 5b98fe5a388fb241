#include <diaulos/io/checkpoint.hpp>

#include "io/files.hpp"

namespace diaulos::test {
namespace {

const CheckpointKey key{0xfeed, {{"--method", "gTC"}, {"--protect", "my edges\n"}, {"--seed", ""}}};

const SearchState state{2,
                        {{Action::add, {3, 9'000'000'000}, 0.1, Scaled(1.0 / 3, 4000), 1},
                         {Action::remove, {0, 1}, 5e-324, Scaled(-0.7, -4000), 2}},
                        {{Action::add, {4, 5}, 1, 0, 1}},
                        {Stop::precision_limit, 1e-7 / 3, 12, 345, {"σ₁ is \"repeated\"", ""}}};

// Written by release 1.0, and to be read by every later one.
const std::string version_1 = R"(diaulos-checkpoint 1
graph 000000000000feed
option "--method" "gTC"
option "--protect" "my%20edges%0A"
option "--seed" ""
stage 2
report precision_limit 3.3333333333333334e-08 12 345
warning "σ₁%20is%20%22repeated%22"
warning ""
edit 1 add 3 9000000000 0.1 0.6666666666666666 3999
edit 2 remove 0 1 5e-324 -0.7 -4000
incumbent 1 add 4 5 1 0 0
end aacc6a96791daa81
)";

void expect_same(const std::vector<Edit>& a, const std::vector<Edit>& b) {
  ASSERT_EQ(a.size(), b.size());
  const auto members = [](const Edit& e) {
    return std::tie(e.action, e.edge, e.weight, e.score, e.step);
  };
  for (std::size_t k = 0; k < a.size(); ++k) EXPECT_TRUE(members(a[k]) == members(b[k])) << k;
}

std::string refusal_of(const std::string& text, const CheckpointKey& expected = key) {
  const Scratch scratch;
  return message_of([&] { load_checkpoint(scratch.file("c", text), world(), expected); });
}

TEST(Checkpoint, IsWrittenInVersion1) {
  const Scratch scratch;
  save_checkpoint(scratch.path("c"), world(), key, state);
  EXPECT_EQ(contents(scratch.path("c")), version_1);
}

TEST(Checkpoint, OfVersion1IsReadBitForBit) {
  const Scratch scratch;
  const auto loaded =
      load_checkpoint(scratch.file("c", version_1), world(), key).value_or(SearchState{});
  EXPECT_EQ(loaded.stage, state.stage);
  expect_same(loaded.edits, state.edits);
  expect_same(loaded.incumbent, state.incumbent);
  const auto members = [](const Report& r) {
    return std::tie(r.stop, r.error_estimate, r.iterations, r.products, r.warnings);
  };
  EXPECT_EQ(members(loaded.report), members(state.report));
}

TEST(Checkpoint, MayBeMissingOrEmpty) {
  const Scratch scratch;
  EXPECT_FALSE(load_checkpoint(scratch.path("absent"), world(), key));
  EXPECT_FALSE(load_checkpoint(scratch.file("empty", ""), world(), key));
}

TEST(Checkpoint, OfAnotherRunIsRefusedWithTheDifference) {
  EXPECT_THAT(refusal_of(version_1, {0xbeef, key.options}), says("another graph", "feed", "beef"));
  auto other = key;
  other.options["--method"] = "HITS";
  other.options["--beta"] = "2";
  other.options.erase("--seed");
  EXPECT_THAT(refusal_of(version_1, other),
              says("--method was 'gTC' and is now 'HITS'", "--beta was not set", "--seed was ''"));
}

TEST(Checkpoint, ThatIsDamagedOrForeignIsRefused) {
  auto altered = version_1;
  altered[altered.find("stage 2") + 6] = '3';
  EXPECT_THAT(refusal_of(altered), says("line 13:", "damaged"));
  EXPECT_THAT(refusal_of(version_1.substr(0, version_1.find("edit 2"))),
              says("line 11:", "damaged"));
  EXPECT_THAT(refusal_of("diaulos-checkpoint 3\n"), says("version '3'"));
  EXPECT_THAT(refusal_of("1 2\n2 3\n"), says("not a Diaulos checkpoint"));
}

}  // namespace
}  // namespace diaulos::test
