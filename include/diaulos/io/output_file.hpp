#pragma once

#include <diaulos/core/communicator.hpp>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

namespace diaulos {

/// A file that appears whole or not at all: it is written under a temporary name, and commit()
/// flushes it to disk and renames it. A symbolic link is followed. A device or a pipe is written
/// directly, and "-" is standard output. A name ending in .gz, .bz2, .xz, .zst or .zip is
/// compressed. Every failure throws OutputError. Not collective.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path);
  OutputFile(OutputFile&& other) noexcept;
  OutputFile& operator=(OutputFile&& other) noexcept;
  /// Discards the file, unless it was committed.
  ~OutputFile();

  void write(std::string_view text);
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Throws OutputError if rank 0 could not write to `path`. It changes nothing, so call it before
/// the work starts. Collective.
void check_output_path(const std::string& path, const Communicator& comm);

/// Runs `write`, and puts the files that it writes in their places only once all are whole. If it
/// throws, or one of them cannot take its place, the old files all stay as they were. Collective.
void write_together(const Communicator& comm, const std::function<void()>& write);

/// Writes rank 0's `text` through an OutputFile. Collective.
void write_file(const std::string& path, const Communicator& comm, std::string_view text);

/// The same for rows of CSV, whose commas become tabs if the name ends in .tsv. Collective.
void write_table(const std::string& path, const Communicator& comm, std::string csv);

}  // namespace diaulos
