/// @file
/// The parts that several subcommands' results have.
#pragma once

#include <diaulos/centrality/totals.hpp>
#include <diaulos/graph/edit.hpp>
#include <string>
#include <vector>

#include "output/json.hpp"
#include "output/text.hpp"

namespace diaulos::cli {

/// An edit with the user's labels for its ends.
struct NamedEdit : Edit {
  std::string source;
  std::string target;
};

/// The logarithms as numbers, and the totals as text, since they may not fit a double.
inline Json to_json(const Totals& totals) {
  return Json::object({{"log_total_hub", totals.hub.log()},
                       {"log_total_authority", totals.authority.log()},
                       {"total_hub", totals.hub.to_string(15)},
                       {"total_authority", totals.authority.to_string(15)}});
}

inline Json to_json(const NamedEdit& edit) {
  return Json::object({{"action", name_of(edit.action)},
                       {"source", edit.source},
                       {"target", edit.target},
                       {"weight", edit.weight},
                       {"step", edit.step}});
}

template <class T>
Json to_json(const std::vector<T>& items) {
  std::vector<Json> array;
  array.reserve(items.size());
  for (const T& item : items) array.push_back(to_json(item));
  return array;
}

}  // namespace diaulos::cli
