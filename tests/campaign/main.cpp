// campaign FIRST COUNT [--all]
//
// Solves the problems with these numbers, each by the library's own choice and by one method in
// turn. Lists those that went amiss, or all, and counts them. Fails if one claims convergence with
// an error above twice its tolerance, if an error exceeds its bound, or if the library's choice
// gives up on more than 2% of the well-conditioned ones.
#include <fmt/format.h>

#include <Tpetra_Core.hpp>
#include <array>
#include <ctime>

#include "campaign/solve.hpp"
#include "campaign/structured.hpp"

namespace diaulos::campaign {
namespace {

/// Consecutive problems share a matrix, whose eigenvectors are dear. The first three are
/// of other kinds.
constexpr int problems_per_matrix = 10;
constexpr double tolerated_excess = 2;
constexpr double tolerated_giving_up = 0.02;
/// A problem is well-conditioned if rounding A and b moves its result by less than the tolerance
/// over this.
constexpr double conditioning_margin = 100;
/// A method that is named may suit a problem badly.
constexpr int most_named_steps = 2000;
constexpr int most_named_solve_steps = 200;
constexpr std::size_t most_dense_rows = 300;

struct Tally {
  int solves = 0;
  int converged = 0;
  int with_bound = 0;
  int wrong = 0;
  int well_conditioned = 0;
  int gave_up = 0;
  double worst = 0;  ///< The largest error of a converged solve, over its tolerance.

  /// Returns what went amiss, if anything.
  std::string add(const Problem& p, const Answer& answer, double error) {
    const Report& report = answer.report;
    const double tolerance = p.options.tolerance;
    const bool easy = p.options.method == "auto" && !p.may_give_up &&
                      p.sensitivity * conditioning_margin < tolerance;
    ++solves;
    well_conditioned += easy ? 1 : 0;
    // Where the reference cannot tell, the error is not held against the result.
    const double certain =
        std::max(error - static_cast<double>(reference_share * p.sensitivity), 0.0);
    if (report.converged()) {
      ++converged;
      with_bound += report.error_is_bound ? 1 : 0;
      worst = std::max(worst, certain / tolerance);
    }
    const bool breaks_bound =
        !answer.brackets || (report.error_is_bound && certain > report.error_estimate);
    if (breaks_bound || (report.converged() && !(certain <= tolerated_excess * tolerance))) {
      ++wrong;
      return breaks_bound ? "WRONG BOUND" : "WRONG";
    }
    if (report.converged()) return certain > tolerance ? "above the tolerance" : "";
    gave_up += easy ? 1 : 0;
    return easy ? "gave up" : "";
  }
};

double error_of(const Problem& p, const Answer& answer) {
  double error = answer.values.empty() ? 1 : 0;
  for (std::size_t i = 0; i < answer.values.size(); ++i) {
    const Real relative =
        norm(combined(1, answer.values[i], -1, p.expected[i])) / norm(p.expected[i]);
    error = std::isnan(relative) ? HUGE_VAL : std::max(error, static_cast<double>(relative));
  }
  return error;
}

class Campaign {
 public:
  explicit Campaign(bool lists_all) : lists_all_(lists_all) {}

  void run(int number) {
    Random random(number);
    constexpr std::array others{draw_structured, draw_pencil, draw_complex};
    if (const std::size_t place = number % problems_per_matrix; place < others.size()) {
      const StructuredProblem drawn = others[place](random);
      matrix_.reset();
      return try_methods(number, drawn.family, *distributed(drawn.factors), drawn.problem);
    }
    if (!matrix_) {
      Random for_matrix(~static_cast<std::uint64_t>(number / problems_per_matrix));
      matrix_ = draw_matrix(for_matrix);
      a_ = distributed({matrix_->a});
    }
    try_methods(number, matrix_->family, *a_, draw_problem(random, *matrix_));
  }

  bool summarize() const {
    if (speaks_) {
      fmt::print(
          "{} solves: {} converged, {} of them with a bound, at worst {:.2g} times the tolerance "
          "off; {} wrong\n"
          "{} well-conditioned: {} gave up\n",
          tally_.solves, tally_.converged, tally_.with_bound, tally_.worst, tally_.wrong,
          tally_.well_conditioned, tally_.gave_up);
    }
    return tally_.wrong == 0 && tally_.gave_up <= tolerated_giving_up * tally_.well_conditioned;
  }

 private:
  /// The named method is the first that applies, from one that moves on with the number.
  void try_methods(int number, const std::string& family, const Operator& a, Problem p) {
    attempt(number, family, a, p);
    if (p.call == Call::form || p.call == Call::shift_invert || p.kind != FunctionKind::standard)
      return;
    const std::vector<std::string> names = function_method_names();
    p.options.max_iterations = most_named_steps;
    p.options.solver.max_iterations = most_named_solve_steps;
    std::size_t turn = number + number / problems_per_matrix;
    do {
      p.options.method = names[1 + turn++ % (names.size() - 1)];
    } while ((p.options.method == "dense" && p.b[0].size() > most_dense_rows) ||
             !attempt(number, family, a, p));
  }

  bool attempt(int number, const std::string& family, const Operator& a, const Problem& p) {
    const std::clock_t start = std::clock();
    const std::optional<Answer> answer = answer_to(a, p);
    if (!answer) return false;
    const double error = error_of(p, *answer);
    const std::string verdict = tally_.add(p, *answer, error);
    if (!speaks_ || (verdict.empty() && !lists_all_)) return true;
    const Report& report = answer->report;
    fmt::print(
        "{} {}: {} of order {}; {}; {} by {}: stop {}, claimed {:.0e}, true {:.0e}, {} products, "
        "{:.2f} s {}\n",
        number, verdict, family, p.b[0].size(), p.description(), p.options.method, report.method,
        static_cast<int>(report.stop), report.error_estimate, error, report.products,
        static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC,
        report.warnings.empty() ? "" : report.warnings.front());
    std::fflush(stdout);
    return true;
  }

  bool lists_all_;
  bool speaks_ = Tpetra::getDefaultComm()->getRank() == 0;
  Tally tally_;
  std::optional<TestMatrix> matrix_;
  Teuchos::RCP<const Operator> a_;
};

}  // namespace
}  // namespace diaulos::campaign

int main(int argc, char** argv) try {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  if (argc < 3) {
    fmt::print(stderr, "usage: campaign FIRST COUNT [--all]\n");
    return 2;
  }
  diaulos::campaign::Campaign campaign(argc > 3);
  for (int k = 0; k < std::stoi(argv[2]); ++k) campaign.run(std::stoi(argv[1]) + k);
  return campaign.summarize() ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
