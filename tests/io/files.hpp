/// @file
/// Scratch files, and graphs as short text. All but Scratch::path() is collective.
#pragma once

#include <gmock/gmock.h>

#include <diaulos/core/error.hpp>
#include <diaulos/io/read.hpp>
#include <string>
#include <vector>

#include "support/world.hpp"

namespace diaulos::test {

/// A folder that all ranks see, removed afterwards.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  std::string path(const std::string& name) const { return folder_ + "/" + name; }
  /// Writes a file, and returns its path.
  std::string file(const std::string& name, const std::string& bytes) const;
  std::vector<std::string> listing() const;

 private:
  std::string folder_;
};

std::string contents(const std::string& path);

/// The edges in node order, such as "a>b b>c:2.5", and then the isolated nodes, as in " (d)".
std::string sketch(const Graph& graph);

/// The sketch of the graph in a file with this name and content.
std::string read_as(const std::string& name, const std::string& bytes,
                    const ReadOptions& options = {}, ReadSummary* summary = nullptr);
/// The description and the warnings that reading it gives.
std::string remarks(const std::string& name, const std::string& bytes,
                    const ReadOptions& options = {});
/// The message with which it is refused, from the file's name on.
std::string refusal(const std::string& name, const std::string& bytes,
                    const ReadOptions& options = {});

template <class Failure = InputError, class Work>
std::string message_of(Work work) {
  try {
    work();
  } catch (const Failure& error) {
    return error.what();
  }
  return "nothing was thrown";
}

/// Matches text that has all these parts.
template <class... Parts>
auto says(Parts... parts) {
  return testing::AllOf(testing::HasSubstr(parts)...);
}

/// The default options, but for one.
template <class Member, class Value>
ReadOptions with(Member member, Value value) {
  ReadOptions options;
  options.*member = value;
  return options;
}

inline const ReadOptions weighted = with(&ReadOptions::weights, Weights::weighted);
inline const ReadOptions unweighted = with(&ReadOptions::weights, Weights::unweighted);

std::string repeated(const std::string& text, std::size_t times);

}  // namespace diaulos::test
