#include <algorithm>
#include <diaulos/core/report.hpp>

namespace diaulos {

void Report::warn(const std::string& warning) {
  if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end()) {
    warnings.push_back(warning);
  }
}

void Report::absorb(const Report& part) {
  if (stop == Stop::exact || (converged() && !part.converged())) stop = part.stop;
  error_estimate = std::max(error_estimate, part.error_estimate);
  iterations += part.iterations;
  products += part.products;
  for (const auto& warning : part.warnings) warn(warning);
}

}  // namespace diaulos
