#include "io/load/label_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "io/load/interner.hpp"
#include "io/text/escape.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

void warn_of_missing_values(const Labels& labels, std::vector<std::string>& warnings) {
  const std::vector<std::string> marks{"NA",  "<NA>", "N/A",  "#N/A", "NaN",
                                       "nan", "NULL", "null", "None", "\\N"};
  const auto nodes = labels.find(marks);
  for (std::size_t k = 0; k < marks.size(); ++k) {
    if (!nodes[k]) continue;
    warnings.push_back(fmt::format(
        "{} is read as a node; if it marks a missing value, remove its rows", shown(marks[k])));
  }
}

/// Labels that fold to the same text have the same hash, and meet on one rank.
void warn_of_near_repeats(const Communicator& comm, const Labels& labels,
                          std::vector<std::string>& warnings) {
  struct Folded {
    std::uint64_t hash;
    NodeId node;
  };
  std::vector<Folded> folded;
  comm.agree([&] {
    folded.reserve(labels.run_end() - labels.run_begin());
    for (NodeId node = labels.run_begin(); node < labels.run_end(); ++node) {
      folded.push_back({hash_of(without_case_and_spaces(labels.local(node))), node});
    }
  });
  folded = comm.route(folded, [&](const Folded& label) { return label.hash % comm.size(); });
  std::sort(folded.begin(), folded.end(), [](const Folded& a, const Folded& b) {
    return std::tie(a.hash, a.node) < std::tie(b.hash, b.node);
  });
  std::int64_t repeats = 0;
  Edge first{labels.size(), labels.size()};
  for (std::size_t k = 1; k < folded.size(); ++k) {
    if (folded[k].hash != folded[k - 1].hash) continue;
    ++repeats;
    first = std::min(first, Edge{folded[k - 1].node, folded[k].node});
  }
  repeats = comm.sum(repeats);
  if (repeats == 0) return;
  const auto firsts = comm.gather_all(std::vector{first});
  first = *std::min_element(firsts.begin(), firsts.end());
  const auto names = labels.names({first.source, first.target});
  warnings.push_back(
      fmt::format("the labels {} and {}{} differ only in case or spacing, or in how Unicode spells "
                  "an accent, and are different nodes; spell them alike if they are one",
                  shown(names[0]), shown(names[1]),
                  repeats > 1 ? ", and " + counted(repeats - 1, "more pair") + "," : ""));
}

}  // namespace

void warn_of_doubtful_labels(const Communicator& comm, const Labels& labels,
                             std::vector<std::string>& warnings) {
  if (labels.are_integers()) return;
  warn_of_missing_values(labels, warnings);
  warn_of_near_repeats(comm, labels, warnings);
}

}  // namespace diaulos::io
