#pragma once

#include <diaulos/core/report.hpp>
#include <string_view>

#include "stopwatch.hpp"

namespace diaulos::cli {

/// Writes "diaulos: KIND: MESSAGE" to standard error, as one printable line.
void print_message(std::string_view kind, std::string_view message);

/// Notes, warnings and progress on standard error. Progress is a bar on a terminal, and an
/// occasional plain line in a log.
class Console {
 public:
  enum class Voice { silent, warnings, everything };

  explicit Console(Voice voice);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { clear_bar(); }

  void note(std::string_view message);
  void warn(std::string_view message);
  void show(const Progress& progress);
  void clear_bar();

 private:
  Voice voice_;
  bool on_terminal_;
  bool bar_visible_ = false;
  Stopwatch since_start_;
  Stopwatch since_shown_;
  /// Where the count that is being shown was first seen, for the time that is left.
  Stopwatch since_first_count_;
  std::int64_t first_count_ = 0;
  std::int64_t last_count_ = 0;
  std::int64_t total_ = 0;
};

}  // namespace diaulos::cli
