#pragma once

#include <diaulos/core/communicator.hpp>
#include <diaulos/core/report.hpp>
#include <functional>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "output/console.hpp"
#include "output/json.hpp"
#include "output/results.hpp"
#include "output/text.hpp"
#include "stopwatch.hpp"

namespace diaulos::cli {

/// One run of a subcommand: its clocks, its messages, and the result that it prints at the end.
/// Every rank makes the same calls, and only rank 0 prints.
class Session {
 public:
  Session(const Arguments& arguments, Communicator comm);

  const Arguments& arguments() const { return arguments_; }
  const Communicator& comm() const { return comm_; }

  /// Throws InvalidArgument unless these files can all be written, and none is another of them or
  /// one of `inputs`. Empty paths are passed over. Call it before the work starts.
  void check_outputs(const std::vector<std::string>& outputs,
                     const std::vector<std::string>& inputs);
  /// Whether the input's edges were taken in both directions, as a list of its edges then is too.
  bool input_is_undirected = false;

  /// Ends the time of loading.
  void loaded();
  void start_solving();
  /// Calls `write_it` unless `path` is empty. Its time does not count as solving.
  void write(const std::string& path, const std::function<void()>& write_it);

  void note(const std::string& message) { console_.note(message); }
  void warn(const std::string& message);
  ProgressCallback progress();

  /// Adds to the result that --json prints.
  void set(const std::string& key, const Json& value) { json_.set(key, value); }
  void set_all(const Json& members) { json_.set_all(members); }
  /// Add a paragraph to the result that is printed otherwise.
  void print(const Table& table);
  void print(const std::string& line);

  /// Prints the result, and returns the status that the report calls for.
  Status finish(const Report& report);

 private:
  void set_outcome(const Report& report);
  void set_costs();

  const Arguments& arguments_;
  Communicator comm_;
  Console console_;
  Json json_;
  std::string text_;
  std::vector<std::string> warnings_;
  bool file_on_stdout_ = false;
  Stopwatch clock_;
  double load_seconds_ = 0;
  double write_seconds_ = 0;
};

}  // namespace diaulos::cli
