#include "io/formats/attributes.hpp"

#include "core/names.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

template <class Set>
void remember_attribute(Set& names, std::string_view name) {
  constexpr std::size_t most_remembered = 64;
  if (names.size() < most_remembered && names.count(name) == 0) names.emplace(name);
}

Attributes::Match match_of(std::string_view name, std::string_view chosen) {
  if (name == chosen) return Attributes::Match::exact;
  return same_name(name, chosen) ? Attributes::Match::other_case : Attributes::Match::none;
}

}  // namespace

Attributes::Attributes(const Request& request, std::string_view usual_label)
    : request_(request),
      label_(request.label_attribute.empty() ? usual_label : request.label_attribute),
      weight_(request.weight_attribute.empty() ? "weight" : request.weight_attribute) {}

Attributes::Match Attributes::labels_nodes(std::string_view name) {
  remember_attribute(of_nodes_, name);
  const Match match = label_ == "id" ? Match::none : match_of(name, label_);
  has_label_ |= match != Match::none;
  return match;
}

Attributes::Match Attributes::weighs_edges(std::string_view name, bool numeric) {
  if (numeric) remember_attribute(of_edges_, name);
  const Match match = match_of(name, weight_);
  has_weight_ |= match != Match::none;
  return request_.weights == Weights::unweighted ? Match::none : match;
}

void Attributes::report(std::vector<std::string>& notes) const {
  if (!request_.label_attribute.empty() && label_ != "id" && !has_label_) {
    auto choices = of_nodes_;
    choices.emplace("id");
    fail(0, "the nodes have no attribute {}; give --label-attribute one of {}", shown(label_),
         listed({choices.begin(), choices.end()}));
  }
  const auto numbers = listed({of_edges_.begin(), of_edges_.end()});
  if (!request_.weight_attribute.empty() && !has_weight_) {
    fail(0, "the edges have no attribute {}; {}", shown(weight_),
         numbers.empty() ? "leave out --weight-attribute"
                         : "give --weight-attribute one of " + numbers);
  }
  const auto name = std::find_if(of_nodes_.begin(), of_nodes_.end(), [](const std::string& known) {
    return is_one_of(lower_case(known), {"name", "label", "title", "_nx_name"});
  });
  if (request_.label_attribute.empty() && !has_label_ && name != of_nodes_.end()) {
    notes.push_back(fmt::format("nodes by id (for their names, use --label-attribute {})", *name));
  }
  if (request_.weights == Weights::unweighted) {
    if (has_weight_) notes.emplace_back("values ignored");
  } else if (!has_weight_ && !numbers.empty()) {
    notes.push_back(fmt::format("{} ignored (for weights, use --weight-attribute)", numbers));
  }
}

}  // namespace diaulos::io
