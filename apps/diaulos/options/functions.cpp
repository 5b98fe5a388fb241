// The options of svd, apply, wave, diagonal and trace.
#include <diaulos/krylov/matrix_function.hpp>

#include "options/declarations.hpp"

namespace diaulos::cli {
namespace {

void declare_memory_cap(Options& options, Arguments& to) {
  options.value("--max-basis", "N", to.max_basis, "Keep at most N basis vectors in memory")
      ->transform(at_least(3));
}

/// What a function is taken of.
void declare_argument(Options& options, Arguments& to) {
  constexpr double largest = std::numeric_limits<double>::max();
  options.value("--time", "T", to.time, "Take the function of T times the matrix; of either sign")
      ->check(within(-largest, largest, "a finite number"));
  options.flag("--laplacian", to.laplacian, "Use D - A, with the out-degrees in D");
  options.flag("--normalized", to.normalized, "Scale it by 1 / sqrt(D) on both sides");
}

void declare_imaginary_time(Options& options, Arguments& to) {
  constexpr double largest = std::numeric_limits<double>::max();
  options.value("--time-imag", "S", to.imaginary_time, "Make the time complex: T + iS")
      ->check(within(-largest, largest, "a finite number"));
}

/// What apply and wave share.
void declare_action(Options& options, Arguments& to) {
  options.value("--atol", "A", to.absolute_tolerance, "An error that is small enough in any case")
      ->check(within(0, std::numeric_limits<double>::max(), "a number from 0"));
  options.value("--vector", "FILE", to.vector, "b, from a file or as node:LABEL [all ones]");
  options.value("--top", "N", to.top, "How many of the largest entries to show")
      ->transform(at_least(0));
  options.value("-o,--output", "FILE", to.output,
                "Write the result as Matrix Market, or labelled as .csv or .tsv");
  options.value("--max-iterations", "N", to.max_iterations, "Give up after N steps, and exit 3")
      ->transform(at_least(1));
  declare_memory_cap(options, to);
  options
      .value("--method", "NAME", to.function_method,
             "auto, dense, lanczos, arnoldi, faber, chebyshev,\npositive_series or rational")
      ->transform(CLI::IsMember(function_method_names(), CLI::ignore_case));
  options
      .value("--assurance", "LEVEL", to.assurance,
             "strict, or residual to trust the spectrum that b reaches")
      ->transform(CLI::IsMember({"strict", "residual"}, CLI::ignore_case));
  options.value("--noise", "E", to.noise, "The relative error of a product, if above rounding")
      ->check(within(0, 0.5, "a number from 0 to 0.5"));
  options.value("--mass", "FILE", to.mass, "A symmetric positive definite M: use inv(M) A");
  options
      .value("--solver", "KIND", to.solver, "For the rational method: auto, direct or iterative")
      ->transform(CLI::IsMember({"auto", "direct", "iterative"}, CLI::ignore_case));
  options.value("--shift", "G", to.shift, "For the rational method: solve with M + G A")
      ->check(within(0, std::numeric_limits<double>::max(), "a number from 0"));
}

}  // namespace

void declare_svd(Options& options, Arguments& to) {
  options.value("-k", "N", to.triplets, "How many triplets")->transform(at_least(1));
  options.value("-o,--output", "PREFIX", to.output,
                "Write PREFIX.U.mtx, .S.mtx and .V.mtx; NAME.csv gives labelled\ntables, "
                "NAME.U.csv and so on");
  options.value("--seed", "N", to.seed, "Of the start vectors")->transform(at_least(0));
  declare_product_cap(options, to);
  declare_memory_cap(options, to);
  declare_common(options, to, "MATRIX");
}

void declare_apply(Options& options, Arguments& to) {
  options
      .value("--function", "NAME", to.function,
             "exp, sinh, cosh, coshsqrt, phiK, phi-sum, sqrt, invsqrt, log,\nresolvent, sign, "
             "power:P, cos, sin, cossqrt, sincsqrt")
      ->required();
  declare_argument(options, to);
  options.flag("--generalized", to.generalized, "Apply it to the singular values: U f(S) V' b");
  options.flag("--transpose", to.transpose, "Use the transpose: f(A') b, or V f(S) U' b");
  options.value("--gram", "SIDE", to.gram, "left for f(AA') b, right for f(A'A) b")
      ->transform(CLI::IsMember({"left", "right"}, CLI::ignore_case))
      ->excludes("--generalized")
      ->excludes("--transpose");
  options.flag("--imaginary", to.imaginary, "With exp: exp(iTA) b, as real and imaginary part")
      ->excludes("--generalized")
      ->excludes("--gram");
  declare_imaginary_time(options, to);
  declare_action(options, to);
  declare_common(options, to, "MATRIX");
}

void declare_wave(Options& options, Arguments& to) {
  declare_argument(options, to);
  options.value("--velocity", "FILE", to.velocity, "The first velocity, as for --vector [zero]");
  declare_action(options, to);
  declare_common(options, to, "MATRIX");
}

void declare_diagonal(Options& options, Arguments& to) {
  options.value("--function", "NAME", to.function, "As for trace")->required();
  declare_argument(options, to);
  options.value("--gram", "SIDE", to.gram, "left for f(AA'), right for f(A'A)")
      ->transform(CLI::IsMember({"left", "right"}, CLI::ignore_case));
  options.value("--top", "N", to.top, "How many of the largest entries to show")
      ->transform(at_least(0));
  options.value("-o,--output", "FILE", to.output,
                "Write the entries as Matrix Market, or labelled as .csv or .tsv");
  declare_product_cap(options, to);
  declare_common(options, to, "MATRIX");
}

void declare_trace(Options& options, Arguments& to) {
  options
      .value("--function", "NAME", to.function,
             "exp, sinh, cosh, coshsqrt, phiK, sqrt, invsqrt, log,\nresolvent, sign, power:P, cos, "
             "sin, cossqrt, sincsqrt")
      ->required();
  declare_argument(options, to);
  options.value("--gram", "SIDE", to.gram, "left for f(AA'), right for f(A'A)")
      ->transform(CLI::IsMember({"left", "right"}, CLI::ignore_case));
  options.value("--atol", "A", to.absolute_tolerance, "An error that is small enough in any case")
      ->check(within(0, std::numeric_limits<double>::max(), "a number from 0"));
  declare_imaginary_time(options, to);
  options.value("--seed", "N", to.seed, "Of the random probes")->transform(at_least(0));
  declare_product_cap(options, to);
  declare_common(options, to, "MATRIX");
  constexpr auto tolerance = "0.01";
  options.parser().get_option("--tol")->default_str(tolerance);
  options.parser().preparse_callback([&to](std::size_t) { to.tolerance = std::stod(tolerance); });
}

}  // namespace diaulos::cli
