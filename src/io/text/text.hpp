/// @file
/// Small operations on text. A line ends in LF, CRLF or a bare CR.
#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace diaulos::io {

inline constexpr std::string_view no_break_space = "\xC2\xA0";

constexpr bool is_blank(char c) {
  return c == ' ' || c == '\t';
}
constexpr bool is_line_end(char c) {
  return c == '\n' || c == '\r';
}
constexpr bool is_digit(char c) {
  return c >= '0' && c <= '9';
}
constexpr bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

inline bool starts_with(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}
inline bool ends_with(std::string_view text, std::string_view end) {
  return text.size() >= end.size() && text.substr(text.size() - end.size()) == end;
}
inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}
inline bool is_one_of(std::string_view text, std::initializer_list<std::string_view> choices) {
  return std::find(choices.begin(), choices.end(), text) != choices.end();
}

/// Without the blanks and no-break spaces at either end.
std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
/// The runs of text between blanks.
std::vector<std::string_view> words(std::string_view text);
/// The same, into a vector whose memory is used again.
void split_words(std::string_view text, std::vector<std::string_view>& found);

/// Removes the first line from `text`, and returns it without its line end.
std::string_view take_line(std::string_view& text);
std::int64_t count_line_ends(std::string_view text);
/// The length of `text` up to its last line end. A final CR does not count, as its LF may follow.
std::size_t whole_lines(std::string_view text);

/// A user's text for a message: in quotes, shortened, and with nothing that a terminal would obey.
std::string shown(std::string_view text);
/// The first few, each as shown, with commas between them.
std::string listed(const std::vector<std::string>& names);
/// Such as "1 loop" or "3 loops".
std::string counted(std::int64_t count, std::string_view noun);

/// What follows the last slash.
std::string_view base_name(std::string_view path);
/// What follows the last dot of the base name, in lower case.
std::string extension(std::string_view path);
/// The path without a final .gz, .bz2, .xz, .zst or .zip.
std::string_view without_compression(std::string_view path);

}  // namespace diaulos::io
