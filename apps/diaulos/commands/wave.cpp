#include <Tpetra_MultiVector.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/wave.hpp>

#include "commands/commands.hpp"
#include "commands/matrix_functions.hpp"
#include "vectors.hpp"

namespace diaulos::cli {

Status run_wave(Session& session) {
  const auto& arguments = session.arguments();
  session.check_outputs({arguments.output}, {arguments.input.path, arguments.vector,
                                             arguments.velocity, arguments.mass});
  const FunctionInput a(session, true, "no wave has");
  a.require_real("a wave");
  const auto start = [&](const std::string& option, const std::string& source, double usual) {
    const ComplexColumns given = a.vectors(session, option, source, Side::right, usual);
    if (!given.imaginary.empty() || given.real.size() != 1)
      throw InvalidArgument(option + " must be one real vector");
    return to_vectors(given.real, a.matrix(), Side::right);
  };
  const auto displacement = start("--vector", arguments.vector, arguments.velocity.empty() ? 1 : 0);
  FunctionOptions options = a.options(session);
  options.times = {arguments.time * std::sqrt(arguments.beta)};
  const auto velocity = start("--velocity", arguments.velocity, 0);
  // u'' = −βKu at time t is u'' = −Ku at time √β t, which scales the velocities by √β.
  velocity->scale(1 / std::sqrt(arguments.beta));
  WaveResult result = wave(a.real(), *displacement, *velocity, options);
  result.velocities.front()->scale(std::sqrt(arguments.beta));

  const LocalColumns columns{to_columns(*result.values.front()).front(),
                             to_columns(*result.velocities.front()).front()};
  session.write(arguments.output, [&] {
    write_vectors(arguments.output, a.matrix(), Side::left, a.labelled().labels(Side::left),
                  columns, 1, {"displacement", "velocity"});
  });
  show_function(session, a.labelled(), Side::left, columns, 1, result.report);
  return session.finish(result.report);
}

}  // namespace diaulos::cli
