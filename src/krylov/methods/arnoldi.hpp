#pragma once

#include "krylov/methods/method.hpp"

namespace diaulos {

/// A request with the function that stands for each of its times.
struct AnalyticRequest : FunctionRequest {
  std::vector<dense::AnalyticFunction> functions;
};

std::unique_ptr<Run> start_arnoldi(Task& task, AnalyticRequest request);

}  // namespace diaulos
