#include "output/json.hpp"

#include <nlohmann/json.hpp>

namespace diaulos::cli {

struct Json::Value {
  explicit Value(nlohmann::ordered_json initial) : json(std::move(initial)) {}

  nlohmann::ordered_json json;
};

Json::Json() : value_(std::make_unique<Value>(nullptr)) {}
Json::Json(bool value) : value_(std::make_unique<Value>(value)) {}
Json::Json(std::int64_t value) : value_(std::make_unique<Value>(value)) {}
Json::Json(std::uint64_t value) : value_(std::make_unique<Value>(value)) {}
Json::Json(double value) : value_(std::make_unique<Value>(value)) {}
Json::Json(const std::string& text) : value_(std::make_unique<Value>(text)) {}

Json::Json(const std::vector<Json>& items)
    : value_(std::make_unique<Value>(nlohmann::ordered_json::array())) {
  for (const Json& item : items) value_->json.push_back(item.value_->json);
}

Json Json::object(std::initializer_list<Member> members) {
  Json result;
  for (const auto& [key, value] : members) result.set(key, value);
  return result;
}

Json::Json(const Json& other) : value_(std::make_unique<Value>(other.value_->json)) {}
Json::Json(Json&& other) noexcept = default;
Json::~Json() = default;

Json& Json::operator=(Json other) noexcept {
  value_.swap(other.value_);
  return *this;
}

void Json::set(const std::string& key, const Json& value) {
  value_->json[key] = value.value_->json;
}

void Json::set_all(const Json& members) {
  value_->json.update(members.value_->json);
}

std::string Json::dump() const {
  return value_->json.dump(2, ' ', /*ensure_ascii=*/true,
                           nlohmann::ordered_json::error_handler_t::replace);
}

}  // namespace diaulos::cli
