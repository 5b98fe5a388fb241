#include "io/text/fields.hpp"

#include "io/formats/parser.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

bool is_comment_mark(char c) {
  return c == '#' || c == '%';
}

/// Whether the text starts with a comment that cannot be a label such as a hashtag.
bool is_plain_comment(std::string_view text) {
  return is_comment_mark(text[0]) &&
         (text.size() == 1 || is_blank(text[1]) || is_line_end(text[1]) ||
          is_comment_mark(text[1]) || starts_with(text.substr(1), node_comment));
}

std::string_view rest_of_line(std::string_view& text) {
  auto after = text;
  const auto line = take_line(after);
  text.remove_prefix(line.size());
  return line;
}

/// The place of the quote that closes the one at the start, passing over those that are doubled or,
/// with `backslashes`, escaped.
std::size_t closing_quote(std::string_view text, bool multiline, bool backslashes) {
  const char quote = text[0];
  for (std::size_t at = 1; at < text.size() && (multiline || !is_line_end(text[at])); ++at) {
    if (backslashes && text[at] == '\\' && at + 1 < text.size() && !is_line_end(text[at + 1])) {
      ++at;
    } else if (text[at] == quote && (++at == text.size() || text[at] != quote)) {
      return at - 1;
    }
  }
  return std::string_view::npos;
}

/// What stood between two such quotes.
std::string without_escapes(std::string_view field, char quote, bool backslashes) {
  std::string plain;
  for (std::size_t at = 0; at < field.size(); ++at) {
    const bool escapes = backslashes && field[at] == '\\' && at + 1 < field.size() &&
                         (field[at + 1] == quote || field[at + 1] == '\\');
    if (escapes || (field[at] == quote && at + 1 < field.size())) ++at;
    plain += field[at];
  }
  return plain;
}

}  // namespace

RowSplitter::Kind RowSplitter::take(std::string_view& text) {
  fields_.clear();
  unescaped_.clear();
  dictionary_ = {};
  lines_ = 1;
  const auto start = text;
  const auto kind = split(text);
  rest_of_line(text);
  raw_ = start.substr(0, start.size() - text.size());
  take_line(text);
  const auto is_empty = [](std::string_view field) { return field.empty(); };
  const bool blank = kind == Kind::fields && std::all_of(fields_.begin(), fields_.end(), is_empty);
  return blank ? Kind::blank : kind;
}

RowSplitter::Kind RowSplitter::split(std::string_view& text) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";  // Left by joining files.
  constexpr char dos_end_of_file = '\x1A';
  if (starts_with(text, byte_order_mark)) text.remove_prefix(byte_order_mark.size());
  skip_padding(text);
  if (text.empty() || text[0] == dos_end_of_file) return Kind::blank;
  if (dialect_.comments ? is_comment_mark(text[0]) : is_plain_comment(text)) return Kind::comment;

  if (dialect_.tuples) return split_tuple(rest_of_line(text));
  const bool by_blanks = dialect_.delimiter == ' ';
  const bool starts_quoted = text[0] == '"';
  while (true) {
    const char first = text.empty() ? '\n' : text[0];
    if (by_blanks && (is_line_end(first) || (first == '#' && fields_.size() >= 2))) break;
    if (first == '{' && dialect_.dictionary && fields_.size() >= 2) {
      dictionary_ = trim(rest_of_line(text));
      break;
    }
    if (first != '"') {
      take_plain(text);
    } else if (const auto kind = take_quoted(text); kind != Kind::fields) {
      return kind;
    }
    if (text.empty() || is_line_end(text[0])) break;
    text.remove_prefix(1);
    skip_padding(text);
  }
  if (by_blanks && fields_.size() == 1 && !starts_quoted) split_at_no_break_spaces();
  return Kind::fields;
}

RowSplitter::Kind RowSplitter::split_tuple(std::string_view line) {
  line = trim(line);
  if (line.empty()) return Kind::blank;
  if (line.size() < 2 || line.front() != '(' || line.back() != ')') return Kind::unclosed;
  for (line = trim(line.substr(1, line.size() - 2)); !line.empty(); line = trim(line.substr(1))) {
    if (line[0] == '{' && fields_.size() >= 2) {
      dictionary_ = line;
      break;
    }
    if (starts_with(line, "u'") || starts_with(line, "u\"")) line.remove_prefix(1);
    if (line[0] == '\'' || line[0] == '"') {
      const auto close = closing_quote(line, false, true);
      if (close == std::string_view::npos) return Kind::unclosed;
      fields_.push_back(
          unescaped_.emplace_back(without_escapes(line.substr(1, close - 1), line[0], true)));
      line = trim(line.substr(close + 1));
    } else {
      const auto field = line.substr(0, line.find(','));
      const auto opens = [&](char open, char close) {
        return std::count(field.begin(), field.end(), open) >
               std::count(field.begin(), field.end(), close);
      };
      if (opens('(', ')') || opens('[', ']')) return Kind::unclosed;
      fields_.push_back(trim(field));
      line.remove_prefix(field.size());
    }
    if (line.empty()) break;
    if (line[0] != ',') return Kind::unclosed;
  }
  return Kind::fields;
}

/// A line that was copied from a web page may have no other blanks.
void RowSplitter::split_at_no_break_spaces() {
  auto rest = fields_.back();
  fields_.clear();
  for (rest = trim(rest); !rest.empty(); rest = trim(rest.substr(fields_.back().size()))) {
    fields_.push_back(rest.substr(0, rest.find(no_break_space)));
  }
}

RowSplitter::Kind RowSplitter::take_quoted(std::string_view& text) {
  const auto after = [&](std::size_t close) {
    auto rest = text.substr(close + 1);
    if (dialect_.delimiter != ' ') skip_padding(rest);
    return rest;
  };
  const auto ends_well = [&](std::size_t close) {
    return close != std::string_view::npos && (after(close).empty() || ends_field(after(close)[0]));
  };
  bool backslashes = dialect_.backslashes;
  auto close = closing_quote(text, dialect_.multiline, backslashes);
  if (close == std::string_view::npos) return Kind::unclosed;
  if (text[close - 1] == '\\' && !ends_well(close) && ends_well(closing_quote(text, false, true))) {
    backslashes = true;
    close = closing_quote(text, false, true);
  }
  auto field = text.substr(1, close - 1);
  const auto rest = after(close);
  const auto line_ends = dialect_.multiline ? count_line_ends(field) : 0;
  if (!ends_well(close)) {
    if (line_ends > 0) return Kind::stray_quote;
    take_plain(text);  // The quotes are part of the label, as in "Duke" Ellington.
    return Kind::fields;
  }
  if (contains(field, "\"") || (backslashes && contains(field, "\\"))) {
    field = unescaped_.emplace_back(without_escapes(field, '"', backslashes));
  }
  fields_.push_back(field);
  lines_ += line_ends;
  text = rest;
  return Kind::fields;
}

void RowSplitter::take_plain(std::string_view& text) {
  std::size_t length = 0;
  while (length < text.size() && !ends_field(text[length])) ++length;
  const auto field = text.substr(0, length);
  fields_.push_back(dialect_.delimiter == ' ' ? field : trim(field));
  text.remove_prefix(length);
}

void RowSplitter::skip_padding(std::string_view& text) const {
  while (!text.empty() && (text[0] == ' ' || (text[0] == '\t' && dialect_.delimiter != '\t'))) {
    text.remove_prefix(1);
  }
}

bool RowSplitter::ends_field(char c) const {
  return c == dialect_.delimiter || is_line_end(c) || (c == '\t' && dialect_.delimiter == ' ');
}

bool is_tag_like(std::string_view line) {
  line = trim(line);
  return !line.empty() && is_comment_mark(line[0]) && !is_plain_comment(line) &&
         (is_letter(line[1]) || line[1] == '_' || static_cast<signed char>(line[1]) < 0);
}

std::string_view weight_attribute(std::string_view dictionary) {
  int depth = 0;
  std::string_view in_other_case;
  for (std::size_t at = 0; at < dictionary.size(); ++at) {
    const char c = dictionary[at];
    if (c == '{' || c == '[' || c == '(') ++depth;
    if (c == '}' || c == ']' || c == ')') --depth;
    if (c != '\'' && c != '"') continue;
    const auto begin = ++at;
    while (at < dictionary.size() && dictionary[at] != c) at += dictionary[at] == '\\' ? 2 : 1;
    if (at >= dictionary.size()) break;
    const auto rest = trim(dictionary.substr(at + 1));
    if (depth != 1 || !starts_with(rest, ":")) continue;
    const auto key = dictionary.substr(begin, at - begin);
    if (lower_case(key) != "weight") continue;

    auto value = trim(rest.substr(1, rest.find_first_of(",}") - 1));
    const bool numpy = starts_with(value, "np.") && ends_with(value, ")") && contains(value, "(");
    if (numpy) value.remove_prefix(value.find('('));
    const bool wrapped = numpy || starts_with(value, "'") || starts_with(value, "\"");
    if (wrapped && value.size() > 2) value = value.substr(1, value.size() - 2);
    if (key == "weight") return value;
    in_other_case = value;
  }
  return in_other_case;
}

}  // namespace diaulos::io
