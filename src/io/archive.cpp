#include "io/archive.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <cerrno>
#include <exception>

#include "io/gzip.hpp"
#include "io/parse_error.hpp"
#include "io/text.hpp"

namespace diaulos::io {
namespace {

using namespace std::string_view_literals;

/// How likely a member is to be the graph, going by its name.
enum class Promise { none, possible, likely, certain };

Promise promise_of(std::string_view path) {
  const auto name = lower_case(base_name(without_compression(path)));
  const auto type = extension(name);
  const auto begins = [&](auto... starts) { return (starts_with(name, starts) || ...); };
  if (begins(".", "readme", "license", "licence", "copying", "meta.", "ent.", "rel.") ||
      is_one_of(type, {"md", "html", "htm", "pdf", "png", "jpg", "json", "bib", "rels"})) {
    return Promise::none;
  }
  // KONECT's graph is out.NAME; SuiteSparse's is NAME/NAME.mtx, beside NAME_b.mtx and the like.
  const auto folder = base_name(path.substr(0, path.rfind('/')));
  if (begins("out.") || name == lower_case(folder) + ".mtx") return Promise::certain;
  const bool likely = is_one_of(type, {"mtx", "gml", "graphml", "net", "paj", "el"}) ||
                      contains(name, "edge") || contains(name, "links");
  return likely ? Promise::likely : Promise::possible;
}

/// The members that have been seen, and the best among them.
class Contest {
 public:
  void enter(const std::string& path) {
    if (path == "[Content_Types].xml" || path == "content.xml") {
      fail(0, "it is a spreadsheet or another office document; save the edges as CSV");
    }
    const auto promise = promise_of(path);
    if (promise > best_) leaders_.clear();
    best_ = std::max(best_, promise);
    if (promise == best_ && leaders_.size() < most_listed) leaders_.push_back(path);
  }

  bool decided() const { return best_ == Promise::certain; }

  std::string winner() const {
    if (leaders_.empty()) fail(0, "the archive holds no file");
    if (leaders_.size() == 1 && best_ != Promise::none) return leaders_.front();
    std::string names;
    for (const auto& path : leaders_) names += (names.empty() ? "" : ", ") + shown(path);
    fail(0, "cannot tell which member of the archive is the graph: {}; name it with --member",
         names);
  }

 private:
  static constexpr std::size_t most_listed = 8;
  Promise best_ = Promise::none;
  std::vector<std::string> leaders_;
};

/// libarchive, reading from a stream.
class Unpacker : public Source {
 public:
  Unpacker(Stream packed, Wrapping wrapping) : packed_(std::move(packed)) {
    if (wrapping == Wrapping::archive) {
      archive_read_support_format_tar(handle_.get());
      archive_read_support_format_zip_streamable(handle_.get());
    } else {
      archive_read_support_filter_bzip2(handle_.get());
      archive_read_support_filter_xz(handle_.get());
      archive_read_support_filter_zstd(handle_.get());
      archive_read_support_format_raw(handle_.get());
      archive_read_support_format_empty(handle_.get());
    }
    if (archive_read_open(handle_.get(), this, nullptr, supply, nullptr) != ARCHIVE_OK) give_up();
  }

  /// Moves to the next regular file, and returns its path.
  std::optional<std::string> next_member() {
    for (archive_entry* entry = nullptr; !ended_;) {
      const int status = archive_read_next_header(handle_.get(), &entry);
      if (status < ARCHIVE_WARN || status == ARCHIVE_RETRY) give_up();
      ended_ = status == ARCHIVE_EOF;
      if (ended_ || archive_entry_filetype(entry) != AE_IFREG) continue;
      const char* path = archive_entry_pathname(entry);
      return path != nullptr ? path : "?";
    }
    return std::nullopt;
  }

  std::size_t read(char* bytes, std::size_t capacity) override {
    const auto length = ended_ ? 0 : archive_read_data(handle_.get(), bytes, capacity);
    if (length < 0) give_up();
    return length;
  }

  /// Reads what is left, since a checksum around the archive is verified only at its end.
  void drain() {
    while (const auto length = packed_.peek(block_bytes).size()) packed_.skip_binary(length);
  }

 private:
  static constexpr std::size_t block_bytes = std::size_t{64} << 10U;

  static la_ssize_t supply(archive* handle, void* context, const void** bytes) {
    auto& self = *static_cast<Unpacker*>(context);
    try {
      const auto block = self.packed_.peek(block_bytes);
      self.packed_.skip_binary(block.size());
      *bytes = block.data();
      return static_cast<la_ssize_t>(block.size());
    } catch (...) {
      self.failure_ = std::current_exception();
      archive_set_error(handle, EIO, "unreadable");
      return ARCHIVE_FATAL;
    }
  }

  [[noreturn]] void give_up() const {
    try {
      if (failure_) std::rethrow_exception(failure_);
    } catch (const ParseError& error) {
      throw ParseError(0, error.what());  // Its line was counted in binary data.
    }
    fail_damaged(archive_error_string(handle_.get()));
  }

  Stream packed_;
  std::unique_ptr<archive, int (*)(archive*)> handle_{archive_read_new(), archive_read_free};
  std::exception_ptr failure_;
  bool ended_ = false;
};

/// One member of an archive. At its end the rest of the archive is checked.
class Member : public Source {
 public:
  Member(Stream archive, const std::string& wanted)
      : unpacker_(std::move(archive), Wrapping::archive), guessed_(wanted.empty()) {
    while (const auto path = unpacker_.next_member()) {
      if (guessed_) contest_.enter(*path);
      if (guessed_ ? promise_of(*path) != Promise::none
                   : *path == wanted || ends_with(*path, "/" + wanted)) {
        path_ = *path;
        return;
      }
    }
    if (guessed_) contest_.winner();
    fail(0, "the archive has no member {}; give --member a name from its listing", shown(wanted));
  }

  const std::string& path() const { return path_; }

  std::size_t read(char* bytes, std::size_t capacity) override {
    if (const auto length = unpacker_.read(bytes, capacity)) return length;
    while (const auto path = unpacker_.next_member()) {
      if (guessed_) contest_.enter(*path);
    }
    unpacker_.drain();
    if (guessed_ && contest_.winner() != path_) {
      fail(0, "the graph seems to be a later member, {}; name it with --member",
           shown(contest_.winner()));
    }
    return 0;
  }

 private:
  Unpacker unpacker_;
  bool guessed_;
  Contest contest_;
  std::string path_;
};

}  // namespace

Wrapping find_wrapping(Stream& stream) {
  constexpr std::size_t tar_block = 512;
  constexpr std::size_t tar_magic_offset = 257;
  const auto start = stream.peek(tar_block);
  const auto has = [&](std::string_view magic, std::size_t offset = 0) {
    return offset < start.size() && starts_with(start.substr(offset), magic);
  };
  if (has("\x1F\x8B")) return Wrapping::gzip;
  const bool bzip2 = has("BZh") && (has("1AY&SY", 4) || has("\x17rE8P\x90", 4));
  const bool zstd = has("\x28\xB5\x2F\xFD") || has("\x2A\x4D\x18", 1);
  if (bzip2 || zstd || has("\xFD\x37zXZ")) return Wrapping::other_compression;
  const bool tar = has("ustar\0"sv, tar_magic_offset) || has("ustar  \0"sv, tar_magic_offset);
  return tar || has("PK\3\4") || has("PK\5\6") ? Wrapping::archive : Wrapping::none;
}

Stream decompress(Stream compressed, Wrapping wrapping) {
  if (wrapping == Wrapping::gzip) return gunzip(std::move(compressed));
  auto unpacker = std::make_unique<Unpacker>(std::move(compressed), wrapping);
  unpacker->next_member();
  return Stream(std::move(unpacker));
}

std::string choose_member(Stream archive) {
  Unpacker unpacker(std::move(archive), Wrapping::archive);
  Contest contest;
  while (!contest.decided()) {
    const auto path = unpacker.next_member();
    if (!path) break;
    contest.enter(*path);
  }
  return contest.winner();
}

Stream open_member(Stream archive, std::string& member) {
  auto source = std::make_unique<Member>(std::move(archive), member);
  member = source->path();
  return Stream(std::move(source));
}

}  // namespace diaulos::io
