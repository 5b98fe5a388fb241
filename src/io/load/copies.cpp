#include "io/load/copies.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <diaulos/core/error.hpp>
#include <filesystem>

#include "io/load/blocks.hpp"
#include "io/load/interner.hpp"
#include "io/source/input_file.hpp"
#include "io/text/parse_error.hpp"

namespace diaulos::io {
namespace {

/// What a rank finds at a path. Machines number a shared disk differently, so the device is no part
/// of the identity; the time of the last change, to the nanosecond, stands in for it.
struct Sighting {
  std::int64_t size = -1;
  std::uint64_t identity = 0;

  bool exists() const { return size >= 0; }
  bool operator==(const Sighting& other) const {
    return size == other.size && identity == other.identity;
  }
};

Sighting sighting_of(const std::string& path) {
  struct stat status {};
  if (!regular_file_size(path) || ::stat(path.c_str(), &status) != 0 ||
      ::access(path.c_str(), R_OK) != 0)
    return {};
#ifdef __APPLE__
  const timespec changed = status.st_ctimespec;
#else
  const timespec changed = status.st_ctim;
#endif
  return {status.st_size, mix(mix(status.st_ino, changed.tv_sec), changed.tv_nsec)};
}

/// The sum of the hashes of every `step`-th block from the `first` on.
std::uint64_t hash_blocks(const std::string& path, std::int64_t size, std::int64_t first,
                          std::int64_t step) {
  constexpr std::int64_t block_bytes = std::int64_t{1} << 20U;
  const InputFile file(path);
  std::uint64_t sum = 0;
  std::string block;
  for (auto offset = first * block_bytes; offset < size; offset += step * block_bytes) {
    block.resize(std::min(block_bytes, size - offset));
    file.read_at(offset, block.data(), block.size());
    sum += mix(offset, hash_of(block));
  }
  return sum;
}

}  // namespace

bool all_see(const std::string& path, const Communicator& comm) {
  const Sighting own = sighting_of(path);
  const auto all = comm.gather_all(std::vector{own});
  if (!all[0].exists()) return false;
  const auto refuse = [&](std::ptrdiff_t rank) {
    throw InputError(
        fmt::format("{}: the copy that rank {} sees differs from that of rank 0; copy "
                    "the file again to every machine, or remove the other copies",
                    path, rank));
  };
  const auto other_size = std::find_if(all.begin(), all.end(), [&](const Sighting& seen) {
    return seen.exists() && seen.size != all[0].size;
  });
  if (other_size != all.end()) refuse(other_size - all.begin());

  const auto is_copy = [&](const Sighting& seen) { return seen.exists() && !(seen == all[0]); };
  if (std::any_of(all.begin(), all.end(), is_copy)) {
    // The ranks that see one copy share the work of hashing it.
    std::vector<std::uint64_t> hashes(all.size());
    agree_on_file(comm, path, [&] {
      if (!own.exists()) return;
      hashes[std::find(all.begin(), all.end(), own) - all.begin()] =
          hash_blocks(path, own.size, std::count(all.begin(), all.begin() + comm.rank(), own),
                      std::count(all.begin(), all.end(), own));
    });
    const std::int64_t leader = std::find(all.begin(), all.end(), own) - all.begin();
    comm.sum(hashes.data(), hashes.size());
    const auto odd =
        comm.min<std::int64_t>(own.exists() && hashes[leader] != hashes[0] ? leader : comm.size());
    if (odd < comm.size()) refuse(odd);
  }
  return std::all_of(all.begin(), all.end(), [](const Sighting& seen) { return seen.exists(); });
}

void require_second_reading(const std::string& path, const Communicator& comm) {
  agree_on_file(comm, path, [&] {
    std::error_code unknown;
    if (comm.rank() == 0 && (path == "-" || std::filesystem::is_other(path, unknown))) {
      fail(0, "complex values are read in two passes, which a pipe does not allow; name a file");
    }
  });
}

}  // namespace diaulos::io
