#include "io/xml_scanner.hpp"

#include "io/limits.hpp"
#include "io/parse_error.hpp"
#include "io/text.hpp"

namespace diaulos::io {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::size_t usual_tag = 256;

/// The length of the tag, comment or declaration with which the text starts; npos if it goes on.
std::size_t markup_length(std::string_view text) {
  for (const auto& [start, end] : {std::pair<std::string_view, std::string_view>{"<!--", "-->"},
                                   {"<![CDATA[", "]]>"},
                                   {"<?", "?>"}}) {
    if (!starts_with(text, start)) continue;
    const auto at = text.find(end, start.size());
    return at == npos ? npos : at + end.size();
  }
  for (std::size_t at = 1; at < text.size(); ++at) {
    // The declarations within a DOCTYPE's brackets are passed over one by one.
    if (text[at] == '>' || (text[at] == '[' && text[1] == '!')) return at + 1;
    if (text[at] == '"' || text[at] == '\'') at = text.find(text[at], at + 1);
    if (at == npos) break;
  }
  return npos;
}

XmlScanner::Tag make_tag(std::string_view markup, std::int64_t line) {
  using Kind = XmlScanner::Tag::Kind;
  const auto kind = starts_with(markup, "</") ? Kind::end
                    : ends_with(markup, "/>") ? Kind::empty
                                              : Kind::start;
  const std::size_t begin = kind == Kind::end ? 2 : 1;
  auto name = markup.substr(begin, markup.find_first_of(" \t\r\n/>", begin) - begin);
  if (const auto colon = name.find(':'); colon != npos) name.remove_prefix(colon + 1);
  return {kind, std::string(name), std::string(markup), line};
}

}  // namespace

std::string XmlScanner::element(const Tag& start) {
  std::string text = start.text;
  if (start.kind != Tag::Kind::start) return text;
  for (const auto outside = depth() - 1; depth() > outside;) next(&text);
  return text;
}

std::optional<XmlScanner::Tag> XmlScanner::next(std::string* passed) {
  while (skip_characters(passed)) {
    const auto line = text_.line();
    const auto markup = take_markup();
    if (passed != nullptr) *passed += markup;
    if (starts_with(markup, "<!") || starts_with(markup, "<?")) continue;
    auto tag = make_tag(markup, line);
    track(tag);
    return tag;
  }
  if (!open_.empty()) {
    fail(text_.line(), "the file ends within the element {} of line {}; get the whole file",
         shown(open_.back().first), open_.back().second);
  }
  return std::nullopt;
}

/// Moves to the next '<', and returns whether there is one.
bool XmlScanner::skip_characters(std::string* passed) {
  while (true) {
    const auto window = text_.peek(usual_tag);
    const auto characters = window.substr(0, window.find('<'));
    if (passed != nullptr && passed->append(characters).size() > longest_line) {
      fail_line_too_long(text_.line());
    }
    text_.skip(characters.size());
    if (window.empty() || characters.size() < window.size()) return !window.empty();
  }
}

std::string_view XmlScanner::take_markup() {
  for (std::size_t count = usual_tag;; count *= 2) {
    const auto window = text_.peek(count);
    if (const auto length = markup_length(window); length != npos) {
      text_.skip(length);
      return window.substr(0, length);
    }
    if (window.size() < count) {
      fail(text_.line(), "the tag {} is not closed; close it, or get the whole file",
           shown(window));
    }
    if (count >= longest_line) fail_line_too_long(text_.line());
  }
}

void XmlScanner::track(const Tag& tag) {
  if (tag.kind == Tag::Kind::start) {
    if (open_.size() == deepest_nesting) {
      fail(tag.line, "elements are nested deeper than the limit of {}; check the end tags",
           deepest_nesting);
    }
    open_.emplace_back(tag.name, tag.line);
  } else if (tag.kind == Tag::Kind::end) {
    if (open_.empty()) fail(tag.line, "the tag {} closes nothing; remove it", shown(tag.text));
    if (open_.back().first != tag.name) {
      fail(tag.line, "the tag {} does not close the element {} of line {}; correct it",
           shown(tag.text), shown(open_.back().first), open_.back().second);
    }
    open_.pop_back();
  }
}

}  // namespace diaulos::io
