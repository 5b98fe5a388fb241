#include <fmt/format.h>

#include <diaulos/core/error.hpp>
#include <diaulos/io/csv.hpp>
#include <diaulos/io/write.hpp>
#include <iterator>

#include "graph/node_values.hpp"
#include "io/joint_file.hpp"

namespace diaulos {

void write_scores(const std::string& path, const Graph& graph, const std::vector<double>& log_hub,
                  const std::vector<double>& log_authority) {
  // A logarithm in the thousands fixes no more digits of its score than these.
  constexpr int digits = 13;
  const std::size_t owned = graph.layout().local_count(graph.comm().rank(), graph.nodes());
  graph.comm().agree([&] {
    if (log_hub.size() == owned && log_authority.size() == owned) return;
    throw InvalidArgument(fmt::format("a rank with {} nodes has {} hub and {} authority scores",
                                      owned, log_hub.size(), log_authority.size()));
  });

  io::JointFile file(path, graph.comm());
  file.write_once("node,hub,authority,log_hub,log_authority\n");
  io::write_node_rows(file, graph.nodes(), [&](const std::vector<NodeId>& nodes) {
    const auto names = graph.labels().names(nodes);
    const auto hub = values_at(graph, log_hub, nodes);
    const auto authority = values_at(graph, log_authority, nodes);
    std::string rows;
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      fmt::format_to(std::back_inserter(rows), "{},{},{},{},{}\n", csv_field(names[k]),
                     Scaled::from_log(hub[k]).to_string(digits),
                     Scaled::from_log(authority[k]).to_string(digits), hub[k], authority[k]);
    }
    return rows;
  });
  file.commit();
}

}  // namespace diaulos
