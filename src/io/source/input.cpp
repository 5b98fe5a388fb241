#include "io/source/input.hpp"

#include <filesystem>

#include "io/source/archive.hpp"
#include "io/source/compression.hpp"
#include "io/source/encoding.hpp"
#include "io/source/signature.hpp"
#include "io/text/limits.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

Stream decompress(Stream compressed, Wrapping wrapping) {
  if (wrapping == Wrapping::gzip) return gunzip(std::move(compressed));
  if (wrapping == Wrapping::bzip2) return bunzip2(std::move(compressed));
  return wrapping == Wrapping::zstd ? unzstd(std::move(compressed)) : unxz(std::move(compressed));
}

Input open_file(const std::string& path, const FormatOptions& options) {
  const bool regular = regular_file_size(path).has_value();
  Input input = unwrap([&] { return Stream(std::make_unique<InputFile>(path)); }, regular, options);
  if (regular && input.verbatim) input.path = path;
  return input;
}

Input open_folder(const std::string& path, const FormatOptions& options) {
  const PartOpener open = [options](const std::string& part) {
    Input input = open_file(part, options);
    if (input.binary != Format::automatic)
      fail(0, "only text and Parquet can be joined; name one file");
    return std::move(input.text);
  };
  const auto paths = part_paths(path);
  if (Input first = open_file(paths[0], options);
      first.binary == Format::parquet && first.verbatim) {
    first.parts.paths = paths;
    return first;
  }
  const Parts parts = find_parts(paths, open);
  Input input{join_parts(parts, open)};
  input.parts = parts;
  input.verbatim = false;
  return input;
}

/// Takes off the layers of packing. `member` names a file in the outermost archive, or is empty.
Input unpack(const std::function<Stream()>& open, bool reopens, const std::string& member) {
  Input input{open()};
  for (int depth = 0;; ++depth) {
    const auto wrapping = find_wrapping(input.text);
    if (wrapping == Wrapping::none || wrapping == Wrapping::archive) {
      input.binary = find_binary_format(input.text);
    }
    if (wrapping == Wrapping::none || input.binary != Format::automatic) return input;
    if (depth == most_wrappings) {
      fail(0, "it is packed more than {} times over; unpack it first", most_wrappings);
    }
    input.verbatim = false;
    if (wrapping != Wrapping::archive) {
      input.text = decompress(std::move(input.text), wrapping);
    } else if (reopens && member.empty()) {
      return unpack(open, false, choose_member(std::move(input.text)));
    } else {
      input.member = input.member.empty() ? member : "";
      input.text = open_member(std::move(input.text), input.member);
    }
  }
}

}  // namespace

const std::string& Input::on_disk() {
  if (path.empty()) {
    copy = std::make_unique<TemporaryCopy>(text);
    path = copy->path();
  }
  return path;
}

Input unwrap(const std::function<Stream()>& open, bool reopens, const FormatOptions& options) {
  // In "data.mat:A", data.mat is a member of the archive and A a variable in it.
  const auto colon = options.member.rfind(':');
  const auto outer = options.member.substr(0, colon);
  const bool is_nested = colon != std::string::npos && is_one_of(extension(outer), {"mat", "npz"});
  Input input = unpack(open, reopens, is_nested ? outer : options.member);
  if (is_nested) input.variable = options.member.substr(colon + 1);
  if (input.member.empty() && !options.member.empty()) {
    if (input.binary != Format::matlab && input.binary != Format::npz) {
      fail(0, "it is not an archive, a MATLAB file or an .npz file; leave out --member");
    }
    input.variable = options.member;
  }
  if (input.binary != Format::automatic) {
    input.text.forget_lines();
    return input;
  }
  input.encoding = decode(input.text, options.encoding);
  if (!input.encoding.empty()) input.verbatim = false;
  return input;
}

Input open_input(const std::string& path, const FormatOptions& options) {
  std::error_code unknown;
  const bool is_folder = path != "-" && std::filesystem::is_directory(path, unknown);
  // FILE:NAME is short for the member NAME of FILE.
  const auto colon = path.rfind(':');
  if (colon != std::string::npos && options.member.empty() &&
      !std::filesystem::exists(path, unknown) && regular_file_size(path.substr(0, colon))) {
    FormatOptions of_member = options;
    of_member.member = path.substr(colon + 1);
    return open_file(path.substr(0, colon), of_member);
  }
  return is_folder ? open_folder(path, options) : open_file(path, options);
}

}  // namespace diaulos::io
