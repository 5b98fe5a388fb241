// Linear finite elements on an irregular, graded mesh of triangles in the unit square, with natural
// boundary conditions. An application has its own mesh and assembly in place of this file.
#pragma once

#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>
#include <array>
#include <cmath>
#include <diaulos/core/hash.hpp>
#include <diaulos/core/types.hpp>

class TriangleMesh {
 public:
  using Index = diaulos::Map::global_ordinal_type;
  using Matrix = Tpetra::CrsMatrix<double>;
  struct Point {
    double x, y;
  };

  /// It has side² nodes.
  explicit TriangleMesh(Index side)
      : side_(side), map_(new diaulos::Map(side * side, 0, Tpetra::getDefaultComm())) {}

  /// The matrix of ∫ diffusion ∇u·∇v + reaction uv. Each rank assembles its own rows.
  Teuchos::RCP<Matrix> assemble(double diffusion, double reaction) const {
    constexpr std::size_t most_per_row = 24;
    auto matrix = Teuchos::rcp(new Matrix(map_, most_per_row));
    const Index first = std::max<Index>(map_->getMinGlobalIndex() - side_ - 1, 0);
    for (Index corner = first; corner <= map_->getMaxGlobalIndex(); ++corner) {
      if (corner % side_ == side_ - 1 || corner / side_ == side_ - 1) continue;
      for (const Triangle& nodes : triangles_at(corner)) add(nodes, diffusion, reaction, *matrix);
    }
    matrix->fillComplete();
    return matrix;
  }

  /// The vector of value(node, its place).
  template <class Value>
  diaulos::Vector at_nodes(const Value& value) const {
    diaulos::Vector vector(map_);
    const auto entries = vector.getDataNonConst();
    for (int i = 0; i < entries.size(); ++i) {
      const Index node = map_->getGlobalElement(i);
      entries[i] = value(node, place(node));
    }
    return vector;
  }

  /// A number in (0, 1) that does not depend on the ranks.
  static double random(Index node, int draw) {
    return diaulos::unit_interval(diaulos::mix(4 * node + draw + 1));
  }

 private:
  using Triangle = std::array<Index, 3>;

  Point place(Index node) const {
    const auto coordinate = [&](Index step, int draw) {
      const double offset = step == 0 || step == side_ - 1 ? 0 : 0.4 * (random(node, draw) - 0.5);
      const double s = (static_cast<double>(step) + offset) / static_cast<double>(side_ - 1);
      return s * (1 + s) / 2;
    };
    return {coordinate(node % side_, 0), coordinate(node / side_, 1)};
  }

  /// A quadrilateral is cut along its shorter diagonal.
  std::array<Triangle, 2> triangles_at(Index a) const {
    const Index b = a + 1, c = b + side_, d = a + side_;
    const auto distance = [&](Index from, Index to) {
      const Point p = place(from), q = place(to);
      return std::hypot(p.x - q.x, p.y - q.y);
    };
    if (distance(a, c) < distance(b, d)) return {{{a, b, c}, {a, c, d}}};
    return {{{a, b, d}, {b, c, d}}};
  }

  void add(const Triangle& nodes, double diffusion, double reaction, Matrix& matrix) const {
    std::array<Point, 3> edges{};
    for (int i = 0; i < 3; ++i) {
      const Point p = place(nodes[(i + 1) % 3]), q = place(nodes[(i + 2) % 3]);
      edges[i] = {q.x - p.x, q.y - p.y};
    }
    const double area = std::abs(edges[0].x * edges[1].y - edges[0].y * edges[1].x) / 2;
    for (int i = 0; i < 3; ++i) {
      if (!map_->isNodeGlobalElement(nodes[i])) continue;
      std::array<double, 3> row{};
      for (int j = 0; j < 3; ++j) {
        row[j] = diffusion * (edges[i].x * edges[j].x + edges[i].y * edges[j].y) / (4 * area) +
                 reaction * area / (i == j ? 6 : 12);
      }
      matrix.insertGlobalValues(nodes[i], 3, row.data(), nodes.data());
    }
  }

  Index side_;
  Teuchos::RCP<const diaulos::Map> map_;
};
