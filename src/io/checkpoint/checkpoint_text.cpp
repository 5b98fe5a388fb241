#include "io/checkpoint/checkpoint_text.hpp"

#include <array>
#include <charconv>
#include <diaulos/core/hash.hpp>

#include "io/text/escape.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

/// Version 2 adds the line "rankings". A state that needs no such line is written as version 1.
constexpr int format_version = 2;

constexpr std::array<std::pair<Stop, std::string_view>, 5> stop_names{
    {{Stop::tolerance_met, "tolerance_met"},
     {Stop::exact, "exact"},
     {Stop::iteration_limit, "iteration_limit"},
     {Stop::precision_limit, "precision_limit"},
     {Stop::interrupted, "interrupted"}}};
constexpr std::array<std::pair<Action, std::string_view>, 3> action_names{
    {{Action::add, "add"}, {Action::remove, "remove"}, {Action::rewire, "rewire"}}};

template <class Names, class Value>
std::string_view name_of(const Names& names, Value value) {
  const auto matches = [&](const auto& entry) { return entry.first == value; };
  return std::find_if(names.begin(), names.end(), matches)->second;
}

/// Any text as one word that is not empty.
std::string as_word(std::string_view text) {
  return '"' + percent_encode(text) + '"';
}

/// Continues a checksum over a line and its end, however that is spelled.
std::uint64_t checksum(std::uint64_t sum, std::string_view line) {
  for (const unsigned char byte : line) sum = mix(sum ^ byte);
  return mix(sum ^ '\n');
}

/// The words of one line, taken in order.
class Line {
 public:
  Line(std::string_view text, std::int64_t number) : words_(words(text)), number_(number) {}

  [[noreturn]] void damaged() const {
    fail(number_, "the checkpoint is damaged; {}", start_afresh);
  }

  std::string_view word() {
    if (next_ == words_.size()) damaged();
    return words_[next_++];
  }

  std::string text() {
    const auto quoted = word();
    if (quoted.size() < 2) damaged();
    return percent_decode(quoted.substr(1, quoted.size() - 2));
  }

  template <class Number, class... Base>
  Number number(Base... base) {
    const auto digits = word();
    Number value{};
    const auto result =
        std::from_chars(digits.data(), digits.data() + digits.size(), value, base...);
    if (result.ec != std::errc{} || result.ptr != digits.data() + digits.size()) damaged();
    return value;
  }

  template <class Names>
  auto named(const Names& names) {
    const auto given = word();
    for (const auto& [value, name] : names) {
      if (name == given) return value;
    }
    damaged();
  }

  Edit edit() {
    constexpr std::int64_t largest_exponent = std::int64_t{1} << 62;
    Edit edit;
    edit.step = number<std::int64_t>();
    edit.action = named(action_names);
    edit.edge = {number<NodeId>(), number<NodeId>()};
    edit.weight = number<double>();
    const auto mantissa = number<double>();
    const auto exponent = number<std::int64_t>();
    if (exponent < -largest_exponent || exponent > largest_exponent) damaged();
    edit.score = {mantissa, exponent};
    return edit;
  }

 private:
  std::vector<std::string_view> words_;
  std::size_t next_ = 0;
  std::int64_t number_;
};

void check_signature(std::string_view first_line) {
  const auto terms = words(first_line);
  if (terms.size() != 2 || terms[0] != checkpoint_signature) {
    fail(1, "this is not a Diaulos checkpoint, and is left as it is; name another file");
  }
  if (terms[1] != "1" && terms[1] != "2") {
    fail(
        1,
        "the checkpoint has version {} of the format, and this Diaulos reads up to version {}; use "
        "the Diaulos that wrote it, or {}",
        shown(terms[1]), format_version, start_afresh);
  }
}

void read_line(std::string_view keyword, Line& line, CheckpointKey& key, SearchState& state) {
  if (keyword == "graph") {
    key.fingerprint = line.number<std::uint64_t>(16);
  } else if (keyword == "option") {
    const auto name = line.text();
    key.options[name] = line.text();
  } else if (keyword == "stage") {
    state.stage = line.number<std::int64_t>();
  } else if (keyword == "rankings") {
    state.rankings = line.number<std::int64_t>();
    state.rankings_at_gain = line.number<std::int64_t>();
  } else if (keyword == "report") {
    state.report.stop = line.named(stop_names);
    state.report.error_estimate = line.number<double>();
    state.report.iterations = line.number<std::int64_t>();
    state.report.products = line.number<std::int64_t>();
  } else if (keyword == "warning") {
    state.report.warnings.push_back(line.text());
  } else if (keyword == "edit" || keyword == "incumbent") {
    (keyword == "edit" ? state.edits : state.incumbent).push_back(line.edit());
  } else {
    line.damaged();
  }
}

}  // namespace

std::string to_text(const Checkpoint& checkpoint) {
  const auto& [key, state] = checkpoint;
  std::string text;
  std::uint64_t sum = 0;
  const auto add = [&](const std::string& line) {
    sum = checksum(sum, line);
    text.append(line) += '\n';
  };
  const auto add_edits = [&](std::string_view keyword, const std::vector<Edit>& edits) {
    for (const Edit& edit : edits) {
      add(fmt::format("{} {} {} {} {} {} {} {}", keyword, edit.step,
                      name_of(action_names, edit.action), edit.edge.source, edit.edge.target,
                      edit.weight, edit.score.mantissa(), edit.score.exponent()));
    }
  };
  add(fmt::format("{} {}", checkpoint_signature, state.rankings == 0 ? 1 : format_version));
  add(fmt::format("graph {:016x}", key.fingerprint));
  for (const auto& [name, value] : key.options) {
    add(fmt::format("option {} {}", as_word(name), as_word(value)));
  }
  const Report& report = state.report;
  add(fmt::format("stage {}", state.stage));
  if (state.rankings != 0)
    add(fmt::format("rankings {} {}", state.rankings, state.rankings_at_gain));
  add(fmt::format("report {} {} {} {}", name_of(stop_names, report.stop), report.error_estimate,
                  report.iterations, report.products));
  for (const auto& warning : report.warnings) add("warning " + as_word(warning));
  add_edits("edit", state.edits);
  add_edits("incumbent", state.incumbent);
  return text + fmt::format("end {:016x}\n", sum);
}

Checkpoint parse_checkpoint(std::string_view text) {
  const auto first_line = take_line(text);
  check_signature(first_line);
  Checkpoint saved;
  std::uint64_t sum = checksum(0, first_line);
  for (std::int64_t number = 2;; ++number) {
    const auto raw = take_line(text);
    Line line(raw, number);
    const auto keyword = line.word();
    if (keyword == "end") {
      if (line.number<std::uint64_t>(16) != sum) line.damaged();
      return saved;
    }
    read_line(keyword, line, saved.key, saved.state);
    sum = checksum(sum, raw);
  }
}

}  // namespace diaulos::io
