#include <algorithm>
#include <diaulos/krylov/trace.hpp>

#include "commands/commands.hpp"
#include "commands/matrix_functions.hpp"

namespace diaulos::cli {

Status run_diagonal(Session& session) {
  const auto& arguments = session.arguments();
  const FunctionKind kind = square_kind(arguments);
  const auto function = ScalarFunction::named(arguments.function);
  session.check_outputs({arguments.output}, {arguments.input.path});
  const FunctionInput a(session, kind == FunctionKind::standard, "only --gram takes");
  a.require_real("a diagonal");
  FormOptions options;
  options.tolerance = arguments.tolerance;
  options.time = function_time(arguments).real();
  options.progress = session.progress();
  WholeDiagonal diagonal =
      whole_diagonal(a.real(), kind, function, options,
                     arguments.max_products.value_or(std::numeric_limits<std::int64_t>::max()));

  constexpr std::int64_t plain_range = 1000;
  std::int64_t exponent = 0;
  for (const Scaled& value : diagonal.values)
    exponent = std::max(exponent, value.exponent() - plain_range);
  const Scaled scale(1, a.matrix().comm().max(exponent));
  LocalColumns columns(1);
  bool underflows = false;
  for (const Scaled& value : diagonal.values)
    underflows =
        (!std::isnormal(columns[0].emplace_back((value / scale).value())) && !(value == 0)) ||
        underflows;
  if (a.matrix().comm().any(underflows)) {
    diagonal.report.stop = Stop::precision_limit;
    diagonal.report.warn(
        "the entries span more than the range of a double, and the least are lost; lower --time");
  }
  const Side side = kind == FunctionKind::right_gram ? Side::right : Side::left;
  session.write(arguments.output, [&] {
    write_vectors(arguments.output, a.matrix(), side, a.labelled().labels(side), columns, scale);
  });
  session.set("function", function.name());
  show_function(session, a.labelled(), side, columns, scale, diagonal.report);
  return session.finish(diagonal.report);
}

}  // namespace diaulos::cli
