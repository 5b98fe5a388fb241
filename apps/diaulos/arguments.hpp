/// @file
/// The command line as plain values. Nothing here needs MPI or Trilinos.
#pragma once

#include <cstdint>
#include <diaulos/core/report.hpp>
#include <diaulos/io/format.hpp>
#include <optional>
#include <string>
#include <vector>

#include "options/editing.hpp"
#include "options/reading.hpp"
#include "output/json.hpp"

namespace diaulos::cli {

enum class Status { done = 0, failed = 1, bad_input = 2, not_converged = 3, interrupted = 4 };

class Session;
using Command = Status (*)(Session&);

struct Arguments {
  std::string command_name;
  Command command = nullptr;
  /// Each option of the subcommand with its value, given or default.
  Json record;

  InputArguments input;
  std::string output;
  bool json = false;
  bool quiet = false;
  int threads = 0;
  double tolerance = default_tolerance;
  double beta = 1;
  std::optional<double> relative_beta;
  std::uint64_t seed = 1;
  std::int64_t top = 10;
  std::optional<std::int64_t> max_products;

  // score
  std::string measure = "gTC";
  std::string scaling = "2-norm";
  std::optional<double> katz_alpha;

  // svd and apply
  int triplets = 1;
  std::optional<int> max_basis;
  std::optional<int> max_iterations;
  std::string function;
  std::string vector;
  bool generalized = false;
  bool transpose = false;
  std::string function_method = "auto";
  std::string assurance = "strict";
  double noise = 0;
  double imaginary_time = 0;
  bool normalized = false;
  std::string mass;
  std::string velocity;
  std::string solver = "auto";
  double shift = 0;
  std::string gram;
  double time = 1;
  double absolute_tolerance = 0;
  bool imaginary = false;
  bool laplacian = false;

  // modify, compare, edges and evaluate
  EditArguments edit;
  std::string edits;
  bool totals = false;
  std::string checkpoint;
  double checkpoint_interval = 1;
  std::vector<std::string> methods{"best", "gTC",    "gTC.no", "HITS",  "HITS.no", "TC",    "TC.no",
                                   "eig",  "eig.no", "b:TC",   "b:eig", "b:deg",   "random"};
  std::string report;
  bool per_edge = false;
  bool absent = false;
  bool existing = false;
  std::optional<std::int64_t> bottom;

  // generate
  std::string model;
  int scale = 0;
  std::int64_t edge_factor = 16;
};

struct CommandLine {
  /// Nothing if the user asked for help or the version, or made a mistake.
  std::optional<Arguments> arguments;
  /// In that case, what to print and how to exit.
  std::string message;
  Status status = Status::done;
};

CommandLine parse_command_line(int argc, const char* const* argv);

}  // namespace diaulos::cli
