#include "convert.hpp"

#include <fmt/format.h>

#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <diaulos/core/error.hpp>

#include "output/text.hpp"

namespace diaulos::python {

nb::object to_array(std::vector<double> values) {
  auto* kept = new std::vector<double>(std::move(values));
  const nb::capsule owner(
      kept, [](void* old) noexcept { delete static_cast<std::vector<double>*>(old); });
  return nb::ndarray<nb::numpy, double>(kept->data(), {kept->size()}, owner).cast();
}

nb::tuple to_python(const Scaled& number) {
  return nb::make_tuple(number.value(), number.log());
}

nb::tuple to_python(const Totals& totals) {
  const Scaled sum = totals.sum();
  return nb::make_tuple(totals.hub.value(), totals.authority.value(), sum.value(), totals.hub.log(),
                        totals.authority.log(), sum.log());
}

nb::dict to_python(const Report& report) {
  nb::dict fields;
  fields["converged"] = report.converged();
  std::string stop = cli::name_of(report.stop);
  std::replace(stop.begin(), stop.end(), ' ', '_');
  fields["stop"] = stop;
  fields["error_estimate"] = report.error_estimate;
  fields["error_is_bound"] = report.error_is_bound;
  fields["iterations"] = report.iterations;
  fields["products"] = report.products;
  fields["warnings"] = nb::tuple(nb::cast(report.warnings));
  fields["method"] = report.method;
  fields["solves"] = report.solves;
  return fields;
}

nb::tuple to_python(const Edit& edit) {
  return nb::make_tuple(edit.action == Action::add ? "add" : "remove", edit.edge.source,
                        edit.edge.target, edit.weight, edit.step, to_python(edit.score));
}

MultiVector distribute(const RowsIn& rows, const Teuchos::RCP<const Map>& map) {
  const std::size_t length = map->getGlobalNumElements();
  if (rows.shape(1) != length) {
    throw InvalidArgument(
        fmt::format("a vector has {} entries, and the matrix needs {}", rows.shape(1), length));
  }
  MultiVector vectors(map, rows.shape(0), /*zeroOut=*/false);
  const auto indices = map->getMyGlobalIndices();
  const auto entries = vectors.getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (std::size_t k = 0; k < rows.shape(0); ++k) {
    const double* whole = rows.data() + k * length;
    for (std::size_t i = 0; i < indices.extent(0); ++i) entries(i, k) = whole[indices(i)];
  }
  return vectors;
}

std::vector<double> gather(const MultiVector& vectors) {
  const std::size_t length = vectors.getGlobalLength();
  std::vector<double> whole(length * vectors.getNumVectors());
  const auto indices = vectors.getMap()->getMyGlobalIndices();
  for (std::size_t k = 0; k < vectors.getNumVectors(); ++k) {
    const auto entries = vectors.getData(k);
    for (std::size_t i = 0; i < indices.extent(0); ++i) whole[k * length + indices(i)] = entries[i];
  }
  Communicator(vectors.getMap()->getComm()).sum(whole.data(), whole.size());
  return whole;
}

}  // namespace diaulos::python
