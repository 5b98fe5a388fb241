#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace diaulos::io {

/// How another process finds a temporary file. The path is empty if none may.
struct FileAddress {
  std::string path;
  std::uint64_t inode = 0;
  bool by_name = false;  ///< Whether other machines may find it too.
};

/// Where an OutputFile's bytes go: a temporary file beside the real one, or a device or a pipe.
/// Failures throw OutputError.
class AtomicFile {
 public:
  explicit AtomicFile(std::string path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  AtomicFile(AtomicFile&& other) noexcept;
  ~AtomicFile();

  void write(std::string_view bytes);
  /// Within a CommitGroup this only flushes the file, and leaves the rest to the group.
  void commit();

  /// Where others can write to the temporary file: through /proc, or else by giving it a name.
  FileAddress address(bool by_name);

  /// Whether the path is written through a temporary file, as a device or a pipe is not.
  static bool is_regular(const std::string& path);
  /// Fails where the constructor would, but does not open a pipe, whose reader would see its end.
  static void check(const std::string& path);

 private:
  friend class CommitGroup;
  void close();
  void open_temporary();
  void name_temporary();

  std::string path_;
  std::filesystem::path target_;     // Empty if the bytes go directly to their place.
  std::filesystem::path temporary_;  // Empty while the temporary file has no name.
  int descriptor_ = -1;
  std::int64_t size_ = 0;
};

/// While it lives, the files that this thread commits wait to be put in their places together.
class CommitGroup {
 public:
  CommitGroup();
  CommitGroup(const CommitGroup&) = delete;
  CommitGroup& operator=(const CommitGroup&) = delete;
  ~CommitGroup();

  /// If one file cannot take its place, the old ones are put back.
  void commit();

 private:
  friend class AtomicFile;
  static thread_local CommitGroup* current;

  CommitGroup* outer_;
  std::vector<std::unique_ptr<AtomicFile>> files_;
};

/// Whether writers on several machines can each write their own bytes of a file, on a file system
/// with this statfs() type.
bool allows_several_machines(std::uint32_t type);

/// One rank's way into another's AtomicFile. Failures throw OutputError, which names `path`.
class SharedFile {
 public:
  SharedFile(std::string path, const FileAddress& address);
  SharedFile(const SharedFile&) = delete;
  SharedFile& operator=(const SharedFile&) = delete;
  ~SharedFile();

  /// False if this rank does not see the file, or sees it through a file system that is not safe.
  bool is_open() const { return descriptor_ >= 0; }
  void write_at(std::int64_t offset, std::string_view bytes);
  /// Flushes what was written to disk.
  void close();

 private:
  std::string path_;
  int descriptor_ = -1;
};

[[noreturn]] void fail_to_write(const std::string& path, std::string_view cause);

}  // namespace diaulos::io
