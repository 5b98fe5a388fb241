/// @file
/// A table with a row for each node: a vector, or a list of nodes. It may have a header, a column
/// of labels and any number of values. Failures throw ParseError.
#pragma once

#include <diaulos/core/side.hpp>

#include "io/formats/records.hpp"
#include "io/formats/table/sample.hpp"
#include "io/source/stream.hpp"

namespace diaulos::io {

/// Whether a vector's text is Matrix Market, with or without its banner.
bool holds_matrix_market(Stream& text, const Request& request);

struct NodeBatch {
  std::vector<std::string> labels;  ///< None if the rows go by their places.
  std::vector<std::optional<Side>> modes;
  std::vector<std::int64_t> lines;
  std::vector<double> values;  ///< Row after row.
};

class NodeRows {
 public:
  /// Both must outlive this.
  NodeRows(Stream& text, const Request& request);

  /// The texts of the first rows that might be labels.
  const std::vector<std::string>& possible_labels() const { return possible_labels_; }
  /// Settles what the rows and columns mean, given which of those texts are labels.
  void interpret(const std::vector<bool>& are_labels);
  /// The next rows, or none at the end.
  NodeBatch read();

  bool has_labels() const { return label_column_ != no_column; }
  /// Whether the first row was taken as data for want of any sign of a header.
  bool may_have_header() const { return !names_; }
  /// The names of the columns of values; empty ones if there is no header.
  std::vector<std::string> value_names() const;

  std::vector<std::string> warnings;

 private:
  char choose_delimiter(std::string_view text) const;
  void join_words(SampleRow& row) const;
  bool is_known(std::string_view text) const;
  void take_heading();
  void choose_columns();
  void choose_label_column();
  void add_row(const SampleRow& row, NodeBatch& batch) const;

  Stream& text_;
  const Request& request_;
  Dialect dialect_;
  Sample rows_;
  std::vector<std::string> possible_labels_;
  std::vector<std::string> known_;  // Sorted.
  std::optional<SampleRow> names_;
  std::int64_t first_line_ = 0;
  int width_ = 0;
  int trailing_numbers_ = 0;  // With blanks between the fields, what precedes these is one label.
  bool joins_words_ = false;
  int label_column_ = no_column;
  int mode_column_ = no_column;
  std::vector<int> value_columns_;
  NumberStyle style_;
};

}  // namespace diaulos::io
