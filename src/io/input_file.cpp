#include "io/input_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "io/parse_error.hpp"

namespace diaulos::io {
namespace {

/// Repeats a read that a signal has interrupted.
template <class Read>
std::size_t checked(Read read_some) {
  while (true) {
    const auto length = read_some();
    if (length >= 0) return length;
    if (errno != EINTR) fail(0, "cannot read it: {}", std::strerror(errno));
  }
}

}  // namespace

InputFile::InputFile(const std::string& path)
    : descriptor_(path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) fail(0, "cannot open it: {}; check the path", std::strerror(errno));
  struct stat status {};
  if (::fstat(descriptor_, &status) == 0 && S_ISDIR(status.st_mode)) {
    ::close(descriptor_);
    fail(0, "it is a directory; name a file in it");
  }
}

InputFile::~InputFile() {
  ::close(descriptor_);
}

std::size_t InputFile::read(char* bytes, std::size_t capacity) {
  return checked([&] { return ::read(descriptor_, bytes, capacity); });
}

void InputFile::read_at(std::int64_t offset, char* bytes, std::size_t count) const {
  for (std::size_t done = 0; done < count;) {
    const auto length =
        checked([&] { return ::pread(descriptor_, bytes + done, count - done, offset + done); });
    if (length == 0) fail(0, "it shrank while being read; wait until it is written, and try again");
    done += length;
  }
}

std::optional<std::int64_t> regular_file_size(const std::string& path) {
  struct stat status {};
  if (path == "-" || ::stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) {
    return std::nullopt;
  }
  return status.st_size;
}

}  // namespace diaulos::io
