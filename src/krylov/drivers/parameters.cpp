#include <fmt/format.h>
#include <fmt/ranges.h>

#include <Teuchos_Array.hpp>
#include <Teuchos_ParameterList.hpp>
#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/parameters.hpp>

namespace diaulos {
namespace {

/// Copies parameters to fields, and remembers which names it was asked for.
class Reader {
 public:
  explicit Reader(const Teuchos::ParameterList& list) : list_(list) {}

  template <class Field>
  Reader& read(const std::string& name, Field& field) {
    names_.push_back(name);
    if (list_.isParameter(name) && !convert(name, field)) {
      throw InvalidArgument(fmt::format("the parameter \"{}\" cannot be of type {}", name,
                                        list_.getEntry(name).getAny(false).typeName()));
    }
    return *this;
  }

  void refuse_others() const {
    for (auto entry = list_.begin(); entry != list_.end(); ++entry) {
      if (std::find(names_.begin(), names_.end(), list_.name(entry)) != names_.end()) continue;
      throw InvalidArgument(fmt::format("unknown parameter \"{}\"; choose from \"{}\"",
                                        list_.name(entry), fmt::join(names_, "\", \"")));
    }
  }

 private:
  template <class Stored, class Field>
  bool take(const std::string& name, Field& field) const {
    if (!list_.isType<Stored>(name)) return false;
    field = list_.get<Stored>(name);
    return true;
  }

  template <class Field>
  bool convert(const std::string& name, Field& field) const {
    if constexpr (std::is_same_v<Field, double> || std::is_same_v<Field, std::optional<double>>) {
      return take<double>(name, field) || take<int>(name, field);
    } else if constexpr (std::is_integral_v<Field> && sizeof(Field) > sizeof(int)) {
      return take<int>(name, field) || take<long long>(name, field) || take<Field>(name, field);
    } else {
      return take<Field>(name, field);
    }
  }

  bool convert(const std::string& name, std::vector<double>& field) const {
    Teuchos::Array<double> values(1);
    if (!convert(name, values[0]) && !convert(name, values)) return false;
    field = values.toVector();
    return true;
  }

  bool convert(const std::string& name, Teuchos::RCP<const Operator>& field) const {
    return take<Teuchos::RCP<const Operator>>(name, field) ||
           take<Teuchos::RCP<Operator>>(name, field);
  }

  bool convert(const std::string& name, Symmetry& field) const {
    std::string word;
    if (!convert(name, word)) return false;
    if (word != "Detect" && word != "Symmetric" && word != "General") {
      throw InvalidArgument(
          fmt::format(R"(the parameter "{}" must be "Detect", "Symmetric" or "General", not "{}")",
                      name, word));
    }
    field = Symmetry::detect;
    if (word == "Symmetric") field = Symmetry::symmetric;
    if (word == "General") field = Symmetry::general;
    return true;
  }

  bool convert(const std::string& name, Assurance& field) const {
    std::string word;
    if (!convert(name, word)) return false;
    field = assurance_named(word);
    return true;
  }

  const Teuchos::ParameterList& list_;
  std::vector<std::string> names_;
};

}  // namespace

SvdOptions svd_options(const Teuchos::ParameterList& list) {
  SvdOptions options;
  Reader(list)
      .read("Tolerance", options.tolerance)
      .read("Max Products", options.max_products)
      .read("Max Basis", options.max_basis)
      .read("Find Repeated", options.find_repeated)
      .read("Recompute Residuals", options.recompute_residuals)
      .read("Seed", options.seed)
      .refuse_others();
  return options;
}

FunctionOptions function_options(const Teuchos::ParameterList& list) {
  FunctionOptions options;
  Reader(list)
      .read("Tolerance", options.tolerance)
      .read("Times", options.times)
      .read("Symmetry", options.symmetry)
      .read("Max Iterations", options.max_iterations)
      .read("Max Basis", options.max_basis)
      .read("Allow Scaling", options.allow_scaling)
      .read("Absolute Tolerance", options.absolute_tolerance)
      .read("Max Memory", options.max_memory)
      .read("Spectrum Min", options.spectrum_min)
      .read("Spectrum Max", options.spectrum_max)
      .read("Method", options.method)
      .read("Assurance", options.assurance)
      .read("Noise", options.noise)
      .refuse_others();
  return options;
}

FormOptions form_options(const Teuchos::ParameterList& list) {
  FormOptions options;
  Reader(list)
      .read("Tolerance", options.tolerance)
      .read("Time", options.time)
      .read("Symmetry", options.symmetry)
      .read("Max Iterations", options.max_iterations)
      .read("Spectrum Min", options.spectrum_min)
      .read("Spectrum Max", options.spectrum_max)
      .refuse_others();
  return options;
}

ResolventOptions resolvent_options(const Teuchos::ParameterList& list) {
  ResolventOptions options;
  Reader(list)
      .read("Tolerance", options.tolerance)
      .read("Transpose", options.transpose)
      .read("Positive Definite", options.positive_definite)
      .read("Max Iterations", options.max_iterations)
      .read("Max Basis", options.max_basis)
      .read("Preconditioner", options.preconditioner)
      .refuse_others();
  return options;
}

ShiftInvertOptions shift_invert_options(const Teuchos::ParameterList& list) {
  ShiftInvertOptions options;
  Reader(list)
      .read("Tolerance", options.tolerance)
      .read("Times", options.times)
      .read("Shift", options.shift)
      .read("Preconditioner", options.preconditioner)
      .read("Positive Definite", options.positive_definite)
      .read("Max Iterations", options.max_iterations)
      .read("Max Basis", options.max_basis)
      .read("Max Solve Iterations", options.max_solve_iterations)
      .refuse_others();
  return options;
}

}  // namespace diaulos
