#include "io/load/row_rounds.hpp"

#include "core/tasks.hpp"
#include "io/formats/table/rows.hpp"
#include "io/text/parse_error.hpp"

namespace diaulos::io {

bool RowRounds::next() {
  const std::size_t count = blocks_.next_round();
  if (count == 0) return false;
  if (parts.size() < count) parts.resize(count, Records(request_));
  for (Records& records : parts) records.clear();

  std::vector<std::string_view> texts(count);
  std::vector<std::optional<ParseError>> errors(count);
  std::vector<Position> lengths(count);
  const auto parse = [&](std::size_t k) {
    // Moved out of the list, where it would share cache lines with those of other threads.
    Records records = std::move(parts[k]);
    try {
      parse_rows(texts[k], header_, records);
    } catch (const ParseError& found) {
      errors[k] = found;
    }
    lengths[k] = {records.line, records.entries};
    parts[k] = std::move(records);
  };
  agree_on_file(comm_, path_, [&] {
    parallel::for_tasks("diaulos::io::parse", count, [&](std::size_t k) {
      texts[k] = blocks_.block(k);
      parse(k);
    });
  });

  std::vector<Position> starts;
  const auto all = comm_.gather_all(lengths);
  for (std::size_t lane = 0; lane < all.size(); read += all[lane++]) {
    if (static_cast<int>(lane / count) == comm_.rank()) starts.push_back(read);
  }
  agree_on_file(comm_, path_, [&] {
    for (std::size_t k = 0; k < count; ++k) {
      Records& records = parts[k];
      const Position before = starts[k];
      if (header_.claim == Claim::exact && before.entries + records.entries > header_.entries) {
        records.clear();  // Parse again, to find the line of the first entry too many.
        records.most_entries = header_.entries - before.entries;
        parse(k);
      }
      if (errors[k]) throw ParseError(before.lines + errors[k]->line(), errors[k]->what());
      place_array_values(header_, before.entries, records);
      for (auto& line : records.lines) line += before.lines;
      first_warnings.absorb(records.first_warnings, before.lines);
    }
  });
  return true;
}

}  // namespace diaulos::io
