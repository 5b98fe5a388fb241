#include "io/source/archive.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <cerrno>
#include <exception>

#include "io/source/compression.hpp"
#include "io/text/escape.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"
#include "io/text/utf8_locale.hpp"

namespace diaulos::io {
namespace {

/// How likely a member is to be the graph, going by its name.
enum class Promise { none, possible, plausible, likely, certain };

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
  if (likely) return Promise::likely;
  const bool plausible =
      contains(name, "adj_list") ||
      is_one_of(type, {"gexf", "mat", "npz", "petsc", "graph", "gr", "col", "adjlist"});
  return plausible && !begins("inv_") ? Promise::plausible : Promise::possible;
}

/// The members that have been seen, and the best among them.
class Contest {
 public:
  void enter(const std::string& path) {
    if (path == "[Content_Types].xml" || path == "content.xml" || starts_with(path, "xl/work")) {
      fail_foreign("a spreadsheet (Excel xlsx, ods) or another office document",
                   "save the sheet as CSV");
    }
    const auto promise = promise_of(path);
    if (promise > best_) leaders_.clear();
    best_ = std::max(best_, promise);
    if (promise == best_ && leaders_.size() < most_kept) leaders_.push_back(path);
  }

  bool decided() const { return best_ == Promise::certain; }

  std::string winner() const {
    if (leaders_.empty()) fail(0, "the archive holds no file");
    if (leaders_.size() == 1 && best_ != Promise::none) return leaders_.front();
    fail(0, "cannot tell which member of the archive is the graph: {}; name it with --member",
         listed(leaders_));
  }

 private:
  static constexpr std::size_t most_kept = 16;
  Promise best_ = Promise::none;
  std::vector<std::string> leaders_;
};

/// libarchive, reading from a stream.
class Unpacker : public Source {
 public:
  enum class Kind { archive, xz };

  explicit Unpacker(Stream packed, Kind kind = Kind::archive) : packed_(std::move(packed)) {
    if (kind == Kind::archive) {
      archive_read_support_format_tar(handle_.get());
      archive_read_support_format_zip_streamable(handle_.get());
    } else {
      archive_read_support_filter_xz(handle_.get());
      archive_read_support_format_raw(handle_.get());
      archive_read_support_format_empty(handle_.get());
    }
    if (archive_read_open(handle_.get(), this, nullptr, supply, nullptr) != ARCHIVE_OK) give_up();
  }

  /// Moves to the next regular file, and returns its path.
  std::optional<std::string> next_member() {
    const Utf8Locale locale;  // libarchive gives no name that the locale cannot spell.
    for (archive_entry* entry = nullptr; !ended_;) {
      const int status = archive_read_next_header(handle_.get(), &entry);
      if (status < ARCHIVE_WARN || status == ARCHIVE_RETRY) give_up();
      ended_ = status == ARCHIVE_EOF;
      if (ended_ || archive_entry_filetype(entry) != AE_IFREG) continue;
      const char* path = archive_entry_pathname(entry);
      if (path == nullptr) return "?";
      return is_utf8(path) ? path : from_code_page_437(path);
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
      // A line number within packed data would mean nothing.
      throw ParseError(0, error.what());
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
      : unpacker_(std::move(archive)), guessed_(wanted.empty()) {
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

/// The member at which an unpacker stands.
class CurrentMember : public Source {
 public:
  explicit CurrentMember(Unpacker& unpacker) : unpacker_(unpacker) {}
  std::size_t read(char* bytes, std::size_t capacity) override {
    return unpacker_.read(bytes, capacity);
  }

 private:
  Unpacker& unpacker_;
};

}  // namespace

Stream unxz(Stream compressed) {
  auto unpacker = std::make_unique<Unpacker>(std::move(compressed), Unpacker::Kind::xz);
  unpacker->next_member();
  return Stream(std::move(unpacker));
}

void for_each_member(Stream archive, const std::function<void(const std::string&, Stream)>& visit) {
  Unpacker unpacker(std::move(archive));
  while (const auto path = unpacker.next_member()) {
    visit(*path, Stream(std::make_unique<CurrentMember>(unpacker)));
  }
}

std::string choose_member(Stream archive) {
  Unpacker unpacker(std::move(archive));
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
