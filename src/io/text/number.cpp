#include "io/text/number.hpp"

#include <charconv>
#include <cmath>
#include <limits>
#include <string>

#include "graph/labels/label_order.hpp"
#include "io/text/limits.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

std::string_view without_plus(std::string_view text) {
  return starts_with(text, "+") && !starts_with(text, "+-") ? text.substr(1) : text;
}

std::optional<double> plain_real(std::string_view text) {
  double value = 0;
  const auto* const end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value);
  if (result.ptr != end || result.ec == std::errc::invalid_argument) return std::nullopt;
  return result.ec == std::errc{} ? value : std::numeric_limits<double>::quiet_NaN();
}

/// The length of the thousands separator with which `text` starts, if it does.
std::size_t separator_length(std::string_view text, char decimal) {
  for (const std::string_view mark :
       {decimal == '.' ? "," : ".", " ", "'", "\xC2\xA0", "\xE2\x80\xAF"}) {
    if (!starts_with(text, mark)) continue;
    const auto rest = text.substr(mark.size());
    if (std::find_if_not(rest.begin(), rest.end(), is_digit) - rest.begin() == 3)
      return mark.size();
  }
  return 0;
}

/// The number as C spells it; empty if its marks are not of this style.
std::string respelled(std::string_view text, NumberStyle style) {
  constexpr std::string_view minus_sign = "\xE2\x88\x92";
  std::string plain(starts_with(text, minus_sign) ? "-" : "");
  if (!plain.empty()) text.remove_prefix(minus_sign.size());
  const auto sign = text.find_first_not_of('-');
  bool may_group = style.grouped && sign != text.npos && text[sign] != '0';
  for (std::size_t run = 0; !text.empty();) {
    const char c = text[0];
    const auto skipped =
        may_group && run >= 1 && run <= 3 ? separator_length(text, style.decimal) : 0;
    text.remove_prefix(std::max<std::size_t>(skipped, 1));
    run = is_digit(c) ? run + 1 : 0;
    if (skipped > 0) continue;
    if (c == '.' && style.decimal != '.') return "";
    if (c == style.decimal) may_group = false;
    plain += c == style.decimal ? '.' : (c == 'D' || c == 'd' ? 'e' : c);
  }
  return plain;
}

bool looks_complex(std::string_view text) {
  if (ends_with(text, ")")) text.remove_suffix(1);
  return text.size() > 1 && (text.back() == 'i' || text.back() == 'j') &&
         is_digit(text[text.size() - 2]);
}

}  // namespace

std::optional<std::int64_t> to_integer(std::string_view text) {
  text = without_plus(text);
  std::int64_t value = 0;
  const auto* const end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value);
  return result.ec == std::errc{} && result.ptr == end ? std::optional(value) : std::nullopt;
}

std::optional<double> to_real(std::string_view text, NumberStyle style) {
  text = without_plus(text);
  if (style.decimal == '.') {
    if (const auto value = plain_real(text)) return value;
  }
  return plain_real(respelled(text, style));
}

bool is_number(std::string_view text) {
  return text.find_first_of("0123456789") != std::string_view::npos &&
         (to_real(text, {'.', true}) || to_real(text, {',', true}));
}

double parse_value(std::string_view text, std::int64_t line, NumberStyle style) {
  const auto value = to_real(text, style);
  if (value && std::isfinite(*value)) return *value;
  const std::string_view remedy =
      style.needed ? "correct it" : "correct it, or ignore the values with --unweighted";
  if (text.empty()) fail(line, "the value is missing; {}", remedy);
  if (value) {
    fail(line, "the value {} is not a finite number within the range of a double; {}", shown(text),
         remedy);
  }
  if (is_number(text)) {
    fail(line, "cannot tell the decimal mark in {}; name it with --decimal . or --decimal ,",
         shown(text));
  }
  if (looks_complex(text)) fail(line, "the value {} is complex; {}", shown(text), remedy);
  fail(line, "the value {} is not a number; {}", shown(text), remedy);
}

std::int64_t parse_size(std::string_view text, std::int64_t line) {
  const auto size = to_integer(text);
  if (size && *size >= 0 && *size <= largest_size) return *size;
  if (spells_integer(text) && text[0] != '-') {
    fail(line, "the size {} is more than memory can hold; correct it", shown(text));
  }
  fail(line, "expected a size, which is a whole number, but found {}; correct it", shown(text));
}

std::int64_t parse_index(std::string_view text, std::int64_t count, std::int64_t line) {
  const auto number = to_integer(text);
  if (number && *number >= 1 && *number <= count) return *number - 1;
  if (!number && !spells_integer(text)) {
    fail(line, "expected an index from 1 to {}, but found {}; correct it", count, shown(text));
  }
  fail(line, "the index {} is out of the range 1 to {}; {}", shown(text), count,
       number == 0 ? "this format counts from 1, so add 1 to every index"
                   : "correct it, or the size in the header");
}

}  // namespace diaulos::io
