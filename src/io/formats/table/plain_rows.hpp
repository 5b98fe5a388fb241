#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "io/formats/header.hpp"
#include "io/formats/records.hpp"
#include "io/text/digits.hpp"

namespace diaulos::io {

inline void add_indexed(const Header& header, Edge edge, std::optional<double> weight,
                        Records& records) {
  if (header.symmetry != Symmetry::skew && !header.negates_mirror) {
    records.add(edge, weight, header.symmetry == Symmetry::symmetric);
    return;
  }
  records.count_entry();
  records.push(edge, weight);
  if (edge.source == edge.target) return;
  records.push(edge.reversed(), weight ? std::optional(-*weight) : std::nullopt);
}

/// The fast path, for rows of two plain integers and perhaps a plain number. It reports no errors:
/// whatever is unusual about a row leaves that row to the full parser.
class PlainRows {
 public:
  explicit PlainRows(const Header& header)
      : header_(header),
        delimiter_(header.dialect.delimiter),
        other_blank_(delimiter_ == ' ' ? '\t' : delimiter_),
        has_value_(header.fields.weight != no_column),
        unused_fields_(header.fields.width - (has_value_ ? 3 : 2)) {}

  bool suits() const {
    const Columns& fields = header_.fields;
    return !header_.array && !header_.bipartite && !header_.complex && !header_.dialect.tuples &&
           fields.source == 0 && fields.target == 1 &&
           (!has_value_ || (fields.weight == 2 && header_.numbers.decimal == '.')) &&
           fields.type == no_column && fields.action == no_column;
  }

  /// Removes the plain rows from the start of `text`, and adds them to `records`.
  void take(std::string_view& text, Records& records) {
    const char* next = text.data();
    const char* const end = next + text.size();
    const bool bare = !has_value_ && header_.symmetry == Symmetry::general &&
                      !records.all_undirected && !records.keeps_lines;
    for (Edge edge;;) {
      if (bare) next = take_short(next, end, records);
      if (end - next <= 2 * digits_lookahead) break;
      const char* at = next;
      double value = 0;
      if (!take_key(at, header_.rows, edge.source) || !take_delimiter(at, end) ||
          !take_key(at, header_.columns, edge.target) ||
          (has_value_ && !take_value(at, end, value)) || !take_rest(at, end)) {
        break;
      }
      ++records.line;
      const bool weighs = has_value_ && !header_.ignore_values;
      add_indexed(header_, edge, weighs ? std::optional(value) : std::nullopt, records);
      next = at;
    }
    text.remove_prefix(next - text.data());
  }

 private:
  bool is_delimiter(char c) const { return c == delimiter_ || c == other_blank_; }

  /// The commonest rows of all: two short keys that make one edge, and nothing else.
  const char* take_short(const char* next, const char* end, Records& records) {
    for (auto count = run_.size(); count == run_.size();) {
      const auto room = std::clamp<std::int64_t>(records.most_entries - records.entries, 0, run);
      count = take_run(next, end, room);
      records.edges.insert(records.edges.end(), run_.data(), run_.data() + count);
      records.line += static_cast<std::int64_t>(count);
      records.entries += static_cast<std::int64_t>(count);
    }
    return next;
  }

  /// Reads up to `room` rows of two short keys into run_, and returns how many.
  std::size_t take_run(const char*& text, const char* end, std::size_t room) {
    const bool indexed = header_.indexed;
    const std::int64_t base = indexed ? 1 : 0;
    const std::uint64_t rows = indexed ? header_.rows : ~std::uint64_t{0};
    const std::uint64_t columns = indexed ? header_.columns : ~std::uint64_t{0};
    const char* next = text;
    std::size_t count = 0;
    for (; count < room && end - next > digits_lookahead; ++count) {
      const auto [gap, line_end, source, target] = short_pair(next);
      if (line_end == 0 || next[line_end] != '\n' || !is_delimiter(next[gap]) ||
          static_cast<std::uint64_t>(source - base) >= rows ||
          static_cast<std::uint64_t>(target - base) >= columns ||
          (!indexed &&
           ((*next == '0' && gap > 1) || (next[gap + 1] == '0' && line_end > gap + 2)))) {
        break;
      }
      run_[count].source = source - base;
      run_[count].target = target - base;
      next += line_end + 1;
    }
    text = next;
    return count;
  }

  bool take_key(const char*& at, std::int64_t count, std::int64_t& key) const {
    const bool leading_zero = *at == '0';
    const int digits = take_digits(at, key);
    if (header_.indexed) return --key >= 0 && key < count;
    return digits > 0 && (!leading_zero || digits == 1);
  }

  /// Moves past a delimiter and any spaces, unless too few bytes remain for take_digits().
  bool take_delimiter(const char*& at, const char* end) const {
    if (!is_delimiter(*at)) return false;
    for (++at; *at == ' '; ++at) {
      if (end - at <= digits_lookahead) return false;
    }
    return true;
  }

  bool take_value(const char*& at, const char* end, double& value) const {
    if (!is_delimiter(*at)) return false;
    for (++at; at < end && *at == ' ';) ++at;
    const auto result = std::from_chars(at, end, value);
    at = result.ptr;
    return result.ec == std::errc{} && std::isfinite(value) && at < end;
  }

  /// Moves past the unused fields and the line end.
  bool take_rest(const char*& at, const char* end) const {
    if (*at != '\n') {
      if (!is_delimiter(*at) && *at != '\r') return false;
      for (int fields = 0; !is_line_end(*at); ++at) {
        if (at + 1 == end || *at == '"' || *at == '{') return false;
        const bool starts_field = is_delimiter(*at) && !is_line_end(at[1]);
        if (starts_field && ++fields > unused_fields_) return false;
      }
      if (*at == '\r' && at + 1 < end && at[1] == '\n') ++at;
    }
    ++at;
    return true;
  }

  static constexpr std::int64_t run = 256;  // Edges gathered before they are appended at once.

  const Header& header_;
  char delimiter_;
  char other_blank_;
  bool has_value_;
  int unused_fields_;
  std::array<Edge, run> run_;
};

}  // namespace diaulos::io
