#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/records.hpp"

namespace diaulos::io {

/// Which attributes of a GraphML, GML or GEXF file name its nodes and weigh its edges. A name in
/// another letter case serves where the exact one is absent.
class Attributes {
 public:
  /// How well a name fits the chosen one. A later one overrules an earlier one.
  enum class Match { none, stand_in, other_case, exact };

  /// Unless the request says otherwise, nodes go by `usual_label` and edges by "weight".
  Attributes(const Request& request, std::string_view usual_label);

  /// Each records that the file has this attribute, and returns whether it is the chosen one.
  Match labels_nodes(std::string_view name);
  Match weighs_edges(std::string_view name, bool numeric);

  /// Throws ParseError if the file lacks a requested attribute. Otherwise adds notes of the names
  /// and numbers that were left unused.
  void report(std::vector<std::string>& notes) const;

 private:
  using Names = std::set<std::string, std::less<>>;

  const Request& request_;
  std::string label_;
  std::string weight_;
  Names of_nodes_;
  Names of_edges_;  // Those that hold numbers.
  bool has_label_ = false;
  bool has_weight_ = false;
};

/// The ids of the declared attributes that fit best.
class ChosenIds {
 public:
  /// Returns whether the id is one of them, as far as is known yet.
  bool offer(const std::string& id, Attributes::Match match) {
    if (match == Attributes::Match::none || match < match_) return false;
    if (match > std::exchange(match_, match)) {
      ids_.clear();
      fallback.reset();
    }
    ids_.insert(id);
    return true;
  }
  bool has(const std::string& id) const { return ids_.count(id) > 0; }
  Attributes::Match match() const { return match_; }

  std::optional<double> fallback;  ///< Their default value.

 private:
  std::set<std::string> ids_;
  Attributes::Match match_ = Attributes::Match::none;
};

}  // namespace diaulos::io
