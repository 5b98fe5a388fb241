#include "io/text/text.hpp"

#include <fmt/format.h>

#include "io/text/escape.hpp"

namespace diaulos::io {

std::string_view trim(std::string_view text) {
  while (!text.empty()) {
    if (is_blank(text.front())) {
      text.remove_prefix(1);
    } else if (is_blank(text.back())) {
      text.remove_suffix(1);
    } else if (starts_with(text, no_break_space)) {
      text.remove_prefix(no_break_space.size());
    } else if (ends_with(text, no_break_space)) {
      text.remove_suffix(no_break_space.size());
    } else {
      break;
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return lower;
}

std::vector<std::string_view> words(std::string_view text) {
  std::vector<std::string_view> found;
  split_words(text, found);
  return found;
}

void split_words(std::string_view text, std::vector<std::string_view>& found) {
  found.clear();
  for (std::size_t end = 0; end < text.size(); ++end) {
    const auto begin = end;
    while (end < text.size() && !is_blank(text[end])) ++end;
    if (end > begin) found.push_back(text.substr(begin, end - begin));
  }
}

std::string_view take_line(std::string_view& text) {
  const auto line =
      text.substr(0, std::find_if(text.begin(), text.end(), is_line_end) - text.begin());
  text.remove_prefix(line.size());
  if (!text.empty()) text.remove_prefix(starts_with(text, "\r\n") ? 2 : 1);
  return line;
}

std::int64_t count_line_ends(std::string_view text) {
  std::int64_t count = std::count(text.begin(), text.end(), '\n');
  for (auto at = text.find('\r'); at != std::string_view::npos; at = text.find('\r', at + 1)) {
    if (at + 1 == text.size() || text[at + 1] != '\n') ++count;
  }
  return count;
}

std::size_t whole_lines(std::string_view text) {
  // A final CR may be the first half of a CRLF.
  if (ends_with(text, "\r")) text.remove_suffix(1);
  const auto last = text.find_last_of("\r\n");
  return last == std::string_view::npos ? 0 : last + 1;
}

std::string shown(std::string_view text) {
  constexpr std::size_t longest = 60;
  const auto whole = is_utf8(text) ? std::string(text) : from_windows_1252(text);
  std::size_t length = std::min(whole.size(), longest);
  while (length < whole.size() && is_continuation_byte(whole[length])) ++length;
  auto part = whole.substr(0, length);
  std::replace_if(part.begin(), part.end(), is_control, '?');
  return fmt::format("'{}{}'", part, length < whole.size() ? "..." : "");
}

std::string listed(const std::vector<std::string>& names) {
  constexpr std::size_t most_listed = 8;
  std::string list;
  for (std::size_t k = 0; k < std::min(names.size(), most_listed); ++k) {
    list += (k == 0 ? "" : ", ") + shown(names[k]);
  }
  return names.size() > most_listed ? list + ", ..." : list;
}

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string_view base_name(std::string_view path) {
  const auto slash = path.rfind('/');
  return slash == std::string_view::npos ? path : path.substr(slash + 1);
}

std::string extension(std::string_view path) {
  const auto name = base_name(path);
  const auto dot = name.rfind('.');
  return dot == std::string_view::npos ? "" : lower_case(name.substr(dot + 1));
}

std::string_view without_compression(std::string_view path) {
  const bool compressed = is_one_of(extension(path), {"gz", "bz2", "xz", "zst", "zip"});
  return compressed ? path.substr(0, path.rfind('.')) : path;
}

}  // namespace diaulos::io
