#include "io/text/escape.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <array>
#include <charconv>
#include <cstdlib>
#include <diaulos/io/csv.hpp>
#include <memory>
#include <optional>

#include "graph/labels/label_order.hpp"
#include "io/text/text.hpp"

namespace diaulos {
namespace io {
namespace {

constexpr bool is_character(char32_t code) {
  return code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
}

void append_utf8(std::string& text, char32_t code) {
  constexpr std::array<unsigned, 4> lead{0x00, 0xC0, 0xE0, 0xF0};
  unsigned more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  text += static_cast<char>(lead[more] | (code >> (6 * more)));
  while (more-- > 0) text += static_cast<char>(0x80U | ((code >> (6 * more)) & 0x3FU));
}

/// Removes the first character from non-empty text, if it is valid UTF-8.
std::optional<char32_t> take_character(std::string_view& text) {
  constexpr std::array<char32_t, 4> smallest{0, 0x80, 0x800, 0x10000};
  const auto lead = static_cast<unsigned char>(text[0]);
  const unsigned more = (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
  if (is_continuation_byte(text[0]) || lead >= 0xF8 || more >= text.size()) return std::nullopt;
  char32_t code = more == 0 ? lead : lead & (0x3FU >> more);
  for (unsigned i = 1; i <= more; ++i) {
    if (!is_continuation_byte(text[i])) return std::nullopt;
    code = (code << 6U) | (static_cast<unsigned char>(text[i]) & 0x3FU);
  }
  if (code < smallest[more] || !is_character(code)) return std::nullopt;
  text.remove_prefix(more + 1);
  return code;
}

std::optional<char32_t> character_code(std::string_view digits, int base) {
  std::uint32_t code = 0;
  const auto* const end = digits.data() + digits.size();
  const auto result = std::from_chars(digits.data(), end, code, base);
  if (result.ec != std::errc{} || result.ptr != end || !is_character(code)) return std::nullopt;
  return code;
}

/// The character of an entity, given what stands between & and ;.
std::optional<char32_t> entity_character(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, char32_t>, 5> named{
      {{"amp", '&'}, {"quot", '"'}, {"apos", '\''}, {"lt", '<'}, {"gt", '>'}}};
  for (const auto& [known, code] : named) {
    if (name == known) return code;
  }
  if (starts_with(name, "#x")) return character_code(name.substr(2), 16);
  return starts_with(name, "#") ? character_code(name.substr(1), 10) : std::nullopt;
}

/// Whether a spreadsheet would run the text as a formula. Leading apostrophes are skipped, so that
/// a label such as '=x gets one more and reads back as it was.
bool needs_formula_guard(std::string_view text) {
  const auto first = text.find_first_not_of("' ");
  return first != std::string_view::npos && contains("=+-@\t\r\n", text.substr(first, 1)) &&
         !spells_integer(text);
}

}  // namespace

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    if (!take_character(text)) return false;
  }
  return true;
}

std::string from_windows_1252(std::string_view text) {
  // Bytes 0x80 to 0x9F; all the others are their own code points.
  constexpr std::u32string_view differing = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  std::string converted;
  for (const unsigned char byte : text) {
    append_utf8(converted, byte >= 0x80 && byte < 0xA0 ? differing[byte - 0x80] : byte);
  }
  return converted;
}

std::string from_code_page_437(std::string_view text) {
  // Bytes 0x80 to 0xA8 hold the accented letters; most of the others draw boxes.
  constexpr std::u32string_view letters = U"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿";
  constexpr unsigned char sharp_s = 0xE1;
  std::string converted;
  for (const unsigned char byte : text) {
    const bool is_listed = byte >= 0x80 && byte - 0x80U < letters.size();
    append_utf8(converted, is_listed ? letters[byte - 0x80] : byte == sharp_s ? U'ß' : byte);
  }
  return converted;
}

std::string without_case_and_spaces(std::string_view text) {
  constexpr std::u32string_view spaces =
      U" \t\r\n\u00A0\u2002\u2003\u2007\u2009\u200B\u202F\u2060\u3000\uFEFF";
  std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> decomposed(nullptr, std::free);
  if (std::any_of(text.begin(), text.end(), is_continuation_byte)) {
    utf8proc_uint8_t* bytes = nullptr;
    const auto length =
        utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                     static_cast<utf8proc_ssize_t>(text.size()), &bytes, UTF8PROC_DECOMPOSE);
    decomposed.reset(bytes);
    if (length >= 0)
      text = {reinterpret_cast<const char*>(bytes), static_cast<std::size_t>(length)};
  }
  std::string folded;
  while (!text.empty()) {
    const auto code = take_character(text);
    if (!code) return folded.append(text);
    if (spaces.find(*code) == spaces.npos)
      append_utf8(folded, utf8proc_tolower(static_cast<utf8proc_int32_t>(*code)));
  }
  return folded;
}

std::string percent_encode(std::string_view text) {
  std::string encoded;
  for (const char c : text) {
    const bool reserved = is_control(c) || c == ' ' || c == '"' || c == '#' || c == '%';
    encoded += reserved ? fmt::format("%{:02X}", static_cast<int>(c)) : std::string(1, c);
  }
  return encoded;
}

std::string percent_decode(std::string_view text) {
  std::string decoded;
  while (!text.empty()) {
    const auto code =
        text[0] == '%' && text.size() > 2 ? character_code(text.substr(1, 2), 16) : std::nullopt;
    decoded += code ? static_cast<char>(*code) : text[0];
    text.remove_prefix(code ? 3 : 1);
  }
  return decoded;
}

std::string entity_encode(std::string_view text, bool ascii_only) {
  std::string encoded;
  while (!text.empty()) {
    const char first = text[0];
    const auto code = take_character(text);
    if (!code) {
      encoded += first;
      text.remove_prefix(1);
    } else if (is_control(first) || contains("&\"<>\\", {&first, 1}) ||
               (ascii_only && *code > 0x7F)) {
      encoded += fmt::format("&#{};", static_cast<std::uint32_t>(*code));
    } else {
      append_utf8(encoded, *code);
    }
  }
  return encoded;
}

std::string entity_decode(std::string_view text) {
  if (!contains(text, "&")) return std::string(text);
  constexpr std::size_t longest_entity = sizeof "&#x000000000010FFFF;";
  std::string decoded;
  while (!text.empty()) {
    const auto end = text[0] == '&' ? text.substr(0, longest_entity).find(';') : text.npos;
    if (const auto code =
            end == text.npos ? std::nullopt : entity_character(text.substr(1, end - 1))) {
      append_utf8(decoded, *code);
      text.remove_prefix(end + 1);
    } else {
      decoded += text[0];
      text.remove_prefix(1);
    }
  }
  return decoded;
}

std::string_view without_formula_guard(std::string_view field) {
  return starts_with(field, "'") && needs_formula_guard(field.substr(1)) ? field.substr(1) : field;
}

}  // namespace io

std::string csv_field(std::string_view text) {
  const bool guarded = io::needs_formula_guard(text);
  const bool quoted = text.find_first_of(",;|\t\"\r\n") != std::string_view::npos ||
                      text.find_first_of("#%") == 0 || io::trim(text) != text;
  std::string field(quoted ? "\"" : "");
  if (guarded) field += '\'';
  for (const char c : text) field.append(c == '"' ? 2 : 1, c);
  if (quoted) field += '"';
  return field;
}

}  // namespace diaulos
