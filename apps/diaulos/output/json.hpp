#pragma once

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace diaulos::cli {

/// A JSON value. It keeps nlohmann's large header out of the subcommands' files.
class Json {
 public:
  using Member = std::pair<std::string, Json>;

  /// null
  Json();
  Json(bool value);
  Json(int value) : Json(std::int64_t{value}) {}
  Json(std::int64_t value);
  Json(std::uint64_t value);
  /// null, unless it is finite.
  Json(double value);
  Json(const std::string& text);
  Json(const char* text) : Json(std::string(text)) {}
  Json(const std::vector<Json>& items);
  template <class T>
  Json(const std::vector<T>& items) : Json(std::vector<Json>(items.begin(), items.end())) {}
  template <class T>
  Json(const std::optional<T>& value) : Json(value ? Json(*value) : Json()) {}

  static Json object(std::initializer_list<Member> members);

  Json(const Json& other);
  Json(Json&& other) noexcept;
  Json& operator=(Json other) noexcept;
  ~Json();

  /// Sets a member. null becomes an object.
  void set(const std::string& key, const Json& value);
  /// Sets each member of another object.
  void set_all(const Json& members);

  /// Strict JSON in printable ASCII. Bytes that are not UTF-8 become U+FFFD.
  std::string dump() const;

 private:
  struct Value;
  std::unique_ptr<Value> value_;
};

}  // namespace diaulos::cli
