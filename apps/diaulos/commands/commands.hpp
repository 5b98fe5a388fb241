/// @file
/// The subcommands. Each runs on every rank.
#pragma once

#include "arguments.hpp"

namespace diaulos::cli {

Status run_info(Session& session);
Status run_score(Session& session);
Status run_svd(Session& session);
Status run_apply(Session& session);
Status run_wave(Session& session);
Status run_diagonal(Session& session);
Status run_trace(Session& session);
Status run_modify(Session& session);
Status run_compare(Session& session);
Status run_sweep(Session& session);
Status run_edges(Session& session);
Status run_evaluate(Session& session);
Status run_generate(Session& session);

}  // namespace diaulos::cli
