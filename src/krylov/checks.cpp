#include "krylov/checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <diaulos/core/error.hpp>

#include "krylov/vectors/pending_failure.hpp"

namespace diaulos {

void check_tolerance(double tolerance) {
  if (!(tolerance > 0 && tolerance < 1)) {
    throw InvalidArgument(fmt::format("the tolerance must lie between 0 and 1, not {}", tolerance));
  }
}

void check_at_least(std::string_view name, std::int64_t value, std::int64_t least) {
  if (value < least) {
    throw InvalidArgument(fmt::format("{} must be at least {}, not {}", name, least, value));
  }
}

void check_finite(std::string_view name, double value) {
  if (!std::isfinite(value)) {
    throw InvalidArgument(fmt::format("{} must be finite, not {}", name, value));
  }
}

void check_length(const LinearMap& a, Side side, const ConstLocalVector& x) {
  a.comm().agree([&] {
    if (x.extent(0) == a.local_size(side)) return;
    throw InvalidArgument(fmt::format("a vector has {} entries on rank {}, where the map has {}",
                                      x.extent(0), a.comm().rank(), a.local_size(side)));
  });
}

void check_finite_input(double norm) {
  if (!std::isfinite(norm)) throw InvalidArgument("a given vector holds NaN or infinity");
}

void check_finite_product(const Communicator& comm, double norm) {
  if (std::isfinite(norm)) return;
  PendingFailure::share(comm);
  throw NumericalError("the operator returned NaN or infinity");
}

dense::Matrix from_first_rank(const Communicator& comm, dense::Matrix a) {
  if (comm.size() == 1) return a;
  std::vector<double> entries(a.data(), a.data() + std::int64_t{a.rows()} * a.columns());
  comm.broadcast(entries);
  std::copy(entries.begin(), entries.end(), a.data());
  return a;
}

}  // namespace diaulos
