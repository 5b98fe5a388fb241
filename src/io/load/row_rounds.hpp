#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/formats/records.hpp"
#include "io/load/blocks.hpp"

namespace diaulos::io {

/// How far the reading has come, or how much a block adds.
struct Position {
  std::int64_t lines = 0;
  std::int64_t entries = 0;

  void operator+=(const Position& more) {
    lines += more.lines;
    entries += more.entries;
  }
};

/// Parses the rows that follow a header, a round of blocks at a time, on all ranks and threads.
class RowRounds {
 public:
  /// The rows start after `start`. All that is passed by reference must outlive this.
  RowRounds(const std::string& path, Blocks& blocks, const Header& header, const Request& request,
            Position start, const Communicator& comm)
      : read(start),
        path_(path),
        blocks_(blocks),
        header_(header),
        request_(request),
        comm_(comm) {}

  /// Replaces `parts` with the next round's records, unless the file has ended. Collective. Throws
  /// InputError for the first fault in the file.
  bool next();

  std::vector<Records> parts;  ///< Equally many on every rank, in the file's order.
  Position read;
  FirstWarnings first_warnings;

 private:
  const std::string& path_;
  Blocks& blocks_;
  const Header& header_;
  const Request& request_;
  const Communicator& comm_;
};

}  // namespace diaulos::io
