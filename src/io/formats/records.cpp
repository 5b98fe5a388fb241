#include "io/formats/records.hpp"

#include "graph/labels/label_order.hpp"
#include "io/text/escape.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {

void FirstWarnings::absorb(const FirstWarnings& part, std::int64_t lines_before) {
  for (const auto first : {&FirstWarnings::text_label, &FirstWarnings::legacy_label,
                           &FirstWarnings::extra_field, &FirstWarnings::comment}) {
    if (part.*first != never) this->*first = std::min(this->*first, part.*first + lines_before);
  }
}

Records::Records(const Request& request)
    : all_undirected(request.undirected),
      allow_negative(request.allow_negative),
      ignore_values(request.weights == Weights::unweighted),
      keeps_lines(request.is_list()),
      absent_weight(request.is_list() ? std::numeric_limits<double>::quiet_NaN() : 1),
      part(request.part) {}

void Records::add_labelled(std::string_view source, std::string_view target,
                           std::optional<double> weight, bool undirected) {
  // Spelling out changes all keys, so it must come before the source's key is taken.
  if (!spelled && !plain_integer(target)) spell_out();
  add({key_of(source), key_of(target)}, weight, undirected);
}

void Records::declare(std::int64_t key, std::string_view name) {
  nodes.push_back({key, Declaration::unnamed, line});
  if (name.empty()) return;
  std::string converted;
  nodes.back().name = static_cast<std::int64_t>(names.size());
  names.emplace_back(as_utf8(name, converted));
}

void Records::declare_labelled(std::string_view label, std::string_view name) {
  declare(key_of(label), name);
}

void Records::spell_out() {
  if (std::exchange(spelled, true)) return;
  const auto spell = [&](std::int64_t& key) { key = spellings.number(std::to_string(key)); };
  for (auto& edge : edges) {
    spell(edge.source);
    spell(edge.target);
  }
  for (auto& node : nodes) spell(node.key);
}

void Records::clear() {
  line = entries = 0;
  edges.clear();
  weights.clear();
  lines.clear();
  actions.clear();
  values.clear();
  nodes.clear();
  names.clear();
  spellings.release();
  first_warnings = {};
}

std::int64_t Records::key_of(std::string_view label) {
  const auto integer = plain_integer(label);
  if (integer && !spelled) return *integer;
  if (label.empty()) fail(line, "a node's label is empty; fill it in, or remove the edge");
  if (!spells_integer(label)) first_warnings.text_label = std::min(first_warnings.text_label, line);
  spell_out();
  std::string converted;
  return spellings.number(as_utf8(label, converted));
}

std::string_view Records::as_utf8(std::string_view label, std::string& converted) {
  const auto is_ascii = [](char c) { return static_cast<signed char>(c) > 0; };
  if (std::all_of(label.begin(), label.end(), is_ascii)) return label;
  if (label.find('\0') != std::string_view::npos) {
    fail(line, "a label holds a zero byte, so the file is damaged; download or copy it again");
  }
  if (is_utf8(label)) return label;
  first_warnings.legacy_label = std::min(first_warnings.legacy_label, line);
  converted = from_windows_1252(label);
  return converted;
}

void Records::fail_negative(double weight) const {
  fail(line,
       "this gives an edge the negative weight {}, for which scores have no meaning; ignore "
       "the values with --unweighted, or correct them",
       weight);
}

void Records::fail_cell(Edge place, double value) const {
  fail(line, "the entry in row {} and column {} is {}, {}", place.source + 1, place.target + 1,
       value,
       std::isfinite(value) ? "and scores have no meaning for a negative weight; correct it, or "
                              "make every nonzero entry an edge with --unweighted"
                            : "which is not a finite number; make it 0 if there is no edge");
}

void Records::fail_complex() const {
  fail(line,
       "the values are complex, and only real ones have a meaning here; save their real parts or "
       "their magnitudes");
}

void Records::fail_surplus() const {
  fail(line, "there are more entries than the header declares; correct its count, or remove them");
}

}  // namespace diaulos::io
