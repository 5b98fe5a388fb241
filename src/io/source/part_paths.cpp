// Which files of a folder are its parts, and whether they are all there.
#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "io/source/folder.hpp"
#include "io/text/number.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

using FileNames = std::set<std::string>;

FileNames names_in(const std::filesystem::path& folder) {
  FileNames names;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    names.insert(entry->path().filename().string());
  }
  if (error) fail(0, "cannot list the directory: {}", error.message());
  return names;
}

std::string without_digits(std::string name) {
  name.erase(std::remove_if(name.begin(), name.end(), is_digit), name.end());
  return name;
}

bool is_part_name(const std::string& name) {
  return starts_with(name, "part") && name != without_digits(name) && !is_letter(name[4]);
}

/// The run of digits that starts at a place.
std::string_view digits_from(std::string_view name, std::size_t start) {
  name.remove_prefix(std::min(start, name.size()));
  return name.substr(0, name.find_first_not_of("0123456789"));
}

/// What a job or a copy leaves while it runs.
void refuse_unfinished(const FileNames& names) {
  const auto refuse = [](const std::string& name, std::string_view lack) {
    fail(0,
         "the folder is unfinished, as it has {}{}; let the job or the copy end, or run it again",
         shown(name), lack);
  };
  if (names.count("_delta_log") > 0) {
    fail_foreign("a Delta table, whose folder keeps old files too", "save it with write.parquet");
  }
  for (const auto& name : names) {
    const bool is_staging = name == "_temporary" || starts_with(name, ".spark-staging");
    if (is_staging && names.count("_SUCCESS") == 0) refuse(name, " and no '_SUCCESS'");
    if (starts_with(name, "_started_") &&
        names.count("_committed_" + name.substr(sizeof "_started")) == 0)
      refuse(name, " and no '_committed_'");
    if (contains(name, ".inprogress") ||
        is_one_of(extension(name), {"_copying_", "crdownload", "partial"}))
      refuse(name, "");
    // Hadoop keeps the checksum of NAME in .NAME.crc.
    if (name.size() > sizeof "..crc" && starts_with(name, ".part") && ends_with(name, ".crc")) {
      const auto part = name.substr(1, name.size() - sizeof ".crc");
      const auto next = names.lower_bound(part);  // It may have been compressed since.
      if (next == names.end() || !starts_with(*next, part)) {
        fail(0,
             "the folder is incomplete: it has the checksum of {}, but not that part; copy the "
             "whole folder",
             shown(part));
      }
    }
  }
}

/// Names such as edges-00001-of-00003 say how many there are, and count from 0 or from 1.
void refuse_missing_shards(const std::vector<std::string>& names) {
  std::map<std::int64_t, std::set<std::int64_t>> shards;
  for (const std::string_view name : names) {
    const auto mark = std::min(name.rfind("-of-"), name.rfind("_of_"));
    if (mark == std::string_view::npos || mark == 0) continue;
    const auto number =
        to_integer(digits_from(name, name.find_last_not_of("0123456789", mark - 1) + 1));
    const auto total = to_integer(digits_from(name, mark + 4));
    if (number && total) shards[*total].insert(*number);
  }
  if (shards.size() > 1) {
    fail(0, "the folder mixes the shards of two runs, of {} and of {}; remove the older ones",
         shards.begin()->first, shards.rbegin()->first);
  }
  for (const auto& [total, found] : shards) {
    if (static_cast<std::int64_t>(found.size()) >= total) continue;
    std::int64_t absent = found.count(total) > 0 ? 1 : 0;
    while (found.count(absent) > 0) ++absent;
    fail(0,
         "the folder is incomplete: shard {} of {} is absent; copy the whole folder, or run the "
         "job again",
         absent, total);
  }
}

/// Spark writes no file for an empty partition, so only its mark of success tells a gap from a
/// loss.
void refuse_gaps(const std::vector<std::string>& parts) {
  std::set<std::int64_t> numbers;
  for (const auto& name : parts) {
    const auto number = to_integer(digits_from(name, name.find_first_of("0123456789")));
    if (number && is_part_name(name)) numbers.insert(*number);
  }
  const auto gap =
      std::adjacent_find(numbers.begin(), numbers.end(), [](auto a, auto b) { return b - a > 1; });
  if (gap == numbers.end()) return;
  fail(0,
       "the folder seems incomplete: part {} is absent, and so is '_SUCCESS'; copy the whole "
       "folder, or if it is whole, put an empty file of that name in it",
       *gap + 1);
}

std::vector<std::string> parts_within(const std::filesystem::path& folder, int depth) {
  constexpr int deepest = 8;
  const FileNames names = names_in(folder);
  refuse_unfinished(names);
  std::vector<std::string> all;
  std::vector<std::string> nested;
  std::set<std::string> patterns;
  for (const auto& name : names) {
    if (name[0] == '.' || name[0] == '_' || extension(name) == "crc") continue;
    std::error_code unknown;
    if (std::filesystem::is_regular_file(folder / name, unknown)) {
      all.push_back(name);
      patterns.insert(extension(name) == "parquet"   ? ".parquet"
                      : name == without_digits(name) ? ""
                                                     : without_digits(name));
      continue;
    }
    const auto inner =
        contains(name, "=") && depth < deepest ? parts_within(folder / name, depth + 1) : all;
    if (!contains(name, "=") || inner.empty() || extension(inner[0]) != "parquet") {
      fail(0,
           "it is a directory with {} in it, which is no part file; name a file, or a folder "
           "that holds only parts",
           shown(name));
    }
    nested.insert(nested.end(), inner.begin(), inner.end());
  }
  std::vector<std::string> parts;
  std::copy_if(all.begin(), all.end(), std::back_inserter(parts), is_part_name);
  if (patterns.size() == 1 && !patterns.begin()->empty()) parts = all;
  refuse_missing_shards(parts);
  if (depth == 0 && names.count("_SUCCESS") == 0) refuse_gaps(parts);
  // A shorter number comes first, as in part-9 and part-10.
  std::stable_sort(parts.begin(), parts.end(),
                   [](const auto& a, const auto& b) { return a.size() < b.size(); });
  for (auto& part : parts) part = folder / part;
  parts.insert(parts.end(), nested.begin(), nested.end());
  return parts;
}

}  // namespace

std::vector<std::string> part_paths(const std::string& folder) {
  auto parts = parts_within(folder, 0);
  if (parts.empty()) {
    fail(0, "it is a directory, and holds no part files such as part-00000.csv; name a file in it");
  }
  return parts;
}

}  // namespace diaulos::io
