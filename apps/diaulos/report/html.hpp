/// @file
/// What the pages share. They have no scripts, and their policy forbids them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "output/text.hpp"

namespace diaulos::cli {

/// From the doctype to the end of the style sheet.
extern const std::string_view page_head;

/// The text as it must stand in HTML or SVG, to be shown as it is.
std::string escaped(std::string_view text);
/// At most that many characters, of which the last is "…" if some are left out.
std::string shortened(std::string_view text, std::size_t characters);

/// The first row is the header. `alignment` is as for a Table. `bars`, if there are any, has a
/// number for each further row, which is drawn after it.
std::string html_table(const std::vector<Table::Row>& rows, std::string_view alignment,
                       const std::vector<double>& bars = {});

}  // namespace diaulos::cli
