#include <fmt/format.h>

#include <array>
#include <diaulos/core/error.hpp>
#include <diaulos/io/format.hpp>

#include "io/formats/parser.hpp"
#include "io/text/text.hpp"

namespace diaulos {
namespace {

struct FormatNames {
  Format format;
  std::string_view name;
  std::string_view long_name;
  std::array<std::string_view, 3> aliases;  ///< These and `name` serve as extensions too.
};

constexpr std::array<FormatNames, 18> formats{{
    {Format::automatic, "auto", "", {}},
    {Format::matrix_market, "mtx", "Matrix Market", {"mm", "matrix-market", "matrixmarket"}},
    {Format::edge_list, "edges", "edge list", {"edgelist", "snap", "konect"}},
    {Format::csv, "csv", "CSV", {}},
    {Format::tsv, "tsv", "TSV", {}},
    {Format::pajek, "pajek", "Pajek", {"net", "paj"}},
    {Format::gml, "gml", "GML", {}},
    {Format::graphml, "graphml", "GraphML", {}},
    {Format::gexf, "gexf", "GEXF", {}},
    {Format::adjacency_matrix,
     "matrix",
     "adjacency matrix",
     {"adjacency", "adjacency-matrix", "dense"}},
    {Format::adjacency_list, "adjlist", "adjacency list", {"adj_list", "adjacency-list"}},
    {Format::metis, "metis", "METIS", {"graph", "chaco"}},
    {Format::dimacs, "dimacs", "DIMACS", {"gr", "col", "clq"}},
    {Format::matlab, "mat", "MATLAB", {"matlab"}},
    {Format::npy, "npy", "NumPy", {"numpy"}},
    {Format::npz, "npz", "SciPy or NumPy archive", {"scipy"}},
    {Format::petsc, "petsc", "PETSc", {}},
    {Format::parquet, "parquet", "Parquet", {"pq", "parq"}},
}};

std::optional<Format> format_named(const std::string& name) {
  for (const auto& known : formats) {
    const bool is_alias =
        std::find(known.aliases.begin(), known.aliases.end(), name) != known.aliases.end();
    if (name == known.name || (is_alias && !name.empty())) return known.format;
  }
  return std::nullopt;
}

}  // namespace

Format parse_format(std::string_view name) {
  if (const auto format = format_named(io::lower_case(name))) return *format;
  std::string choices;
  for (const auto& known : formats) choices += fmt::format(" {}", known.name);
  throw InvalidArgument(
      fmt::format("there is no format {}; choose from{}", io::shown(name), choices));
}

std::string_view to_string(Format format) {
  return formats.at(static_cast<std::size_t>(format)).name;
}

namespace io {

Format format_by_name(std::string_view path) {
  return format_named(extension(without_compression(path))).value_or(Format::automatic);
}

std::string_view long_name(Format format) {
  return formats.at(static_cast<std::size_t>(format)).long_name;
}

}  // namespace io
}  // namespace diaulos
