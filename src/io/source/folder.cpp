#include "io/source/folder.hpp"

#include <cstring>

#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

/// Runs `work` on one part, and puts the part's name into any error.
template <class Work>
auto within_part(const std::string& path, Work work) {
  try {
    return work();
  } catch (const ParseError& error) {
    fail(0, "the part {}: {}", shown(base_name(path)), error.what());
  }
}

class JoinedParts : public Source {
 public:
  JoinedParts(std::vector<std::string> paths, bool repeats_header, PartOpener open)
      : paths_(std::move(paths)), repeats_header_(repeats_header), open_(std::move(open)) {}

  std::size_t read(char* bytes, std::size_t capacity) override {
    for (; current_ < paths_.size(); ++current_, part_.reset()) {
      const auto length = within_part(paths_[current_], [&] { return read_part(bytes, capacity); });
      if (length == 0) continue;
      at_line_start_ = is_line_end(bytes[length - 1]);
      return length;
    }
    return 0;
  }

 private:
  std::size_t read_part(char* bytes, std::size_t capacity) {
    if (!part_) {
      part_ = open_(paths_[current_]);
      if (current_ > 0 && repeats_header_) {
        auto lines = part_->peek_lines(1);
        part_->skip(take_line(lines).size());
      }
    }
    auto text = part_->peek(capacity);
    part_->skip_binary(text.size());
    if (text.empty() && !at_line_start_) text = "\n";
    std::memcpy(bytes, text.data(), text.size());
    return text.size();
  }

  std::vector<std::string> paths_;
  bool repeats_header_;
  PartOpener open_;
  std::size_t current_ = 0;
  std::optional<Stream> part_;
  bool at_line_start_ = true;
};

}  // namespace

Parts find_parts(const std::vector<std::string>& paths, const PartOpener& open) {
  Parts parts;
  for (const auto& path : paths) {
    within_part(path, [&] {
      Stream text = open(path);
      if (const auto line = text.next_line()) {
        parts.paths.push_back(path);
        parts.first_lines.emplace_back(*line);
      }
    });
  }
  return parts;
}

Stream join_parts(const Parts& parts, PartOpener open) {
  const auto& lines = parts.first_lines;
  const bool repeats_header = !lines.empty() &&
                              std::any_of(lines[0].begin(), lines[0].end(), is_letter) &&
                              std::equal(lines.begin() + 1, lines.end(), lines.begin());
  return Stream(std::make_unique<JoinedParts>(parts.paths, repeats_header, std::move(open)));
}

}  // namespace diaulos::io
