#include "io/destination.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <diaulos/core/error.hpp>
#include <optional>
#include <random>
#include <utility>

#include "io/number.hpp"
#include "io/text.hpp"

namespace diaulos::io {
namespace {

namespace fs = std::filesystem;

constexpr mode_t read_and_write = 0666;

void require(bool succeeded, const std::string& path) {
  if (!succeeded) fail_to_write(path, std::strerror(errno));
}

/// The open descriptor that the path stands for. Opening such a path anew would truncate a file
/// that the shell has redirected to, and renaming would replace it.
std::optional<int> named_descriptor(std::string_view path) {
  if (path == "-" || path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  if (!starts_with(path, "/dev/fd/") && !starts_with(path, "/proc/self/fd/")) return std::nullopt;
  return to_integer(base_name(path));
}

/// The end of a chain of symbolic links, which need not exist.
fs::path follow_links(const std::string& path) {
  constexpr int most_links = 40;
  fs::path target = path;
  std::error_code error;
  for (int links = 0; !named_descriptor(target.native()) && fs::is_symlink(target, error);
       ++links) {
    if (links == most_links) fail_to_write(path, std::strerror(ELOOP));
    target = target.parent_path() / fs::read_symlink(target, error);
  }
  return target;
}

bool is_device_or_pipe(const fs::path& path) {
  std::error_code error;
  return fs::is_other(path, error);
}

fs::path folder_of(const fs::path& file) {
  return file.has_parent_path() ? file.parent_path() : ".";
}

fs::path temporary_name(const fs::path& target) {
  constexpr std::size_t longest_stem = 200;  // Leaves room in a file name of 255 bytes.
  return folder_of(target) / fmt::format(".{}.{:08x}.tmp",
                                         target.filename().string().substr(0, longest_stem),
                                         std::random_device()());
}

std::string path_of_descriptor(int descriptor) {
  return fmt::format("/proc/self/fd/{}", descriptor);
}

/// A file that has no name yet, so that not even SIGKILL leaves it behind; −1 if the file system
/// cannot do that.
int open_nameless([[maybe_unused]] const fs::path& folder) {
#ifdef O_TMPFILE
  const int descriptor = ::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, read_and_write);
  if (descriptor < 0 || ::access(path_of_descriptor(descriptor).c_str(), F_OK) == 0) {
    return descriptor;
  }
  ::close(descriptor);
#endif
  return -1;
}

/// Makes a rename last through a power cut. The file is whole either way, so failure is ignored.
void flush_folder(const fs::path& folder) {
  const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  ::fsync(descriptor);
  ::close(descriptor);
}

}  // namespace

void fail_to_write(const std::string& path, std::string_view cause) {
  throw OutputError(
      fmt::format("cannot write {}: {}", path == "-" ? "standard output" : path, cause));
}

Destination::Destination(std::string path) : path_(std::move(path)) {
  if (path_.empty()) fail_to_write("''", "the path is empty");
  const auto target = follow_links(path_);
  if (const auto descriptor = named_descriptor(target.native())) {
    descriptor_ = ::dup(*descriptor);
  } else if (is_device_or_pipe(target)) {
    descriptor_ = ::open(target.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    target_ = target;
    open_temporary();
  }
  require(descriptor_ >= 0, path_);
}

void Destination::open_temporary() {
  struct stat existing {};
  const bool exists = ::stat(target_.c_str(), &existing) == 0;
  require(exists || errno == ENOENT, path_);
  if (exists && S_ISDIR(existing.st_mode)) fail_to_write(path_, "it is a directory");
  require(!exists || ::access(target_.c_str(), W_OK) == 0, path_);
  if (::access(folder_of(target_).c_str(), F_OK) != 0) {
    fail_to_write(path_, fmt::format("there is no directory {}", folder_of(target_).string()));
  }
  descriptor_ = open_nameless(folder_of(target_));
  if (descriptor_ < 0) {
    temporary_ = temporary_name(target_);
    descriptor_ =
        ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, read_and_write);
  }
  if (descriptor_ >= 0 && exists) ::fchmod(descriptor_, existing.st_mode & ACCESSPERMS);
}

void Destination::name_temporary() {
  const auto name = temporary_name(target_);
  require(::linkat(AT_FDCWD, path_of_descriptor(descriptor_).c_str(), AT_FDCWD, name.c_str(),
                   AT_SYMLINK_FOLLOW) == 0,
          path_);
  temporary_ = name;
}

Destination::~Destination() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void Destination::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const auto written = ::write(descriptor_, bytes.data(), bytes.size());
    require(written >= 0 || errno == EINTR, path_);
    if (written > 0) bytes.remove_prefix(written);
  }
}

void Destination::commit() {
  if (!target_.empty()) {
    require(::fsync(descriptor_) == 0 || errno == EINVAL, path_);
    if (temporary_.empty()) name_temporary();
  }
  require(::close(std::exchange(descriptor_, -1)) == 0, path_);
  if (target_.empty()) return;
  require(::rename(temporary_.c_str(), target_.c_str()) == 0, path_);
  temporary_.clear();
  flush_folder(folder_of(target_));
}

void Destination::check(const std::string& path) {
  if (is_device_or_pipe(path) && !named_descriptor(path)) {
    require(::access(path.c_str(), W_OK) == 0, path);
  } else {
    const Destination trial(path);
  }
}

}  // namespace diaulos::io
