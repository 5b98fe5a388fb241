#include "krylov/operators/matrix_rows.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <algorithm>
#include <array>
#include <diaulos/krylov/compressed_rows.hpp>
#include <typeinfo>
#include <unordered_map>

#include "core/compat.hpp"
#include "core/large_vectors.hpp"

namespace diaulos {
namespace {

using CrsMatrix = Tpetra::CrsMatrix<double>;

/// Within this distance of the diagonal, a row finds its part of x in the cache.
constexpr std::int64_t near_diagonal = 1 << 15;

/// Null for a derived class, which may well apply something other than its entries.
const CrsMatrix* as_crs_matrix(const Operator& a) {
  if (typeid(a) != typeid(CrsMatrix)) return nullptr;
  const auto* matrix = dynamic_cast<const CrsMatrix*>(&a);
  return matrix->isFillComplete() && matrix->getRowMap()->locallySameAs(*matrix->getRangeMap())
             ? matrix
             : nullptr;
}

/// Takes the operator's own arrays, if they are numbered as MatrixRows are. Local.
bool borrow(const Operator& a, MatrixRows& rows) {
  if (const auto* own = dynamic_cast<const CompressedRows*>(&a)) {
    rows.starts = own->starts();
    rows.columns = own->columns();
    rows.values = own->values();
    return true;
  }
  const CrsMatrix* matrix = as_crs_matrix(a);
  if (matrix == nullptr) return false;
  std::vector<std::int64_t> columns(compat::local_size(*matrix->getColMap()));
  for (int j = 0; j < static_cast<int>(columns.size()); ++j)
    columns[j] = matrix->getColMap()->getGlobalElement(j);
  if (columns.size() < rows.indices.size() ||
      !std::equal(rows.indices.begin(), rows.indices.end(), columns.begin())) {
    return false;
  }
  const auto local =
      std::make_shared<CrsMatrix::local_matrix_host_type>(matrix->getLocalMatrixHost());
  rows.starts.assign(rows.indices.size() + 1, 0);
  for (std::size_t i = 1; i < rows.starts.size(); ++i) rows.starts[i] = local->graph.row_map(i);
  rows.columns = local->graph.entries.data();
  rows.values = local->values.data();
  rows.indices = std::move(columns);
  rows.storage = local;
  return true;
}

/// Sorts the entries into rows, in one visit that counts them and one that places them.
class RowCollector {
 public:
  RowCollector(const TpetraAdapter& a, MatrixRows& rows)
      : a_(a), map_(*a.original().getDomainMap()), rows_(rows), size_(rows.indices.size()) {
    const auto gap = [](std::int64_t i, std::int64_t j) { return j != i + 1; };
    const auto& indices = rows.indices;
    consecutive_ = std::adjacent_find(indices.begin(), indices.end(), gap) == indices.end();
    first_ = indices.empty() ? 0 : indices.front();
  }

  bool collect(bool at_any_cost) {
    const Communicator& comm = a_.comm();
    rows_.starts.assign(size_ + 2, 0);
    std::int64_t lead_of_near = 0;
    bool shown = false;
    comm.agree([&] {
      shown = visit_entries(a_.original(), [&](std::int64_t i, std::int64_t j, double /*value*/) {
        lead_of_near += std::abs(i - j) < near_diagonal ? 1 : -3;
        if (const int row = place(i); row >= 0) ++rows_.starts[row + 2];
      });
    });
    if (!comm.all(shown) || (!at_any_cost && comm.sum(lead_of_near) < 0)) return false;

    const std::vector<Entry> arrived = comm.size() > 1 ? from_other_ranks() : std::vector<Entry>();
    comm.agree([&] {
      for (const Entry& entry : arrived) ++rows_.starts[place(entry.row) + 2];
      std::partial_sum(rows_.starts.begin(), rows_.starts.end(), rows_.starts.begin());
      const auto arrays = std::make_shared<std::pair<std::vector<int>, std::vector<double>>>(
          large_vector<int>(rows_.starts.back()), large_vector<double>(rows_.starts.back()));
      const auto put = [&](std::int64_t i, std::int64_t j, double value) {
        const int row = place(i);
        if (row < 0) return;
        const std::int64_t k = rows_.starts[row + 1]++;
        arrays->first[k] = column(j);
        arrays->second[k] = value;
      };
      visit_entries(a_.original(), put);
      for (const Entry& entry : arrived) put(entry.row, entry.column, entry.value);
      rows_.starts.pop_back();
      rows_.columns = arrays->first.data();
      rows_.values = arrays->second.data();
      rows_.storage = arrays;
    });
    return true;
  }

 private:
  struct Entry {
    std::int64_t row, column;
    double value;
    int owner;
  };

  /// Negative for another rank's index.
  int place(std::int64_t index) const {
    if (!consecutive_) return map_.getLocalElement(static_cast<Map::global_ordinal_type>(index));
    return index >= first_ && index - first_ < size_ ? static_cast<int>(index - first_) : -1;
  }

  int column(std::int64_t index) {
    if (const int own = place(index); own >= 0) return own;
    const auto [found, is_new] = ghosts_.try_emplace(index, rows_.indices.size());
    if (is_new) rows_.indices.push_back(index);
    return found->second;
  }

  std::vector<Entry> from_other_ranks() const {
    std::vector<Entry> foreign;
    std::vector<std::int64_t> indices;
    a_.comm().agree([&] {
      visit_entries(a_.original(), [&](std::int64_t i, std::int64_t j, double value) {
        if (place(i) >= 0) return;
        foreign.push_back({i, j, value, 0});
        indices.push_back(i);
      });
    });
    const Owners owners(map_, indices);
    for (std::size_t k = 0; k < foreign.size(); ++k) foreign[k].owner = owners.ranks[k];
    return a_.comm().route(foreign, [](const Entry& entry) { return entry.owner; });
  }

  const TpetraAdapter& a_;
  const Map& map_;
  MatrixRows& rows_;
  std::int64_t size_;
  std::int64_t first_;
  bool consecutive_;
  std::unordered_map<std::int64_t, int> ghosts_;
};

bool have_one_pattern(const MatrixRows& a, const MatrixRows& b) {
  return a.starts == b.starts && a.indices == b.indices &&
         std::equal(a.columns, a.columns + a.starts.back(), b.columns);
}

/// The complex rows of two parts with any patterns, without an exchange. Local.
MatrixRows united(const MatrixRows& real, const MatrixRows& imaginary) {
  MatrixRows rows;
  rows.indices = real.indices;
  std::unordered_map<std::int64_t, int> ghosts;
  for (std::size_t j = real.rows(); j < real.indices.size(); ++j)
    ghosts.emplace(real.indices[j], j);
  std::vector<int> renumbered(imaginary.indices.size());
  std::iota(renumbered.begin(), renumbered.end(), 0);
  for (std::size_t j = real.rows(); j < renumbered.size(); ++j) {
    const auto [found, is_new] = ghosts.try_emplace(imaginary.indices[j], rows.indices.size());
    if (is_new) rows.indices.push_back(imaginary.indices[j]);
    renumbered[j] = found->second;
  }

  struct Arrays {
    std::vector<int> columns;
    std::vector<double> real, imaginary;
  };
  const auto arrays = std::make_shared<Arrays>();
  std::vector<std::int64_t> places(rows.indices.size(), -1);
  const auto place_of = [&](int column) {
    if (places[column] >= rows.starts.back()) return places[column];
    arrays->columns.push_back(column);
    arrays->real.push_back(0);
    arrays->imaginary.push_back(0);
    return places[column] = static_cast<std::int64_t>(arrays->columns.size()) - 1;
  };
  rows.starts = {0};
  for (int i = 0; i < real.rows(); ++i) {
    for (auto k = real.starts[i]; k < real.starts[i + 1]; ++k)
      arrays->real[place_of(real.columns[k])] += real.values[k];
    for (auto k = imaginary.starts[i]; k < imaginary.starts[i + 1]; ++k)
      arrays->imaginary[place_of(renumbered[imaginary.columns[k]])] += imaginary.values[k];
    rows.starts.push_back(static_cast<std::int64_t>(arrays->columns.size()));
  }
  rows.columns = arrays->columns.data();
  rows.values = arrays->real.data();
  rows.imaginary = arrays->imaginary.data();
  rows.storage = arrays;
  return rows;
}

void connect(MatrixRows& rows, const TpetraAdapter& a) {
  rows.exchange = std::make_shared<GhostExchange>(
      a.comm(), *a.original().getDomainMap(),
      std::vector<std::int64_t>(rows.indices.begin() + rows.rows(), rows.indices.end()));
}

}  // namespace

// Tpetra's directory answers only the first of equal indices, so each is asked for once.
Owners::Owners(const Map& map, const std::vector<std::int64_t>& indices) {
  std::vector<Map::global_ordinal_type> asked(indices.begin(), indices.end());
  std::sort(asked.begin(), asked.end());
  asked.erase(std::unique(asked.begin(), asked.end()), asked.end());
  std::vector<int> found_ranks(asked.size()), found_places(asked.size());
  map.getRemoteIndexList(Teuchos::arrayViewFromVector(asked),
                         Teuchos::arrayViewFromVector(found_ranks),
                         Teuchos::arrayViewFromVector(found_places));
  for (const std::int64_t index : indices) {
    const auto k = std::lower_bound(asked.begin(), asked.end(), index) - asked.begin();
    ranks.push_back(found_ranks[k]);
    places.push_back(found_places[k]);
  }
}

bool visit_entries(const Operator& a, const EntrySource::Visitor& visit) {
  if (const auto* source = dynamic_cast<const EntrySource*>(&a))
    return source->visit_entries(visit);
  const CrsMatrix* matrix = as_crs_matrix(a);
  if (matrix == nullptr) return false;
  const Map& rows = *matrix->getRowMap();
  const Map& columns = *matrix->getColMap();
  const auto local = matrix->getLocalMatrixHost();
  for (int i = 0; i < static_cast<int>(compat::local_size(rows)); ++i) {
    const std::int64_t row = rows.getGlobalElement(i);
    for (auto k = local.graph.row_map(i); k < local.graph.row_map(i + 1); ++k) {
      visit(row, columns.getGlobalElement(local.graph.entries(k)), local.values(k));
    }
  }
  return true;
}

bool may_show_entries(const Operator& a) {
  return dynamic_cast<const EntrySource*>(&a) != nullptr || as_crs_matrix(a) != nullptr;
}

std::optional<MatrixRows> MatrixRows::of(const TpetraAdapter& a, bool at_any_cost) {
  MatrixRows rows;
  rows.indices = a.global_indices(Side::right);
  if (!a.comm().all(borrow(a.original(), rows))) {
    rows.indices.resize(a.local_size(Side::right));
    at_any_cost = a.comm().any(at_any_cost || as_crs_matrix(a.original()) != nullptr);
    if (!RowCollector(a, rows).collect(at_any_cost)) return std::nullopt;
  }
  connect(rows, a);
  return rows;
}

std::optional<MatrixRows> MatrixRows::of_parts(const TpetraAdapter& real,
                                               const TpetraAdapter& imaginary) {
  std::optional<MatrixRows> rows = of(real);
  const std::optional<MatrixRows> other = rows ? of(imaginary) : std::nullopt;
  if (!other) return std::nullopt;
  if (real.comm().all(have_one_pattern(*rows, *other))) {
    rows->imaginary = other->values;
    rows->storage = std::make_shared<std::array<std::shared_ptr<const void>, 2>>(
        std::array{rows->storage, other->storage});
    return rows;
  }
  real.comm().agree([&] { rows = united(*rows, *other); });
  connect(*rows, real);
  return rows;
}

GhostExchange::GhostExchange(Communicator comm, const Map& map,
                             const std::vector<std::int64_t>& ghosts)
    : comm_(std::move(comm)) {
  if (comm_.size() == 1) return;
  const Owners owners(map, ghosts);
  std::vector<int> order(ghosts.size());
  std::iota(order.begin(), order.end(), 0);
  received_ = comm_.group(order, [&](int ghost) { return owners.ranks[ghost]; });
  ByRank<int> wanted = received_;
  for (int& item : wanted.items) item = owners.places[item];
  sent_ = comm_.exchange(std::move(wanted));
}

void GhostExchange::swap(const ByRank<int>& out, const double* from, const ByRank<int>& in,
                         int width) const {
  outbox_.resize(out.items.size() * width);
  inbox_.resize(in.items.size() * width);
  for (std::size_t k = 0; k < out.items.size(); ++k)
    std::copy_n(from + std::int64_t{out.items[k]} * width, width, &outbox_[k * width]);
  std::vector<MPI_Request> requests;
  const auto post = [&](auto call, double* box, const std::vector<std::int64_t>& counts) {
    for (int rank = 0; rank < static_cast<int>(counts.size()); box += counts[rank++] * width) {
      if (counts[rank] == 0) continue;
      call(box, static_cast<int>(counts[rank] * width), MPI_DOUBLE, rank, 0, comm_.duplicate(),
           &requests.emplace_back());
    }
  };
  post(MPI_Irecv, inbox_.data(), in.counts);
  post(MPI_Isend, outbox_.data(), out.counts);
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}

const double* GhostExchange::spread(const double* x, int width) const {
  if (is_idle()) return nullptr;
  swap(sent_, x, received_, width);
  ghosts_.resize(inbox_.size());
  for (std::size_t k = 0; k < received_.items.size(); ++k)
    std::copy_n(&inbox_[k * width], width, &ghosts_[std::int64_t{received_.items[k]} * width]);
  return ghosts_.data();
}

void GhostExchange::fold(const double* ghosts, double* y) const {
  if (is_idle()) return;
  swap(received_, ghosts, sent_, 1);
  for (std::size_t k = 0; k < sent_.items.size(); ++k) y[sent_.items[k]] += inbox_[k];
}

}  // namespace diaulos
