#include "io/load/entries.hpp"

#include <diaulos/core/error.hpp>

#include "core/large_vectors.hpp"
#include "core/region.hpp"
#include "graph/labels/text_exchange.hpp"
#include "io/formats/header_checks.hpp"
#include "io/formats/parser.hpp"
#include "io/load/blocks.hpp"
#include "io/load/collection.hpp"
#include "io/load/copies.hpp"
#include "io/load/label_checks.hpp"
#include "io/load/memory.hpp"
#include "io/load/node_order.hpp"
#include "io/load/petsc_shares.hpp"
#include "io/load/row_rounds.hpp"
#include "io/parquet/parquet.hpp"
#include "io/text/limits.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

class Reading {
 public:
  Reading(const std::string& path, const Communicator& comm, const Request& request, EdgeSink* sink,
          std::optional<Input> input)
      : path_(path),
        comm_(comm),
        request_(request),
        sink_(sink),
        input_(std::move(input)),
        records_(request),
        collection_(comm) {}

  Entries run() && {
    const double memory = total_memory(comm_);
    request_.memory = memory / comm_.size();
    all_see(path_, comm_);
    read_in_order();
    agree([&] { check_size(header_, memory); });
    if (header_.has_rows) read_rows();
    if (header_.format == Format::petsc) read_petsc();
    if (header_.format == Format::parquet) read_parquet();
    agree([&] { check_count(header_, read_.entries, read_.lines, warnings_); });
    const auto labels = header_.format == Format::adjacency_matrix ? label_axes() : label_nodes();
    give_first_warnings();
    if (request_.purpose == Request::Purpose::graph)
      warn_of_doubtful_labels(comm_, labels.left, warnings_);
    return finish(labels);
  }

 private:
  void agree(const std::function<void()>& work) const { agree_on_file(comm_, path_, work); }

  void open() {
    if (!input_) input_ = open_input(path_, request_);
    if (!input_->member.empty()) notes_.push_back("member " + shown(input_->member));
    if (!input_->encoding.empty()) notes_.push_back("converted from " + input_->encoding);
    if (const auto parts = input_->parts.paths.size())
      notes_.push_back(counted(parts, "part file"));
    parser_ = input_->binary == Format::parquet
                  ? parquet_parser(path_, *input_, request_)
                  : make_parser(*input_, input_->member.empty() ? path_ : input_->member, request_);
  }

  /// Rank 0 reads the header, or all of a format that has no independent rows.
  void read_in_order() {
    for (bool more = true; more; comm_.broadcast(more)) {
      agree([&] {
        if (comm_.rank() != 0) return;
        if (!parser_) open();
        more = parser_->read(records_);
      });
      first_warnings_.absorb(records_.first_warnings);
      collection_.deal(records_);
      records_.clear();
    }
    if (parser_) {
      header_ = parser_->header;
      read_.lines = input_->text.line() - 1;
      notes_.insert(notes_.end(), parser_->notes.begin(), parser_->notes.end());
      warnings_ = parser_->warnings;
    }
    comm_.broadcast(header_);
    comm_.broadcast(read_);
    notes_ = gather_text(comm_, {notes_.begin(), notes_.end()});
    warnings_ = gather_text(comm_, {warnings_.begin(), warnings_.end()});
  }

  void read_rows() {
    const auto blocks = make_blocks(path_, input_ ? &*input_ : nullptr, header_.dialect, comm_);
    const auto expected = expected_edges(blocks->bytes());
    const bool passes_on = sink_ != nullptr && header_.indexed && !header_.array;
    if (passes_on) {
      sink_->open(header_, header_.weighted, expected);
    } else {
      constexpr double unevenness =
          1.1;  // Even shares of the bytes hold uneven shares of the rows.
      agree([&] { reserve_gradually(collection_.edges, unevenness * expected); });
    }
    RowRounds rounds(path_, *blocks, header_, request_, read_, comm_);
    while (rounds.next()) {
      hand_over(rounds.parts, passes_on);
      const std::int64_t total = header_.claim == Claim::exact ? header_.entries : 0;
      if (request_.progress) request_.progress({"reading", rounds.read.entries, total});
    }
    read_ = rounds.read;
    first_warnings_.absorb(rounds.first_warnings);
  }

  void hand_over(std::vector<Records>& parts, bool to_sink) {
    if (to_sink) sink_->take(parts);
    for (Records& part : parts) {
      if (!to_sink) collection_.keep(part);
      records_.has_undirected |= part.has_undirected;
      records_.has_imaginary |= part.has_imaginary;
    }
  }

  void read_petsc() {
    PetscShares shares(path_, input_ ? &*input_ : nullptr, header_, comm_);
    header_.weighted = !records_.ignore_values && shares.has_weights();
    if (sink_ != nullptr) {
      const auto entries =
          header_.petsc.dense ? 0 : header_.entries * (request_.undirected ? 2 : 1);
      sink_->open(header_, header_.weighted, entries / comm_.size());
    }
    for (std::vector parts(1, records_); shares.next_round(parts[0]); parts[0].clear()) {
      if (header_.weighted) parts[0].weights.resize(parts[0].edges.size(), records_.absent_weight);
      hand_over(parts, sink_ != nullptr);
    }
  }

  void read_parquet() {
    ParquetShares shares(path_, input_ ? &*input_ : nullptr, header_, comm_);
    for (; shares.next_round(records_); records_.clear()) collection_.keep(records_);
  }

  /// A rank's share of the entries that the header declares and the file can hold.
  std::size_t expected_edges(std::optional<std::int64_t> bytes) const {
    constexpr std::int64_t shortest_row = 4;
    if (header_.claim != Claim::exact || header_.array) return 0;
    const auto entries = std::min(header_.entries, bytes.value_or(largest_size) / shortest_row + 1);
    const bool mirrored = header_.symmetry != Symmetry::general || request_.undirected;
    return entries * (mirrored ? 2 : 1) / comm_.size();
  }

  PerSide<Labels> label_axes() {
    auto labels =
        adopt_axis_labels(collection_, parser_ ? parser_->axis_labels : AxisLabels(), header_);
    header_.rows = labels.left.size();
    header_.columns = labels.right.size();
    header_.mirror_afterwards = request_.undirected;
    return labels;
  }

  PerSide<Labels> label_nodes() {
    const Labels rows = label_rows();
    return {rows, header_.rows == header_.columns ? rows
                                                  : Labels::consecutive(comm_, header_.columns, 1)};
  }

  Labels label_rows() {
    Labels labels =
        header_.indexed ? Labels::consecutive(comm_, header_.rows, 1) : number_nodes(collection_);
    if (!header_.indexed) header_.rows = header_.columns = labels.size();
    if (!header_.indexed && !header_.must_declare) return labels;

    const auto error = check_declarations(collection_, labels, header_.must_declare);
    const auto first_line = comm_.min(error ? error->line() : FirstWarnings::never);
    agree([&] {
      if (error && error->line() == first_line) throw ParseError(*error);
    });
    if (collection_.names.size() == 0) return labels;
    if (const auto names = adopt_names(collection_, labels)) return *names;
    warnings_.emplace_back("some nodes have no label or share one, so all go by their ids");
    return labels;
  }

  void give_first_warnings() {
    const auto warn = [&](std::int64_t own_first, std::string_view text) {
      const auto line = comm_.min(own_first);
      if (line != FirstWarnings::never) warnings_.push_back(fmt::format("line {} {}", line, text));
    };
    warn(first_warnings_.legacy_label,
         "has a label that is not UTF-8; such labels are read as windows-1252, so name any other "
         "code page with --encoding");
    warn(first_warnings_.extra_field,
         "has more fields than expected; they are ignored, here and on later lines");
    warn(first_warnings_.comment,
         "starts with # or %, and is skipped as a comment; use --no-comments if it is an edge");
    if (header_.starts_with_integers) {
      warn(first_warnings_.text_label,
           "has a label that is not an integer, so all labels are text");
    }
  }

  /// Adds each edge's reverse, after all the edges.
  void mirror() {
    const auto count = collection_.edges.size();
    reserve_gradually(collection_.edges, 2 * count);
    for (std::size_t k = 0; k < count; ++k) {
      const Edge edge = collection_.edges[k];
      if (edge.source == edge.target) continue;
      collection_.edges.push_back(edge.reversed());
      if (!collection_.lines.empty()) collection_.lines.push_back(collection_.lines[k]);
      if (!collection_.weights.empty()) collection_.weights.push_back(collection_.weights[k]);
    }
  }

  bool has_repeats() const {
    auto edges = comm_.route(collection_.edges, [&](const Edge& edge) {
      return mix(edge.source, edge.target) % comm_.size();
    });
    std::sort(edges.begin(), edges.end());
    return comm_.any(std::adjacent_find(edges.begin(), edges.end()) != edges.end());
  }

  Entries finish(const PerSide<Labels>& labels) {
    const bool weighted =
        comm_.any(header_.weighted || !collection_.weights.empty()) ||
        (header_.repeats_add_up && !records_.ignore_values && !request_.is_list() && has_repeats());
    header_.has_imaginary = comm_.any(records_.has_imaginary);
    agree([&] {
      if (weighted) collection_.weights.resize(collection_.edges.size(), records_.absent_weight);
      if (header_.mirror_afterwards) mirror();
    });
    header_.undirected = comm_.any(records_.has_undirected) || request_.undirected ||
                         header_.symmetry == Symmetry::symmetric;
    return {{header_.rows, header_.columns, weighted, std::move(collection_.edges),
             std::move(collection_.weights)},
            labels.left,
            labels.right,
            std::move(collection_.lines),
            std::move(collection_.actions),
            header_,
            std::move(notes_),
            std::move(warnings_)};
  }

  const std::string& path_;
  const Communicator& comm_;
  Request request_;
  EdgeSink* sink_;
  std::optional<Input> input_;  // On rank 0, as is the parser.
  std::unique_ptr<Parser> parser_;
  Header header_;
  Position read_;
  Records records_;
  Collection collection_;
  FirstWarnings first_warnings_;
  std::vector<std::string> notes_;
  std::vector<std::string> warnings_;
};

}  // namespace

void check_options(const Request& request) {
  const bool is_of_nodes =
      request.purpose == Request::Purpose::vector || request.purpose == Request::Purpose::node_list;
  if (!is_of_nodes && (request.columns.size() == 1 || request.columns.size() > 3)) {
    throw InvalidArgument(
        fmt::format("--columns needs a source, a target and perhaps a weight, "
                    "but has {}",
                    counted(request.columns.size(), "name")));
  }
  if (request.decimal != 0 && request.decimal != '.' && request.decimal != ',') {
    throw InvalidArgument(
        fmt::format("the decimal mark must be . or , and not {}", shown({&request.decimal, 1})));
  }
  const char delimiter = request.delimiter;
  if (delimiter == '"' || is_line_end(delimiter) || is_digit(delimiter)) {
    throw InvalidArgument(fmt::format("{} cannot be a delimiter", shown({&delimiter, 1})));
  }
}

Entries read_entries(const std::string& path, const Communicator& comm, const Request& request,
                     EdgeSink* sink) {
  const Region region("diaulos::io::parse");
  check_options(request);
  return Reading(path, comm, request, sink, std::nullopt).run();
}

Entries read_entries(const std::string& path, const Communicator& comm, const Request& request,
                     std::optional<Input> input) {
  return Reading(path, comm, request, nullptr, std::move(input)).run();
}

}  // namespace diaulos::io
