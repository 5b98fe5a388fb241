// GML: nested lists of keys and values, of which graph [ node [ … ] edge [ … ] ] are read.
#include "io/formats/attributes.hpp"
#include "io/formats/parser.hpp"
#include "io/text/escape.hpp"
#include "io/text/limits.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

struct Token {
  enum class Kind { word, string, open, close, end };

  Kind kind;
  std::string text;
  std::int64_t line;
};

bool is_space(char c) {
  return is_blank(c) || is_line_end(c) || c == '\x1A';
}

/// Moves past the bytes before the first for which `stops` holds, and returns them.
template <class Stops>
std::string_view take_until(Stream& text, Stops stops) {
  for (std::size_t count = 64;; count *= 2) {
    const auto window = text.peek(count);
    const std::size_t length = std::find_if(window.begin(), window.end(), stops) - window.begin();
    if (length > longest_line) fail_line_too_long(text.line());
    if (length == count) continue;
    text.skip(length);
    return window.substr(0, length);
  }
}

Token next_token(Stream& text) {
  while (true) {
    take_until(text, [](char c) { return !is_space(c); });
    if (text.peek(1) != "#") break;
    take_until(text, is_line_end);
  }
  const auto line = text.line();
  const auto next = text.peek(1);
  if (next.empty()) return {Token::Kind::end, "", line};
  const char first = next[0];
  if (first != '[' && first != ']' && first != '"') {
    const auto ends_word = [](char c) { return is_space(c) || c == '[' || c == ']' || c == '"'; };
    return {Token::Kind::word, std::string(take_until(text, ends_word)), line};
  }
  text.skip(1);
  if (first != '"') return {first == '[' ? Token::Kind::open : Token::Kind::close, {first}, line};
  auto string = entity_decode(take_until(text, [](char c) { return c == '"'; }));
  if (text.peek(1).empty()) fail(line, "a quote is not closed; close it, or get the whole file");
  text.skip(1);
  return {Token::Kind::string, std::move(string), line};
}

class GmlParser : public Parser {
 public:
  GmlParser(Stream& text, const Request& request)
      : Parser(text, request), attributes_(request, "label") {}

  bool read(Records& records) override {
    records.keeps_lines = true;
    while (!records.full()) {
      const Token key = next_token(text_);
      if (key.kind == Token::Kind::end) {
        finish(key.line);
        return false;
      }
      if (key.kind == Token::Kind::close) {
        close_list(key.line, records);
      } else {
        read_pair(key);
      }
    }
    return true;
  }

 private:
  struct List {
    std::string key;
    std::int64_t line;
  };

  /// The keys of a node or an edge that matter.
  struct Item {
    std::optional<Token> id, label, source, target, weight;
    Attributes::Match match = Attributes::Match::none;  ///< Of the label or the weight.
  };

  bool in_first_graph() const { return graphs_ == 1 && !open_.empty() && open_[0].key == "graph"; }

  void read_pair(const Token& key) {
    if (key.kind != Token::Kind::word || (!is_letter(key.text[0]) && key.text[0] != '_')) {
      fail(key.line, "expected a key, but found {}; correct it, or choose another --format",
           shown(key.text));
    }
    Token value = next_token(text_);
    if (value.kind == Token::Kind::end || value.kind == Token::Kind::close) {
      fail(key.line, "the key {} has no value; add it, or get the whole file", shown(key.text));
    }
    const auto name = lower_case(key.text);
    if (value.kind == Token::Kind::open) {
      open_list(name, key.line);
    } else if (in_first_graph() && open_.size() == 1 && name == "directed") {
      directed_ = !is_one_of(lower_case(value.text), {"0", "false"});
    } else if (in_first_graph() && open_.size() == 2) {
      if (open_[1].key == "node")
        read_node_pair(key.text, std::move(value));
      else if (open_[1].key == "edge")
        read_edge_pair(key.text, std::move(value));
    }
  }

  /// Whether no earlier key of the item fits better.
  bool prevails(Attributes::Match match) {
    if (match == Attributes::Match::none || match < item_.match) return false;
    item_.match = match;
    return true;
  }

  void read_node_pair(const std::string& key, Token value) {
    if (lower_case(key) == "id") {
      item_.id = std::move(value);
    } else if (prevails(attributes_.labels_nodes(key))) {
      item_.label = std::move(value);
    }
  }

  /// Unless an attribute is requested, "value" serves for an edge that has no "weight".
  void read_edge_pair(const std::string& key, Token value) {
    const auto name = lower_case(key);
    if (name == "source" || name == "target") {
      (name == "source" ? item_.source : item_.target) = std::move(value);
      return;
    }
    const bool stands_in = name == "value" && request_.weight_attribute.empty();
    const bool numeric = value.kind == Token::Kind::word && name != "id" && name != "key";
    const auto match = attributes_.weighs_edges(stands_in ? "weight" : key, numeric);
    if (prevails(stands_in ? std::min(match, Attributes::Match::stand_in) : match))
      item_.weight = std::move(value);
  }

  void open_list(const std::string& key, std::int64_t line) {
    if (open_.size() == deepest_nesting) {
      fail(line, "lists are nested deeper than the limit of {}; check the brackets",
           deepest_nesting);
    }
    if (open_.empty() && key == "graph" && ++graphs_ == 2) {
      warnings.push_back(fmt::format("only the first graph is read, not that at line {}", line));
    }
    if (open_.size() == 2 && open_[1].key == key && (key == "node" || key == "edge")) {
      fail(open_[1].line, "this {} is not closed before the next; add its ']'", key);
    }
    if (open_.size() == 1) item_ = {};
    open_.push_back({key, line});
  }

  void close_list(std::int64_t line, Records& records) {
    if (open_.empty()) fail(line, "this ']' closes nothing; remove it");
    if (in_first_graph() && open_.size() == 2) {
      records.line = open_[1].line;
      if (open_[1].key == "node") add_node(records);
      if (open_[1].key == "edge") add_edge(records);
    }
    open_.pop_back();
  }

  void add_node(Records& records) const {
    if (!item_.id) fail(records.line, "the node has no id; add one");
    records.declare_labelled(item_.id->text, item_.label ? item_.label->text : "");
  }

  void add_edge(Records& records) const {
    if (!item_.source || !item_.target) {
      fail(records.line, "the edge has no {}; add one", item_.source ? "target" : "source");
    }
    std::optional<double> weight;
    if (const auto& given = item_.weight) {
      weight = parse_value(given->text, given->line);
      if (*weight < 0) records.line = given->line;
    }
    records.add_labelled(item_.source->text, item_.target->text, weight);
  }

  void finish(std::int64_t line) {
    if (!open_.empty()) {
      fail(line, "the file ends within the list {} of line {}; get the whole file",
           shown(open_.back().key), open_.back().line);
    }
    if (graphs_ == 0) fail(0, "there is no 'graph [ ... ]'; choose another --format");
    attributes_.report(notes);
    header.format = Format::gml;
    header.must_declare = true;
    header.mirror_afterwards = !directed_ && !request_.undirected;
    if (!directed_) header.symmetry = Symmetry::symmetric;
  }

  Attributes attributes_;
  std::vector<List> open_;
  Item item_;
  int graphs_ = 0;
  bool directed_ = false;
};

}  // namespace

std::unique_ptr<Parser> gml_parser(Stream& text, const Request& request) {
  return std::make_unique<GmlParser>(text, request);
}

}  // namespace diaulos::io
