// Times one product with A and one with Aᵀ on an R-MAT graph, on one rank.
//
//   benchmark_kernel [SCALE] [Google Benchmark's options]
#include <benchmark/benchmark.h>

#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <diaulos/graph/generate.hpp>
#include <diaulos/graph/graph.hpp>
#include <diaulos/krylov/local_vector.hpp>
#include <iostream>
#include <numeric>

namespace diaulos {
namespace {

using CrsMatrix = Tpetra::CrsMatrix<double>;

/// A if `rows` is left, and Aᵀ if it is right.
Teuchos::RCP<CrsMatrix> to_crs_matrix(const Graph& graph, Side rows) {
  std::vector<std::vector<Map::local_ordinal_type>> columns(graph.nodes());
  graph.for_each_local_edge([&](const Edge& edge, double) {
    const Edge entry = rows == Side::left ? edge : edge.reversed();
    columns[entry.source].push_back(static_cast<Map::local_ordinal_type>(entry.target));
  });
  std::vector<std::size_t> lengths(columns.size());
  std::transform(columns.begin(), columns.end(), lengths.begin(),
                 [](const auto& row) { return row.size(); });

  const auto map = graph.getRangeMap();
  auto matrix = Teuchos::rcp(new CrsMatrix(map, map, Teuchos::arrayViewFromVector(lengths)));
  const std::vector<double> ones(columns.size(), 1.0);
  for (std::size_t i = 0; i < columns.size(); ++i) {
    matrix->insertLocalValues(i, lengths[i], ones.data(), columns[i].data());
  }
  matrix->fillComplete(map, map);
  return matrix;
}

/// y = A x and z = Aᵀ y, through the interface of a Tpetra::Operator.
struct OperatorProducts {
  explicit OperatorProducts(const Teuchos::RCP<const Map>& map) : x(map), y(map), z(map) {
    x.randomize(0, 1);
  }

  void run(const Operator& a, const Operator& second, Teuchos::ETransp mode) {
    a.apply(x, y);
    second.apply(y, z, mode);
  }

  Vector x, y, z;
};

/// The same on the vectors that the solvers iterate on.
struct PackedProducts {
  PackedProducts(const Graph& graph, const Vector& start)
      : x(allocate_vector(graph.packed().local_size(Side::right))),
        y(allocate_vector(graph.packed().local_size(Side::left))),
        z(allocate_vector(x.size())) {
    const auto full = start.getLocalViewDevice(Tpetra::Access::ReadOnly);
    graph.pack(Side::right, Kokkos::subview(full, Kokkos::ALL, 0), x);
  }

  void run(const LinearMap& a) const {
    a.multiply(Side::left, x, y);
    a.multiply(Side::right, y, z);
  }

  void run_with(const PackedProducts& other, const LinearMap& a) const {
    a.multiply_pair(Side::left, x, other.x, y, other.y);
    a.multiply_pair(Side::right, y, other.y, z, other.z);
  }

  const Vector& unpack(const Graph& graph, Vector& result) const {
    const auto full = result.getLocalViewDevice(Tpetra::Access::OverwriteAll);
    graph.unpack(Side::right, z, Kokkos::subview(full, Kokkos::ALL, 0));
    return result;
  }

  LocalVector x, y, z;
};

/// Reads the words at the speed of memory, which takes wide loads.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__)
__attribute__((target_clones("avx2", "default")))
#endif
std::uint32_t
read_all(const std::vector<std::uint32_t>& words) {
  return std::accumulate(words.begin(), words.end(), std::uint32_t{0});
}

/// Registers `work`, which is to read at least `bytes`.
void add(const char* name, std::int64_t bytes, std::function<void()> work) {
  benchmark::RegisterBenchmark(name,
                               [bytes, work = std::move(work)](benchmark::State& state) {
                                 while (state.KeepRunning()) {
                                   work();
                                   Kokkos::fence();
                                 }
                                 state.SetBytesProcessed(state.iterations() * bytes);
                               })
      ->Unit(benchmark::kMillisecond)
      ->UseRealTime();
}

void run_benchmarks(int scale) {
  const Communicator self(MPI_COMM_SELF);
  const Graph graph(self, rmat(self, {scale}));
  const auto a = to_crs_matrix(graph, Side::left);
  const auto transpose = to_crs_matrix(graph, Side::right);
  OperatorProducts plain(graph.getDomainMap());
  const PackedProducts first(graph, plain.x);
  const PackedProducts second(graph, plain.x);

  plain.run(*a, *a, Teuchos::TRANS);
  const Vector expected(plain.z, Teuchos::Copy);
  const std::vector<std::uint32_t> indices(2 * graph.edges(), 1);
  const auto bytes = static_cast<std::int64_t>(indices.size() * sizeof(indices[0]));
  const auto check_and_add = [&](const char* name, const PackedProducts* packed,
                                 const std::function<void()>& work) {
    plain.z.putScalar(0);
    work();
    if (packed != nullptr) packed->unpack(graph, plain.z);
    plain.z.update(-1, expected, 1);
    constexpr double rounding = 1e-12;
    if (!(plain.z.norm2() <= rounding * expected.norm2())) {
      throw std::runtime_error(std::string(name) + " gives the wrong product");
    }
    add(name, bytes, work);
  };

  check_and_add("tpetra/transpose_mode", nullptr, [&] { plain.run(*a, *a, Teuchos::TRANS); });
  check_and_add("tpetra/stored_transpose", nullptr,
                [&] { plain.run(*a, *transpose, Teuchos::NO_TRANS); });
  check_and_add("diaulos/apply", nullptr, [&] { plain.run(graph, graph, Teuchos::TRANS); });
  check_and_add("diaulos/multiply", &first, [&] { first.run(graph.packed()); });
  check_and_add("diaulos/multiply_pair", &second, [&] { first.run_with(second, graph.packed()); });
  add("memory/read_indices_twice", bytes, [&] { benchmark::DoNotOptimize(read_all(indices)); });

  benchmark::AddCustomContext("scale", std::to_string(scale));
  benchmark::AddCustomContext("edges", std::to_string(graph.edges()));
  benchmark::RunSpecifiedBenchmarks();
}

}  // namespace
}  // namespace diaulos

int main(int argc, char** argv) try {
  benchmark::Initialize(&argc, argv);
  const Tpetra::ScopeGuard scope(&argc, &argv);
  diaulos::run_benchmarks(argc > 1 ? std::stoi(argv[1]) : 20);
  return 0;
} catch (const std::exception& error) {
  std::cerr << "benchmark_kernel: " << error.what() << '\n';
  return 1;
}
