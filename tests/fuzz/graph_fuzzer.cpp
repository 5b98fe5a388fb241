// Feeds the graph parsers. The input is a letter that chooses the format (@ for "auto", A for
// "mtx", and so on), a byte that chooses the options, and then the file.
//
// Beyond not crashing, a parser must give finite weights and places within the size that it
// declares. Rows must give the same edges however they are cut into blocks; as short blocks never
// take the fast path, that also checks it against the general one.
#include <array>
#include <cstdio>
#include <cstdlib>

#include "io/formats/binary/petsc.hpp"
#include "io/formats/header_checks.hpp"
#include "io/formats/parser.hpp"
#include "io/formats/table/node_rows.hpp"
#include "io/formats/table/rows.hpp"
#include "io/source/signature.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace {

using namespace diaulos;
using namespace diaulos::io;

constexpr std::int64_t longest_text = 1 << 14;  // A few compressed bytes can stand for gigabytes.
constexpr std::size_t format_count = static_cast<std::size_t>(Format::petsc) + 1;

/// The formats that FUZZ_FORMATS lists, or else all, and how often each was tried.
class Campaign {
 public:
  Campaign() {
    const char* list = std::getenv("FUZZ_FORMATS");
    wanted_.fill(list == nullptr);
    for (const auto name : words(list != nullptr ? list : "")) {
      wanted_.at(static_cast<std::size_t>(parse_format(name))) = true;
    }
  }
  Campaign(const Campaign&) = delete;
  Campaign& operator=(const Campaign&) = delete;
  ~Campaign() {
    for (std::size_t k = 0; k < format_count; ++k) {
      if (runs_[k] > 0)
        std::fprintf(stderr, "%s: %zu runs\n", to_string(static_cast<Format>(k)).data(), runs_[k]);
    }
  }

  bool admits(std::size_t format) {
    const bool wanted = format < format_count && wanted_[format];
    if (wanted) ++runs_[format];
    return wanted;
  }

 private:
  std::array<bool, format_count> wanted_{};
  std::array<std::size_t, format_count> runs_{};
};

Request request_from(Format format, unsigned choice) {
  Request request;
  request.format = format;
  request.memory = 1 << 26;
  if ((choice & 3U) == 1) request.header = (choice & 4U) != 0;
  if ((choice & 3U) == 2) request.comments = false;
  if ((choice & 3U) == 3) {
    request.label_attribute = "name";
    request.weight_attribute = "flow";
  }
  request.needs_square = (choice & 4U) == 0;
  if ((choice & 8U) != 0) request.weights = Weights::weighted;
  request.allow_negative = (choice & 16U) != 0;
  if ((choice & 32U) == 0) request.columns = {"2", "1", "4"};
  if ((choice & 64U) != 0) request.purpose = Request::Purpose::edit_list;
  if ((choice & 128U) != 0)
    request.purpose = (choice & 64U) != 0 ? Request::Purpose::node_list : Request::Purpose::vector;
  if ((choice & 24U) == 24) request.part = Part::imaginary;
  request.length = 3;
  return request;
}

void require(bool holds) {
  if (!holds) std::abort();
}

void check_entries(const Parser& parser, const Records& records) {
  const Header& header = parser.header;
  require(records.weights.size() <= records.edges.size());
  for (const double weight : records.weights) require(std::isfinite(weight) || records.keeps_lines);
  const auto suits = [](const std::vector<std::string>& labels, std::int64_t count) {
    return labels.empty() || static_cast<std::int64_t>(labels.size()) == count;
  };
  require(suits(parser.axis_labels.rows, header.rows) &&
          suits(parser.axis_labels.columns, header.columns));
  if (!header.indexed) return;
  for (const auto& [source, target] : records.edges) {
    require(source >= 0 && source < header.rows && target >= 0 && target < header.columns);
  }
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

std::string rows_outcome(std::string text, const Parser& parser, const Request& request,
                         std::size_t block_bytes) {
  const Header& header = parser.header;
  Stream stream(std::move(text));
  Records records(request);
  if (header.claim == Claim::exact) records.most_entries = header.entries;
  try {
    while (!stream.peek(1).empty()) {
      const auto rows = peek_rows(stream, block_bytes, header.dialect);
      const std::vector<char> exact(rows.begin(), rows.end());  // So that an overrun is seen.
      parse_rows({exact.data(), exact.size()}, header, records);
      stream.skip(rows.size());
    }
    place_array_values(header, 0, records);
  } catch (const ParseError& error) {
    return error.message("file");
  }
  check_entries(parser, records);
  return describe(records);
}

void read_petsc(Input& input, const Header& header, Records& records) {
  const InputFile file(input.on_disk());
  PetscEntries entries(file, header);
  if (entries.count(0, header.rows) != header.entries) return;
  entries.are_all_ones(0, header.entries);
  entries.read(header.entries / 2, header.entries, records);
}

/// Every text of one character is taken for a node's label.
void read_node_rows(Stream& text, const Request& request) {
  NodeRows rows(text, request);
  std::vector<bool> are_labels;
  for (const auto& label : rows.possible_labels()) are_labels.push_back(label.size() == 1);
  rows.interpret(are_labels);
  for (auto batch = rows.read(); !batch.lines.empty(); batch = rows.read()) {
    require(batch.values.size() == batch.lines.size() * rows.value_names().size());
    require(batch.labels.size() == (rows.has_labels() ? batch.lines.size() : 0));
    for (const double value : batch.values) require(std::isfinite(value));
  }
}

void read(const std::string& file, const Request& request) {
  // A zstd header may ask for a window of 2 GiB, which is beyond the limit set on allocations.
  if (Stream start(file); find_wrapping(start) == Wrapping::zstd) return;
  auto input = unwrap([&] { return Stream(file); }, true, request);
  if (input.text.peek(longest_text).size() == longest_text) return;
  const bool is_list = request.purpose == Request::Purpose::node_list;
  if (input.binary == Format::automatic &&
      (is_list || (request.purpose == Request::Purpose::vector &&
                   !holds_matrix_market(input.text, request)))) {
    return read_node_rows(input.text, request);
  }
  const auto parser = make_parser(input, input.member, request);
  Records records(request);
  while (parser->read(records)) records.clear();
  check_size(parser->header, request.memory);
  if (parser->header.format == Format::petsc) read_petsc(input, parser->header, records);
  check_entries(*parser, records);
  if (!parser->header.has_rows) return;
  const std::string rows(input.text.peek(longest_text));
  const auto whole = rows_outcome(rows, *parser, request, longest_text);
  const auto cut = rows_outcome(rows, *parser, request, 7);
  if (whole != cut) fmt::print(stderr, "In one block: {}\nIn short blocks: {}\n", whole, cut);
  require(whole == cut);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  static Campaign campaign;
  if (size < 2 || !campaign.admits(bytes[0] % 32U)) return 0;
  try {
    read({bytes + 2, bytes + size}, request_from(static_cast<Format>(bytes[0] % 32U), bytes[1]));
  } catch (const ParseError&) {
    return 0;  // A refusal is a sound outcome.
  }
  return 0;
}
