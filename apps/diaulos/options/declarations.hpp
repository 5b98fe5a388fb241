/// @file
/// Each function declares a group of options, and where their values go.
#pragma once

#include "arguments.hpp"
#include "options/options.hpp"

namespace diaulos::cli {

void declare_input(Options& options, InputArguments& to);
void declare_threads(Options& options, Arguments& to);
void declare_output_style(Options& options, Arguments& to);
/// Call it before declare_common().
void declare_relative_beta(Options& options, Arguments& to);
void declare_product_cap(Options& options, Arguments& to);
/// The options of every subcommand that reads a file.
void declare_common(Options& options, Arguments& to, const std::string& noun = "GRAPH");

void declare_svd(Options& options, Arguments& to);
void declare_apply(Options& options, Arguments& to);
void declare_wave(Options& options, Arguments& to);
void declare_diagonal(Options& options, Arguments& to);
void declare_trace(Options& options, Arguments& to);
void declare_modify(Options& options, Arguments& to);
void declare_compare(Options& options, Arguments& to);
void declare_sweep(Options& options, Arguments& to);
void declare_edges(Options& options, Arguments& to);
void declare_evaluate(Options& options, Arguments& to);

}  // namespace diaulos::cli
