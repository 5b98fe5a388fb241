#include "io/formats/header_checks.hpp"

#include <algorithm>

#include "io/text/parse_error.hpp"

namespace diaulos::io {

void check_size(const Header& header, double memory) {
  // The least that any use needs: first the entries as they are sorted into rows, with the tables
  // that number the nodes, and later a few node vectors.
  constexpr double bytes_per_entry = 12;
  constexpr double table_bytes_per_index = 16;
  constexpr double bytes_per_index = 48;
  constexpr double gibibyte = 1 << 30;
  if (!header.indexed) return;
  const auto indices = static_cast<double>(header.rows + header.columns);
  const double needed = std::max(
      bytes_per_entry * static_cast<double>(header.entries) + table_bytes_per_index * indices,
      bytes_per_index * indices);
  if (needed <= memory) return;
  fail(header.size_line,
       "the declared size needs about {:.3g} GiB of memory, and the ranks have "
       "{:.3g} GiB; correct the size, or run on more machines",
       needed / gibibyte, memory / gibibyte);
}

void check_count(const Header& header, std::int64_t entries, std::int64_t lines,
                 std::vector<std::string>& warnings) {
  if (header.claim == Claim::suspect && entries == header.entries + 1) {
    fail(header.size_line,
         "cannot tell whether this is an edge or a size line, as just {} rows "
         "follow; use --header{} for a size line, and --no-header for an edge",
         header.entries, header.may_be_matrix_market ? " or --format mtx" : "");
  }
  if (header.claim == Claim::none || header.claim == Claim::suspect) return;
  if (entries >= header.entries) return;
  if (header.claim == Claim::advisory) {
    warnings.push_back(
        fmt::format("line {} declares {} edges, but there are {}; the file may be "
                    "cut short",
                    header.size_line, header.entries, entries));
    return;
  }
  fail(lines,
       "the file ends after {} of the {} entries that line {} declares; get the whole file, "
       "or correct that count",
       entries, header.entries, header.size_line);
}

}  // namespace diaulos::io
