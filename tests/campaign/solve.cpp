#include "campaign/solve.hpp"

#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov.hpp>

namespace diaulos::campaign {
namespace {

Teuchos::RCP<const Map> map_of(int size) {
  return Teuchos::rcp(new Map(size, 0, Tpetra::getDefaultComm()));
}

class MatrixFree : public Operator {
 public:
  explicit MatrixFree(const Operator& a) : a_(a) {}
  Teuchos::RCP<const Map> getDomainMap() const override { return a_.getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return a_.getRangeMap(); }
  bool hasTransposeApply() const override { return true; }
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    a_.apply(x, y, mode, alpha, beta);
  }

 private:
  const Operator& a_;
};

MultiVector spread(const std::vector<Column>& columns) {
  MultiVector x(map_of(static_cast<int>(columns[0].size())), columns.size());
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const auto entries = x.getDataNonConst(j);
    for (int i = 0; i < entries.size(); ++i)
      entries[i] = static_cast<double>(columns[j][x.getMap()->getGlobalElement(i)]);
  }
  return x;
}

Real extended(const Scaled& x) {
  return std::ldexp(Real{x.mantissa()},
                    static_cast<int>(std::clamp<std::int64_t>(x.exponent(), -20000, 20000)));
}

Answer gathered(const FunctionResult& result) {
  const Communicator comm(Tpetra::getDefaultComm());
  Answer answer{result.report};
  for (std::size_t i = 0; i < result.values.size(); ++i) {
    Column& all = answer.values.emplace_back();
    for (std::size_t j = 0; j < result.values[i]->getNumVectors(); ++j) {
      const auto mine = result.values[i]->getData(j);
      for (const double entry :
           comm.gather_all(std::vector<double>(mine.get(), mine.get() + mine.size()))) {
        all.push_back(extended(result.scales[i]) * entry);
      }
    }
  }
  return answer;
}

Answer solve_form(const Operator& a, const Problem& p) {
  FormOptions options;
  options.tolerance = p.options.tolerance;
  options.time = p.options.times[0];
  const FormResult form = bilinear_form(a, p.kind, p.function.f, *spread({p.b.back()}).getVector(0),
                                        *spread({p.b[0]}).getVector(0), options);
  const Real expected = p.expected[0][0];
  const Real slack = reference_share * p.sensitivity * std::abs(expected);
  Answer answer{form.report,
                {{extended(form.value)}},
                !(form.lower && extended(*form.lower) > expected + slack) &&
                    !(form.upper && extended(*form.upper) < expected - slack)};
  // A form that warns of cancellation does not claim a relative tolerance.
  if (!form.report.warnings.empty()) answer.report.stop = Stop::precision_limit;
  return answer;
}

Answer solve(const Operator& a, const Problem& p) {
  if (p.call == Call::form) return solve_form(a, p);
  const MultiVector b = spread(p.b);
  if (p.mass) {
    FunctionOptions options = p.options;
    options.mass = distributed({*p.mass});
    return gathered(apply_function(a, p.function.f, b, options));
  }
  if (p.call == Call::complex) {
    const auto imaginary = distributed({p.imaginary.value()});
    return gathered(apply_function(ComplexOperator(a, *imaginary), p.function.f, b,
                                   {p.direction * p.options.times[0]}, p.options));
  }
  if (p.call == Call::phi_sum) return gathered(phi_sum(a, b, p.options));
  if (p.call == Call::imaginary) return gathered(imaginary_exp(a, b, p.options));
  if (p.call == Call::apply) return gathered(apply_function(a, p.kind, p.function.f, b, p.options));
  ShiftInvertOptions options;
  options.tolerance = p.options.tolerance;
  options.times = p.options.times;
  for (double& t : options.times) t = -t;
  if (p.options.max_basis != 0) options.max_basis = p.options.max_basis;
  return gathered(shift_invert_exp(a, b, options));
}

}  // namespace

Teuchos::RCP<const Operator> distributed(const std::vector<Dense>& factors) {
  int rows = 1, columns = 1, longest = 0;
  for (const Dense& a : factors) rows *= a.rows, columns *= a.columns, longest += a.columns;
  const auto map = map_of(rows);
  const auto matrix = Teuchos::rcp(new Tpetra::CrsMatrix<double>(map, longest));
  for (auto row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    int stride = rows;
    for (const Dense& a : factors) {
      const auto i = static_cast<int>(row / (stride /= a.rows) % a.rows);
      for (Map::global_ordinal_type j = 0; j < a.columns; ++j) {
        const auto value = static_cast<double>(a(i, static_cast<int>(j)));
        const auto column = row + (j - i) * stride;
        if (value != 0) matrix->insertGlobalValues(row, 1, &value, &column);
      }
    }
  }
  matrix->fillComplete(map_of(columns), map);
  return matrix;
}

std::optional<Answer> answer_to(const Operator& a, const Problem& p) {
  try {
    return p.hides_entries ? solve(MatrixFree(a), p) : solve(a, p);
  } catch (const NumericalError& error) {
    return Answer{{Stop::iteration_limit, 1, 0, 0, {error.what()}}};
  } catch (const InvalidArgument& error) {
    if (std::string_view(error.what()).rfind("the method", 0) != 0) throw;
    return std::nullopt;
  }
}

}  // namespace diaulos::campaign
