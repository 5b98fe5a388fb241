#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <diaulos/io/output_file.hpp>
#include <filesystem>

#include <fstream>

#include "io/files.hpp"
#include "io/write/atomic_file.hpp"

namespace diaulos::test {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;

TEST(OutputFile, IsSharedOnlyOnFileSystemsKnownToBeSafe) {
  constexpr std::uint32_t lustre = 0x0BD00BD0;
  constexpr std::uint32_t nfs = 0x6969;
  constexpr std::uint32_t fuse = 0x65735546;
  EXPECT_TRUE(io::allows_several_machines(lustre));
  EXPECT_FALSE(io::allows_several_machines(nfs));
  EXPECT_FALSE(io::allows_several_machines(fuse));
}

TEST(OutputFile, LeavesTheOldFileUntilItIsCommitted) {
  const Scratch scratch;
  const auto path = scratch.file("out", "old");
  if (world().rank() == 0) OutputFile(path).write("abandoned");
  EXPECT_EQ(contents(path), "old");
  EXPECT_THAT(scratch.listing(), ElementsAre("out"));
  write_file(path, world(), "new");
  EXPECT_EQ(contents(path), "new");
  EXPECT_THAT(scratch.listing(), ElementsAre("out"));
}

TEST(OutputFile, HarmsNothingWhenSpaceRunsOut) {
  const Scratch scratch;
  for (const char* name : {"out", "out.gz"}) {
    const auto path = scratch.file(name, "old");
    rlimit usual{};
    ::getrlimit(RLIMIT_FSIZE, &usual);
    const rlimit tight{10, usual.rlim_max};
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    ::setrlimit(RLIMIT_FSIZE, &tight);
    const auto message =
        message_of<OutputError>([&] { write_file(path, world(), repeated("x", 99)); });
    ::setrlimit(RLIMIT_FSIZE, &usual);
    std::signal(SIGXFSZ, handler);
    EXPECT_THAT(message, says("cannot write " + path));
    EXPECT_EQ(contents(path), "old");
  }
  EXPECT_THAT(scratch.listing(), ElementsAre("out", "out.gz"));
}

TEST(OutputFile, KeepsALinkAndThePermissions) {
  const Scratch scratch;
  const auto target = scratch.file("target", "old");
  if (world().rank() == 0) {
    fs::permissions(target, fs::perms::owner_read | fs::perms::owner_write);
    fs::create_symlink("target", scratch.path("link"));
  }
  write_file(scratch.path("link"), world(), "new");
  EXPECT_TRUE(fs::is_symlink(scratch.path("link")));
  EXPECT_EQ(contents(target), "new");
  EXPECT_EQ(fs::status(target).permissions(), fs::perms::owner_read | fs::perms::owner_write);
}

TEST(OutputFile, WritesDirectlyToAPipeOrADescriptor) {
  const Scratch scratch;
  const auto log = scratch.file("log", "first ");
  if (world().rank() == 0) {
    const auto pipe = scratch.path("pipe");
    ::mkfifo(pipe.c_str(), S_IRWXU);
    check_output_path(pipe, MPI_COMM_SELF);  // It has no reader yet.
    const int reader = ::open(pipe.c_str(), O_RDONLY | O_NONBLOCK);
    write_file(pipe, MPI_COMM_SELF, "text");
    std::string received(4, ' ');
    EXPECT_EQ(::read(reader, received.data(), received.size()), 4);
    EXPECT_EQ(received, "text");
    ::close(reader);

    const int appending = ::open(log.c_str(), O_WRONLY | O_APPEND);
    write_file("/dev/fd/" + std::to_string(appending), MPI_COMM_SELF, "second");
    ::close(appending);
  }
  EXPECT_EQ(contents(log), "first second");
}

TEST(OutputFile, IsCheckedBeforehandWithoutATrace) {
  const Scratch scratch;
  const auto check = [](const std::string& path) {
    return message_of<OutputError>([&] { check_output_path(path, world()); });
  };
  check_output_path(scratch.path("new.csv"), world());
  EXPECT_THAT(scratch.listing(), ElementsAre());
  EXPECT_THAT(check(scratch.path("absent/new.csv")), says("no directory", "absent"));
  EXPECT_THAT(check(scratch.path(".")), says("is a directory"));
  EXPECT_THAT(check(scratch.file("file", "") + "/new.csv"), says("cannot write"));
  EXPECT_THAT(check(""), says("empty"));
}

TEST(SharedFile, ReachesTheTemporaryFileByEitherAddress) {
  const Scratch scratch;
  if (world().rank() != 0) return;
  for (const bool by_name : {false, true}) {
    const auto path = scratch.path(by_name ? "named" : "nameless");
    io::AtomicFile file(path);
    auto address = file.address(by_name);
    if (address.path.empty()) continue;  // The temporary folder is on NFS.
    io::SharedFile shared(path, address);
    ++address.inode;
    EXPECT_FALSE(io::SharedFile(path, address).is_open());
    shared.write_at(2, "cd");
    shared.write_at(0, "ab");
    shared.close();
    file.commit();
    std::string text;
    std::ifstream(path) >> text;
    EXPECT_EQ(text, "abcd");
  }
}

}  // namespace
}  // namespace diaulos::test
