#include "io/write/joint_file.hpp"

#include <algorithm>
#include <numeric>

#include "io/text/text.hpp"

namespace diaulos::io {

JointFile::JointFile(const std::string& path, const Communicator& comm) : comm_(comm) {
  if (comm_.size() > 1 && without_compression(path) == path) try_to_share(path);
  comm_.agree([&] {
    if (comm_.rank() == 0 && !shared_) stream_.emplace(path);
  });
}

void JointFile::try_to_share(const std::string& path) {
  // Ranks on one machine reach a file that has no name yet, which not even SIGKILL leaves behind.
  for (const bool by_name : {false, true}) {
    FileAddress address;
    comm_.agree([&] {
      if (comm_.rank() != 0 || !AtomicFile::is_regular(path)) return;
      if (!file_) file_.emplace(path);
      address = file_->address(by_name);
    });
    comm_.broadcast(address.path);
    comm_.broadcast(address.inode);
    comm_.broadcast(address.by_name);
    if (comm_.all(shared_.emplace(path, address).is_open())) return;
  }
  shared_.reset();
  file_.reset();
}

std::int64_t JointFile::rows_per_round() const {
  // A rank's rows fit in its second-level cache, and outweigh a round's collective calls.
  constexpr std::int64_t of_one_rank = std::int64_t{1} << 14U;
  constexpr std::int64_t through_rank_0 = std::int64_t{1} << 17U;
  return shared_ ? of_one_rank
                 : std::clamp<std::int64_t>(through_rank_0 / comm_.size(), 1, of_one_rank);
}

void JointFile::write_once(std::string_view text) {
  if (shared_) return write_each(comm_.rank() == 0 ? text : "");
  comm_.agree([&] {
    if (stream_) stream_->write(text);
  });
}

void JointFile::write_each(std::string_view text) {
  const auto length = static_cast<std::int64_t>(text.size());
  if (shared_) {
    const auto offset = size_ + comm_.sum_before(length);
    size_ += comm_.sum(length);
    comm_.agree([&] { shared_->write_at(offset, text); });
  } else if (comm_.size() == 1) {
    write_once(text);
  } else {
    ByRank<char> mine{{text.begin(), text.end()}, std::vector<std::int64_t>(comm_.size())};
    mine.counts[0] = length;
    const auto all = comm_.exchange(std::move(mine)).items;
    write_once({all.data(), all.size()});
  }
}

void JointFile::commit() {
  if (shared_) comm_.agree([&] { shared_->close(); });
  comm_.agree([&] {
    if (stream_) stream_->commit();
    if (file_) file_->commit();
  });
}

void write_node_rows(JointFile& file, std::int64_t count,
                     const std::function<void(const std::vector<NodeId>&, std::string&)>& format) {
  const int rank = file.comm().rank();
  const int ranks = file.comm().size();
  const auto round = file.rows_per_round() * ranks;
  std::string rows;
  for (NodeId begin = 0; begin < count; begin += round) {
    const auto length = std::min(round, count - begin);
    const NodeId first = begin + length * rank / ranks;
    std::vector<NodeId> nodes(begin + length * (rank + 1) / ranks - first);
    std::iota(nodes.begin(), nodes.end(), first);
    rows.clear();
    format(nodes, rows);
    file.write_each(rows);
  }
}

}  // namespace diaulos::io
