#include "output/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace diaulos::cli {
namespace {

struct Character {
  char32_t code = 0;  ///< 0 for a byte that starts no valid character.
  std::size_t bytes = 1;
};

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return {lead, 1};
  const std::size_t bytes = 2 + (lead >= 0xe0) + (lead >= 0xf0);
  if (lead < 0xc0 || lead > 0xf4 || text.size() < bytes) return {};
  char32_t code = lead & (0x7fU >> bytes);
  for (const unsigned char next : text.substr(1, bytes - 1)) {
    if ((next & 0xc0U) != 0x80) return {};
    code = code << 6U | (next & 0x3fU);
  }
  constexpr std::array<char32_t, 5> first_code_of_length{0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xd800 && code <= 0xdfff;
  if (code < first_code_of_length[bytes] || surrogate || code > 0x10ffff) return {};
  return {code, bytes};
}

bool steers(char32_t code) {
  const bool control = code < 0x20 || (code >= 0x7f && code <= 0x9f);
  const bool direction = (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
  return control || direction;
}

/// The columns that the text takes on a terminal, which fmt reveals by how much it pads.
std::size_t screen_width(const std::string& text) {
  const std::size_t field = text.size() + 1;
  return field - (fmt::formatted_size("{:{}}", text, field) - text.size());
}

}  // namespace

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto [code, bytes] = first_character(text);
    if (steers(code)) {
      for (const unsigned char byte : text.substr(0, bytes)) {
        result += fmt::format("\\x{:02x}", byte);
      }
    } else {
      result += text.substr(0, bytes);
    }
    text.remove_prefix(bytes);
  }
  return result;
}

std::string grouped(std::int64_t count) {
  return fmt::to_string(fmt::group_digits(count));
}

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", grouped(count), noun, count == 1 ? "" : "s");
}

std::string name_of(Action action) {
  if (action == Action::rewire) return "rewire";
  return action == Action::add ? "add" : "remove";
}

std::string growth(const Scaled& before, const Scaled& after) {
  if (before == after) return "1x";
  const Scaled ratio = after / before;
  const double digits_shared_with_one = -std::log10(std::abs(ratio.value() - 1));
  return ratio.to_string(4 + static_cast<int>(std::clamp(digits_shared_with_one, 0.0, 6.0))) + "x";
}

void Table::add(Row row) {
  for (auto& cell : row) cell = printable(cell);
  rows_.push_back(std::move(row));
}

std::string Table::text() const {
  std::vector<std::size_t> widths(alignment_.size());
  for (const Row& row : rows_) {
    for (std::size_t c = 0; c < row.size(); ++c)
      widths[c] = std::max(widths[c], screen_width(row[c]));
  }
  std::string text;
  for (const Row& row : rows_) {
    std::string line;
    for (std::size_t c = 0; c < row.size(); ++c) {
      const std::string padding(widths[c] - screen_width(row[c]), ' ');
      line += (alignment_[c] == '<' ? row[c] + padding : padding + row[c]) + "  ";
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

Table totals_table(const Totals& before, const Totals& after) {
  Table table("<>>>");
  table.add({"", "before", "after", "growth"});
  const auto add = [&](const char* name, const Scaled& from, const Scaled& to) {
    table.add({name, from.to_string(8), to.to_string(8), growth(from, to)});
  };
  add("T_hC", before.hub, after.hub);
  add("T_aC", before.authority, after.authority);
  add("sum", before.sum(), after.sum());
  return table;
}

const char* name_of(Stop stop) {
  switch (stop) {
    case Stop::tolerance_met:
      return "tolerance met";
    case Stop::exact:
      return "exact";
    case Stop::iteration_limit:
      return "iteration limit";
    case Stop::precision_limit:
      return "precision limit";
    default:
      return "interrupted";
  }
}

}  // namespace diaulos::cli
