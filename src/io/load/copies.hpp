#pragma once

#include <diaulos/core/communicator.hpp>
#include <string>

namespace diaulos::io {

/// Whether every rank sees the regular file that rank 0 has at `path`, or a true copy on its own
/// disk. Throws InputError if some rank sees other content there. Collective.
bool all_see(const std::string& path, const Communicator& comm);

/// Throws InputError if a complex file is a pipe, whose imaginary part is gone with the first
/// reading. Collective.
void require_second_reading(const std::string& path, const Communicator& comm);

}  // namespace diaulos::io
