#include <fmt/format.h>

#include <array>
#include <diaulos/core/error.hpp>
#include <diaulos/io/csv.hpp>
#include <diaulos/io/write.hpp>

#include "core/region.hpp"
#include "graph/matrix/node_values.hpp"
#include "io/write/joint_file.hpp"
#include "io/write/label_fields.hpp"
#include "io/write/numerals.hpp"

namespace diaulos {

void write_scores(const std::string& path, const Graph& graph, const std::vector<double>& log_hub,
                  const std::vector<double>& log_authority) {
  const Region region("diaulos::write_scores");
  const std::size_t owned = graph.layout().local_count(graph.comm().rank(), graph.nodes());
  graph.comm().agree([&] {
    if (log_hub.size() == owned && log_authority.size() == owned) return;
    throw InvalidArgument(fmt::format("a rank with {} nodes has {} hub and {} authority scores",
                                      owned, log_hub.size(), log_authority.size()));
  });

  io::JointFile file(path, graph.comm());
  const char delimiter = table_delimiter(path).value_or(',');
  const bool two_mode = graph.labels().two_mode();
  file.write_once(fmt::format("node{0}hub{0}authority{0}log_hub{0}log_authority{1}\n", delimiter,
                              two_mode ? delimiter + std::string("mode") : ""));
  io::LabelFields labels(graph.labels());
  io::for_each_node_run(file, graph.nodes(), [&](const std::vector<NodeId>& nodes) {
    labels.fetch(nodes);
    const auto hub = values_in_run(graph, log_hub, nodes);
    const auto authority = values_in_run(graph, log_authority, nodes);
    file.write_rows(nodes.size(), [&](std::size_t first, std::size_t last, std::string& rows) {
      std::array<char, 5 * io::numeral_room> numbers;
      for (auto k = first; k < last; ++k) {
        char* end = numbers.data();
        for (const auto put : {io::put_exponential, io::put_real}) {
          for (const double logarithm : {hub[k], authority[k]}) {
            *end++ = delimiter;
            end = put(end, logarithm);
          }
        }
        if (two_mode) {
          *end++ = delimiter;
          const std::string_view mode =
              graph.labels().may_be(Side::left, nodes[k]) ? "source" : "target";
          end = std::copy(mode.begin(), mode.end(), end);
        }
        *end++ = '\n';
        labels.append(rows, k);
        rows.append(numbers.data(), end - numbers.data());
      }
    });
  });
  file.commit();
}

}  // namespace diaulos
