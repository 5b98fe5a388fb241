#include "io/load/blocks.hpp"

#include <algorithm>
#include <diaulos/core/error.hpp>
#include <numeric>

#include "core/tasks.hpp"
#include "io/formats/table/rows.hpp"
#include "io/source/input_file.hpp"
#include "io/text/limits.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

/// Large enough to outweigh a round's few collective calls, and small enough to stay in cache.
constexpr std::int64_t largest_block = std::int64_t{2} << 20U;

/// A shorter block is not worth a thread.
constexpr std::int64_t least_threaded_block = largest_block / 8;

/// Reads the lines that start within a range of bytes, of a file whose rows lie from `begin` up to
/// `end`.
class LineReader {
 public:
  LineReader(const InputFile& file, std::int64_t begin, std::int64_t end)
      : file_(&file), begin_(begin), end_(end) {}

  std::string_view lines(std::int64_t from, std::int64_t length) {
    if (from >= end_) return {};
    const auto to = std::min(from + length, end_);
    offset_ = from == begin_ ? from : from - 1;
    filled_ = 0;
    read_up_to(to + usual_line);
    const auto first = from == begin_ ? from : line_start(from, to);
    if (first == to) return {};
    const auto last = line_start(to, std::min<std::int64_t>(to + longest_line + 2, end_));
    return {buffer_.data() + (first - offset_), static_cast<std::size_t>(last - first)};
  }

 private:
  static constexpr std::int64_t usual_line = 4096;

  void read_up_to(std::int64_t offset) {
    const std::size_t length = std::min(offset, end_) - offset_;
    if (length > buffer_.size()) buffer_.resize(length);
    file_->read_at(offset_ + static_cast<std::int64_t>(filled_), &buffer_[filled_],
                   length - filled_);
    filled_ = length;
  }

  /// The first start of a line from `at` on, or else `limit`. A line that reaches `limit` is longer
  /// than longest_line, and the parser refuses it.
  std::int64_t line_start(std::int64_t at, std::int64_t limit) {
    for (; at < limit; ++at) {
      const std::size_t place = at - offset_;
      if (place >= filled_) read_up_to(at + static_cast<std::int64_t>(filled_));
      const char before = buffer_[place - 1];
      if (before == '\n' || (before == '\r' && buffer_[place] != '\n')) break;
    }
    return at;
  }

  const InputFile* file_;
  std::int64_t begin_;
  std::int64_t end_;
  std::string buffer_;
  std::int64_t offset_ = 0;  // Of the buffer in the file.
  std::size_t filled_ = 0;
};

/// Each thread reads its own range of bytes.
class ByteRanges : public Blocks {
 public:
  ByteRanges(std::unique_ptr<InputFile> file, std::int64_t begin, std::int64_t end,
             const Communicator& comm)
      : file_(std::move(file)), begin_(begin), end_(end) {
    const auto threads = comm.min<std::int64_t>(
        parallel::parts_for((end - begin) / comm.size(), least_threaded_block));
    readers_.assign(threads, {*file_, begin, end});
    first_lane_ = threads * comm.rank();
    lanes_ = threads * comm.size();
    const auto rounds = (end - begin) / (largest_block * lanes_) + 1;
    length_ = (end - begin) / (rounds * lanes_) + 1;
  }

  std::size_t next_round() override {
    return begin_ + ++round_ * lanes_ * length_ < end_ ? readers_.size() : 0;
  }
  std::optional<std::int64_t> bytes() const override { return end_ - begin_; }
  std::string_view block(std::size_t part) override {
    const auto lane = first_lane_ + static_cast<std::int64_t>(part);
    return readers_[part].lines(begin_ + (round_ * lanes_ + lane) * length_, length_);
  }

 private:
  std::unique_ptr<InputFile> file_;
  std::int64_t begin_;
  std::int64_t end_;
  std::vector<LineReader> readers_;
  std::int64_t first_lane_ = 0;
  std::int64_t lanes_ = 1;  // The threads of all ranks.
  std::int64_t length_ = 0;
  std::int64_t round_ = -1;
};

/// Rank 0 cuts the blocks from its stream, and sends them.
class DealtBlocks : public Blocks {
 public:
  DealtBlocks(std::string path, Stream* text, const Dialect& dialect, const Communicator& comm)
      : path_(std::move(path)),
        text_(text),
        dialect_(dialect),
        comm_(comm),
        threads_(comm.min<std::int64_t>(threads())) {}

  std::size_t next_round() override {
    ByRank<char> blocks{{}, std::vector<std::int64_t>(comm_.size())};
    std::vector<std::int64_t> lengths;
    agree_on_file(comm_, path_, [&] {
      if (text_ != nullptr) cut(blocks, lengths);
    });
    if (!comm_.any(!blocks.items.empty())) return 0;
    comm_.broadcast(lengths);
    text_of_round_ = comm_.exchange(std::move(blocks)).items;
    const std::size_t parts = lengths.size() / comm_.size();
    const auto own = lengths.begin() + parts * comm_.rank();
    starts_.assign(parts + 1, 0);
    std::partial_sum(own, own + parts, starts_.begin() + 1);
    return parts;
  }

  std::string_view block(std::size_t part) override {
    return {text_of_round_.data() + starts_[part], starts_[part + 1] - starts_[part]};
  }

 private:
  void cut(ByRank<char>& blocks, std::vector<std::int64_t>& lengths) {
    constexpr std::size_t round_bytes = 4 * largest_block;
    constexpr std::int64_t smallest_block = 64;
    const auto ahead = static_cast<std::int64_t>(text_->peek(round_bytes).size());
    const auto parts =
        std::clamp<std::int64_t>(ahead / comm_.size() / least_threaded_block, 1, threads_);
    const auto lanes = parts * comm_.size();
    const auto length = std::clamp(ahead / lanes + 1, smallest_block, largest_block);
    blocks.items.reserve(std::min(ahead, length * lanes));
    for (std::int64_t lane = 0; lane < lanes; ++lane) {
      const auto rows = peek_rows(*text_, length, dialect_);
      blocks.items.insert(blocks.items.end(), rows.begin(), rows.end());
      blocks.counts[lane / parts] += lengths.emplace_back(rows.size());
      text_->skip(rows.size());
    }
  }

  std::string path_;
  Stream* text_;
  Dialect dialect_;
  Communicator comm_;
  std::int64_t threads_;
  std::vector<char> text_of_round_;
  std::vector<std::size_t> starts_;
};

}  // namespace

std::unique_ptr<Blocks> make_blocks(const std::string& path, Input* input, const Dialect& dialect,
                                    const Communicator& comm) {
  struct {
    std::int64_t begin = 0;
    std::int64_t end = 0;
  } range;
  if (input != nullptr && input->verbatim && !dialect.multiline) {
    range = {input->text.offset(), regular_file_size(path).value_or(0)};
  }
  comm.broadcast(range);
  // Copies that differ have been refused by now.
  auto file = range.end > range.begin ? open_shared(path, range.end) : nullptr;
  if (comm.all(file != nullptr)) {
    return std::make_unique<ByteRanges>(std::move(file), range.begin, range.end, comm);
  }
  return std::make_unique<DealtBlocks>(path, input != nullptr ? &input->text : nullptr, dialect,
                                       comm);
}

void agree_on_file(const Communicator& comm, const std::string& path,
                   const std::function<void()>& work) {
  comm.agree([&] {
    try {
      work();
    } catch (const ParseError& error) {
      throw InputError(error.message(path));
    }
  });
}

}  // namespace diaulos::io
