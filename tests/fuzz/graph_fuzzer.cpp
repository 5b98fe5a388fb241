// Feeds the graph parsers. The input is a character that chooses the options, and then the file.
// Beyond not crashing, rows must give the same edges however they are cut into blocks; as short
// blocks never take the fast path, that also checks it against the general one.
#include <cstdlib>

#include "io/claims.hpp"
#include "io/input.hpp"
#include "io/parse_error.hpp"
#include "io/parser.hpp"
#include "io/rows.hpp"

namespace {

using namespace diaulos;
using namespace diaulos::io;

constexpr std::int64_t longest_text = 1 << 20;  // A few compressed bytes can stand for gigabytes.

Request request_from(unsigned choice) {
  Request request;
  request.format = static_cast<Format>(choice % 8);
  if ((choice & 8U) != 0) request.weights = Weights::weighted;
  if ((choice & 64U) != 0) request.purpose = Request::Purpose::edit_list;
  if ((choice & 128U) != 0) request.purpose = Request::Purpose::vector;
  if ((choice & 32U) == 0) request.columns = {"2", "1", "4"};
  request.allow_negative = (choice & 16U) != 0;
  return request;
}

std::string describe(const Records& records) {
  const auto label = [&](std::int64_t key) {
    return records.spelled ? records.spellings.labels().at(key) : std::to_string(key);
  };
  std::string text = fmt::format("{} lines", records.line);
  for (const auto& [source, target] : records.edges) text += label(source) + '\0' + label(target);
  for (const double weight : records.weights) text += fmt::format(" {}", weight);
  return text;
}

std::string outcome(const std::string& file, const Request& request, std::size_t block_bytes) {
  try {
    auto input = unwrap([&] { return Stream(file); }, true, request);
    if (input.text.peek(longest_text).size() == longest_text) return "too long";
    const auto parser = make_parser(input.text, input.member, request);
    Records records(request);
    while (parser->read(records)) records.clear();
    const Header& header = parser->header;
    check_size(header, longest_text);
    if (header.claim == Claim::exact) records.most_entries = header.entries;
    while (header.has_rows && !input.text.peek(1).empty()) {
      const auto rows = peek_rows(input.text, block_bytes, header.dialect);
      const std::vector<char> exact(rows.begin(), rows.end());  // So that an overrun is seen.
      parse_rows({exact.data(), exact.size()}, header, records);
      input.text.skip(rows.size());
    }
    place_array_values(header, 0, records);
    return describe(records);
  } catch (const ParseError& error) {
    return error.message("file");
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  if (size == 0) return 0;
  const Request request = request_from(bytes[0]);
  const std::string file(bytes + 1, bytes + size);
  if (outcome(file, request, longest_text) != outcome(file, request, 7)) std::abort();
  return 0;
}
