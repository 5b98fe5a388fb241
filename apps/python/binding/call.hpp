/// @file
/// One call into the library: its keyword options, and its run without the interpreter lock.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chrono>
#include <diaulos/core/communicator.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/core/report.hpp>
#include <exception>

#include "binding.hpp"

namespace diaulos::python {

/// The place of `name` in `names`, as an enumerator.
template <class Enum>
Enum choose(std::string_view what, std::string_view name,
            const std::vector<std::string_view>& names) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found != names.end()) return static_cast<Enum>(found - names.begin());
  throw InvalidArgument(
      fmt::format("unknown {} '{}'; choose from: {}", what, name, fmt::join(names, ", ")));
}

/// Keyword options. One that is absent or None keeps the library's default.
class Keywords {
 public:
  explicit Keywords(const nb::dict& given) : rest_(nb::steal<nb::dict>(PyDict_Copy(given.ptr()))) {}

  template <class T>
  std::optional<T> take(const char* name) {
    const nb::object given = rest_.attr("pop")(name, nb::none());
    if (given.is_none()) return std::nullopt;
    if constexpr (std::is_same_v<T, bool>) {
      if (nb::isinstance(given, nb::module_::import_("numpy").attr("bool_"))) {
        return PyObject_IsTrue(given.ptr()) != 0;
      }
    }
    T value{};
    if (nb::try_cast(given, value)) return value;
    throw nb::type_error(
        fmt::format("{} must be {}, not {}", name, kind<T>(), nb::repr(given).c_str()).c_str());
  }
  template <class T>
  void take(const char* name, T& field) {
    if (auto value = take<T>(name)) field = std::move(*value);
  }
  template <class Enum>
  void take(const char* name, Enum& field, const std::vector<std::string_view>& names) {
    if (const auto value = take<std::string>(name)) field = choose<Enum>(name, *value, names);
  }

  /// Raises TypeError if an option has not been taken.
  void refuse_rest() const;

 private:
  template <class T>
  static const char* kind() {
    if (std::is_same_v<T, bool>) return "True or False";
    if (std::is_same_v<T, char>) return "one character";
    if (std::is_integral_v<T>) return "an integer within its range";
    if (std::is_floating_point_v<T>) return "a real number";
    return std::is_same_v<T, std::string> ? "a string" : "a list";
  }

  nb::dict rest_;
};

/// Runs library code without the interpreter lock, and carries a Python exception from a callback
/// or a signal handler out through it unchanged.
class Call {
 public:
  /// `progress` is None, or takes the fields of a Progress.
  Call(Communicator comm, nb::handle progress) : comm_(std::move(comm)), progress_(progress) {}

  template <class Work>
  auto run(const Work& work) {
    try {
      auto result = [&] {
        const nb::gil_scoped_release unlocked;
        return work();
      }();
      if (!raised_) return result;
    } catch (...) {
      if (!raised_) throw;
    }
    std::rethrow_exception(std::exchange(raised_, nullptr));
  }

  /// Runs Python code from within run().
  template <class Work>
  auto call_back(const Work& work) {
    const nb::gil_scoped_acquire locked;
    try {
      return work();
    } catch (const nb::python_error&) {
      if (!raised_) raised_ = std::current_exception();
      throw Error("a Python callback raised an exception on another rank");
    }
  }

  /// Runs the signal handlers, and shows `progress` if there is any. Throws on every rank if either
  /// raises on any. Collective.
  void poll(const Progress* progress = nullptr);
  ProgressCallback progress() {
    return [this](const Progress& progress) { poll(&progress); };
  }

 private:
  Communicator comm_;
  nb::handle progress_;
  std::exception_ptr raised_;
  std::chrono::steady_clock::time_point next_poll_;
};

}  // namespace diaulos::python
