#include "io/parquet/parquet.hpp"

#include <cmath>

#include "graph/labels/text_exchange.hpp"
#include "io/formats/table/meaning.hpp"
#include "io/load/blocks.hpp"
#include "io/load/copies.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

/// From the first part with rows on: the columns of an empty part may have no types.
std::vector<std::string> parquet_paths(Input& input, const std::string& root) {
  const auto paths = input.parts.paths.empty() ? std::vector{input.on_disk()} : input.parts.paths;
  const auto has_rows = [&](const std::string& path) {
    const ParquetPart part(path, root);
    return part.rows_before(part.row_groups()) > 0;
  };
  return {std::find_if(paths.begin(), paths.end() - 1, has_rows), paths.end()};
}

class ParquetParser : public Parser {
 public:
  ParquetParser(const std::string& path, Input& input, const Request& request)
      : Parser(input.text, request) {
    if (request.format == Format::adjacency_matrix) refuse_matrix();
    const TableSample sample = first_rows(parquet_paths(input, path), path);
    if (sample.names.size() < 2) {
      fail(0, "it has {}, and a table of edges needs two; name the file of edges",
           counted(sample.names.size(), "column"));
    }
    Request of_table = request;
    if (request.format == Format::parquet) of_table.format = Format::automatic;
    if (matrix_in(sample, of_table)) refuse_matrix();
    interpret_columns(start_of(sample), of_table, header, notes, warnings);
    const Columns& fields = header.fields;
    if (std::max({fields.source, fields.target, fields.weight}) >=
        static_cast<int>(sample.names.size())) {
      fail(0, "it has only the columns {}; give --columns some of those", listed(sample.names));
    }
    header.format = Format::parquet;
  }

  bool read(Records& /*records*/) override { return false; }

 private:
  [[noreturn]] static void refuse_matrix() {
    fail(0,
         "Parquet is read only as a table of edges; save a matrix with numpy.save, or name the "
         "ends with --columns");
  }

  /// The names are those of the first part.
  static TableSample first_rows(const std::vector<std::string>& paths, const std::string& root) {
    TableSample sample;
    const auto is_enough = [&] { return sample.rows.size() >= TableSample::enough_rows; };
    for (std::size_t k = 0; k < paths.size() && !is_enough(); ++k) {
      ParquetPart part(paths[k], root);
      if (k == 0) sample.names = part.names();
      sample.height += part.rows_before(part.row_groups());
      for (int group = 0; group < part.row_groups() && !is_enough(); ++group) {
        part.seek(group, sample.names);
        const auto batch = part.next();
        for (std::size_t row = 0; !batch.empty() && row < batch[0].is_null.size() && !is_enough();
             ++row) {
          auto& cells = sample.rows.emplace_back();
          for (const auto& column : batch) cells.push_back(cell_text(column, row));
        }
      }
    }
    return sample;
  }
};

}  // namespace

std::unique_ptr<Parser> parquet_parser(const std::string& path, Input& input,
                                       const Request& request) {
  return std::make_unique<ParquetParser>(path, input, request);
}

ParquetShares::ParquetShares(std::string path, Input* input, const Header& header,
                             const Communicator& comm)
    : path_(std::move(path)), header_(header), comm_(comm) {
  agree_on_file(comm_, path_, [&] {
    if (input == nullptr) return;
    paths_ = parquet_paths(*input, path_);
    const ParquetPart first(paths_[0], path_);
    const Columns& fields = header.fields;
    for (const int column :
         {fields.source, fields.target, header.ignore_values ? no_column : fields.weight,
          fields.type, fields.action}) {
      if (column != no_column) columns_.push_back(first.names().at(column));
    }
  });
  paths_ = gather_text(comm_, {paths_.begin(), paths_.end()});
  columns_ = gather_text(comm_, {columns_.begin(), columns_.end()});
  if (std::all_of(paths_.begin(), paths_.end(),
                  [&](const std::string& part) { return all_see(part, comm_); })) {
    readers_ = comm_.size();
  }
}

std::vector<ParquetCells> ParquetShares::next_batch() {
  const bool shares_files = paths_.size() >= static_cast<std::size_t>(readers_);
  const auto is_own_turn = [&] { return turn_++ % readers_ == comm_.rank(); };
  while (true) {
    if (in_group_) {
      if (auto batch = part_->next(); !batch.empty()) return batch;
      in_group_ = false;
    } else if (part_ && next_group_ < part_->row_groups()) {
      const int group = next_group_++;
      in_group_ = shares_files || is_own_turn();
      if (!in_group_) continue;
      part_->seek(group, columns_);
      if (!shares_files) row_ = part_->rows_before(group);
    } else if (next_file_ < paths_.size() && comm_.rank() < readers_) {
      const std::string& file = paths_[next_file_++];
      if (shares_files && !is_own_turn()) continue;
      part_.emplace(file, path_);
      row_ = next_group_ = 0;
    } else {
      return {};
    }
  }
}

void ParquetShares::add_rows(const std::vector<ParquetCells>& batch, Records& records) {
  using Kind = ParquetCells::Kind;
  for (std::size_t k = 0; k < batch.size(); ++k) {
    if (batch[k].kind == Kind::other)
      fail(0, "the column {} holds neither text nor numbers; choose others with --columns",
           shown(columns_[k]));
  }
  const Columns& fields = header_.fields;
  std::size_t next = 2;
  const auto take = [&](bool is_there) { return is_there ? &batch[next++] : nullptr; };
  const ParquetCells* weights = take(fields.weight != no_column && !header_.ignore_values);
  const ParquetCells* directions = take(fields.type != no_column);
  const ParquetCells* actions = take(fields.action != no_column);
  const auto weight_at = [&](std::size_t row) -> std::optional<double> {
    if (weights == nullptr || (weights->is_null[row] && !header_.weighted)) return std::nullopt;
    if (!weights->is_null[row]) {
      if (weights->kind == Kind::integers) return static_cast<double>(weights->integers[row]);
      if (weights->kind == Kind::reals && std::isfinite(weights->reals[row]))
        return weights->reals[row];
    }
    return parse_value(cell_text(*weights, row), records.line, header_.numbers);
  };
  const ParquetCells& sources = batch[0];
  const ParquetCells& targets = batch[1];
  const bool are_integers =
      sources.kind == Kind::integers && targets.kind == Kind::integers && !records.spelled;
  for (std::size_t row = 0; row < sources.is_null.size(); ++row) {
    records.line = ++row_;
    const bool undirected = directions != nullptr && means_undirected(cell_text(*directions, row));
    if (are_integers && !sources.is_null[row] && !targets.is_null[row]) {
      records.add({sources.integers[row], targets.integers[row]}, weight_at(row), undirected);
    } else {
      records.add_labelled(cell_text(sources, row), cell_text(targets, row), weight_at(row),
                           undirected);
    }
    if (actions != nullptr)
      records.actions.resize(records.edges.size(),
                             parse_action(cell_text(*actions, row), records.line));
  }
}

bool ParquetShares::next_round(Records& records) {
  bool has_rows = false;
  agree_on_file(comm_, path_, [&] {
    const auto batch = next_batch();
    has_rows = !batch.empty();
    try {
      if (has_rows) add_rows(batch, records);
    } catch (const ParseError& error) {
      fail(0, "{}{}{}", part_->context(),
           error.line() > 0 ? fmt::format("row {}: ", error.line()) : "", error.what());
    }
  });
  return comm_.any(has_rows);
}

}  // namespace diaulos::io
