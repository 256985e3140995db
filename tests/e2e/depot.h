#pragma once

#include <filesystem>
#include <string>

#include "client/job_file/job_file.h"
#include "tests/e2e/programs.h"

// What a depot has beside the two programs.
namespace boresight::test {

// Writes a job of point pairs, which passes in a few milliseconds. Each seed mounts the camera
// elsewhere.
std::filesystem::path WriteQuickJob(const std::filesystem::path& folder, uint32_t seed = 1);

// Uploads and submits it as this vehicle's, and returns the job's id.
std::string SubmitAs(const client::Client& client, const client::JobFile& job,
                     const std::string& vehicle, const std::string& request_id = "");

// An authority of its own, and what that has signed for 127.0.0.1 and for a client.
struct Certificates {
  Certificates();

  Words ServerFlags() const {
    return {"--tls-cert", dir / "server.pem", "--tls-key", dir / "server.key"};
  }

  TempDir dir;
  std::filesystem::path ca = dir / "ca.pem";
  std::filesystem::path client = dir / "client.pem";
  std::filesystem::path client_key = dir / "client.key";
};

// Returns its secret.
std::string MakeToken(const std::filesystem::path& data_dir, const std::string& name,
                      const std::string& role, const std::string& vehicle = "",
                      const std::string& station = "");

// Of a server that was started with --http.
std::string HttpAddress(Server& server);

struct HttpAnswer {
  int status = 0;  // Zero when there was none.
  Outcome body;
};

HttpAnswer Curl(const std::string& url, const Words& flags = {});

}  // namespace boresight::test
