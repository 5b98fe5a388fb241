#include <fmt/format.h>

#include <cmath>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/trace.hpp>

#include "commands/commands.hpp"
#include "commands/matrix_functions.hpp"

namespace diaulos::cli {
namespace {

TraceOptions trace_options(Session& session) {
  const auto& arguments = session.arguments();
  TraceOptions options;
  options.tolerance = arguments.tolerance;
  options.absolute_tolerance = arguments.absolute_tolerance;
  options.time = function_time(arguments).real();
  options.seed = arguments.seed;
  options.max_products = arguments.max_products.value_or(options.max_products);
  options.progress = session.progress();
  return options;
}

void show_trace(Session& session, const ScalarFunction& function, const TraceResult& trace) {
  const bool positive = Scaled(0) < trace.value;
  session.set("function", function.name());
  session.set("trace", trace.value.to_string(15));
  session.set("log_trace", positive ? Json(trace.value.log()) : Json());
  session.set("half_width", trace.half_width.to_string(15));
  session.set("probes", trace.probes);
  session.set("deflated", trace.deflated);

  Table table("<>");
  table.add({"trace", trace.value.to_string(10)});
  table.add({trace.probes > 0 ? "95% interval" : "error", "+/- " + trace.half_width.to_string(2)});
  if (positive) table.add({"log of the trace", fmt::format("{:.10g}", trace.value.log())});
  table.add({"probes", trace.probes > 0 ? grouped(trace.probes) : "none: every entry was summed"});
  session.print(table);
}

}  // namespace

Status run_trace(Session& session) {
  const auto& arguments = session.arguments();
  const auto kind = square_kind(arguments);
  const auto function = ScalarFunction::named(arguments.function);

  const FunctionInput a(session, kind == FunctionKind::standard, "only --gram takes");
  TraceResult trace;
  if (a.is_complex() || arguments.imaginary_time != 0) {
    if (kind != FunctionKind::standard) throw InvalidArgument("--gram takes only a real time");
    const ComplexResult found =
        function_trace(a.complex(), function, function_time(arguments), trace_options(session));
    trace = {found.real, found.half_width, found.probes, 0, found.report};
    session.set("trace_imag", found.imaginary.to_string(15));
    session.print("imaginary part of the trace: " + found.imaginary.to_string(10));
  } else {
    trace = function_trace(a.real(), kind, function, trace_options(session));
  }
  show_trace(session, function, trace);
  return session.finish(trace.report);
}

}  // namespace diaulos::cli
