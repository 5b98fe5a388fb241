#include <algorithm>
#include <diaulos/core/report.hpp>

namespace diaulos {

void Report::warn(const std::string& warning) {
  if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end()) {
    warnings.push_back(warning);
  }
}

void Report::add_method(std::string_view name) {
  if (('+' + method + '+').find('+' + std::string(name) + '+') != std::string::npos) return;
  if (!name.empty()) method += (method.empty() ? "" : "+") + std::string(name);
}

void Report::absorb(const Report& part) {
  const bool empty = error_estimate == 0 && iterations == 0 && products == 0;
  error_is_bound = part.error_is_bound && (error_is_bound || empty);
  if (stop == Stop::exact || (converged() && !part.converged())) stop = part.stop;
  error_estimate = std::max(error_estimate, part.error_estimate);
  iterations += part.iterations;
  products += part.products;
  solves += part.solves;
  add_method(part.method);
  for (const auto& warning : part.warnings) warn(warning);
}

}  // namespace diaulos
