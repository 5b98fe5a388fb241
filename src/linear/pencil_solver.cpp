#include "linear/pencil_solver.hpp"

#include <fmt/format.h>

#include <Tpetra_CrsMatrix.hpp>
#include <array>
#include <diaulos/core/error.hpp>
#include <map>

#include "core/compat.hpp"
#include "linear/belos.hpp"
#include "linear/gathered_pencil.hpp"
#include "linear/multigrid.hpp"

namespace diaulos {
namespace {

/// Among several ranks, a pencil with more entries stays distributed.
constexpr double most_gathered_entries = 2e6;
constexpr double bytes_per_factor_entry = 12;
/// The ordering takes this many bytes for each entry of the pencil.
constexpr double bytes_to_order = 80;
/// Past this many multiplications for each entry of the pencil, multigrid is the faster.
constexpr double most_work_per_entry = 5000;
/// Preconditioners are kept for this many systems.
constexpr std::size_t kept_preconditioners = 64;

/// αM + βK by the caller's own products.
class Combination : public Operator {
 public:
  Combination(const Pencil& pencil, double of_mass, double of_matrix, SolveLog& log)
      : pencil_(pencil), of_mass_(of_mass), of_matrix_(of_matrix), log_(log) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return pencil_.matrix.getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return getDomainMap(); }
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    if (beta == 0) y.putScalar(0);
    log_.products += static_cast<std::int64_t>(x.getNumVectors());
    pencil_.matrix.apply(x, y, mode, alpha * of_matrix_, beta);
    if (pencil_.mass != nullptr) return pencil_.mass->apply(x, y, mode, alpha * of_mass_, 1);
    y.update(alpha * of_mass_, x, 1);
  }

  /// The same as one matrix.
  Teuchos::RCP<Tpetra::CrsMatrix<double>> assembled() const {
    using Index = Map::global_ordinal_type;
    const auto map = getDomainMap();
    const auto for_entries = [&](const auto& visit) {
      pencil_.entries(pencil_.matrix, [&](std::int64_t i, std::int64_t j, double value) {
        visit(i, j, of_matrix_ * value);
      });
      if (pencil_.mass != nullptr)
        pencil_.entries(*pencil_.mass, [&](std::int64_t i, std::int64_t j, double value) {
          visit(i, j, of_mass_ * value);
        });
      for (int i = 0; pencil_.mass == nullptr && i < static_cast<int>(compat::local_size(*map));
           ++i)
        visit(map->getGlobalElement(i), map->getGlobalElement(i), of_mass_);
    };
    // A rank may hold entries of another's rows.
    Tpetra::Vector<double> lengths(map);
    std::map<Index, double> others;
    {
      const auto own = lengths.getDataNonConst();
      for_entries([&](Index i, Index /*j*/, double /*value*/) {
        ++(map->isNodeGlobalElement(i) ? own[map->getLocalElement(i)] : others[i]);
      });
    }
    std::vector<Index> rows;
    rows.reserve(others.size());
    for (const auto& [row, length] : others) rows.push_back(row);
    const auto overlap = Teuchos::rcp(
        new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                Teuchos::arrayViewFromVector(rows), map->getIndexBase(), map->getComm()));
    Tpetra::Vector<double> sent(overlap), received(map);
    for (const auto& [row, length] : others) sent.replaceGlobalValue(row, length);
    received.doExport(sent, Tpetra::Export<>(overlap, map), Tpetra::ADD);
    lengths.update(1, received, 1);
    const auto counts = lengths.getData();
    const std::vector<std::size_t> room(counts.begin(), counts.end());
    const auto s =
        Teuchos::rcp(new Tpetra::CrsMatrix<double>(map, Teuchos::arrayViewFromVector(room)));
    for_entries([&](Index i, Index j, double value) { s->insertGlobalValues(i, 1, &value, &j); });
    s->fillComplete(map, map);
    return s;
  }

 private:
  const Pencil& pencil_;
  double of_mass_;
  double of_matrix_;
  SolveLog& log_;
};

/// By the caller's inverse, or by Belos.
class DistributedSystem : public ShiftedSystem {
 public:
  DistributedSystem(const Pencil& pencil, double of_mass, double of_matrix,
                    const ShiftedSolves& options, SolveLog& log)
      : s_(pencil, of_mass, of_matrix, log), is_exact_(options.inverse), log_(log) {
    belos_ = {{}, pencil.symmetric, options.max_iterations};
    if (options.inverse || options.preconditioner) {
      belos_.preconditioner =
          (is_exact_ ? options.inverse : options.preconditioner)(of_mass, of_matrix);
      const Map& map = *s_.getDomainMap();
      if (belos_.preconditioner.is_null() ||
          !map.isSameAs(*belos_.preconditioner->getDomainMap()) ||
          !map.isSameAs(*belos_.preconditioner->getRangeMap()))
        throw InvalidArgument("the preconditioner's domain and range maps are not the operator's");
    } else if (pencil.entry_count) {
      assembled_ = s_.assembled();
      const Preconditioner made =
          make_preconditioner(assembled_, pencil.symmetric, options.parameters.get());
      belos_.preconditioner = made.inverse;
      if (!made.lack.empty()) lack_ = fmt::format(", as this build lacks {}", made.lack);
    }
  }

 protected:
  void approximate(const MultiVector& b, MultiVector& x, double residual) override {
    x.putScalar(0);
    if (is_exact_) return belos_.preconditioner->apply(b, x);
    for (std::size_t j = 0; j < b.getNumVectors(); ++j) {
      if (b.getVector(j)->normInf() == 0) continue;
      const Operator& s = assembled_.is_null() ? static_cast<const Operator&>(s_) : *assembled_;
      const int iterations =
          run_belos(s, *b.getVector(j), *x.getVectorNonConst(j), residual, belos_);
      if (!assembled_.is_null()) log_.products += iterations;
      if (iterations >= belos_.max_iterations) {
        throw NumericalError(fmt::format(
            "a linear solve has not converged in {} iterations{}; a better preconditioner may help",
            iterations, lack_));
      }
    }
  }
  void subtract_product(const MultiVector& x, MultiVector& b) override {
    s_.apply(x, b, Teuchos::NO_TRANS, -1, 1);
  }
  bool is_iterative() const override { return !is_exact_; }
  bool may_stall() const override { return !is_exact_ && !belos_.positive_definite; }

 private:
  Combination s_;
  bool is_exact_;
  SolveLog& log_;
  BelosOptions belos_;
  Teuchos::RCP<Tpetra::CrsMatrix<double>> assembled_;
  std::string lack_;
};

}  // namespace

PencilSolver::PencilSolver(const Pencil& pencil, ShiftedSolves options, std::int64_t max_memory,
                           SolveLog& log)
    : pencil_(pencil), options_(std::move(options)), log_(log), capacity_(kept_preconditioners) {
  using Kind = ShiftedSolves::Kind;
  if (options_.inverse || options_.preconditioner || options_.kind == Kind::iterative) return;
  const bool is_named = options_.kind == Kind::direct;
  if (is_named && !pencil.entry_count)
    throw InvalidArgument("a direct solver needs matrices that show their entries");
  const auto memory = static_cast<double>(max_memory);
  const double most = pencil.matrix.getDomainMap()->getComm()->getSize() > 1
                          ? most_gathered_entries
                          : memory / bytes_to_order;
  if (!pencil.entry_count || (!is_named && *pencil.entry_count > most)) return;

  gathered_ = std::make_shared<GatheredPencil>(pencil_);
  const double room = memory / bytes_per_factor_entry;
  const auto [entries, work] = gathered_->ask([&](const SparsePencil& whole) {
    const auto [count, multiplications] = whole.fill(room);
    return std::array{count, multiplications};
  });
  if (is_named && entries > room)
    throw InvalidArgument(
        "the factors would not fit in max_memory; raise it, or choose the iterative solver");
  if (!is_named && (entries > room || work > most_work_per_entry * *pencil.entry_count)) {
    gathered_.reset();
  } else {
    capacity_ = static_cast<std::size_t>(room / (entries + 1)) + 1;
  }
}

PencilSolver::~PencilSolver() = default;

bool PencilSolver::serves(const ShiftedSolves& options, bool symmetric) const {
  return symmetric == pencil_.symmetric && options.kind == options_.kind &&
         options.parameters == options_.parameters &&
         options.max_iterations == options_.max_iterations &&
         options.inverse.target_type() == options_.inverse.target_type() &&
         options.preconditioner.target_type() == options_.preconditioner.target_type();
}

std::shared_ptr<ShiftedSystem> PencilSolver::system(double of_mass, double of_matrix) {
  for (const Kept& old : kept_) {
    if (old.of_mass == of_mass && old.of_matrix == of_matrix) return old.system;
  }
  // A sweep over more poles than fit would otherwise find none of them.
  if (kept_.size() >= capacity_) kept_.pop_back();
  std::shared_ptr<ShiftedSystem> made =
      gathered_ ? gathered_->factorise(of_mass, of_matrix)
                : std::make_shared<DistributedSystem>(pencil_, of_mass, of_matrix, options_, log_);
  kept_.push_back({of_mass, of_matrix, made});
  return made;
}

double PencilSolver::nearby(double of_matrix, double factor) const {
  for (const Kept& old : kept_) {
    const double ratio = old.of_matrix / of_matrix;
    if (old.system && old.of_mass == 1 && ratio < factor && ratio * factor > 1)
      return old.of_matrix;
  }
  return of_matrix;
}

double PencilSolver::sector(double of_mass, double of_matrix) const {
  return gathered_->ask(
      [&](const SparsePencil& whole) { return whole.sector(of_mass, of_matrix); });
}

int PencilSolver::cyclic_core() const {
  return gathered_->ask([](const SparsePencil& whole) { return whole.cyclic_core(); });
}

}  // namespace diaulos
