// The start of an edge list or a table: its comments, titles and header.
#include <algorithm>
#include <functional>

#include "io/formats/parser.hpp"
#include "io/formats/table/columns.hpp"
#include "io/formats/table/comments.hpp"
#include "io/formats/table/meaning.hpp"
#include "io/formats/table/sample.hpp"
#include "io/text/escape.hpp"
#include "io/text/fields.hpp"
#include "io/text/limits.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

class TableParser : public Parser {
 public:
  TableParser(Stream& text, const Request& request, Format format, bool has_rates)
      : Parser(text, request),
        named_format_(format),
        delimiter_(request.delimiter),
        comments_(request.comments),
        has_rates_(has_rates) {
    if (comments_ && has_tag_labels(text.peek_lines(sample_bytes), request)) {
      comments_ = false;
      notes.emplace_back("labels start with #");
    }
  }

  bool read(Records& records) override {
    while (read_comment(records)) {
      if (records.full()) return true;
    }
    const auto text = text_.peek_lines(sample_bytes);
    choose_dialect(text);
    Sample rows = sample_rows(text, text_.line(), header.dialect);
    const auto commented =
        find_commented_header(last_comment_, comment_line_, rows, delimiter_, request_);
    const bool has_no_heading = header.percent_encoded || (commented && commented->is_final);
    has_rates_ &= rows.size() > 1 && rows[0].has_integer_ends() &&
                  rows[0].width() < rows[1].width() && request_.header != false;
    const Heading heading = has_rates_       ? take_transition_counts(rows)
                            : has_no_heading ? Heading{}
                                             : take_heading(rows, request_, delimiter_);
    names_ = heading.names || !commented ? heading.names : commented->names;
    if (names_ && !heading.names) header.header_row_hash = comment_hash_;
    // The line "nodes edges" names no columns, and may be narrower than the rows.
    if (names_ && names_->has_integer_ends() && names_->width() < usual_width(rows)) names_.reset();
    interpret_columns({names_, rows, delimiter_, !heading.names, konect_line_ > 0 || has_rates_,
                       konect_weights_ || has_rates_},
                      request_, header, notes, warnings);
    describe_rows(heading, rows, text);
    warn_of_doubtful_rows(rows);
    skip_heading(heading, text);
    return false;
  }

 private:
  /// Moves past a comment or a blank line above the table, if there is one.
  bool read_comment(Records& records) {
    constexpr std::size_t usual_line = 128;
    auto rest = text_.peek_lines(usual_line);
    if (rest.empty()) return false;
    const auto line = trim(take_line(rest));
    records.line = text_.line();
    const bool is_comment = starts_with(line, "#") || starts_with(line, "%");
    if (line.size() == 5 && starts_with(lower_case(line), "sep=")) {  // Excel's hint.
      if (delimiter_ == 0) delimiter_ = line.back();
    } else if (line.empty() || (is_comment && (comments_ || !is_tag_like(line)))) {
      if (!line.empty()) interpret_comment(line, records);
    } else {
      return false;
    }
    text_.next_line();
    return true;
  }

  void interpret_comment(std::string_view line, Records& records) {
    const auto comment = line.substr(1);
    if (starts_with(comment, node_comment)) {
      records.declare_labelled(percent_decode(comment.substr(node_comment.size())));
      return;
    }
    if (trim(comment).empty()) return;
    last_comment_ = comment;
    comment_line_ = records.line;
    comment_hash_ = hash_of(line);
    const auto lower = lower_case(comment);
    const auto terms = words(lower);
    if (starts_with(line, edge_list_comment)) {
      header.percent_encoded = true;
      delimiter_ = ' ';
      last_comment_ = line.substr(edge_list_comment.size());
    } else if (line[0] == '%' && !terms.empty() && is_one_of(terms[0], {"sym", "asym", "bip"})) {
      read_konect_header(terms);
      konect_line_ = records.line;
    } else if (konect_line_ > 0 && records.line == konect_line_ + 1 && terms.size() == 3) {
      claim(Claim::at_least, terms[0], records.line);
    } else if (terms.size() == 4 && terms[0] == "nodes:" && terms[2] == "edges:") {
      claim(Claim::advisory, terms[3], records.line);
    } else if (starts_with(trim(lower), "transitions (")) {
      has_rates_ = true;
    } else if (starts_with(trim(lower), "undirected") && !request_.undirected) {
      warnings.push_back(
          fmt::format("line {} calls the graph undirected, but each edge is read in "
                      "one direction; use --undirected for both",
                      records.line));
    }
  }

  void read_konect_header(const std::vector<std::string_view>& terms) {
    if (terms[0] == "sym") header.symmetry = Symmetry::symmetric;
    if (terms[0] == "bip") {
      header.bipartite = true;
      notes.emplace_back("bipartite, from the nodes L1, L2, ... to R1, R2, ...");
    }
    konect_weights_ = terms.size() > 1 && !is_one_of(terms[1], {"unweighted", "dynamic"});
  }

  void claim(Claim worth, std::string_view count, std::int64_t line) {
    const auto entries = to_integer(count);
    if (!entries || *entries < 0 || *entries > largest_size) return;
    header.claim = worth;
    header.entries = *entries;
    header.size_line = line;
  }

  void choose_dialect(std::string_view text) {
    if (delimiter_ == 0 && holds_tuples(text)) {
      delimiter_ = ',';
      header.dialect = {delimiter_, false, true, comments_, false, true};
      notes.emplace_back("rows are tuples");
      return;
    }
    if (starts_with(text, "Row(")) {
      fail_foreign("a list of Spark's Row objects",
                   "save the data frame with write.csv or write.parquet");
    }
    if (delimiter_ == 0 && request_.format == Format::tsv) delimiter_ = '\t';
    if (delimiter_ == 0) {
      delimiter_ = find_delimiter(text, text_.line(), named_format_ == Format::csv, comments_);
    }
    header.dialect = {delimiter_, delimiter_ != ' ', true, comments_};
    header.dialect.backslashes = escapes_by_backslash(text, header.dialect);
  }

  /// PRISM's transitions start with the numbers of states and of transitions.
  Heading take_transition_counts(Sample& rows) {
    if (rows[0].width() != 2) {
      fail_foreign("a PRISM model with choices, such as an MDP",
                   "export the Markov chain of one strategy");
    }
    claim(Claim::at_least, rows[0].fields[1], rows[0].line);
    notes.emplace_back("transitions as PRISM writes them");
    Heading heading;
    heading.names = rows[0];
    rows.erase(rows.begin());
    return heading;
  }

  void describe_rows(const Heading& heading, const Sample& rows, std::string_view text) {
    const auto in_all = [&](std::size_t count, auto test) {
      return std::all_of(rows.begin(), rows.begin() + std::min(count, rows.size()), test);
    };
    constexpr std::size_t convincing_rows = 3;
    header.has_rows = true;
    header.starts_with_integers =
        rows.size() > convincing_rows && header.fields.source == 0 && header.fields.target == 1 &&
        !header.bipartite && in_all(convincing_rows, std::mem_fn(&SampleRow::has_integer_ends));
    const bool is_table = delimiter_ != ' ' && (heading.names || named_format_ == Format::csv);
    header.format = delimiter_ == ' ' || (delimiter_ == '\t' && !is_table) ? Format::edge_list
                    : delimiter_ == '\t'                                   ? Format::tsv
                                                                           : Format::csv;
    header.dialect.dictionary = !heading.names || heading.names->width() == 2;
    header.dialect.multiline &= is_table || contains(text, "\"");
    header.dialect.comments = comments_ && (!is_table || header.starts_with_integers);
    if (header.format == Format::edge_list && delimiter_ == '\t' && request_.delimiter == 0 &&
        request_.format != Format::tsv && header.starts_with_integers && usual_width(rows) == 2) {
      header.dialect = {' ', false, true, comments_};  // A line added by hand may have spaces.
    }
    if (!heading.names && !request_.header && request_.format != Format::edge_list &&
        header.claim == Claim::none && !header.percent_encoded) {
      suspect_size_line(rows);
    }
  }

  /// The first row may be "nodes edges" or "rows columns entries", if no later label is larger.
  void suspect_size_line(const Sample& rows) {
    constexpr std::size_t fewest_rows = 3;
    if (rows.size() < fewest_rows || rows[0].width() > 3 || !rows[0].has_integer_ends()) return;
    const SampleRow& first = rows[0];
    const auto sources = to_integer(first.field(0));
    const auto targets = first.width() == 2 ? sources : to_integer(first.field(1));
    const bool fits = std::all_of(rows.begin() + 1, rows.end(), [&](const SampleRow& row) {
      return row.has_integer_ends() && to_integer(row.field(0)) <= sources &&
             to_integer(row.field(1)) <= targets;
    });
    // In a short list the first edge may look like "nodes edges" by chance. It is unlikely to if
    // its second number is above every other label.
    constexpr std::size_t beyond_chance = 8;
    const bool telling =
        first.width() == 3 ? sources == targets : to_integer(first.field(1)) > sources;
    if (fits && (telling || rows.size() > beyond_chance)) {
      claim(Claim::suspect, first.fields.back(), first.line);
      header.may_be_matrix_market =
          first.width() == 3 && std::none_of(rows.begin(), rows.end(), [](const SampleRow& row) {
            return row.field(0) == "0" || row.field(1) == "0";
          });
    }
  }

  void warn_of_doubtful_rows(const Sample& rows) {
    const auto comment = sample_rows(last_comment_, 0, {delimiter_});
    if (!names_ && !comment.empty() && is_letter(last_comment_[0]) &&
        comment[0].width() == usual_width(rows)) {
      warnings.push_back(
          fmt::format("the row {} follows # or %, and is skipped as a comment; use --header if it "
                      "names the columns, or --no-comments if it is an edge",
                      shown(last_comment_)));
    }
  }

  void skip_heading(const Heading& heading, std::string_view text) {
    for (const auto& title : heading.titles) {
      warnings.push_back(
          fmt::format("line {}, {}, is taken as a title; use --no-header if it is "
                      "an edge",
                      title.line, shown(title.raw)));
    }
    if (heading.doubtful) {
      warnings.emplace_back(
          "the first row is taken as an edge, though its labels occur nowhere "
          "near it; use --header if it names the columns");
    }
    if (heading.names && !request_.header && request_.columns.empty() && !has_rates_ &&
        !names_both_ends(*heading.names)) {
      warnings.push_back(
          fmt::format("line {}, {}, is taken as a header; use --no-header if it is "
                      "an edge",
                      heading.names->line, shown(heading.names->raw)));
    }
    if (heading.names && request_.header && heading.names->has_integer_ends() &&
        !last_comment_.empty()) {
      warnings.push_back(fmt::format("--header skips line {}, {}; leave it out if that is an edge",
                                     heading.names->line, shown(heading.names->raw)));
    }
    if (!heading.names && heading.titles.empty()) return;
    const auto last = heading.names ? heading.names->raw : heading.titles.back().raw;
    if (heading.names && !heading.names->has_integer_ends()) header.header_row_hash = hash_of(last);
    text_.skip(last.data() + last.size() - text.data());
    text_.next_line();
  }

  Format named_format_;
  char delimiter_;
  bool comments_;
  bool has_rates_;                  // Whether the rows are the transitions of a Markov chain.
  std::optional<SampleRow> names_;  // From the header, or else from the last comment.
  std::string last_comment_;
  std::int64_t comment_line_ = 0;
  std::uint64_t comment_hash_ = 0;
  std::int64_t konect_line_ = 0;
  bool konect_weights_ = false;
};

}  // namespace

std::unique_ptr<Parser> table_parser(Stream& text, const Request& request, Format format,
                                     std::string_view name) {
  return std::make_unique<TableParser>(text, request, format,
                                       extension(without_compression(name)) == "tra");
}

}  // namespace diaulos::io
