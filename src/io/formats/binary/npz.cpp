// A zip archive of NumPy arrays: a sparse matrix of scipy.sparse.save_npz, or what numpy.savez
// wrote. The arrays of a sparse matrix are streamed side by side, each through its own view of the
// archive.
#include <map>

#include "io/formats/binary/choice.hpp"
#include "io/formats/binary/npy_array.hpp"
#include "io/formats/parser.hpp"
#include "io/source/archive.hpp"
#include "io/text/limits.hpp"

namespace diaulos::io {
namespace {

constexpr std::string_view npy_suffix = ".npy";

class NpzParser : public Parser {
 public:
  NpzParser(Input& input, const Request& request)
      : Parser(input.text, request), path_(input.on_disk()) {
    list_arrays();
    const auto matrices = list_matrices();
    const auto chosen = choose_matrix(matrices, input.variable, request);
    if (matrices.size() > 1) notes.push_back("matrix " + shown(chosen.name));
    header.format = Format::npz;
    header.indexed = true;
    header.mirror_afterwards = request.undirected;
    header.rows = chosen.rows;
    header.columns = chosen.columns;
    if (const auto sparse = prefixes_.find(chosen.name); sparse != prefixes_.end()) {
      open_sparse(sparse->second);
    } else {
      values_ = open(chosen.name);
    }
    header.complex = values_->header().kind == 'c';
  }

  bool read(Records& records) override {
    records.all_undirected = false;  // An entry that is given both ways is no repeat.
    const bool more = storage_.empty()    ? read_dense_cells(*values_, records)
                      : storage_ == "coo" ? read_coordinates(records)
                      : storage_ == "dia" ? read_diagonals(records)
                                          : read_compressed(records);
    if (more) return true;
    for (auto* array : {&values_, &major_, &minor_}) {
      if (*array) (*array)->finish();
    }
    return false;
  }

 private:
  Stream archive() const {
    Stream bytes(std::make_unique<InputFile>(path_));
    bytes.forget_lines();
    return bytes;
  }

  Stream open_bytes(const std::string& name) const {
    if (arrays_.count(name) == 0) {
      fail(0, "the sparse matrix lacks its array {}; save it with scipy.sparse.save_npz",
           shown(name));
    }
    std::string member = name + std::string(npy_suffix);
    Stream bytes = open_member(archive(), member);
    bytes.forget_lines();
    return bytes;
  }
  NpyArray open(const std::string& name) const { return NpyArray(open_bytes(name)); }

  void list_arrays() {
    if (archive().peek(2) != "PK") fail(0, "it is not an .npz archive; choose another --format");
    for_each_member(archive(), [&](const std::string& path, Stream bytes) {
      bytes.forget_lines();
      if (!ends_with(path, npy_suffix) || starts_with(base_name(path), "._")) return;
      arrays_.emplace(path.substr(0, path.size() - npy_suffix.size()), NpyHeader(bytes));
    });
  }

  /// A sparse matrix is the arrays "shape", "data" and so on, perhaps after a prefix such as
  /// "adj_".
  std::vector<NamedMatrix> list_matrices() {
    std::vector<NamedMatrix> matrices;
    for (const auto& [name, array] : arrays_) {
      const auto prefix = name.substr(0, name.rfind("shape"));
      if (!ends_with(name, "shape") || array.size != 2 || arrays_.count(prefix + "data") == 0)
        continue;
      const auto stem = prefix.substr(0, prefix.find_last_not_of("._/") + 1);
      NpyArray shape = open(name);
      matrices.push_back({stem.empty() ? "sparse" : stem, shape.next_index(largest_size),
                          shape.next_index(largest_size)});
      shape.finish();
      prefixes_.emplace(matrices.back().name, prefix);
    }
    for (const auto& entry : arrays_) {
      const auto& [name, array] = entry;
      const bool is_part = std::any_of(prefixes_.begin(), prefixes_.end(), [&](const auto& sparse) {
        return starts_with(entry.first, sparse.second) &&
               is_one_of(std::string_view(entry.first).substr(sparse.second.size()),
                         {"data", "coords", "row", "col", "indices", "indptr", "offsets", "shape"});
      });
      const bool is_vector =
          array.shape.size() == 1 && request_.purpose == Request::Purpose::vector;
      if (!is_part && (is_vector || array.shape.size() == 2) && array.is_numeric()) {
        matrices.push_back({name, array.shape[0], is_vector ? 1 : array.shape[1]});
      }
    }
    return matrices;
  }

  std::string find_storage(const std::string& prefix) {
    if (arrays_.count(prefix + "format") == 0) {
      if (arrays_.count(prefix + "row") + arrays_.count(prefix + "coords") > 0) return "coo";
      warnings.emplace_back(
          "the archive does not name its sparse format, and is read by rows (CSR)");
      return "csr";
    }
    constexpr std::size_t longest_name = 16;  // Three letters, in bytes or in UTF-32.
    Stream bytes = open_bytes(prefix + "format");
    const NpyHeader skipped(bytes);
    std::string name(bytes.peek(longest_name));
    name.erase(std::remove(name.begin(), name.end(), '\0'), name.end());
    if (!is_one_of(name, {"csr", "csc", "bsr", "coo", "dia"})) {
      fail(0, "the sparse format {} is unknown; save the matrix after tocsr()", shown(name));
    }
    return name;
  }

  void open_sparse(const std::string& prefix) {
    storage_ = find_storage(prefix);
    values_ = open(prefix + "data");
    const auto& shape = values_->header().shape;
    const std::size_t dimensions = storage_ == "bsr" ? 3 : storage_ == "dia" ? 2 : 1;
    if (shape.size() != dimensions || (dimensions > 2 && values_->header().by_columns)) {
      fail(0, "the values do not suit the format {}; save the matrix after tocsr()", storage_);
    }
    if (storage_ == "dia") {
      NpyArray offsets = open(prefix + "offsets");
      require_fit(offsets.left() == shape[0]);
      while (offsets.left() > 0)
        offsets_.push_back(std::clamp(offsets.next_integer(), -largest_size, largest_size));
      offsets.finish();
      return;
    }
    if (storage_ == "coo" && arrays_.count(prefix + "row") == 0) return open_coordinates(prefix);
    if (storage_ == "coo") {
      major_ = open(prefix + "row");
      minor_ = open(prefix + "col");
    } else {
      major_ = open(prefix + "indptr");
      minor_ = open(prefix + "indices");
      if (storage_ == "bsr") block_ = {shape[1], shape[2]};
      const auto lines = storage_ == "csc" ? header.columns : header.rows;
      require_fit(block_.source > 0 && block_.target > 0 && header.rows % block_.source == 0 &&
                  header.columns % block_.target == 0 &&
                  major_->left() == lines / block_.source + 1 && major_->next_integer() == 0);
    }
    require_fit(minor_->left() == shape[0] && (storage_ != "coo" || major_->left() == shape[0]));
  }

  /// Newer SciPy has one array, with the row indices in its first row and the columns' in its
  /// second.
  void open_coordinates(const std::string& prefix) {
    minor_ = open(prefix + "coords");
    require_fit(minor_->header().shape == std::vector<std::int64_t>{2, values_->left()});
    if (minor_->header().by_columns) return;  // The two indices alternate.
    major_ = open(prefix + "coords");
    while (minor_->left() > values_->left()) minor_->next_integer();
  }

  static void require_fit(bool fits) {
    if (!fits) fail(0, "the matrix's arrays do not fit one another; save it again");
  }

  /// SciPy sums repeated entries, even if they are ones. Sorted entries have none.
  void watch_for_repeats(Edge place) {
    by_rows_ &= last_ < place;
    by_columns_ &= last_.reversed() < place.reversed();
    last_ = place;
    header.repeats_add_up = !by_rows_ && !by_columns_ && values_->header().kind != 'b';
  }

  bool read_coordinates(Records& records) {
    while (minor_->left() > 0 && !records.full()) {
      const Edge place{(major_ ? major_ : minor_)->next_index(header.rows),
                       minor_->next_index(header.columns)};
      watch_for_repeats(place);
      records.add_cell(place, values_->next_value(records));
    }
    return minor_->left() > 0;
  }

  /// Entry k of CSR is in row i if indptr[i] ≤ k < indptr[i + 1]. BSR's entries are dense blocks.
  bool read_compressed(Records& records) {
    const bool transposed = storage_ == "csc";
    const auto places = (transposed ? header.rows : header.columns) / block_.target;
    for (; !records.full(); ++entry_) {
      for (; entry_ == line_end_; ++line_) {
        if (major_->left() == 0) return false;
        line_end_ = major_->next_integer();
        require_fit(line_end_ >= entry_);
      }
      const Edge at{line_, minor_->next_index(places)};
      watch_for_repeats(at);
      for (std::int64_t i = 0; i < block_.source; ++i) {
        for (std::int64_t j = 0; j < block_.target; ++j) {
          const Edge place{at.source * block_.source + i, at.target * block_.target + j};
          records.add_cell(transposed ? place.reversed() : place, values_->next_value(records));
        }
      }
    }
    return true;
  }

  /// data[k, j] is A(j − offsets[k], j).
  bool read_diagonals(Records& records) {
    const auto diagonals = values_->header().shape[0];
    const auto length = values_->header().shape[1];
    const bool by_columns = values_->header().by_columns;
    for (; values_->left() > 0 && !records.full(); ++entry_) {
      const auto column = by_columns ? entry_ / diagonals : entry_ % length;
      const Edge place{column - offsets_[by_columns ? entry_ % diagonals : entry_ / length],
                       column};
      const double value = values_->next_value(records);
      if (place.source >= 0 && place.source < header.rows && column < header.columns) {
        records.add_cell(place, value);
      }
    }
    return values_->left() > 0;
  }

  std::string path_;
  std::map<std::string, NpyHeader> arrays_;
  std::map<std::string, std::string> prefixes_;  // Of each sparse matrix's arrays, by its name.
  std::string storage_;                          // Empty for a dense matrix.
  std::optional<NpyArray> values_;
  std::optional<NpyArray> major_;  // indptr or row.
  std::optional<NpyArray> minor_;  // indices or col.
  Edge block_{1, 1};
  std::int64_t entry_ = 0;
  std::int64_t line_ = -1;  // The row of CSR, or the column of CSC, that holds that entry.
  std::int64_t line_end_ = 0;
  std::vector<std::int64_t> offsets_;
  Edge last_{-1, -1};
  bool by_rows_ = true;
  bool by_columns_ = true;
};

}  // namespace

std::unique_ptr<Parser> npz_parser(Input& input, const Request& request) {
  return std::make_unique<NpzParser>(input, request);
}

}  // namespace diaulos::io
