#include "io/formats/table/rows.hpp"

#include <cmath>

#include "io/formats/parser.hpp"
#include "io/formats/table/meaning.hpp"
#include "io/formats/table/plain_rows.hpp"
#include "io/text/escape.hpp"
#include "io/text/fields.hpp"
#include "io/text/limits.hpp"
#include "io/text/parse_error.hpp"

namespace diaulos::io {
namespace {

/// Parses any row.
class RowParser {
 public:
  RowParser(const Header& header, Records& records)
      : header_(header), columns_(header.fields), records_(records), row_(header.dialect) {}

  void take(std::string_view& text) {
    const auto kind = row_.take(text);
    ++records_.line;
    if (row_.raw().size() > longest_line) fail_line_too_long(line());
    if (kind == RowSplitter::Kind::unclosed && header_.dialect.tuples) {
      fail(line(),
           "expected a flat tuple such as (1, 2), but found {}; correct it, or save the edges as "
           "CSV",
           shown(row_.raw()));
    }
    if (kind == RowSplitter::Kind::unclosed || kind == RowSplitter::Kind::stray_quote) {
      fail(line(), "a quote is not closed; close it, and write a quote within a field as two");
    }
    if (kind == RowSplitter::Kind::comment) read_comment();
    if (kind == RowSplitter::Kind::fields && header_.array) read_values();
    if (kind == RowSplitter::Kind::fields && !header_.array && !repeats_header()) read_edge();
    records_.line += row_.lines() - 1;
  }

 private:
  std::int64_t line() const { return records_.line; }
  int width() const { return static_cast<int>(row_.fields().size()); }
  std::string_view field(int column) const {
    return column != no_column && column < width() ? row_.fields()[column] : std::string_view();
  }

  bool repeats_header() const {
    return header_.header_row_hash != 0 && hash_of(row_.raw()) == header_.header_row_hash;
  }

  void read_comment() {
    if (header_.indexed) return;
    const auto comment = trim(row_.raw()).substr(1);
    if (starts_with(comment, node_comment)) {
      records_.declare_labelled(percent_decode(comment.substr(node_comment.size())));
    } else if (is_tag_like(row_.raw())) {
      records_.first_warnings.comment = std::min(records_.first_warnings.comment, line());
    }
  }

  /// A complex value takes this column and the next.
  double value_at(int column) const {
    const double real = parse_value(field(column), line(), header_.numbers);
    if (!header_.complex) return real;
    if (column + 1 >= width()) fail(line(), "the complex value lacks its imaginary part; add it");
    return records_.part_of(real, parse_value(field(column + 1), line(), header_.numbers));
  }

  void read_values() {
    const int parts = header_.complex ? 2 : 1;
    for (int column = 0; column < width(); column += parts) {
      const double value = value_at(column);
      if (!header_.ignore_values) {
        records_.check_sign(header_.symmetry == Symmetry::skew ? -std::abs(value) : value);
      }
      records_.count_entry();
      records_.values.push_back(value);
    }
  }

  void read_edge() {
    check_width();
    const auto source = field(columns_.source);
    const auto target = field(columns_.target);
    if (header_.indexed) {
      const Edge edge{parse_index(source, header_.rows, line()),
                      parse_index(target, header_.columns, line())};
      add_indexed(header_, edge, weight(), records_);
    } else if (header_.bipartite) {
      add_labelled("L" + std::string(source), "R" + std::string(target));
    } else if (header_.percent_encoded) {
      add_labelled(percent_decode(source), percent_decode(target));
    } else if (header_.dialect.delimiter != ' ') {
      add_labelled(without_formula_guard(source), without_formula_guard(target));
    } else {
      add_labelled(source, target);
    }
  }

  void add_labelled(std::string_view source, std::string_view target) {
    records_.add_labelled(source, target, weight(), is_undirected());
    if (columns_.action != no_column)
      records_.actions.resize(records_.edges.size(), parse_action(field(columns_.action), line()));
  }

  void check_width() {
    const int needed = 1 + std::max({columns_.source, columns_.target,
                                     header_.indexed ? columns_.weight : no_column});
    if (width() < needed) {
      fail(line(),
           "expected {} fields, but found {} in {}; complete the line, or get the file "
           "again if it is cut short",
           needed, width(), shown(row_.raw()));
    }
    if (!row_.dictionary().empty() && width() > 2 && columns_.width == width() &&
        !is_number(field(2))) {
      fail_spaced_labels();
    }
    for (int column = columns_.width; column < width(); ++column) {
      const auto extra = field(column);
      if (extra.empty()) continue;
      if (!row_.dictionary().empty() && !is_number(extra)) fail_spaced_labels();
      // A word after text labels is more likely the rest of a label than a value.
      if (columns_.strict || (!is_number(extra) && !to_integer(field(columns_.target)))) {
        fail(line(), "expected {} fields, but found {} in {}; {}", columns_.width, width(),
             shown(row_.raw()),
             header_.indexed
                 ? "remove the others, or if the values are to be complex, say so in the banner"
                 : "quote a field that holds the delimiter, or name the true one with --delimiter");
      }
      records_.first_warnings.extra_field = std::min(records_.first_warnings.extra_field, line());
    }
  }

  [[noreturn]] void fail_spaced_labels() const {
    fail(line(),
         "{} has {} words before its attributes, so its labels hold spaces and cannot be "
         "told apart; write the file again with tabs between the fields, or as GraphML",
         shown(row_.raw()), width());
  }

  std::optional<double> weight() const {
    const auto dictionary = row_.dictionary();
    if (!dictionary.empty() && dictionary.back() != '}') {
      fail(line(), "the attributes {} lack their closing brace; complete the line",
           shown(dictionary));
    }
    if (header_.complex) {
      const double value = value_at(columns_.weight);
      return header_.ignore_values ? std::nullopt : std::optional(value);
    }
    if (header_.ignore_values) return std::nullopt;
    if (!dictionary.empty() && columns_.weight == no_column) {
      const auto text = weight_attribute(dictionary);
      return text.empty() ? std::nullopt : std::optional(parse_value(text, line()));
    }
    const auto text = field(columns_.weight);
    if (columns_.weight == no_column || (text.empty() && !header_.weighted)) return std::nullopt;
    return parse_value(text, line(), header_.numbers);
  }

  bool is_undirected() const {
    return header_.symmetry == Symmetry::symmetric ||
           (columns_.type != no_column && means_undirected(field(columns_.type)));
  }

  const Header& header_;
  const Columns& columns_;
  Records& records_;
  RowSplitter row_;
};

}  // namespace

void parse_rows(std::string_view text, const Header& header, Records& records) {
  PlainRows plain(header);
  const bool may_be_plain = plain.suits();
  RowParser parser(header, records);
  while (!text.empty()) {
    if (may_be_plain && !records.spelled) plain.take(text, records);
    if (!text.empty()) parser.take(text);
  }
}

void place_array_values(const Header& header, std::int64_t values_before, Records& records) {
  if (records.values.empty()) return;
  // A symmetric array lists each column from the diagonal down, and a skew one from below it.
  const auto first_row = [&](NodeId column) -> NodeId {
    if (header.symmetry == Symmetry::general) return 0;
    return header.symmetry == Symmetry::skew ? column + 1 : column;
  };
  Edge place{first_row(0) + values_before, 0};
  const auto entries = std::exchange(records.entries, 0);
  for (const double value : records.values) {
    while (place.source >= header.rows) {
      ++place.target;
      place.source += first_row(place.target) - header.rows;
    }
    if (value != 0) {
      add_indexed(header, place, header.ignore_values ? std::nullopt : std::optional(value),
                  records);
    }
    ++place.source;
  }
  records.entries = entries;
}

std::string_view peek_rows(Stream& text, std::size_t count, const Dialect& dialect) {
  RowSplitter row(dialect);
  for (;; count *= 2) {
    const bool is_last = text.peek(count).size() < count;
    const auto lines = text.peek_lines(count);
    if (is_last || !dialect.multiline || !contains(lines, "\"")) return lines;
    std::size_t length = 0;
    for (auto rest = lines; !rest.empty() && row.take(rest) != RowSplitter::Kind::unclosed;) {
      length = lines.size() - rest.size();
    }
    if (length > 0) return lines.substr(0, length);
    if (count > longest_line) fail_line_too_long(text.line());
  }
}

}  // namespace diaulos::io
