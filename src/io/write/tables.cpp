// What the name of an output file decides, and what it cannot.
#include <fmt/format.h>

#include <diaulos/io/csv.hpp>
#include <diaulos/io/output_file.hpp>
#include <diaulos/io/write.hpp>

#include "io/text/text.hpp"

namespace diaulos {

std::optional<char> table_delimiter(std::string_view path) {
  const auto type = io::extension(io::without_compression(path));
  if (type == "tsv" || type == "tab") return '\t';
  return type == "csv" ? std::optional(',') : std::nullopt;
}

void write_table(const std::string& path, const Communicator& comm, std::string csv) {
  const char delimiter = table_delimiter(path).value_or(',');
  bool quoted = false;
  for (char& c : csv) {
    quoted ^= c == '"';
    if (c == ',' && !quoted) c = delimiter;
  }
  write_file(path, comm, csv);
}

std::optional<std::string> misleading_name(const std::string& path, OutputKind kind) {
  const auto type = io::extension(io::without_compression(path));
  const bool is_never_written = io::is_one_of(
      type, {"gexf", "mat",     "npy",    "npz", "graph",   "metis", "gr",    "col", "adjlist",
             "json", "jsonl",   "dot",    "gv",  "parquet", "xlsx",  "xls",   "ods", "h5",
             "hdf5", "feather", "arrow",  "sif", "gdf",     "tgf",   "lgl",   "rb",  "hb",
             "dl",   "pkl",     "pickle", "rds", "rdata",   "xml",   "html",  "pdf", "png",
             "svg",  "bin",     "tar",    "tgz", "7z",      "lz4",   "sqlite"});
  const bool is_for_graphs = io::is_one_of(type, {"gml", "graphml", "net", "paj", "petsc"});
  const bool is_for_matrices = io::is_one_of(type, {"mtx", "mm"});
  const auto warning = [&](std::string_view content, std::string_view choices) {
    return fmt::format(
        "{} is written as {}, whatever .{} suggests; the extensions that choose a format are {}",
        path, content, type, choices);
  };
  if (kind == OutputKind::graph && is_never_written) {
    return warning("an edge list", ".mtx, .csv, .tsv, .net, .gml, .graphml and .petsc");
  }
  if (kind == OutputKind::vectors && (is_never_written || is_for_graphs) &&
      !io::is_one_of(type, {"npy", "mat", "petsc"}))
    return warning("Matrix Market", ".mtx, .csv, .tsv, .npy, .mat and .petsc");
  if (kind == OutputKind::table && (is_never_written || is_for_graphs || is_for_matrices))
    return warning("CSV", ".csv and .tsv");
  return std::nullopt;
}

}  // namespace diaulos
