/// @file
/// What the declarations of the options share. CLI11 is slow to compile, so only this folder
/// includes this file.
#pragma once

#include <CLI/CLI.hpp>
#include <charconv>
#include <functional>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "output/json.hpp"

namespace diaulos::cli {

/// Accepts the numbers from `low` to `high`, and unlike CLI::Range refuses NaN.
inline CLI::Validator within(double low, double high, const std::string& expected) {
  const auto check = [=](const std::string& text) {
    double value = 0;
    const bool valid = CLI::detail::lexical_cast(text, value) && low <= value && value <= high;
    return valid ? std::string() : "expected " + expected + ", not '" + text + "'";
  };
  return {check, ""};
}

inline CLI::Validator positive() {
  using Limits = std::numeric_limits<double>;
  return within(Limits::min(), Limits::max(), "a positive number");
}

/// Accepts whole numbers, and drops leading zeros, which CLI11 would take for a sign of octal.
inline CLI::Validator at_least(int low) {
  const auto check = [=](std::string& text) {
    std::int64_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || *end != '\0' || value < low) {
      return "expected a whole number from " + std::to_string(low) + ", not '" + text + "'";
    }
    text = std::to_string(value);
    return std::string();
  };
  return {check, ""};
}

/// The options of one subcommand. It remembers them, so that results can record their values.
class Options {
 public:
  explicit Options(CLI::App* parser) : parser_(parser) {}

  CLI::App& parser() const { return *parser_; }
  /// Starts a heading of --help.
  void section(const std::string& title) { parser_->option_defaults()->group(title); }

  template <class T>
  CLI::Option* value(const std::string& names, const std::string& placeholder, T& target,
                     const std::string& help) {
    auto* option = parser_->add_option(names, target, help)->type_name(placeholder);
    if constexpr (std::is_arithmetic_v<T> || std::is_same_v<T, std::string>) {
      option->capture_default_str();
    }
    return remember(option, target);
  }

  /// Values separated by commas.
  CLI::Option* list(const std::string& names, const std::string& placeholder,
                    std::vector<std::string>& target, const std::string& help) {
    auto* option = value(names, placeholder, target, help);
    return option->delimiter(',')->allow_extra_args(false)->option_text(placeholder);
  }

  CLI::Option* flag(const std::string& names, bool& target, const std::string& help) {
    return remember(parser_->add_flag(names, target, help), target);
  }

  Json record() const {
    Json values;
    for (const auto& [name, read] : readers_) values.set(name, read());
    return values;
  }

 private:
  template <class T>
  CLI::Option* remember(CLI::Option* option, const T& target) {
    auto name = CLI::detail::to_lower(option->get_single_name());
    std::replace(name.begin(), name.end(), '-', '_');
    readers_.emplace_back(name, [&target] { return Json(target); });
    return option;
  }

  CLI::App* parser_;
  std::vector<std::pair<std::string, std::function<Json()>>> readers_;
};

/// Help that gives each option's placeholder and default, and leaves the rules to the messages.
class HelpFormatter : public CLI::Formatter {
 public:
  HelpFormatter() { column_width(30); }

  std::string make_help(const CLI::App* parser, std::string name,
                        CLI::AppFormatMode mode) const override {
    const auto help = Formatter::make_help(parser, std::move(name), mode);
    return CLI::detail::find_and_replace(help, "\n\n\n", "\n\n");
  }

  std::string make_option_opts(const CLI::Option* option) const override {
    if (option->get_positional() || option->get_type_size() == 0) return "";
    const std::string type = option->get_type_name();
    return " " + type.substr(0, type.find(":{"));
  }

  std::string make_option_desc(const CLI::Option* option) const override {
    const std::string& help = option->get_description();
    if (option->get_required()) return option->get_positional() ? help : help + " (required)";
    const std::string fallback = option->get_default_str();
    return fallback.empty() || option->get_type_size() == 0 ? help : help + " [" + fallback + "]";
  }
};

}  // namespace diaulos::cli
