#include <fmt/format.h>
#include <fmt/ranges.h>

#include <Teuchos_Array.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <algorithm>
#include <cctype>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/parameters.hpp>

namespace diaulos {
namespace {

/// The words for an enumeration's values, in their order.
std::vector<std::string> words_for(Symmetry /*value*/) {
  return {"Detect", "Symmetric", "General"};
}
std::vector<std::string> words_for(Assurance /*value*/) {
  return {"Strict", "Residual"};
}
std::vector<std::string> words_for(ShiftedSolves::Kind /*value*/) {
  return {"Automatic", "Direct", "Iterative"};
}
std::vector<std::string> words_for(FunctionKind /*value*/) {
  return {"Standard", "Generalized", "Generalized Transpose", "Left Gram", "Right Gram"};
}

bool are_same_word(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](unsigned char x, unsigned char y) {
    return std::tolower(x) == std::tolower(y);
  });
}

/// A list cannot hold an absent value, so the largest number stands for a limit that is not known.
constexpr double no_spectrum_limit = std::numeric_limits<double>::max();

/// The next two classes go through the same fields, as `visitor.read(name, field, what it is)`.
template <class Visitor>
Visitor& visit_fields(Visitor&& visitor, ShiftedSolves& options) {
  return visitor.read("Kind", options.kind, "Automatic, Direct or Iterative")
      .read("Shift", options.shift, "The multiple of A in the shifted matrix, or 0 to choose it")
      .read("Max Iterations", options.max_iterations, "The most iterations in one solve")
      .read("Parameters", options.parameters, "For MueLu, or for Ifpack2 if A is not symmetric");
}

struct NamedFunction {
  std::string name = "exp";
  FunctionKind kind = FunctionKind::standard;
};

/// What FunctionOptions and FormOptions share.
template <class Visitor, class Options>
Visitor& visit_shared_fields(Visitor&& visitor, Options& options, NamedFunction& function) {
  return visitor
      .read("Function", function.name, "A name such as exp, phi1, sqrt, log or power:-0.75")
      .read("Kind", function.kind,
            "Standard, Generalized, Generalized Transpose, Left Gram or Right Gram")
      .read("Tolerance", options.tolerance, "On the relative error")
      .read("Symmetry", options.symmetry, "Detect, Symmetric or General")
      .read("Max Iterations", options.max_iterations, "The most steps for one vector")
      .read("Spectrum Min", options.spectrum_min, "A lower limit on the spectrum, taken on trust")
      .read("Spectrum Max", options.spectrum_max, "An upper limit on the spectrum, taken on trust")
      .read("Mass", options.mass, "The mass matrix, as an RCP to a Tpetra::Operator")
      .read("Solver", options.solver, "How the rational method solves its shifted systems");
}

template <class Visitor>
Visitor& visit_fields(Visitor&& visitor, FunctionOptions& options, NamedFunction& function) {
  return visit_shared_fields(visitor, options, function)
      .read("Times", options.times, "The values of t, as an array or one number")
      .read("Method", options.method, "auto, or the name of a method")
      .read("Assurance", options.assurance, "Strict or Residual")
      .read("Absolute Tolerance", options.absolute_tolerance,
            "An error that is always small enough")
      .read("Max Basis", options.max_basis, "The most basis vectors kept, or 0 for as many as fit")
      .read("Max Memory", options.max_memory, "The bytes for a basis or for factors, on a rank")
      .read("Allow Scaling", options.allow_scaling, "Whether a result may come with a scale")
      .read("Noise", options.noise, "The relative error of a product, if it exceeds rounding");
}

/// Copies fields to parameters.
class ParameterWriter {
 public:
  explicit ParameterWriter(Teuchos::ParameterList& list) : list_(list) {}

  template <class Field>
  ParameterWriter& read(const std::string& name, Field& field, const std::string& about) {
    if constexpr (std::is_enum_v<Field>) {
      list_.set(name, words_for(field)[static_cast<int>(field)], about);
    } else if constexpr (std::is_same_v<Field, std::int64_t>) {
      list_.set<long long>(name, field, about);
    } else if constexpr (std::is_same_v<Field, std::optional<double>>) {
      list_.set(name, name == "Spectrum Min" ? -no_spectrum_limit : no_spectrum_limit, about);
    } else if constexpr (std::is_same_v<Field, std::vector<double>>) {
      list_.set(name, Teuchos::Array<double>(field), about);
    } else if constexpr (std::is_same_v<Field, ShiftedSolves>) {
      visit_fields(ParameterWriter(list_.sublist(name, false, about)), field);
    } else if constexpr (std::is_same_v<Field, Teuchos::RCP<const Teuchos::ParameterList>>) {
      list_.sublist(name, false, about).disableRecursiveValidation();
    } else {
      list_.set(name, field, about);
    }
    return *this;
  }

 private:
  Teuchos::ParameterList& list_;
};

/// Copies parameters to fields, and remembers which names it was asked for.
class Reader {
 public:
  explicit Reader(const Teuchos::ParameterList& list) : list_(list) {}

  template <class Field>
  Reader& read(const std::string& name, Field& field, const char* /*about*/ = "") {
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
    if constexpr (std::is_enum_v<Field>) {
      return convert_word(name, field);
    } else if constexpr (std::is_same_v<Field, double>) {
      return take<double>(name, field) || take<int>(name, field);
    } else if constexpr (std::is_integral_v<Field> && sizeof(Field) > sizeof(int)) {
      return take<int>(name, field) || take<long long>(name, field) || take<Field>(name, field);
    } else {
      return take<Field>(name, field);
    }
  }

  template <class Field>
  bool convert_word(const std::string& name, Field& field) const {
    std::string word;
    if (!convert(name, word)) return false;
    const std::vector<std::string> words = words_for(field);
    const auto found = std::find_if(words.begin(), words.end(),
                                    [&](const auto& one) { return are_same_word(one, word); });
    if (found == words.end()) {
      throw InvalidArgument(fmt::format(R"(the parameter "{}" cannot be "{}"; choose from "{}")",
                                        name, word, fmt::join(words, "\", \"")));
    }
    field = static_cast<Field>(found - words.begin());
    return true;
  }

  bool convert(const std::string& name, std::optional<double>& field) const {
    double limit = 0;
    if (!convert(name, limit)) return false;
    field = std::abs(limit) == no_spectrum_limit ? std::nullopt : std::optional(limit);
    return true;
  }

  bool convert(const std::string& name, std::vector<double>& field) const {
    Teuchos::Array<double> values(1);
    if (!convert(name, values[0]) && !convert(name, values)) return false;
    field = values.toVector();
    return true;
  }

  bool convert(const std::string& name, Teuchos::RCP<const Operator>& field) const {
    using Crs = Tpetra::CrsMatrix<double>;
    // XML holds the null RCP of the valid parameters as its printed form.
    if (std::string text; take<std::string>(name, text))
      return text == Teuchos::toString(Teuchos::RCP<const Operator>());
    return take<Teuchos::RCP<const Operator>>(name, field) ||
           take<Teuchos::RCP<Operator>>(name, field) ||
           take<Teuchos::RCP<const Crs>>(name, field) || take<Teuchos::RCP<Crs>>(name, field);
  }

  bool convert(const std::string& name, Teuchos::RCP<const Teuchos::ParameterList>& field) const {
    if (!list_.isSublist(name)) return false;
    field = Teuchos::parameterList(list_.sublist(name));
    return true;
  }

  bool convert(const std::string& name, ShiftedSolves& field) const {
    if (!list_.isSublist(name)) return false;
    visit_fields(Reader(list_.sublist(name)), field).refuse_others();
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
  return function_options(list, {});
}

FunctionOptions function_options(const Teuchos::ParameterList& list, FunctionOptions options) {
  NamedFunction function;
  visit_fields(Reader(list), options, function).refuse_others();
  ScalarFunction::named(function.name);
  return options;
}

FormOptions form_options(const Teuchos::ParameterList& list) {
  FormOptions options;
  NamedFunction function;
  visit_shared_fields(Reader(list), options, function).read("Time", options.time).refuse_others();
  return options;
}

ScalarFunction scalar_function(const Teuchos::ParameterList& list) {
  NamedFunction function;
  Reader(list).read("Function", function.name);
  return ScalarFunction::named(function.name);
}

FunctionKind function_kind(const Teuchos::ParameterList& list) {
  NamedFunction function;
  Reader(list).read("Kind", function.kind);
  return function.kind;
}

Teuchos::RCP<const Teuchos::ParameterList> valid_function_parameters() {
  const auto list = Teuchos::parameterList("Diaulos");
  FunctionOptions options;
  NamedFunction function;
  visit_fields(ParameterWriter(*list), options, function);
  return list;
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
