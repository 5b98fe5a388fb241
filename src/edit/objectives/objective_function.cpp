#include "edit/objectives/objective_function.hpp"

#include <fmt/format.h>

#include <array>

#include "centrality/measures/measures.hpp"
#include "core/names.hpp"

namespace diaulos {
namespace {

/// In the order of Objective.
constexpr std::array<std::string_view, 9> names_of_objectives{
    "sum", "product", "hub", "authority", "sigma", "radius", "total", "katz", "estrada"};

class CallersObjective : public ObjectiveFunction {
 public:
  CallersObjective(Workspace& workspace, const CustomObjective& given)
      : ObjectiveFunction(workspace), given_(given) {
    if (!given.value || !given.gradient)
      throw InvalidArgument("a custom objective needs both a value and a gradient");
  }

  ValueEstimate value(double /*accuracy*/) override {
    return {value_.get(workspace(), [&] { return value_at(graph()); })};
  }

  LowRank gradient(double /*accuracy*/) override {
    return gradient_.get(workspace(), [&] { return checked(given_.gradient(graph())); });
  }

  std::optional<EdgeForm> exact_gradient() override { return EdgeForm{gradient(0)}; }

  std::vector<ObjectiveFunction*> walk_sums() override {
    if (!given_.sum_over_walks) return {};
    return {this};
  }

  std::unique_ptr<SmallModel> small_model(const SmallEntries& /*entries*/) override {
    // The cost is unknown. This one lets a few thousand sets be tried.
    constexpr double assumed_cost = 4000;
    return model_by_differences(assumed_cost, [this](const std::vector<Edit>& edits) {
      Graph changed = workspace().original();
      changed.edit(edits);
      return value_at(changed);
    });
  }

 private:
  Scaled value_at(const Graph& graph) const {
    const Scaled value = given_.value(graph);
    if (graph.comm().any(!(value.mantissa() >= 0) || !std::isfinite(value.mantissa())))
      throw NumericalError("the objective gave a value that is negative, infinite or not a number");
    return value;
  }

  LowRank checked(EdgeGradient given) const {
    const Communicator& comm = graph().comm();
    const auto nodes = graph().local_nodes().size();
    const auto rank = comm.max(static_cast<std::int64_t>(given.sources.size()));
    LowRank matrix{{std::move(given.sources), std::move(given.targets)}, given.scale};
    comm.agree([&] {
      for (const Side side : both_sides) {
        if (static_cast<std::int64_t>(matrix.factors[side].size()) != rank)
          throw InvalidArgument("a gradient needs as many targets as sources, on every rank");
        for (const auto& factor : matrix.factors[side]) {
          if (factor.size() != nodes) {
            throw InvalidArgument(
                fmt::format("the gradient has a vector of {} entries, not one for each local node",
                            factor.size()));
          }
          if (!std::all_of(factor.begin(), factor.end(), [](double x) { return std::isfinite(x); }))
            throw NumericalError("the gradient has an entry that is infinite or not a number");
        }
      }
      if (!(0 < matrix.scale)) throw InvalidArgument("the scale of a gradient must be positive");
    });
    return matrix;
  }

  const CustomObjective& given_;
  PerVersion<Scaled> value_;
  PerVersion<LowRank> gradient_;
};

}  // namespace

std::vector<std::string> objective_names() {
  return {names_of_objectives.begin(), names_of_objectives.end()};
}

Objective parse_objective(std::string_view name) {
  return static_cast<Objective>(find_name("objective", names_of_objectives, name));
}

std::string_view to_string(Objective objective) {
  return names_of_objectives.at(static_cast<std::size_t>(objective));
}

std::string objective_name(const EditOptions& options) {
  return options.custom_objective ? options.custom_objective->name
                                  : std::string(to_string(options.objective));
}

// A dense cluster of a few nodes has a share of only about 1 / √n in a constant start vector, so a
// solve with a larger error may not have found it yet.
double ObjectiveFunction::guiding_accuracy() const {
  return std::min(2e-5, 0.1 / std::sqrt(static_cast<double>(graph().nodes() + 1)));
}

Scaled ObjectiveFunction::reported_value() {
  const double tolerance = workspace_.options().tolerance;
  const auto [found, error] = value(std::max(finest_accuracy, tolerance / 100));
  Report report{Stop::tolerance_met, error};
  if (error > tolerance) {
    report.stop = Stop::precision_limit;
    report.warn(fmt::format("the objective is only known to a relative error of {:.1e}", error));
  }
  workspace_.record(report);
  return found;
}

EdgeForm ObjectiveFunction::product_of_scores(Measure measure, bool swapped,
                                              double katz_alpha) const {
  auto options = workspace_.score_options();
  options.katz_alpha = katz_alpha;
  auto scores = node_scores(graph(), measure, options);
  workspace_.record(scores.report);
  if (swapped) scores.log_hub.swap(scores.log_authority);
  return EdgeForm::product(std::move(scores.log_hub), std::move(scores.log_authority));
}

std::unique_ptr<ObjectiveFunction> make_objective(Workspace& workspace) {
  const EditOptions& options = workspace.options();
  const bool spectral =
      options.objective == Objective::sigma || options.objective == Objective::radius;
  if (options.focus && (spectral || options.custom_objective)) {
    throw InvalidArgument(
        fmt::format("a focus needs an objective that counts walks, such as total or katz, and {} "
                    "has no starting nodes",
                    objective_name(options)));
  }
  if (options.custom_objective)
    return std::make_unique<CallersObjective>(workspace, *options.custom_objective);
  if (options.katz_alpha != 0 && options.objective != Objective::katz)
    throw InvalidArgument("alpha needs the objective katz");
  if (options.focus && options.objective != Objective::katz)
    return focused_objective(workspace, options.objective);
  switch (options.objective) {
    case Objective::sigma:
      return sigma_objective(workspace);
    case Objective::radius:
      return radius_objective(workspace);
    case Objective::total:
      return total_objective(workspace);
    case Objective::katz:
      return katz_objective(workspace);
    case Objective::estrada:
      return estrada_objective(workspace);
    default:
      return communicability_objective(workspace, options.objective);
  }
}

}  // namespace diaulos
