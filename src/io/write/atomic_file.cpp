#include "io/write/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/vfs.h>
#endif

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <diaulos/core/error.hpp>
#include <optional>
#include <random>
#include <utility>

#include "io/text/number.hpp"
#include "io/text/text.hpp"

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

/// Has the disk start on what lies before `offset`, each time that passes a few more megabytes. The
/// flush at the end then has little left to wait for.
void start_flushing([[maybe_unused]] int descriptor, [[maybe_unused]] std::int64_t offset,
                    [[maybe_unused]] std::size_t written) {
#ifdef __linux__
  constexpr std::int64_t step = std::int64_t{2} << 20U;
  const auto end = offset + static_cast<std::int64_t>(written);
  if (offset / step == end / step || end < 2 * step) return;
  // Other ranks may still be filling the last step.
  ::sync_file_range(descriptor, 0, (end / step - 1) * step, SYNC_FILE_RANGE_WRITE);
#endif
}

/// Each rank must ask for itself: the machine that exports a disk by NFS sees it as a local one.
bool is_safe_to_share([[maybe_unused]] int descriptor) {
#ifdef __linux__
  struct statfs system {};
  return ::fstatfs(descriptor, &system) == 0 && allows_several_machines(system.f_type);
#else
  return false;
#endif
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

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)) {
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

void AtomicFile::open_temporary() {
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

void AtomicFile::name_temporary() {
  const auto name = temporary_name(target_);
  require(::linkat(AT_FDCWD, path_of_descriptor(descriptor_).c_str(), AT_FDCWD, name.c_str(),
                   AT_SYMLINK_FOLLOW) == 0,
          path_);
  temporary_ = name;
}

AtomicFile::AtomicFile(AtomicFile&& other) noexcept
    : path_(std::move(other.path_)),
      target_(std::move(other.target_)),
      temporary_(std::exchange(other.temporary_, {})),
      descriptor_(std::exchange(other.descriptor_, -1)) {}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void AtomicFile::write(std::string_view bytes) {
  if (!target_.empty()) start_flushing(descriptor_, size_, bytes.size());
  size_ += static_cast<std::int64_t>(bytes.size());
  while (!bytes.empty()) {
    const auto written = ::write(descriptor_, bytes.data(), bytes.size());
    require(written >= 0 || errno == EINTR, path_);
    if (written > 0) bytes.remove_prefix(written);
  }
}

void AtomicFile::close() {
  if (!target_.empty() && temporary_.empty()) name_temporary();
  require(::close(std::exchange(descriptor_, -1)) == 0, path_);
}

void AtomicFile::commit() {
  if (target_.empty()) return close();
  require(::fsync(descriptor_) == 0 || errno == EINVAL, path_);
  if (CommitGroup::current != nullptr) {
    CommitGroup::current->files_.push_back(std::make_unique<AtomicFile>(std::move(*this)));
    return;
  }
  close();
  require(::rename(temporary_.c_str(), target_.c_str()) == 0, path_);
  temporary_.clear();
  flush_folder(folder_of(target_));
}

thread_local CommitGroup* CommitGroup::current = nullptr;

CommitGroup::CommitGroup() : outer_(current) {
  if (outer_ == nullptr) current = this;
}

CommitGroup::~CommitGroup() {
  current = outer_;
}

void CommitGroup::commit() {
  for (const auto& file : files_) file->close();
  // An old file gets a second name, or where there are no hard links moves to it, to come back
  // from.
  std::vector<fs::path> olds;
  for (const auto& file : files_) {
    auto& old = olds.emplace_back(temporary_name(file->target_));
    const char* target = file->target_.c_str();
    std::error_code unknown;
    if (!fs::is_regular_file(file->target_, unknown) ||
        (::link(target, old.c_str()) != 0 && ::rename(target, old.c_str()) != 0)) {
      old.clear();
    }
    if (::rename(file->temporary_.c_str(), target) == 0) {
      file->temporary_.clear();
      continue;
    }
    const std::string cause = std::strerror(errno);
    for (std::size_t k = 0; k < olds.size(); ++k) {
      const char* place = files_[k]->target_.c_str();
      if (!olds[k].empty() && ::rename(olds[k].c_str(), place) == 0) ::unlink(olds[k].c_str());
      if (olds[k].empty() && k + 1 < olds.size()) ::unlink(place);
    }
    fail_to_write(file->path_, cause);
  }
  for (std::size_t k = 0; k < olds.size(); ++k) {
    if (!olds[k].empty()) ::unlink(olds[k].c_str());
    flush_folder(folder_of(files_[k]->target_));
  }
}

// An NFS client, for one, widens a write to the start of its page, and so undoes its neighbour's.
bool allows_several_machines(std::uint32_t type) {
  constexpr std::array<std::uint32_t, 16> safe{
      // Parallel: Lustre, GPFS, BeeGFS, CephFS, PanFS, OrangeFS, WekaFS, GFS2 and OCFS2.
      0x0BD00BD0, 0x47504653, 0x19830326, 0x00C36400, 0xAAD7AAEA, 0x20030528, 0x18031977,
      0x01161970, 0x7461636F,
      // Local, so that all who see them as such share one kernel: ext4, XFS, Btrfs, ZFS, F2FS,
      // tmpfs and overlayfs.
      0x0000EF53, 0x58465342, 0x9123683E, 0x2FC12FC1, 0xF2F52010, 0x01021994, 0x794C7630};
  return std::find(safe.begin(), safe.end(), type) != safe.end();
}

FileAddress AtomicFile::address(bool by_name) {
  struct stat status {};
  if (::fstat(descriptor_, &status) != 0 || (by_name && !is_safe_to_share(descriptor_))) return {};
  if (!by_name) return {fmt::format("/proc/{}/fd/{}", ::getpid(), descriptor_), status.st_ino};
  if (temporary_.empty()) name_temporary();
  std::error_code error;
  return {fs::absolute(temporary_, error), status.st_ino, true};
}

bool AtomicFile::is_regular(const std::string& path) {
  const auto target = follow_links(path);
  return !named_descriptor(target.native()) && !is_device_or_pipe(target);
}

void AtomicFile::check(const std::string& path) {
  if (is_device_or_pipe(path) && !named_descriptor(path)) {
    require(::access(path.c_str(), W_OK) == 0, path);
  } else {
    const AtomicFile trial(path);
  }
}

SharedFile::SharedFile(std::string path, const FileAddress& address) : path_(std::move(path)) {
  // On another machine the address may be that of some other file, which must not be opened.
  struct stat status {};
  if (::stat(address.path.c_str(), &status) == 0 && S_ISREG(status.st_mode) &&
      status.st_size == 0 && status.st_ino == address.inode) {
    descriptor_ = ::open(address.path.c_str(), O_WRONLY | O_CLOEXEC);
  }
  if (descriptor_ >= 0 && address.by_name && !is_safe_to_share(descriptor_))
    ::close(std::exchange(descriptor_, -1));
}

SharedFile::~SharedFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void SharedFile::write_at(std::int64_t offset, std::string_view bytes) {
  start_flushing(descriptor_, offset, bytes.size());
  for (std::size_t done = 0; done < bytes.size();) {
    const auto written =
        ::pwrite(descriptor_, bytes.data() + done, bytes.size() - done, offset + done);
    require(written >= 0 || errno == EINTR, path_);
    if (written > 0) done += written;
  }
}

void SharedFile::close() {
  require(::fsync(descriptor_) == 0 || errno == EINVAL, path_);
  require(::close(std::exchange(descriptor_, -1)) == 0, path_);
}

}  // namespace diaulos::io
