#include "session.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/core/threads.hpp>
#include <diaulos/core/version.hpp>
#include <diaulos/io/output_file.hpp>
#include <diaulos/io/write.hpp>
#include <filesystem>
#include <fstream>

namespace diaulos::cli {
namespace {

namespace fs = std::filesystem;

Console::Voice voice(const Arguments& arguments, const Communicator& comm) {
  if (comm.rank() != 0) return Console::Voice::silent;
  return arguments.quiet ? Console::Voice::warnings : Console::Voice::everything;
}

/// Whether writing to `output` would replace `other`. Neither need exist yet.
bool replaces(const std::string& output, const std::string& other) {
  std::error_code ignored;
  if (other.empty() || fs::is_other(output, ignored)) return false;
  const auto resolved = [&](const std::string& path) {
    return fs::weakly_canonical(fs::absolute(path, ignored), ignored);
  };
  return !resolved(output).empty() && resolved(output) == resolved(other);
}

/// What the subcommand writes to one of its paths; nothing for a checkpoint or a report.
std::optional<OutputKind> kind_of(const std::string& path, const Arguments& arguments) {
  const auto& command = arguments.command_name;
  if (path == arguments.checkpoint || path == arguments.report) return std::nullopt;
  if (command == "svd" || command == "apply") return OutputKind::vectors;
  const bool writes_graph = command == "modify" || command == "generate";
  return writes_graph && path == arguments.output ? OutputKind::graph : OutputKind::table;
}

/// Linux's getrusage() also counts the memory of the program that started this one, so /proc is
/// asked first.
std::int64_t peak_memory_bytes() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (std::int64_t kibibytes = 0; word == "VmHWM:" && status >> kibibytes)
      return 1024 * kibibytes;
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024 * std::int64_t{usage.ru_maxrss};
}

}  // namespace

Session::Session(const Arguments& arguments, Communicator comm)
    : arguments_(arguments), comm_(std::move(comm)), console_(voice(arguments, comm_)) {
  set("command", arguments.command_name);
  set("version", std::string(version()));
}

void Session::check_outputs(const std::vector<std::string>& outputs,
                            const std::vector<std::string>& inputs) {
  std::vector<std::string> taken;
  std::copy_if(inputs.begin(), inputs.end(), std::back_inserter(taken),
               [](const std::string& input) { return input != "-"; });
  for (const auto& output : outputs) {
    if (output.empty()) continue;
    if (output == "-" && (arguments_.json || file_on_stdout_)) {
      throw InvalidArgument("standard output has room for one result; name a file in place of -");
    }
    file_on_stdout_ = file_on_stdout_ || output == "-";
    const auto clashes = [&](const std::string& other) { return replaces(output, other); };
    if (comm_.any(comm_.rank() == 0 && std::any_of(taken.begin(), taken.end(), clashes))) {
      throw InvalidArgument(output + " is named twice, and would be overwritten");
    }
    taken.push_back(output);
    try {
      check_output_path(output, comm_);
    } catch (const OutputError& error) {
      throw InvalidArgument(error.what());
    }
    const auto kind = kind_of(output, arguments_);
    if (const auto warning = kind ? misleading_name(output, *kind) : std::nullopt) warn(*warning);
  }
}

void Session::loaded() {
  load_seconds_ = comm_.max(clock_.seconds());
}

void Session::start_solving() {
  clock_.restart();
}

void Session::write(const std::string& path, const std::function<void()>& write_it) {
  if (path.empty()) return;
  console_.clear_bar();
  const Stopwatch writing;
  write_it();
  write_seconds_ += writing.seconds();
}

void Session::warn(const std::string& message) {
  if (std::find(warnings_.begin(), warnings_.end(), message) != warnings_.end()) return;
  warnings_.push_back(message);
  console_.warn(message);
}

ProgressCallback Session::progress() {
  return [this](const Progress& progress) { console_.show(progress); };
}

void Session::print(const Table& table) {
  text_ += (text_.empty() ? "" : "\n") + table.text();
}

void Session::print(const std::string& line) {
  Table table("<");
  table.add({line});
  print(table);
}

void Session::set_outcome(const Report& report) {
  for (const auto& warning : report.warnings) warn(warning);
  if (!report.converged() && report.stop != Stop::interrupted) {
    warn(fmt::format("not converged ({}); the results are the best estimates so far",
                     name_of(report.stop)));
    print("NOT CONVERGED");
  }
  set("converged", report.converged());
  set("stop", name_of(report.stop));
  set("error_estimate", report.error_estimate);
  set("products", report.products);
  set("warnings", warnings_);
}

void Session::set_costs() {
  set("ranks", comm_.size());
  set("threads", comm_.max<std::int64_t>(threads()));
  set("seconds", Json::object({{"load", load_seconds_},
                               {"solve", comm_.max(clock_.seconds() - write_seconds_)},
                               {"write", comm_.max(write_seconds_)}}));
  const auto peak = peak_memory_bytes();
  set("peak_memory_bytes", Json::object({{"max", comm_.max(peak)}, {"sum", comm_.sum(peak)}}));
}

Status Session::finish(const Report& report) {
  set_outcome(report);
  set_costs();
  set("options", arguments_.record);
  console_.clear_bar();
  if (!file_on_stdout_) write_file("-", comm_, arguments_.json ? json_.dump() + '\n' : text_);
  if (report.stop == Stop::interrupted) return Status::interrupted;
  return report.converged() ? Status::done : Status::not_converged;
}

}  // namespace diaulos::cli
