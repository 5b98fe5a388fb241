#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/stream.hpp"

namespace diaulos::io {

/// Cuts an XML document into tags and small elements for pugixml, which would otherwise need all of
/// it in memory. It checks that the tags nest, and never expands a document's own entities.
class XmlScanner {
 public:
  struct Tag {
    enum class Kind { start, empty, end };

    Kind kind;
    std::string name;  ///< Without a namespace prefix.
    std::string text;
    std::int64_t line;
  };

  explicit XmlScanner(Stream& text) : text_(text) {}

  /// The next tag, or nothing at the end of the document.
  std::optional<Tag> next() { return next(nullptr); }
  /// Moves to the end of the element that next() has just started, and returns all its text.
  std::string element(const Tag& start);
  /// How many elements are open.
  std::size_t depth() const { return open_.size(); }

 private:
  std::optional<Tag> next(std::string* passed);
  bool skip_characters(std::string* passed);
  std::string_view take_markup();
  void track(const Tag& tag);

  Stream& text_;
  std::vector<std::pair<std::string, std::int64_t>> open_;
};

}  // namespace diaulos::io
