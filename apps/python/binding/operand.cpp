#include "operand.hpp"

#include <Tpetra_Vector.hpp>
#include <diaulos/krylov/compressed_rows.hpp>
#include <diaulos/krylov/laplacian.hpp>

#include "convert.hpp"
#include "matrix.hpp"

namespace diaulos::python {
namespace {

/// An operator on one rank, whose products Python makes.
class CallbackOperator : public Operator {
 public:
  CallbackOperator(nb::handle fields, Call& call) : call_(call) {
    const Communicator self(MPI_COMM_SELF);
    for (const Side side : both_sides) {
      const int place = side == Side::left ? 0 : 1;
      maps_[side] = Teuchos::rcp(new Map(nb::cast<std::size_t>(fields[place]), 0, self.teuchos()));
      multiply_[side] = fields[2 + place];
    }
  }

  Teuchos::RCP<const Map> getDomainMap() const override { return maps_.right; }
  Teuchos::RCP<const Map> getRangeMap() const override { return maps_.left; }
  bool hasTransposeApply() const override { return !multiply_.right.is_none(); }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    const nb::handle multiply = multiply_[mode == Teuchos::NO_TRANS ? Side::left : Side::right];
    const std::size_t count = x.getNumVectors(), length = y.getLocalLength();
    // x is copied, as the callback may keep it or write to it.
    std::vector<double> in;
    for (std::size_t k = 0; k < count; ++k) {
      const auto column = x.getData(k);
      in.insert(in.end(), column.get(), column.get() + column.size());
    }
    call_.call_back([&] {
      const auto product = nb::cast<VectorIn<double>>(multiply(to_array(std::move(in)), count));
      if (product.size() != length * count) throw Error("a product has the wrong length");
      for (std::size_t k = 0; k < count; ++k) {
        const auto column = y.getDataNonConst(k);
        double* out = column.get();
        for (std::size_t i = 0; i < length; ++i)
          out[i] = alpha * product.data()[k * length + i] + (beta == 0 ? 0 : beta * out[i]);
      }
    });
  }

 private:
  Call& call_;
  PerSide<Teuchos::RCP<const Map>> maps_;
  PerSide<nb::handle> multiply_;  ///< By the side of the result. The caller's tuple owns them.
};

const SparseMatrix* stored_matrix(nb::handle a) {
  return nb::isinstance<StoredMatrix>(a) ? &nb::cast<const StoredMatrix&>(a).matrix() : nullptr;
}

}  // namespace

Operand::Operand(nb::handle a, nb::handle progress, Keywords& keywords)
    : call(stored_matrix(a) != nullptr ? stored_matrix(a)->comm() : MPI_COMM_SELF, progress),
      operator_(take(a)),
      imaginary_(take(keywords.take<nb::object>("imaginary_part").value_or(nb::none()))),
      mass_(take(keywords.take<nb::object>("mass").value_or(nb::none()))),
      on_pairs_(keywords.take<bool>("on_pairs").value_or(false)) {
  const auto replace = [&](auto make) {
    for (const Operator** part : {&operator_, &imaginary_}) {
      if (*part != nullptr) *part = kept(call.run([&] { return make(**part); }));
    }
  };
  const bool laplacian = keywords.take<bool>("laplacian").value_or(false);
  if (keywords.take<bool>("normalized").value_or(false)) {
    if (imaginary_ != nullptr || on_pairs_) throw nb::value_error("normalized needs a real matrix");
    replace(laplacian ? normalized_laplacian : normalized_adjacency);
  } else if (laplacian) {
    if (on_pairs_) throw nb::value_error("laplacian needs a complex matrix to show its entries");
    replace(graph_laplacian);
  }
  if (keywords.take<bool>("transpose").value_or(false)) replace(transposed);
}

ComplexOperator Operand::complex() const {
  if (on_pairs_) return ComplexOperator::on_pairs(*operator_);
  return imaginary_ != nullptr ? ComplexOperator(*operator_, *imaginary_)
                               : ComplexOperator(*operator_);
}

ShiftedSolves Operand::solver(Keywords& keywords) {
  const auto factory = [this](const nb::object& make) -> ShiftedSolves::Factory {
    objects_.append(make);
    return [this, make = nb::handle(make)](double of_mass, double of_matrix) {
      return call.call_back([&] { return Teuchos::rcp(take(make(of_mass, of_matrix)), false); });
    };
  };
  ShiftedSolves solves;
  keywords.take("shift", solves.shift);
  if (const auto make = keywords.take<nb::object>("preconditioner"))
    solves.preconditioner = factory(*make);
  const auto given = keywords.take<nb::object>("solver");
  if (given && !nb::isinstance<nb::str>(*given)) {
    solves.inverse = factory(*given);
  } else if (given) {
    solves.kind = choose<ShiftedSolves::Kind>("solver", nb::cast<std::string>(*given),
                                              {"auto", "direct", "iterative"});
  }
  return solves;
}

const Operator* Operand::take(nb::handle a) {
  if (a.is_none()) return nullptr;
  objects_.append(a);
  if (const SparseMatrix* matrix = stored_matrix(a)) return matrix;
  if (nb::len(a) == 4) return kept(Teuchos::rcp(new CallbackOperator(a, call)));
  const auto starts = nb::cast<VectorIn<std::int64_t>>(a[0], false);
  const auto columns = nb::cast<VectorIn<int>>(a[1], false);
  const auto values = nb::cast<VectorIn<double>>(a[2], false);
  return kept(call.run([&] {
    return Teuchos::rcp(new CompressedRows({starts.data(), starts.data() + starts.size()},
                                           columns.data(), values.data()));
  }));
}

const Operator* Operand::kept(Teuchos::RCP<const Operator> a) {
  return owned_.emplace_back(std::move(a)).get();
}

ScalarFunction Operand::function(nb::handle f, bool analytic) {
  if (nb::isinstance<nb::str>(f)) return ScalarFunction::named(nb::cast<std::string>(f));
  const auto value = [this, f](auto x) {
    return call.call_back([&] { return nb::cast<decltype(x)>(f(x)); });
  };
  const auto name = nb::cast<std::string>(f.attr("__name__"));
  return analytic ? ScalarFunction::analytic(name, value) : ScalarFunction(name, value);
}

}  // namespace diaulos::python
