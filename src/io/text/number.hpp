#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace diaulos::io {

/// How a file spells real numbers.
struct NumberStyle {
  char decimal = '.';
  bool grouped = false;  ///< Whether the other mark, or a space, may separate thousands.
  bool needed = false;   ///< Whether the values cannot be done without, as a graph's weights can.
};

/// Any decimal integer that fits, with or without a sign or leading zeros.
std::optional<std::int64_t> to_integer(std::string_view text);

/// Any real number, with Fortran's 1D3 too. NaN and infinity are numbers here, and so is one beyond
/// the range of a double, which gives NaN.
std::optional<double> to_real(std::string_view text, NumberStyle style = {});

/// Whether the text is a number in any style.
bool is_number(std::string_view text);

/// A finite value; anything else is a ParseError at `line`.
double parse_value(std::string_view text, std::int64_t line, NumberStyle style = {});

/// A count of nodes or entries; anything else is a ParseError at `line`.
std::int64_t parse_size(std::string_view text, std::int64_t line);

/// A node's number from 1 to `count`, as an index from 0; anything else is a ParseError at `line`.
std::int64_t parse_index(std::string_view text, std::int64_t count, std::int64_t line);

}  // namespace diaulos::io
