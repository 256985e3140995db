#include <grpc/support/log.h>

#include <cstdlib>

#include "client/cli/command_line.h"

int main(int argc, char** argv) {
  // gRPC would log every failed handshake, whose cause the command's own message gives.
  if (std::getenv("GRPC_VERBOSITY") == nullptr) gpr_set_log_function([](gpr_log_func_args*) {});
  return boresight::cli::CommandLine().Execute(argc, argv);
}
