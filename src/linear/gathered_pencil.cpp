#include "linear/gathered_pencil.hpp"

#include <Tpetra_Vector.hpp>
#include <unordered_map>

#include "core/compat.hpp"

namespace diaulos {

template <class T>
ByRank<T> GatheredPencil::to_first(std::vector<T> items) const {
  ByRank<T> outgoing{std::move(items), std::vector<std::int64_t>(comm_.size())};
  outgoing.counts[0] = static_cast<std::int64_t>(outgoing.items.size());
  return comm_.size() == 1 ? outgoing : comm_.exchange(outgoing);
}

GatheredPencil::GatheredPencil(const Pencil& pencil)
    : comm_(pencil.matrix.getDomainMap()->getComm()) {
  struct GlobalEntry {
    std::int64_t row, column;
    double of_mass, of_matrix;
  };
  const Map& map = *pencil.matrix.getDomainMap();
  std::vector<std::int64_t> own(compat::local_size(map));
  std::vector<GlobalEntry> entries;
  comm_.agree([&] {
    entries.reserve(static_cast<std::size_t>(*pencil.entry_count) / comm_.size() + own.size());
    for (int i = 0; i < static_cast<int>(own.size()); ++i) own[i] = map.getGlobalElement(i);
    pencil.entries(pencil.matrix, [&](std::int64_t i, std::int64_t j, double value) {
      entries.push_back({i, j, 0, value});
    });
    if (pencil.mass != nullptr)
      pencil.entries(*pencil.mass, [&](std::int64_t i, std::int64_t j, double value) {
        entries.push_back({i, j, value, 0});
      });
    for (std::size_t i = 0; pencil.mass == nullptr && i < own.size(); ++i)
      entries.push_back({own[i], own[i], 1, 0});
  });
  const ByRank<std::int64_t> indices = to_first(own);
  entries = to_first(std::move(entries)).items;
  counts_ = indices.counts;
  comm_.agree([&] {
    if (comm_.rank() > 0) return;
    const auto order = static_cast<int>(indices.items.size());
    std::unordered_map<std::int64_t, int> places;
    for (int i = 0; !map.isContiguous() && i < order; ++i) places[indices.items[i]] = i;
    const auto place = [&](std::int64_t index) {
      return places.empty() ? static_cast<int>(index - indices.items[0]) : places[index];
    };
    std::vector<SparsePencil::Entry> placed;
    placed.reserve(entries.size());
    for (const GlobalEntry& entry : std::exchange(entries, {}))
      placed.push_back({place(entry.row), place(entry.column), entry.of_mass, entry.of_matrix});
    whole_.emplace(order, placed, pencil.symmetric);
  });
}

class GatheredPencil::System : public ShiftedSystem {
 public:
  System(const GatheredPencil& pencil, double of_mass, double of_matrix,
         SparsePencil::Factors factors)
      : pencil_(pencil), of_mass_(of_mass), of_matrix_(of_matrix), factors_(std::move(factors)) {}

 protected:
  void approximate(const MultiVector& b, MultiVector& x, double /*residual*/) override {
    for (std::size_t j = 0; j < b.getNumVectors(); ++j) change(gathered(b, j), x, j, factors_);
  }
  void subtract_product(const MultiVector& x, MultiVector& b) override {
    for (std::size_t j = 0; j < b.getNumVectors(); ++j) {
      const std::vector<double> whole = gathered(x, j);
      change(gathered(b, j), b, j, [&](double* entries) {
        pencil_.whole_->subtract_product(of_mass_, of_matrix_, whole.data(), entries);
      });
    }
  }
  bool is_iterative() const override { return false; }

 private:
  std::vector<double> gathered(const MultiVector& x, std::size_t j) const {
    const auto own = x.getData(j);
    return pencil_.to_first(std::vector<double>(own.get(), own.get() + own.size())).items;
  }

  /// Works on a whole vector on the first rank, and spreads it into column j.
  void change(std::vector<double> whole, MultiVector& to, std::size_t j,
              const SparsePencil::Factors& work) const {
    pencil_.comm_.agree([&] {
      if (pencil_.whole_) work(whole.data());
    });
    if (pencil_.comm_.size() > 1)
      whole = pencil_.comm_.exchange(ByRank<double>{std::move(whole), pencil_.counts_}).items;
    std::copy(whole.begin(), whole.end(), to.getDataNonConst(j).get());
  }

  const GatheredPencil& pencil_;
  double of_mass_;
  double of_matrix_;
  SparsePencil::Factors factors_;
};

std::shared_ptr<ShiftedSystem> GatheredPencil::factorise(double of_mass, double of_matrix) const {
  SparsePencil::Factors factors;
  if (!ask([&](const SparsePencil& whole) {
        return bool(factors = whole.factorise(of_mass, of_matrix));
      }))
    return nullptr;
  return std::make_shared<System>(*this, of_mass, of_matrix, std::move(factors));
}

}  // namespace diaulos
