// Version 1 of the checkpoint format, which docs/formats.md describes.
#include <fmt/format.h>

#include <array>
#include <charconv>
#include <diaulos/core/hash.hpp>
#include <diaulos/io/checkpoint.hpp>
#include <diaulos/io/output_file.hpp>
#include <filesystem>

#include "io/blocks.hpp"
#include "io/escape.hpp"
#include "io/input.hpp"
#include "io/parse_error.hpp"
#include "io/text.hpp"

namespace diaulos {
namespace {

using io::fail;

constexpr std::string_view signature = "diaulos-checkpoint";
constexpr int format_version = 1;
constexpr std::string_view start_afresh = "delete it to start afresh, or name another checkpoint";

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
  return '"' + io::percent_encode(text) + '"';
}

/// Continues a checksum over a line and its end, however that is spelled.
std::uint64_t checksum(std::uint64_t sum, std::string_view line) {
  for (const unsigned char byte : line) sum = mix(sum ^ byte);
  return mix(sum ^ '\n');
}

std::string to_text(const CheckpointKey& key, const SearchState& state) {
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
  add(fmt::format("{} {}", signature, format_version));
  add(fmt::format("graph {:016x}", key.fingerprint));
  for (const auto& [name, value] : key.options) {
    add(fmt::format("option {} {}", as_word(name), as_word(value)));
  }
  const Report& report = state.report;
  add(fmt::format("stage {}", state.stage));
  add(fmt::format("report {} {} {} {}", name_of(stop_names, report.stop), report.error_estimate,
                  report.iterations, report.products));
  for (const auto& warning : report.warnings) add("warning " + as_word(warning));
  add_edits("edit", state.edits);
  add_edits("incumbent", state.incumbent);
  return text + fmt::format("end {:016x}\n", sum);
}

/// The words of one line, taken in order.
class Line {
 public:
  Line(std::string_view text, std::int64_t number) : words_(io::words(text)), number_(number) {}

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
    return io::percent_decode(quoted.substr(1, quoted.size() - 2));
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
  const auto terms = io::words(first_line);
  if (terms.size() != 2 || terms[0] != signature) {
    fail(1, "this is not a Diaulos checkpoint, and is left as it is; name another file");
  }
  if (terms[1] != std::to_string(format_version)) {
    fail(1,
         "the checkpoint has version {} of the format, and this Diaulos reads version {}; use "
         "the Diaulos that wrote it, or {}",
         io::shown(terms[1]), format_version, start_afresh);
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

std::pair<CheckpointKey, SearchState> from_text(std::string_view text) {
  const auto first_line = io::take_line(text);
  check_signature(first_line);
  std::pair<CheckpointKey, SearchState> saved;
  std::uint64_t sum = checksum(0, first_line);
  for (std::int64_t number = 2;; ++number) {
    const auto raw = io::take_line(text);
    Line line(raw, number);
    const auto keyword = line.word();
    if (keyword == "end") {
      if (line.number<std::uint64_t>(16) != sum) line.damaged();
      return saved;
    }
    read_line(keyword, line, saved.first, saved.second);
    sum = checksum(sum, raw);
  }
}

void check_key(const CheckpointKey& saved, const CheckpointKey& key) {
  if (saved.fingerprint != key.fingerprint) {
    fail(0, "the checkpoint is of another graph, with the fingerprint {:016x} and not {:016x}; {}",
         saved.fingerprint, key.fingerprint, start_afresh);
  }
  const auto setting = [](const CheckpointKey& of, const std::string& name) {
    const auto found = of.options.find(name);
    return found == of.options.end() ? "not set" : io::shown(found->second);
  };
  auto all = saved.options;
  all.insert(key.options.begin(), key.options.end());
  std::string differences;
  for (const auto& [name, value] : all) {
    const auto now = key.options.find(name);
    if (saved.options.count(name) != 0 && now != key.options.end() && now->second == value)
      continue;
    differences += fmt::format("{}{} was {} and is now {}", differences.empty() ? "" : ", ", name,
                               setting(saved, name), setting(key, name));
  }
  if (differences.empty()) return;
  fail(0, "the checkpoint was saved with other options: {}; repeat those, or {}", differences,
       start_afresh);
}

/// All the text, or just its start if that shows it to be some other file.
std::string read_text(const std::string& path) {
  constexpr std::size_t step = std::size_t{1} << 16U;
  std::error_code error;
  if (path == "-" || std::filesystem::is_other(path, error)) {
    fail(0, "a checkpoint must be a regular file; name one");
  }
  if (!std::filesystem::exists(path, error) && !error) return "";
  auto input = io::open_input(path, {});
  std::string text;
  do {
    const auto part = input.text.peek(step);
    text += part;
    input.text.skip(part.size());
  } while (io::starts_with(text, signature) && !input.text.peek(1).empty());
  return text;
}

}  // namespace

void save_checkpoint(const std::string& path, const Communicator& comm, const CheckpointKey& key,
                     const SearchState& state) {
  write_file(path, comm, comm.rank() == 0 ? to_text(key, state) : "");
}

std::optional<SearchState> load_checkpoint(const std::string& path, const Communicator& comm,
                                           const CheckpointKey& key) {
  std::string text;
  io::agree_on_file(comm, path, [&] {
    if (comm.rank() == 0) text = read_text(path);
  });
  comm.broadcast(text);
  if (text.empty()) return std::nullopt;
  std::pair<CheckpointKey, SearchState> saved;
  io::agree_on_file(comm, path, [&] {
    saved = from_text(text);
    check_key(saved.first, key);
  });
  return std::move(saved.second);
}

}  // namespace diaulos
