// The options that several subcommands have.
#include "options/declarations.hpp"

namespace diaulos::cli {

void declare_output_style(Options& options, Arguments& to) {
  options.section("Output");
  options.flag("--json", to.json, "Print one JSON object in place of the table");
  options.flag("-q,--quiet", to.quiet, "Print no notes or progress");
}

void declare_threads(Options& options, Arguments& to) {
  options.value("--threads", "N", to.threads, "Threads of each rank; 0 takes its free cores")
      ->transform(at_least(0));
}

void declare_common(Options& options, Arguments& to, const std::string& noun) {
  options.value(noun, "", to.input.path, "A file, a folder of part files, or - for standard input")
      ->required();
  options.section("Computing");
  options.value("--tol", "T", to.tolerance, "Relative tolerance")
      ->check(within(1e-16, 0.5, "a tolerance from 1e-16 to 0.5"));
  auto* beta =
      options.value("--beta", "B", to.beta, "Work with B times the matrix")->check(positive());
  if (auto* relative = options.parser().get_option_no_throw("--relative-beta"))
    beta->excludes(relative);
  declare_threads(options, to);
  options.value("--grid-columns", "N", to.input.grid_columns, "Width of the rank grid; 0 chooses")
      ->transform(at_least(0));
  options
      .value("--partition", "NAME", to.input.partition,
             "How ranks share the nodes: auto, hashed or contiguous")
      ->transform(CLI::IsMember({"auto", "hashed", "contiguous"}, CLI::ignore_case));
  declare_input(options, to.input);
  declare_output_style(options, to);
}

void declare_relative_beta(Options& options, Arguments& to) {
  options
      .value("--relative-beta", "C", to.relative_beta,
             "Set --beta to C over the largest singular value")
      ->check(positive());
}

void declare_product_cap(Options& options, Arguments& to) {
  options.value("--max-products", "N", to.max_products, "Give up after N products, and exit 3")
      ->transform(at_least(1));
}

}  // namespace diaulos::cli
