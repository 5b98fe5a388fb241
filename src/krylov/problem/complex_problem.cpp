#include "krylov/problem/complex_problem.hpp"

#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/local_vector.hpp>

#include "core/compat.hpp"
#include "krylov/vectors/kernels.hpp"

namespace diaulos {
namespace {

using dense::Complex;

/// Index g becomes 2g and 2g + 1.
Teuchos::RCP<const Map> doubled_map(const TpetraAdapter& a) {
  const Map& map = *a.original().getDomainMap();
  const auto size = 2 * map.getGlobalNumElements();
  if (map.getMaxAllGlobalIndex() >= std::numeric_limits<Map::global_ordinal_type>::max() / 2)
    throw InvalidArgument(
        "a complex matrix of this order needs a Tpetra with 64-bit global indices");
  if (map.isContiguous() && map.getIndexBase() == 0)
    return Teuchos::rcp(new Map(size, 2 * compat::local_size(map), 0, map.getComm()));
  std::vector<Map::global_ordinal_type> indices;
  for (const std::int64_t index : a.global_indices(Side::right)) {
    for (const int part : {0, 1})
      indices.push_back(static_cast<Map::global_ordinal_type>(2 * index + part));
  }
  return Teuchos::rcp(
      new Map(size, Teuchos::arrayViewFromVector(indices), 2 * map.getIndexBase(), map.getComm()));
}

ConstLocalVector column_of(const MultiVector& x, int j) {
  return Kokkos::subview(x.getVector(j)->getLocalViewDevice(Tpetra::Access::ReadOnly), Kokkos::ALL,
                         0);
}

/// Column j of y += factor · (re + i · im).
void add_parts(MultiVector& y, int j, Complex factor, const ConstLocalVector& re,
               const ConstLocalVector& im) {
  const auto to = y.getVectorNonConst(j)->getLocalViewDevice(Tpetra::Access::ReadWrite);
  const double a = factor.real(), b = factor.imag();
  for_each_index(
      "diaulos::krylov::add_parts", re.size(), KOKKOS_LAMBDA(std::int64_t i) {
        to(2 * i, 0) += a * re(i) - b * im(i);
        to(2 * i + 1, 0) += a * im(i) + b * re(i);
      });
}

/// re + i · im = factor · x
void split(const ConstLocalVector& x, Complex factor, const LocalVector& re,
           const LocalVector& im) {
  const double a = factor.real(), b = factor.imag();
  for_each_index(
      "diaulos::krylov::split_parts", re.size(), KOKKOS_LAMBDA(std::int64_t i) {
        re(i) = a * x(2 * i) - b * x(2 * i + 1);
        im(i) = a * x(2 * i + 1) + b * x(2 * i);
      });
}

}  // namespace

class ComplexProblem::RealForm : public Operator {
 public:
  RealForm(ComplexProblem& whole, const Turn& turn) : whole_(whole), turn_(turn) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return whole_.map_; }
  Teuchos::RCP<const Map> getRangeMap() const override { return whole_.map_; }

  // From a real vector, one part of each term of a series is zero, and needs no product.
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp /*mode*/, double alpha,
             double beta) const override {
    WorkingOperator& a = whole_.first_.a();
    const int count = column_count(x);
    std::vector<LocalVector> parts(2 * count), images(2 * count), live_images;
    std::vector<ConstLocalVector> live;
    std::vector<double> largest;
    largest.reserve(parts.size());
    for (int p = 0; p < 2 * count; ++p) fill(images[p] = a.vector(), 0.0), parts[p] = a.vector();
    for (int j = 0; j < count; ++j) split(column_of(x, j), 1, parts[2 * j], parts[2 * j + 1]);
    for (const LocalVector& part : parts)
      largest.push_back(whole_.takes_pairs_ ? 1 : kernels::largest_magnitude(part));
    a.comm().max(largest.data(), largest.size());
    for (int p = 0; p < 2 * count; ++p) {
      if (largest[p] == 0) continue;
      live.emplace_back(parts[p]);
      live_images.push_back(images[p]);
    }
    beta == 0 ? y.putScalar(0) : y.scale(beta);
    const auto add_product = [&](WorkingOperator& part, Complex factor) {
      if (!live.empty()) part.multiply_together(Side::left, live, live_images);
      for (int j = 0; j < count; ++j)
        add_parts(y, j, alpha * factor, images[2 * j], images[2 * j + 1]);
    };
    add_product(a, turn_.factor);
    if (whole_.imaginary_) add_product(whole_.imaginary_->a(), turn_.factor * Complex(0, 1));
    for (int j = 0; turn_.frequency != 0 && j < count; ++j)
      add_parts(y, j, {0, -alpha * turn_.frequency}, parts[2 * j], parts[2 * j + 1]);
  }

 private:
  ComplexProblem& whole_;
  Turn turn_;
};

struct ComplexProblem::Form {
  Form(ComplexProblem& whole, const Turn& own, const dense::Box& of_a, const KnownLimits& limits,
       std::optional<double> count)
      : turn(own), field(of_a), a(whole, own), problem(a, limits, count) {}

  Turn turn;
  dense::Box field;
  RealForm a;
  FunctionProblem problem;
};

ComplexProblem::ComplexProblem(const ComplexOperator& a, const Operator* mass)
    : first_(a.first(), FunctionKind::standard, mass),
      takes_pairs_(a.takes_pairs()),
      map_(doubled_map(first_.a())) {
  if (takes_pairs_ && mass != nullptr)
    throw InvalidArgument(
        "with a mass matrix, give the real and the imaginary part as two operators");
  if (a.imaginary() == nullptr) return;
  imaginary_.emplace(*a.imaginary(), FunctionKind::standard, mass);
  if (!a.first().getDomainMap()->isSameAs(*a.imaginary()->getDomainMap()))
    throw InvalidArgument("the real and the imaginary part of the matrix must have the same maps");
}

ComplexProblem::~ComplexProblem() = default;

void ComplexProblem::read_entries() {
  if (std::exchange(has_read_entries_, true) || takes_pairs_) return;
  const bool has_mass = first_.mass() != nullptr;
  if (imaginary_ && !has_mass) entries_ = ComplexEntries::of(first_.a(), imaginary_->a());
  if (entries_) {
    limits_ = entries_->limits;
    entry_count_ = entries_->count;
    return;
  }
  entry_count_ = first_.entry_count();
  if (imaginary_) {
    const std::optional<double> more = imaginary_->entry_count();
    entry_count_ = entry_count_ && more ? std::optional(*entry_count_ + *more) : std::nullopt;
  }
  if (has_mass) return;
  limits_.field = first_.limits().field;
  limits_.variance = first_.limits().variance;
  if (imaginary_) limits_ = limits_of_sum(limits_, imaginary_->limits());
}

FunctionProblem& ComplexProblem::base() {
  return is_real() ? first_ : turned({}, {});
}

FunctionProblem& ComplexProblem::turned(const Turn& turn, const dense::Box& field) {
  for (Form& form : forms_) {
    if (form.turn.factor == turn.factor && form.turn.frequency == turn.frequency &&
        form.field.lower == field.lower && form.field.upper == field.upper &&
        form.field.height == field.height) {
      return form.problem;
    }
  }
  read_entries();
  KnownLimits limits = limits_;
  limits.field = turned_box(limits.field.cut_to(field), turn);
  FunctionProblem& problem = forms_.emplace_back(*this, turn, field, limits, entry_count_).problem;
  if (entries_ && entries_->copy) {
    problem.a().use_copy({entries_->copy, Turn{turn.factor * entries_->unit, turn.frequency}});
  } else if (is_real() && entry_count_ && first_.has_copy()) {
    problem.a().use_copy({first_.a().copy().matrix, turn});
  }
  return problem;
}

std::int64_t ComplexProblem::products() const {
  std::int64_t count = is_real() ? first_.products() : 0;
  for (const Form& form : forms_)
    count += form.problem.products() * (!is_real() ? 1 : form.problem.has_copy() ? 2 : 0);
  return count;
}

Teuchos::RCP<MultiVector> ComplexProblem::interleaved(const MultiVector& pairs, Complex factor) {
  const auto x = Teuchos::rcp(new MultiVector(map_, (column_count(pairs) + 1) / 2));
  Complex power = 1;
  for (int j = 0; j < column_count(*x); ++j, power *= factor) {
    const bool is_complex = 2 * j + 1 < column_count(pairs);
    add_parts(*x, j, power, column_of(pairs, 2 * j),
              is_complex ? column_of(pairs, 2 * j + 1) : first_.a().panel(1).entries);
  }
  return x;
}

Teuchos::RCP<MultiVector> ComplexProblem::paired(const MultiVector& x, Complex factor) {
  WorkingOperator& a = first_.a();
  const auto pairs = a.make_vectors(Side::right, 2 * column_count(x));
  const LocalVector re = a.vector(), im = a.vector();
  for (int j = 0; j < column_count(x); ++j) {
    split(column_of(x, j), factor, re, im);
    a.store(Side::right, re, *pairs, 2 * j);
    a.store(Side::right, im, *pairs, 2 * j + 1);
  }
  return pairs;
}

}  // namespace diaulos
