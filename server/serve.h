#pragma once

#include <filesystem>
#include <string>

#include "server/api/limits.h"
#include "server/store/retention.h"
#include "server/tls.h"

namespace boresight::server {

struct ServerOptions {
  std::string listen = "127.0.0.1:50051";
  std::filesystem::path data_dir;
  int workers = 1;
  int worker_memory_mb = 4096;
  int max_upload_mb = 1024;
  // Serves only the process that started it, over base::kParentSocket, and stops when that closes.
  bool is_private = false;
  std::string http = {};  // Empty for none.
  TlsFiles tls = {};
  bool require_tokens = false;
  int max_job_seconds = 3600;
  Limits limits = {};
  Retention retention = {};
  bool require_approval = false;
};

// Runs the server until SIGTERM or SIGINT. Call it before any thread is started. Throws when the
// server cannot start.
void Serve(const ServerOptions& options);

}  // namespace boresight::server
