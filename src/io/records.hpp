/// @file
/// What a parser makes of a part of a file. Nothing here knows of other ranks.
#pragma once

#include <cstdint>
#include <diaulos/graph/edit.hpp>
#include <diaulos/io/format.hpp>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/interner.hpp"

namespace diaulos::io {

/// What the file is read for, beside how it is to be understood.
struct Request : FormatOptions {
  enum class Purpose { graph, vector, edge_list, edit_list };

  Purpose purpose = Purpose::graph;
  bool undirected = false;
  bool allow_negative = true;
};

/// A node that the file lists apart from its edges.
struct Declaration {
  static constexpr std::int64_t unnamed = -1;

  std::int64_t key = 0;
  std::int64_t name = unnamed;  ///< A place in Records::names.
  std::int64_t line = 0;
};

/// What the user will be told of. Each is the first line where it happened.
struct Sightings {
  static constexpr std::int64_t never = std::numeric_limits<std::int64_t>::max();

  std::int64_t text_label = never;
  std::int64_t legacy_label = never;  ///< A label that is not UTF-8.
  std::int64_t extra_field = never;
  std::int64_t comment = never;  ///< One among the rows that could be taken for an edge.

  /// Adds those of a part that has `lines_before` it.
  void absorb(const Sightings& part, std::int64_t lines_before = 0);
};

/// Edges and nodes, known by keys. A key is an index from 0, in a format that numbers its nodes, or
/// an integer label. From the first label that is no integer, all keys are places in `spellings`.
struct Records {
  explicit Records(const Request& request);

  /// Counts an entry of the file, and adds its edge: in both directions if it is `undirected`.
  void add(Edge keys, std::optional<double> weight, bool undirected = false) {
    count_entry();
    push(keys, weight);
    if ((undirected || all_undirected) && keys.source != keys.target) push(keys.reversed(), weight);
  }
  void add_labelled(std::string_view source, std::string_view target, std::optional<double> weight,
                    bool undirected = false);
  /// Adds an edge that is no entry of its own.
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

  /// Turns integer keys into spellings.
  void spell_out();
  /// Whether a parser that works through a file should hand these over before it goes on.
  bool full() const { return edges.size() + nodes.size() >= batch_size; }
  /// Makes room for the next part. The settings and `spelled` stay.
  void clear();

  static constexpr std::size_t batch_size = std::size_t{1} << 16U;

  bool all_undirected;
  bool allow_negative;
  bool keeps_lines;
  double absent_weight;  ///< Of an edge that has none, where others do.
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
  Interner<std::string> spellings;
  Sightings sightings;

 private:
  std::int64_t key_of(std::string_view label);
  std::string_view as_utf8(std::string_view label, std::string& converted);
  [[noreturn]] void fail_negative(double weight) const;
  [[noreturn]] void fail_surplus() const;
};

}  // namespace diaulos::io
