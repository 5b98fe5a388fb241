#include "io/input.hpp"

#include "io/archive.hpp"
#include "io/encoding.hpp"
#include "io/input_file.hpp"
#include "io/limits.hpp"
#include "io/parse_error.hpp"

namespace diaulos::io {

Input unwrap(const std::function<Stream()>& open, bool reopens, const FormatOptions& options) {
  Input input{open()};
  for (int depth = 0;; ++depth) {
    const auto wrapping = find_wrapping(input.text);
    if (wrapping == Wrapping::none) break;
    if (depth == most_wrappings) {
      fail(0, "it is packed more than {} times over; unpack it first", most_wrappings);
    }
    input.verbatim = false;
    if (wrapping != Wrapping::archive) {
      input.text = decompress(std::move(input.text), wrapping);
    } else if (reopens && options.member.empty()) {
      FormatOptions chosen = options;
      chosen.member = choose_member(std::move(input.text));
      return unwrap(open, false, chosen);
    } else {
      input.member = input.member.empty() ? options.member : "";  // It names an outermost member.
      input.text = open_member(std::move(input.text), input.member);
    }
  }
  if (input.member.empty() && !options.member.empty()) {
    fail(0, "it is not a zip or tar archive; leave out --member");
  }
  input.encoding = decode(input.text, options.encoding);
  if (!input.encoding.empty()) input.verbatim = false;
  return input;
}

Input open_input(const std::string& path, const FormatOptions& options) {
  return unwrap([&] { return Stream(std::make_unique<InputFile>(path)); },
                regular_file_size(path).has_value(), options);
}

}  // namespace diaulos::io
