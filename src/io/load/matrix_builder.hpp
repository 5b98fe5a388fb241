#pragma once

#include <diaulos/io/read.hpp>
#include <functional>
#include <optional>

#include "graph/layout/distribution.hpp"
#include "io/load/entries.hpp"

namespace diaulos::io {

/// Makes a matrix of the edges of a file, with or without its loops. For a two-mode graph, the
/// columns of the file become the nodes after its rows. All calls are collective.
class MatrixBuilder : public EdgeSink {
 public:
  using ShapeCheck = std::function<void(const Header&)>;

  /// The options must outlive this.
  MatrixBuilder(Communicator comm, const ReadOptions& options, bool is_graph,
                ShapeCheck check_shape)
      : comm_(std::move(comm)),
        options_(options),
        is_graph_(is_graph),
        check_shape_(std::move(check_shape)) {}

  void open(const Header& header, bool weighted, std::size_t expected) override;
  void take(std::vector<Records>& parts) override;

  /// Takes the edges that are left in `entries`, and adds what was done to their notes and
  /// warnings.
  SparseMatrix finish(Entries& entries) &&;

 private:
  /// What was seen among some edges.
  struct Seen {
    std::vector<NodeId> loops;
    std::int64_t listed = 0;
    PerSide<bool> has_triangle;  ///< Whether an entry lies left or right of the diagonal.
  };

  Seen sift(std::vector<Edge>& edges, std::vector<double>& weights) const;
  void note(const Seen& more);
  std::int64_t nodes_with_loops() const;

  Communicator comm_;
  const ReadOptions& options_;
  bool is_graph_;
  ShapeCheck check_shape_;
  NodeId first_target_ = 0;
  bool drops_all_ = false;        // The imaginary part of a real file is wanted.
  bool may_be_triangle_ = false;  // A symmetric PETSc matrix may store only its upper triangle.
  std::optional<Distribution> distribution_;
  Seen seen_;
};

}  // namespace diaulos::io
