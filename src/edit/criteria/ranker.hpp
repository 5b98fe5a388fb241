#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "edit/workspace.hpp"

namespace diaulos {

/// An edge criterion, on the graph that a workspace holds at the time. All calls are collective.
class Ranker {
 public:
  explicit Ranker(Workspace& workspace) : workspace_(workspace) {}
  virtual ~Ranker() = default;

  /// The first candidates, in order; fewer than were asked for only if there are no more.
  virtual std::vector<RankedEdge> rank(const Request& request) = 0;

 protected:
  Workspace& workspace() const { return workspace_; }

 private:
  Workspace& workspace_;
};

/// A criterion in separated form. It computes no more accurately than the choice needs: first in
/// norm and roughly, then finely, and only if the chosen scores are still lost in the noise, at
/// every node.
class FormRanker : public Ranker {
 public:
  /// With `by_weight`, the score of an existing edge is multiplied by its weight.
  explicit FormRanker(Workspace& workspace, bool by_weight = false)
      : Ranker(workspace), by_weight_(by_weight) {}

  std::vector<RankedEdge> rank(const Request& request) override;

 protected:
  /// The scores with about this error in norm, if there is a cheap way to them.
  virtual std::optional<LowRank> approximate(double /*accuracy*/, Order /*order*/) {
    return std::nullopt;
  }
  /// The ranking by scores that are right however small they are.
  virtual std::vector<RankedEdge> rank_exactly(const Request& request) = 0;

  /// The accuracy for a solve from ones, whose error is only estimated.
  double from_scratch(double accuracy) const;
  /// The accuracy that usually makes the chosen scores right to the tolerance.
  double fine_accuracy() const;
  /// The form for the kind of edit at hand, one-way, two-way, or of the graph's nodes as it is now.
  EdgeForm for_edits(EdgeForm form) const;
  /// The ranking by a form from for_edits().
  std::vector<RankedEdge> search(const EdgeForm& form, const Request& request) const;
  bool by_weight() const { return by_weight_; }

 private:
  bool by_weight_;
};

/// Ranks by one form, whatever becomes of the graph.
class FixedRanker : public FormRanker {
 public:
  FixedRanker(Workspace& workspace, EdgeForm form, bool by_weight = false);

  const EdgeForm& form() const { return form_; }

 protected:
  std::vector<RankedEdge> rank_exactly(const Request& request) override {
    return search(form_, request);
  }

 private:
  EdgeForm form_;
};

}  // namespace diaulos
