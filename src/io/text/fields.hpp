#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/header.hpp"

namespace diaulos::io {

/// Divides rows into fields, which are trimmed and unquoted.
class RowSplitter {
 public:
  enum class Kind {
    fields,
    blank,  ///< It has no field that is not empty.
    comment,
    unclosed,  ///< A quote is still open at the end of the text, or of the line if it may not go
               ///< on. Or the row is not the tuple that it should be.
    stray_quote,
  };

  explicit RowSplitter(Dialect dialect) : dialect_(dialect) {}

  /// Removes the first row from `text`. What follows describes that row, until the next call.
  Kind take(std::string_view& text);

  const std::vector<std::string_view>& fields() const { return fields_; }
  /// NetworkX's attributes, which are not among the fields; empty if there are none.
  std::string_view dictionary() const { return dictionary_; }
  /// The row as it stands in the file, without its line end.
  std::string_view raw() const { return raw_; }
  std::int64_t lines() const { return lines_; }

 private:
  Kind split(std::string_view& text);
  Kind split_tuple(std::string_view line);
  void split_at_no_break_spaces();
  Kind take_quoted(std::string_view& text);
  void take_plain(std::string_view& text);
  void skip_padding(std::string_view& text) const;
  bool ends_field(char c) const;

  Dialect dialect_;
  std::vector<std::string_view> fields_;
  std::deque<std::string> unescaped_;
  std::string_view dictionary_;
  std::string_view raw_;
  std::int64_t lines_ = 0;
};

/// Whether a line that starts with # or % might be a row that starts with a label such as #tag.
bool is_tag_like(std::string_view line);

/// The text of the value of 'weight' in a Python dictionary, or else of that key in another letter
/// case; empty if it has none.
std::string_view weight_attribute(std::string_view dictionary);

}  // namespace diaulos::io
