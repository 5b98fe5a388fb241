#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/header.hpp"
#include "io/records.hpp"
#include "io/stream.hpp"

namespace diaulos::io {

/// Reads the part of a file that must be read in order: the header of a file of rows, and all of
/// any other. The stream and the request must outlive it.
class Parser {
 public:
  Parser(Stream& text, const Request& request) : text_(text), request_(request) {}
  virtual ~Parser() = default;

  /// Adds to `records` until they are full, and returns whether there is more to come.
  virtual bool read(Records& records) = 0;

  /// These are complete once read() has returned false.
  Header header;
  std::vector<std::string> notes;  ///< What was done, in a few words.
  std::vector<std::string> warnings;

 protected:
  Stream& text_;
  const Request& request_;
};

/// The parser for the requested format, or else for the one that the text and its name show.
std::unique_ptr<Parser> make_parser(Stream& text, std::string_view name, const Request& request);

std::unique_ptr<Parser> matrix_market_parser(Stream& text, const Request& request);
/// `format` is what the user or the file's name says, and may be automatic.
std::unique_ptr<Parser> table_parser(Stream& text, const Request& request, Format format);
std::unique_ptr<Parser> pajek_parser(Stream& text, const Request& request);
std::unique_ptr<Parser> gml_parser(Stream& text, const Request& request);
std::unique_ptr<Parser> graphml_parser(Stream& text, const Request& request);

/// The format that a file's name suggests, or Format::automatic.
Format format_by_name(std::string_view path);
/// Such as "Matrix Market".
std::string_view long_name(Format format);

/// Comments in which Diaulos keeps what a format has no place for.
inline constexpr std::string_view node_comment = "diaulos-node ";
inline constexpr std::string_view edge_list_comment = "# Diaulos edge list, percent-encoded:";

}  // namespace diaulos::io
