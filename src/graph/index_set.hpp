#pragma once

#include <cstdint>
#include <vector>

namespace diaulos {

/// A set of indices that numbers its members in ascending order, in a quarter of a byte for each
/// possible index.
class IndexSet {
 public:
  explicit IndexSet(std::int64_t limit = 0) : words_(limit / 64 + 1) {}

  void insert(std::int64_t index) { words_[index >> 6].members |= bit(index); }

  /// Numbers the members, after the last insertion.
  void seal() {
    for (auto& word : words_) {
      word.before = size_;
      size_ += count_bits(word.members);
    }
  }

  std::int64_t size() const { return size_; }
  bool contains(std::int64_t index) const { return (words_[index >> 6].members & bit(index)) != 0; }

  /// How many members are smaller than `index`.
  std::int64_t number(std::int64_t index) const {
    const Word& word = words_[index >> 6];
    return word.before + count_bits(word.members & (bit(index) - 1));
  }

  std::vector<std::int64_t> members() const {
    std::vector<std::int64_t> all;
    all.reserve(size_);
    for (std::size_t w = 0; w < words_.size(); ++w) {
      for (auto rest = words_[w].members; rest != 0; rest &= rest - 1) {
        all.push_back(static_cast<std::int64_t>(64 * w) + count_bits(~rest & (rest - 1)));
      }
    }
    return all;
  }

 private:
  struct Word {
    std::uint64_t members = 0;
    std::int64_t before = 0;
  };

  static std::uint64_t bit(std::int64_t index) { return std::uint64_t{1} << (index & 63); }

  // Inline, because the compiler's own is a function call unless it may assume the instruction.
  static std::int64_t count_bits(std::uint64_t word) {
    word -= (word >> 1U) & 0x5555555555555555U;
    word = (word & 0x3333333333333333U) + ((word >> 2U) & 0x3333333333333333U);
    word = (word + (word >> 4U)) & 0x0f0f0f0f0f0f0f0fU;
    return static_cast<std::int64_t>((word * 0x0101010101010101U) >> 56U);
  }

  std::vector<Word> words_;
  std::int64_t size_ = 0;
};

}  // namespace diaulos
