#include <gmock/gmock.h>
#include <unistd.h>

#include <Kokkos_Core.hpp>
#include <diaulos/centrality/scores.hpp>
#include <diaulos/io/read.hpp>
#include <filesystem>
#include <fstream>

#include "edit/dense_criteria.hpp"

namespace diaulos {
namespace {

/// Listens as a Kokkos tool would.
class Regions : public testing::Test {
 protected:
  void SetUp() override {
    seen.clear();
    Kokkos::Tools::Experimental::set_push_region_callback([](const char* name) {
      seen.insert(name);
      ++open;
    });
    Kokkos::Tools::Experimental::set_pop_region_callback([] { --open; });
  }
  void TearDown() override {
    Kokkos::Tools::Experimental::set_push_region_callback(nullptr);
    Kokkos::Tools::Experimental::set_pop_region_callback(nullptr);
    EXPECT_EQ(open, 0);
  }

  static inline std::set<std::string> seen;
  static inline int open = 0;
};

TEST_F(Regions, NameLoadingAndScoring) {
  const auto path = std::filesystem::temp_directory_path() /
                    ("diaulos-regions-" + std::to_string(getpid()) + ".txt");
  std::ofstream(path) << "a b\nb c\n";
  communicability(read_graph(path.string(), MPI_COMM_SELF));
  std::filesystem::remove(path);
  EXPECT_THAT(seen, testing::IsSupersetOf({"diaulos::read_graph", "diaulos::score"}));
}

TEST_F(Regions, NameEachPhaseOfEditing) {
  const auto graph = test::random_graph(30, 90, 1).distributed();
  add_edges(graph, 4);
  auto options = test::by_method("gTC");
  options.minimize = options.keep_connected = options.record_curve = true;
  remove_edges(graph, 2, options);

  EXPECT_THAT(seen, testing::Contains("diaulos::edit"));
  for (const std::string phase :
       {"candidates", "greedy", "rank", "search", "connectivity", "apply", "totals", "curve",
        "guarantee", "best::first_set", "best::all_sets", "best::batches", "best::stars",
        "best::rebuild", "best::local_search"})
    EXPECT_THAT(seen, testing::Contains("diaulos::edit::" + phase));
}

}  // namespace
}  // namespace diaulos
