#pragma once

#include <diaulos/core/communicator.hpp>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "io/formats/header.hpp"
#include "io/source/input.hpp"

namespace diaulos::io {

/// The rows of a file, in rounds. In each round every rank gets a block of whole rows for each of
/// its threads. A block may be empty, and all follow one another in rank order. So after a round
/// each rank can learn its true line numbers, and the first error in the file is the first to be
/// reported.
class Blocks {
 public:
  virtual ~Blocks() = default;

  /// Starts a round, and returns how many blocks each rank gets: none at the end. Collective.
  virtual std::size_t next_round() = 0;
  /// One of this rank's blocks, which threads may ask for together. It may throw ParseError, whose
  /// line counts from the start of the block.
  virtual std::string_view block(std::size_t part) = 0;
  /// The size of all the blocks together, if it is known beforehand.
  virtual std::optional<std::int64_t> bytes() const { return std::nullopt; }
};

/// The blocks from the current place in `input`, which rank 0 alone has. Each rank reads its own
/// byte ranges if it can; otherwise rank 0 deals the text out. Collective.
std::unique_ptr<Blocks> make_blocks(const std::string& path, Input* input, const Dialect& dialect,
                                    const Communicator& comm);

/// Runs local work through Communicator::agree, and makes a ParseError an InputError.
void agree_on_file(const Communicator& comm, const std::string& path,
                   const std::function<void()>& work);

}  // namespace diaulos::io
