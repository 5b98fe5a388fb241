/// @file
/// The graph part of Diaulos: reading, scoring, editing and writing digraphs. docs/library.md is
/// the guide.
///
/// Most programs need only the headers of the first group. Those marked as advanced serve programs
/// that place data on ranks, or write files, as the command does.
#pragma once

#include <diaulos/centrality/scores.hpp>
#include <diaulos/centrality/subgraph.hpp>
#include <diaulos/centrality/totals.hpp>
#include <diaulos/core/communicator.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/core/report.hpp>
#include <diaulos/core/scaled.hpp>
#include <diaulos/core/threads.hpp>
#include <diaulos/core/version.hpp>
#include <diaulos/edit/criterion.hpp>
#include <diaulos/edit/evaluate.hpp>
#include <diaulos/edit/explain.hpp>
#include <diaulos/edit/modify.hpp>
#include <diaulos/edit/nodes.hpp>
#include <diaulos/edit/objective.hpp>
#include <diaulos/edit/sweep.hpp>
#include <diaulos/edit/write.hpp>
#include <diaulos/graph/edge.hpp>
#include <diaulos/graph/edit.hpp>
#include <diaulos/graph/from_tpetra.hpp>
#include <diaulos/graph/generate.hpp>
#include <diaulos/graph/graph.hpp>
#include <diaulos/graph/labels.hpp>
#include <diaulos/graph/sparse_matrix.hpp>
#include <diaulos/graph/structure.hpp>
#include <diaulos/io/edits.hpp>
#include <diaulos/io/format.hpp>
#include <diaulos/io/read.hpp>
#include <diaulos/io/table.hpp>
#include <diaulos/io/vectors.hpp>
#include <diaulos/io/write.hpp>

// Advanced: the owners of nodes and edges, checkpoints, and files that appear whole or not at all.
#include <diaulos/graph/layout.hpp>
#include <diaulos/io/checkpoint.hpp>
#include <diaulos/io/csv.hpp>
#include <diaulos/io/output_file.hpp>
