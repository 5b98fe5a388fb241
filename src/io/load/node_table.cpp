#include "io/load/node_table.hpp"

#include <diaulos/core/error.hpp>
#include <diaulos/io/edits.hpp>
#include <map>
#include <numeric>

#include "core/region.hpp"
#include "graph/labels/text_exchange.hpp"
#include "io/load/blocks.hpp"
#include "io/load/entries.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos {
namespace io {

NodeTable::NodeTable(const std::string& path, Input* input, const Request& request,
                     const Labels* labels, std::optional<Side> side, const Communicator& comm)
    : path_(path), labels_(labels), side_(side), comm_(comm) {
  std::vector<std::string> texts;
  agree_on_file(comm_, path_, [&] {
    if (input == nullptr) return;
    if (input->binary != Format::automatic)
      fail(0, "it is binary data, and not a list of nodes; save the labels as text");
    texts = reader_.emplace(input->text, request).possible_labels();
  });
  std::vector<bool> are_labels;
  if (labels_ != nullptr) {
    for (const auto& node : labels_->find(texts)) are_labels.push_back(node.has_value());
  }
  agree_on_file(comm_, path_, [&] {
    if (!reader_) return;
    reader_->interpret(are_labels);
    has_labels = reader_->has_labels();
    if (has_labels && labels_ == nullptr)
      fail(0, "its rows have labels, and the matrix's have none; remove them");
    value_names = reader_->value_names();
    warnings = reader_->warnings;
  });
  comm_.broadcast(has_labels);
  value_names = gather_text(comm_, {value_names.begin(), value_names.end()});
  warnings = gather_text(comm_, {warnings.begin(), warnings.end()});
}

bool NodeTable::next() {
  agree_on_file(comm_, path_, [&] {
    if (reader_) batch = reader_->read();
  });
  nodes.resize(batch.lines.size());
  std::iota(nodes.begin(), nodes.end(), rows);
  if (has_labels) find_nodes();
  const auto count = comm_.sum<std::int64_t>(nodes.size());
  rows += count;
  return count > 0;
}

void NodeTable::find_nodes() {
  PerSide<std::vector<std::optional<NodeId>>> found;
  found.left = labels_->find(batch.labels, Side::left);
  found.right = labels_->two_mode() ? labels_->find(batch.labels, Side::right) : found.left;
  agree_on_file(comm_, path_, [&] {
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      if (!found.left[k]) {
        const bool may_be_header = rows == 0 && k == 0 && reader_->may_have_header();
        fail(batch.lines[k], "there is no node {}; correct the label, or remove the line{}",
             shown(batch.labels[k]),
             may_be_header ? ", or use --header if it names the columns" : "");
      }
      const auto side = batch.modes[k] ? batch.modes[k] : side_;
      if (!side && found.left[k] != found.right[k]) {
        fail(batch.lines[k],
             "both a source and a target have the label {}; add a column 'mode' that says source "
             "or target",
             shown(batch.labels[k]));
      }
      nodes[k] = *found[side.value_or(Side::left)][k];
    }
  });
}

}  // namespace io

std::vector<NodeValue> read_nodes(const std::string& path, const Graph& graph,
                                  const FormatOptions& options, ReadSummary* summary,
                                  std::optional<Side> side) {
  const Region region("diaulos::read_nodes");
  const Communicator& comm = graph.comm();
  const io::Request request{options, io::Request::Purpose::node_list};
  io::check_options(request);
  std::optional<io::Input> input;
  io::agree_on_file(comm, path, [&] {
    if (comm.rank() == 0) input = io::open_input(path, request);
  });
  io::NodeTable table(path, input ? &*input : nullptr, request, &graph.labels(), side, comm);
  const std::size_t width = table.value_names.size();
  std::vector<NodeValue> list;
  std::map<NodeId, double> first;
  while (table.next()) {
    io::agree_on_file(comm, path, [&] {
      for (std::size_t k = 0; k < table.nodes.size(); ++k) {
        const auto line = table.batch.lines[k];
        if (!table.has_labels)
          io::fail(line, "a list of nodes needs their labels; leave out --format");
        const double value = width > 0 ? table.batch.values[k * width] : 1;
        if (value < 0) io::fail(line, "the value {} is negative; correct it", value);
        const auto [earlier, is_new] = first.emplace(table.nodes[k], value);
        if (is_new) list.push_back({table.nodes[k], value});
        if (earlier->second == value) continue;
        io::fail(line, "the node {} has the value {} here and {} above; remove one of them",
                 io::shown(table.batch.labels[k]), value, earlier->second);
      }
    });
  }
  comm.broadcast(list);
  if (summary != nullptr) {
    *summary = {Format::csv,
                fmt::format("{}: {}", io::file_name(path), io::counted(list.size(), "node")),
                table.warnings};
  }
  return list;
}

}  // namespace diaulos
