#include "output/console.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <utility>

#include "output/text.hpp"

namespace diaulos::cli {
namespace {

constexpr double seconds_between_bars = 0.1;
constexpr double seconds_between_lines = 10;
constexpr int bar_cells = 24;
constexpr std::string_view erase_line = "\r\x1b[K";

// A closed or full standard error is no reason to lose the work, so failures are ignored.
void put(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stderr);
}

bool is_terminal() {
  const char* type = std::getenv("TERM");
  return isatty(STDERR_FILENO) == 1 && (type == nullptr || std::string_view(type) != "dumb");
}

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string bar(const Progress& progress) {
  if (progress.total <= 0) return "";
  const auto full = std::min(progress.done, progress.total) * bar_cells / progress.total;
  return fmt::format("[{:-<{}}] ", std::string(full, '#'), bar_cells);
}

std::string describe(const Progress& progress, double seconds, double left) {
  auto text = fmt::format("{}: {}", progress.stage, grouped(progress.done));
  if (progress.total > 0) text += " of " + grouped(progress.total);
  if (progress.error_estimate > 0) text += fmt::format(", error {:.1e}", progress.error_estimate);
  text += fmt::format(" ({:.0f} s)", seconds);
  return left > 0 ? text + fmt::format(", about {:.0f} s left", std::ceil(left)) : text;
}

}  // namespace

void print_message(std::string_view kind, std::string_view message) {
  put(fmt::format("diaulos: {}: {}\n", kind, printable(message)));
}

Console::Console(Voice voice) : voice_(voice), on_terminal_(is_terminal()) {}

void Console::note(std::string_view message) {
  if (voice_ != Voice::everything) return;
  clear_bar();
  put(printable(message) + '\n');
}

void Console::warn(std::string_view message) {
  if (voice_ == Voice::silent) return;
  clear_bar();
  print_message("warning", message);
}

void Console::show(const Progress& progress) {
  if (std::exchange(total_, progress.total) != progress.total || progress.done < last_count_) {
    first_count_ = progress.done;
    since_first_count_.restart();
  }
  last_count_ = progress.done;
  const double pause = on_terminal_ ? seconds_between_bars : seconds_between_lines;
  if (voice_ != Voice::everything || since_shown_.seconds() < pause) return;
  since_shown_.restart();
  const auto counted = static_cast<double>(progress.done - first_count_);
  const double left = counted > 0 ? since_first_count_.seconds() / counted *
                                        static_cast<double>(total_ - progress.done)
                                  : 0;
  const auto text = describe(progress, since_start_.seconds(), left);
  if (on_terminal_) {
    put(std::string(erase_line) + (bar(progress) + text).substr(0, terminal_columns() - 1));
    bar_visible_ = true;
  } else {
    note(text);
  }
}

void Console::clear_bar() {
  if (bar_visible_) put(erase_line);
  bar_visible_ = false;
}

}  // namespace diaulos::cli
