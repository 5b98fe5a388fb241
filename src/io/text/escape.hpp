/// @file
/// The ways in which a label is spelled in a file, and back.
#pragma once

#include <string>
#include <string_view>

namespace diaulos::io {

constexpr bool is_control(char c) {
  return static_cast<unsigned char>(c) < 0x20 || c == 0x7F;
}
constexpr bool is_continuation_byte(char c) {
  return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U;
}

bool is_utf8(std::string_view text);
std::string from_windows_1252(std::string_view text);
/// The code page of a zip member's name, unless the archive says that it is UTF-8.
std::string from_code_page_437(std::string_view text);
/// UTF-8 text in lower case, with its accents decomposed and without its spaces, visible or not.
std::string without_case_and_spaces(std::string_view text);

/// One word, with %XX for blanks, control characters, quotes, # and %.
std::string percent_encode(std::string_view text);
std::string percent_decode(std::string_view text);

/// With entities such as &#34; for the characters that XML, GML and Pajek reserve. GML also wants
/// them for all that is not ASCII.
std::string entity_encode(std::string_view text, bool ascii_only = false);
std::string entity_decode(std::string_view text);

/// Takes off the apostrophe that csv_field puts before a formula.
std::string_view without_formula_guard(std::string_view field);

}  // namespace diaulos::io
