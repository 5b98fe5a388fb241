#include <archive.h>
#include <archive_entry.h>

#include <cerrno>
#include <diaulos/io/output_file.hpp>
#include <exception>
#include <optional>

#include "io/text/text.hpp"
#include "io/write/atomic_file.hpp"

namespace diaulos {
namespace io {

/// Compresses text on its way to a destination, as the path's extension says. No time is recorded,
/// so the same text gives the same bytes.
class Compressor {
 public:
  Compressor(const std::string& path, io::AtomicFile& destination)
      : path_(path), destination_(destination) {
    choose_method(io::extension(path));
    check(archive_write_set_bytes_in_last_block(handle(), 1));
    check(archive_write_open(handle(), this, nullptr, deliver, nullptr));
    const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(),
                                                                         archive_entry_free);
    const std::string name(io::base_name(io::without_compression(path)));
    archive_entry_set_pathname(entry.get(), name.c_str());
    archive_entry_set_filetype(entry.get(), AE_IFREG);
    archive_entry_set_perm(entry.get(), 0644);
    check(archive_write_header(handle(), entry.get()));
  }
  Compressor(const Compressor&) = delete;
  Compressor& operator=(const Compressor&) = delete;
  // An unfinished stream must not get a valid ending, or a pipe's reader would take it as whole.
  ~Compressor() {
    abandoned_ = true;
    handle_.reset();
  }

  void write(std::string_view text) {
    if (!text.empty()) check(archive_write_data(handle(), text.data(), text.size()));
  }
  void finish() { check(archive_write_close(handle())); }

 private:
  archive* handle() const { return handle_.get(); }

  void choose_method(const std::string& type) {
    if (type == "zip") {
      check(archive_write_set_format_zip(handle()));
      return;
    }
    check(archive_write_set_format_raw(handle()));
    if (type == "bz2") check(archive_write_add_filter_bzip2(handle()));
    if (type == "xz") check(archive_write_add_filter_xz(handle()));
    if (type == "zst") check(archive_write_add_filter_zstd(handle()));
    if (type == "gz") {
      check(archive_write_add_filter_gzip(handle()));
      check(archive_write_set_filter_option(handle(), "gzip", "timestamp", nullptr));
    }
  }

  static la_ssize_t deliver(archive* from, void* context, const void* bytes, std::size_t count) {
    auto& self = *static_cast<Compressor*>(context);
    try {
      if (!self.abandoned_) self.destination_.write({static_cast<const char*>(bytes), count});
      return static_cast<la_ssize_t>(count);
    } catch (...) {
      self.failure_ = std::current_exception();
      archive_set_error(from, EIO, "unwritable");
      return ARCHIVE_FATAL;
    }
  }

  void check(la_ssize_t status) const {
    if (failure_) std::rethrow_exception(failure_);
    if (status >= ARCHIVE_WARN) return;
    const char* cause = archive_error_string(handle());
    io::fail_to_write(path_, cause != nullptr ? cause : "compression failed");
  }

  std::string path_;
  io::AtomicFile& destination_;
  std::exception_ptr failure_;
  bool abandoned_ = false;
  std::unique_ptr<archive, int (*)(archive*)> handle_{archive_write_new(), archive_write_free};
};

}  // namespace io

struct OutputFile::State {
  explicit State(const std::string& path) : destination(path) {
    if (io::without_compression(path) != path) compressor.emplace(path, destination);
  }

  io::AtomicFile destination;
  std::optional<io::Compressor> compressor;
};

OutputFile::OutputFile(const std::string& path) : state_(std::make_unique<State>(path)) {}
OutputFile::OutputFile(OutputFile&& other) noexcept = default;
OutputFile& OutputFile::operator=(OutputFile&& other) noexcept = default;
OutputFile::~OutputFile() = default;

void OutputFile::write(std::string_view text) {
  if (state_->compressor) {
    state_->compressor->write(text);
  } else {
    state_->destination.write(text);
  }
}

void OutputFile::commit() {
  if (state_->compressor) state_->compressor->finish();
  state_->destination.commit();
}

void check_output_path(const std::string& path, const Communicator& comm) {
  comm.agree([&] {
    if (comm.rank() == 0) io::AtomicFile::check(path);
  });
}

void write_together(const Communicator& comm, const std::function<void()>& write) {
  io::CommitGroup group;
  write();
  comm.agree([&] { group.commit(); });
}

void write_file(const std::string& path, const Communicator& comm, std::string_view text) {
  comm.agree([&] {
    if (comm.rank() != 0) return;
    OutputFile file(path);
    file.write(text);
    file.commit();
  });
}

}  // namespace diaulos
