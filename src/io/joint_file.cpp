#include "io/joint_file.hpp"

#include <algorithm>
#include <numeric>

namespace diaulos::io {

JointFile::JointFile(const std::string& path, const Communicator& comm) : comm_(comm) {
  comm_.agree([&] {
    if (comm_.rank() == 0) file_.emplace(path);
  });
}

void JointFile::write_once(std::string_view text) {
  comm_.agree([&] {
    if (file_) file_->write(text);
  });
}

void JointFile::write_each(const std::string& text) {
  ByRank<char> mine{{text.begin(), text.end()}, std::vector<std::int64_t>(comm_.size())};
  mine.counts[0] = static_cast<std::int64_t>(text.size());
  const auto all = comm_.exchange(std::move(mine)).items;
  write_once({all.data(), all.size()});
}

void JointFile::commit() {
  comm_.agree([&] {
    if (file_) file_->commit();
  });
}

void write_node_rows(JointFile& file, std::int64_t count,
                     const std::function<std::string(const std::vector<NodeId>&)>& format) {
  const int rank = file.comm().rank();
  const int ranks = file.comm().size();
  for (NodeId begin = 0; begin < count; begin += rows_per_round) {
    const auto length = std::min(rows_per_round, count - begin);
    const NodeId first = begin + length * rank / ranks;
    std::vector<NodeId> nodes(begin + length * (rank + 1) / ranks - first);
    std::iota(nodes.begin(), nodes.end(), first);
    file.write_each(format(nodes));
  }
}

}  // namespace diaulos::io
