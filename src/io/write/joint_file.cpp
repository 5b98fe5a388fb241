#include "io/write/joint_file.hpp"

#include <algorithm>
#include <numeric>

#include "core/tasks.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {

JointFile::JointFile(const std::string& path, const Communicator& comm)
    : comm_(comm), threads_(comm.min<std::int64_t>(threads())) {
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
  // A thread's rows fit in its second-level cache, and outweigh a round's collective calls.
  const std::int64_t of_one_rank = threads_ << 14U;
  constexpr std::int64_t through_rank_0 = std::int64_t{1} << 17U;
  return shared_ || comm_.size() == 1
             ? of_one_rank
             : std::clamp<std::int64_t>(through_rank_0 / comm_.size(), 1, of_one_rank);
}

void JointFile::write_once(std::string_view text) {
  write_each(comm_.rank() == 0 ? text : "");
}

void JointFile::write_each(std::string_view text) {
  write_rows(1,
             [&](std::size_t /*first*/, std::size_t /*end*/, std::string& rows) { rows = text; });
}

void JointFile::write_rows(std::size_t count, const RowFormatter& format) {
  constexpr std::size_t task_rows = 4096;
  spare_.resize((count + task_rows - 1) / task_rows);
  const auto run = [&](std::size_t task) {
    if (task == 0) return write_held();
    // Moved out of the list, where it would share a cache line with another thread's.
    std::string text = std::move(spare_[task - 1]);
    text.clear();
    format((task - 1) * task_rows, std::min(count, task * task_rows), text);
    spare_[task - 1] = std::move(text);
  };
  comm_.agree([&] {
    const std::size_t tasks = spare_.size() + 1;
    parallel::for_runs("diaulos::io::write", tasks, count > task_rows ? 1 : tasks,
                       [&](std::size_t first, std::size_t end) {
                         for (auto task = first; task < end; ++task) run(task);
                       });
  });
  hold(spare_);
}

void JointFile::hold(std::vector<std::string>& texts) {
  std::int64_t length = 0;
  for (const auto& text : texts) length += static_cast<std::int64_t>(text.size());
  if (shared_) {
    held_offset_ = size_ + comm_.sum_before(length);
    size_ += comm_.sum(length);
  } else if (comm_.size() > 1) {
    ByRank<char> mine{{}, std::vector<std::int64_t>(comm_.size())};
    for (const auto& text : texts) mine.items.insert(mine.items.end(), text.begin(), text.end());
    mine.counts[0] = length;
    const auto all = comm_.exchange(std::move(mine)).items;
    texts.assign(1, {all.begin(), all.end()});
  }
  held_.swap(texts);
}

void JointFile::write_held() {
  for (const auto& text : held_) {
    if (shared_) shared_->write_at(held_offset_, text);
    if (stream_) stream_->write(text);
    held_offset_ += static_cast<std::int64_t>(text.size());
  }
}

void JointFile::commit() {
  comm_.agree([&] {
    write_held();
    if (shared_) shared_->close();
  });
  comm_.agree([&] {
    if (stream_) stream_->commit();
    if (file_) file_->commit();
  });
}

void for_each_node_run(const JointFile& file, std::int64_t count,
                       const std::function<void(const std::vector<NodeId>&)>& write) {
  const int rank = file.comm().rank();
  const int ranks = file.comm().size();
  const auto round = file.rows_per_round() * ranks;
  for (NodeId begin = 0; begin < count; begin += round) {
    const auto length = std::min(round, count - begin);
    const NodeId first = begin + length * rank / ranks;
    std::vector<NodeId> nodes(begin + length * (rank + 1) / ranks - first);
    std::iota(nodes.begin(), nodes.end(), first);
    write(nodes);
  }
}

void write_node_rows(JointFile& file, std::int64_t count,
                     const std::function<void(const std::vector<NodeId>&, std::string&)>& format) {
  std::string rows;
  for_each_node_run(file, count, [&](const std::vector<NodeId>& nodes) {
    rows.clear();
    format(nodes, rows);
    file.write_each(rows);
  });
}

}  // namespace diaulos::io
