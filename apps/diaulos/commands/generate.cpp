#include <fmt/format.h>

#include <diaulos/graph/generate.hpp>
#include <diaulos/io/write.hpp>

#include "commands/commands.hpp"
#include "session.hpp"

namespace diaulos::cli {

Status run_generate(Session& session) {
  const auto& arguments = session.arguments();
  const auto& comm = session.comm();
  session.check_outputs({arguments.output}, {});

  auto edges =
      rmat(comm, {arguments.scale, arguments.edge_factor, arguments.seed, session.progress()});
  const auto nodes = edges.rows;
  const auto drawn = comm.sum<std::int64_t>(edges.edges.size());
  session.write(arguments.output, [&] {
    for (const auto& note :
         write_graph(arguments.output, comm, std::move(edges), session.progress())) {
      session.warn(note);
    }
  });

  session.set("nodes", nodes);
  session.set("drawn_edges", drawn);
  session.print(fmt::format("{}: R-MAT, {}, {} before repeats merge", arguments.output,
                            counted(nodes, "node"), counted(drawn, "edge")));
  return session.finish({});
}

}  // namespace diaulos::cli
