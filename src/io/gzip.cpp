#include "io/gzip.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <new>

#include "io/parse_error.hpp"
#include "io/text.hpp"

namespace diaulos::io {
namespace {

class Inflater : public Source {
 public:
  explicit Inflater(Stream compressed) : compressed_(std::move(compressed)) {
    constexpr int expect_gzip_header = 16;
    if (inflateInit2(&state_, MAX_WBITS + expect_gzip_header) != Z_OK) throw std::bad_alloc();
  }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater() override { inflateEnd(&state_); }

  std::size_t read(char* bytes, std::size_t capacity) override {
    const auto room = static_cast<uInt>(std::min<std::size_t>(capacity, 4 * step));
    state_.next_out = reinterpret_cast<Bytef*>(bytes);
    state_.avail_out = room;
    while (state_.avail_out == room && (within_member_ || start_member())) {
      const auto input = compressed_.peek(step);
      state_.next_in = reinterpret_cast<const Bytef*>(input.data());
      state_.avail_in = static_cast<uInt>(input.size());
      const int status = inflate(&state_, Z_NO_FLUSH);
      compressed_.skip_binary(input.size() - state_.avail_in);
      if (status == Z_BUF_ERROR) fail_damaged("the gzip data end early");
      if (status != Z_OK && status != Z_STREAM_END) fail_damaged(state_.msg);
      within_member_ = status == Z_OK;
    }
    return room - state_.avail_out;
  }

 private:
  static constexpr std::size_t step = std::size_t{64} << 10U;

  /// A gzip file may be several in a row, and be padded with zeros.
  bool start_member() {
    while (compressed_.peek(1) == std::string_view("\0", 1)) compressed_.skip_binary(1);
    return !compressed_.peek(1).empty() && inflateReset(&state_) == Z_OK;
  }

  Stream compressed_;
  z_stream state_{};
  bool within_member_ = true;
};

}  // namespace

Stream gunzip(Stream compressed) {
  return Stream(std::make_unique<Inflater>(std::move(compressed)));
}

void fail_damaged(const char* detail) {
  fail(0, "the compressed file or archive is truncated or damaged{}; download or copy it again",
       detail != nullptr ? " (" + shown(detail) + ")" : "");
}

}  // namespace diaulos::io
