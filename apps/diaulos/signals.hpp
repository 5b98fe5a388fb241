#pragma once

namespace diaulos::cli {

/// From now on SIGTERM, SIGUSR1 and SIGINT only ask for a stop. A second SIGINT ends the process.
void catch_stop_signals();
/// Whether this process has had one of them.
bool stop_requested();

/// Makes a write past the limit on file size fail with an error, in place of killing the process.
void report_oversized_files();

}  // namespace diaulos::cli
