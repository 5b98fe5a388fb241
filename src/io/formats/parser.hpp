#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/header.hpp"
#include "io/formats/records.hpp"
#include "io/source/input.hpp"
#include "io/text/bytes.hpp"

namespace diaulos::io {

/// The labels of a dense table's rows and columns, in the file's order. A side without labels has
/// none here, and is numbered from 1.
struct AxisLabels {
  std::vector<std::string> rows;
  std::vector<std::string> columns;
  bool shared = false;  ///< Whether both name the nodes of one graph.
};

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
  AxisLabels axis_labels;

 protected:
  Stream& text_;
  const Request& request_;
};

/// A parser that works through a file one line at a time.
class LineParser : public Parser {
 public:
  using Parser::Parser;

  bool read(Records& records) final {
    while (!records.full()) {
      records.line = text_.line();
      const auto line = text_.next_line();
      if (!line) {
        finish(records.line);
        return false;
      }
      read_line(*line, records);
    }
    return true;
  }

 protected:
  /// `records.line` is its number.
  virtual void read_line(std::string_view line, Records& records) = 0;
  /// `end_line` is the one after the last line end.
  virtual void finish(std::int64_t end_line) = 0;
};

/// The parser for the requested format, or else for the one that the content and `name` show.
/// The input must outlive it.
std::unique_ptr<Parser> make_parser(Input& input, std::string_view name, const Request& request);

std::unique_ptr<Parser> matrix_market_parser(Stream& text, const Request& request);
/// `format` is what the user or the file's name says, and may be automatic.
std::unique_ptr<Parser> table_parser(Stream& text, const Request& request, Format format,
                                     std::string_view name);
std::unique_ptr<Parser> pajek_parser(Stream& text, const Request& request);
std::unique_ptr<Parser> gml_parser(Stream& text, const Request& request);
std::unique_ptr<Parser> graphml_parser(Stream& text, const Request& request);
std::unique_ptr<Parser> gexf_parser(Stream& text, const Request& request);
std::unique_ptr<Parser> adjacency_matrix_parser(Stream& text, const Request& request);
std::unique_ptr<Parser> adjacency_list_parser(Stream& text, const Request& request);
std::unique_ptr<Parser> metis_parser(Stream& text, const Request& request);
std::unique_ptr<Parser> dimacs_parser(Stream& text, const Request& request);
std::unique_ptr<Parser> npy_parser(Stream& text, const Request& request);
std::unique_ptr<Parser> npz_parser(Input& input, const Request& request);
std::unique_ptr<Parser> matlab_parser(Input& input, const Request& request);
std::unique_ptr<Parser> matlab_level_4_parser(Input& input, const Request& request,
                                              ByteOrder order);
std::unique_ptr<Parser> petsc_parser(Input& input, const Request& request);

/// The format that a file's name suggests, or Format::automatic.
Format format_by_name(std::string_view path);
/// Such as "Matrix Market".
std::string_view long_name(Format format);

/// Comments in which Diaulos keeps what a format has no place for.
inline constexpr std::string_view node_comment = "diaulos-node ";
inline constexpr std::string_view edge_list_comment = "# Diaulos edge list, percent-encoded:";

}  // namespace diaulos::io
