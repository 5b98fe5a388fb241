/// @file
/// Reads a subcommand's input as its options say, and records in the session what was read.
#pragma once

#include <diaulos/io/read.hpp>

#include "session.hpp"

namespace diaulos::cli {

enum class NegativeWeights { refused, allowed };

Graph load_graph(Session& session, NegativeWeights negative = NegativeWeights::refused);
LabelledMatrix load_matrix(Session& session);

}  // namespace diaulos::cli
