/// @file
/// What a parser makes of a part of a file. Nothing here knows of other ranks.
#pragma once

#include <cmath>
#include <cstdint>
#include <diaulos/core/report.hpp>
#include <diaulos/graph/edit.hpp>
#include <diaulos/io/format.hpp>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/load/interner.hpp"

namespace diaulos::io {

/// What the file is read for, beside how it is to be understood.
struct Request : FormatOptions {
  enum class Purpose { graph, vector, edge_list, edit_list, value_list, node_list };

  Purpose purpose = Purpose::graph;
  bool undirected = false;
  bool allow_negative = true;
  bool needs_square = false;  ///< Whether rows and columns must be the same nodes.
  double memory = std::numeric_limits<double>::infinity();  ///< What one rank may use, in bytes.
  bool two_mode = false;    ///< Whether sources and targets are different nodes.
  std::int64_t length = 0;  ///< Of the vectors that are wanted.
  ProgressCallback progress{};

  /// Whether each row is wanted by itself, with its line.
  bool is_list() const {
    return purpose == Purpose::edge_list || purpose == Purpose::edit_list ||
           purpose == Purpose::value_list;
  }
};

/// A node that the file lists apart from its edges.
struct Declaration {
  static constexpr std::int64_t unnamed = -1;

  std::int64_t key = 0;
  std::int64_t name = unnamed;  ///< A place in Records::names.
  std::int64_t line = 0;
};

/// For each kind of warning, the first line that calls for it.
struct FirstWarnings {
  static constexpr std::int64_t never = std::numeric_limits<std::int64_t>::max();

  std::int64_t text_label = never;
  std::int64_t legacy_label = never;  ///< A label that is not UTF-8.
  std::int64_t extra_field = never;
  std::int64_t comment = never;  ///< One among the rows that could be taken for an edge.

  /// Merges in the warnings of a part of the file whose lines count from `lines_before`.
  void absorb(const FirstWarnings& part, std::int64_t lines_before = 0);
};

/// Edges and nodes, known by keys. A key is an index from 0, in a format that numbers its nodes, or
/// an integer label. From the first label that is no integer, all keys are places in `spellings`.
struct Records {
  explicit Records(const Request& request);

  /// Counts an entry of the file, and adds its edge: in both directions if it is `undirected`.
  void add(Edge keys, std::optional<double> weight, bool undirected = false) {
    count_entry();
    push(keys, weight);
    if (!undirected && !all_undirected) return;
    has_undirected = true;
    if (keys.source != keys.target) push(keys.reversed(), weight);
  }
  void add_labelled(std::string_view source, std::string_view target, std::optional<double> weight,
                    bool undirected = false);
  /// Adds A(row, column) of a format that stores a matrix. A zero is no edge, and a one needs no
  /// weight, so a 0/1 matrix is unweighted.
  void add_cell(Edge place, double value) {
    if (value == 0) return;
    if (!std::isfinite(value) || (value < 0 && !allow_negative && !ignore_values)) {
      fail_cell(place, value);
    }
    add(place, value == 1 || ignore_values ? std::nullopt : std::optional(value));
  }
  /// The requested part of a complex value.
  double part_of(double real, double imaginary) {
    if (imaginary != 0) {
      if (part == Part::whole) fail_complex();
      has_imaginary = true;
    }
    return part == Part::imaginary ? imaginary : real;
  }
  /// Adds an edge without counting an entry, such as the reverse of an undirected one.
  void push(Edge keys, std::optional<double> weight) {
    if (weight) {
      check_sign(*weight);
      if (weights.size() < edges.size()) weights.resize(edges.size(), absent_weight);
      weights.push_back(*weight);
    }
    // Copied as a whole, two keys that were just stored one by one would stall the processor.
    Edge& edge = edges.emplace_back();
    edge.source = keys.source;
    edge.target = keys.target;
    if (keeps_lines) lines.push_back(line);
  }
  void count_entry() {
    if (++entries > most_entries) fail_surplus();
  }
  void check_sign(double weight) const {
    if (weight < 0 && !allow_negative) fail_negative(weight);
  }

  /// Lists a node. An empty name is none.
  void declare(std::int64_t key, std::string_view name = {});
  void declare_labelled(std::string_view label, std::string_view name = {});

  /// The label, or else its conversion from windows-1252, which is kept in `converted`.
  std::string_view as_utf8(std::string_view label, std::string& converted);

  /// Turns integer keys into spellings.
  void spell_out();
  /// Whether a parser that works through a file should hand these over before it goes on.
  bool full() const { return edges.size() + nodes.size() >= batch_size; }
  /// Makes room for the next part. The settings, `spelled` and the flags `has_…` stay.
  void clear();

  static constexpr std::size_t batch_size = std::size_t{1} << 16U;

  bool all_undirected;
  bool allow_negative;
  bool ignore_values;
  bool keeps_lines;
  double absent_weight;  ///< Of an edge that has none, where others do.
  Part part;
  std::int64_t most_entries = std::numeric_limits<std::int64_t>::max();

  std::int64_t line = 0;  ///< Of what is being added; the parser keeps it.
  std::int64_t entries = 0;
  std::vector<Edge> edges;
  std::vector<double> weights;      ///< Up to the last edge that has one.
  std::vector<std::int64_t> lines;  ///< Of each edge, if `keeps_lines`.
  std::vector<Action> actions;      ///< Of each edge, in a list of edits that names them.
  std::vector<double> values;       ///< Of an array, whose places depend on the parts before.
  std::vector<Declaration> nodes;
  std::vector<std::string> names;
  bool spelled = false;
  bool has_undirected = false;
  bool has_imaginary = false;
  Interner<std::string> spellings;
  FirstWarnings first_warnings;

 private:
  std::int64_t key_of(std::string_view label);
  [[noreturn]] void fail_negative(double weight) const;
  [[noreturn]] void fail_cell(Edge place, double value) const;
  [[noreturn]] void fail_complex() const;
  [[noreturn]] void fail_surplus() const;
};

}  // namespace diaulos::io
