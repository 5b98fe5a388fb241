#pragma once

#include <cstdint>
#include <diaulos/core/communicator.hpp>
#include <diaulos/core/side.hpp>
#include <diaulos/graph/edge.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace diaulos {

/// The user's names for the nodes. They are sorted, numerically if all are integers and else
/// bytewise, and a node's id is its place in that order. Each rank holds a run of consecutive
/// nodes, in rank order. Copies are cheap.
///
/// A two-mode network, such as users and the items that they rate, has two such lists end to end:
/// its sources and then its targets. A label may be in both.
class Labels {
 public:
  /// The labels first, first + 1, … for `count` nodes. Needs no memory.
  static Labels consecutive(const Communicator& comm, std::int64_t count, std::int64_t first);
  /// Each rank gives its run of the sorted, distinct labels. Collective.
  static Labels integers(const Communicator& comm, std::vector<std::int64_t> run);
  static Labels text(const Communicator& comm, std::vector<std::string> run);

  /// The labels of a two-mode network. Collective.
  static Labels joined(const Labels& sources, const Labels& targets);

  std::int64_t size() const;
  bool are_integers() const;

  bool two_mode() const;
  /// In a two-mode network the nodes before this one are the sources. Otherwise it is 0.
  NodeId first_target() const;
  /// Whether the node may be a new edge's source (left) or target (right), as any node may unless
  /// there are two modes.
  bool may_be(Side side, NodeId node) const {
    return !two_mode() || (node < first_target()) == (side == Side::left);
  }
  /// The labels of the sources (left) or of the targets (right) alone: with one mode, all.
  const Labels& mode(Side side) const;

  /// This rank holds the labels of the nodes from run_begin() up to run_end().
  NodeId run_begin() const;
  NodeId run_end() const;
  /// The rank that holds a node's label.
  int holder(NodeId node) const;
  /// The label of a node in this rank's run.
  std::string local(NodeId node) const;

  /// The labels of any nodes. Collective; each rank asks its own questions.
  std::vector<std::string> names(const std::vector<NodeId>& nodes) const;
  /// The node with each of these labels, if there is one. Collective; each rank asks its own.
  std::vector<std::optional<NodeId>> find(const std::vector<std::string>& names) const;
  /// The same, but a label that both modes have means the node on this side, and not the source.
  std::vector<std::optional<NodeId>> find(const std::vector<std::string>& names, Side side) const;
  std::vector<std::optional<NodeId>> find_integers(const std::vector<std::int64_t>& labels) const;
  /// The labels that remain when each rank keeps the given nodes of its run, ascending. Collective.
  Labels subset(const std::vector<NodeId>& kept) const;

 private:
  struct Storage;
  explicit Labels(std::shared_ptr<const Storage> storage);

  std::shared_ptr<const Storage> storage_;
};

}  // namespace diaulos
