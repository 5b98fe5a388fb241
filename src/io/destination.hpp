#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace diaulos::io {

/// Where an OutputFile's bytes go: a temporary file beside the real one, or a device or a pipe.
/// Failures throw OutputError.
class Destination {
 public:
  explicit Destination(std::string path);
  Destination(const Destination&) = delete;
  Destination& operator=(const Destination&) = delete;
  ~Destination();

  void write(std::string_view bytes);
  void commit();

  /// Fails where the constructor would, but does not open a pipe, whose reader would see its end.
  static void check(const std::string& path);

 private:
  void open_temporary();
  void name_temporary();

  std::string path_;
  std::filesystem::path target_;     // Empty if the bytes go directly to their place.
  std::filesystem::path temporary_;  // Empty while the temporary file has no name.
  int descriptor_ = -1;
};

[[noreturn]] void fail_to_write(const std::string& path, std::string_view cause);

}  // namespace diaulos::io
