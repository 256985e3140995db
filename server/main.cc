#include <CLI/CLI.hpp>
#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "server/log.h"
#include "server/serve.h"
#include "server/worker/worker_main.h"

namespace boresight::server {
namespace {

namespace fs = std::filesystem;

constexpr int kCannotStart = 1;
constexpr int kBadUsage = 2;

fs::path PathFromEnvironment(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

fs::path DefaultDataDir() {
  if (fs::path dir = PathFromEnvironment("BORESIGHT_DATA_DIR"); !dir.empty()) return dir;
  if (fs::path xdg = PathFromEnvironment("XDG_DATA_HOME"); xdg.is_absolute())
    return xdg / "boresight";
  if (fs::path home = PathFromEnvironment("HOME"); !home.empty()) {
    return home / ".local/share/boresight";
  }
  throw std::runtime_error("There is no home folder to keep data in. Set BORESIGHT_DATA_DIR.");
}

// gRPC would take a missing port for 443, and a number past 65535 modulo 65536.
std::string CheckAddress(const std::string& address) {
  const size_t colon = address.rfind(':');
  const bool valid = colon != std::string::npos && colon > 0 &&
                     CLI::Range(0, 65535)(address.substr(colon + 1)).empty();
  return valid ? "" : "give HOST:PORT, such as 127.0.0.1:50051";
}

int Main(int argc, char** argv) {
  ServerOptions options;
  options.workers = std::clamp<int>(std::thread::hardware_concurrency(), 1, 4);
  std::string data_dir;
  std::string worker_blobs_dir;

  CLI::App app("Calibrates vehicles' LiDARs and cameras, and keeps the results.",
               "boresight-server");
  app.set_version_flag("--version", "boresight-server " BORESIGHT_VERSION);
  app.add_option("--listen", options.listen, "Where to serve gRPC; port 0 takes any free one")
      ->type_name("HOST:PORT")
      ->check(CheckAddress)
      ->capture_default_str();
  app.add_option("--data-dir", data_dir,
                 "Where to keep everything (default: $BORESIGHT_DATA_DIR, else boresight in the "
                 "XDG data folder)")
      ->type_name("DIR");
  app.add_option("--workers", options.workers, "Jobs to run at once")
      ->check(CLI::Range(1, 256))
      ->capture_default_str();
  app.add_option("--worker-memory-mb", options.worker_memory_mb, "The most that a worker may use")
      ->check(CLI::Range(64, 1 << 20))
      ->capture_default_str();
  // Protobuf cannot parse a typed message of 2 GiB.
  app.add_option("--max-upload-mb", options.max_upload_mb, "The largest capture to accept")
      ->check(CLI::Range(1, 2047))
      ->capture_default_str();
  // Hidden: these are how the client starts a private server, and a server its workers.
  app.add_flag("--private", options.is_private)->group("");
  app.add_option("--worker", worker_blobs_dir)->group("");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kBadUsage;
  }

  std::signal(SIGPIPE, SIG_IGN);
  StartLogging(/*errors_only=*/options.is_private);
  try {
    if (!worker_blobs_dir.empty()) {
      ServeTasks(worker_blobs_dir, options.worker_memory_mb);
    } else {
      options.data_dir = data_dir.empty() ? DefaultDataDir() : fs::path(data_dir);
      Serve(options);
    }
    return 0;
  } catch (const std::exception& fault) {
    LogError(fault.what());
    return kCannotStart;
  }
}

}  // namespace
}  // namespace boresight::server

int main(int argc, char** argv) { return boresight::server::Main(argc, argv); }
