#include <cstdio>
#include <diaulos/core/communicator.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/core/threads.hpp>
#include <new>

#include "arguments.hpp"
#include "runtime.hpp"
#include "session.hpp"
#include "signals.hpp"

namespace diaulos::cli {
namespace {

/// For a failure that every rank has met.
Status fail_together(const Communicator& comm, std::string_view message, Status status) {
  if (comm.rank() == 0) print_message("error", message);
  return status;
}

/// For a failure that may be this rank's alone, while the others wait for it.
Status fail_alone(const Communicator& comm, std::string_view message) {
  print_message("error", message);
  if (comm.size() > 1) MPI_Abort(comm.raw(), static_cast<int>(Status::failed));
  return Status::failed;
}

Status run(const Arguments& arguments, const Communicator& comm) {
  try {
    comm.agree([&] { set_threads(arguments.threads); });
    Session session(arguments, comm);
    return arguments.command(session);
  } catch (const InvalidArgument& error) {
    return fail_together(comm, error.what(), Status::bad_input);
  } catch (const InputError& error) {
    return fail_together(comm, error.what(), Status::bad_input);
  } catch (const NumericalError& error) {
    return fail_together(comm, error.what(), Status::bad_input);
  } catch (const Error& error) {
    return fail_together(comm, error.what(), Status::failed);
  } catch (const std::bad_alloc&) {
    return fail_alone(comm, "out of memory; spread the job over more machines");
  } catch (const std::exception& error) {
    return fail_alone(comm, error.what());
  }
}

Status run(const CommandLine& line) {
  if (!line.arguments && line.status == Status::done) {
    if (launcher_rank().value_or(0) == 0) std::fputs(line.message.c_str(), stdout);
    return Status::done;
  }
  report_oversized_files();
  if (line.arguments && !line.arguments->checkpoint.empty()) catch_stop_signals();
  const Runtime runtime(line.arguments ? line.arguments->threads : 1);
  if (!line.arguments) return fail_together(MPI_COMM_WORLD, line.message, line.status);
  return run(*line.arguments, MPI_COMM_WORLD);
}

}  // namespace
}  // namespace diaulos::cli

int main(int argc, char** argv) {
  return static_cast<int>(diaulos::cli::run(diaulos::cli::parse_command_line(argc, argv)));
}
