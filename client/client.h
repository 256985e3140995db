#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#include "base/error.h"
#include "boresight/v1/calibration_service.pb.h"
#include "boresight/v1/inspection.pb.h"
#include "boresight/v1/job_service.pb.h"
#include "client/local_file.h"

namespace boresight::client {

using base::Error;

class Connection;

struct ConnectOptions {
  // Once the server has answered a call, later calls wait this long for it to come back.
  std::chrono::milliseconds reconnect_for = std::chrono::seconds(30);
};

struct PrivateServerOptions {
  // Empty for boresight-server beside this program, or else on PATH.
  std::filesystem::path program = {};
  // Empty for BORESIGHT_DATA_DIR, or else boresight in the XDG data folder.
  std::filesystem::path data_dir = {};
};

struct WatchOptions {
  std::function<void(const v1::JobEvent&)> on_event = {};  // Called once for each, in order.
  int after_sequence = 0;
  std::stop_token stop = {};  // Ends the watch with ERROR_REASON_INTERRUPTED; the job goes on.
};

// Called with the bytes sent so far, and all that have to be sent.
using UploadProgress = std::function<void(int64_t sent_bytes, int64_t total_bytes)>;

// A Boresight server's API. Calls block, throw Error, and may come from any number of threads.
class Client {
 public:
  // `address` is HOST:PORT. The first call makes the connection.
  static Client Connect(const std::string& address, const ConnectOptions& options = {});

  // Starts a server that only this client can reach, and that stops when the client is destroyed
  // or its process dies. It runs a job only while the job is being watched.
  static Client StartPrivateServer(const PrivateServerOptions& options = {});

  Client(Client&&) noexcept;
  Client& operator=(Client&&) noexcept;
  ~Client();

  // Each sends only what the server lacks.
  void Upload(std::span<const LocalFile> files, const UploadProgress& progress = {}) const;
  v1::Input Upload(const v1::PointCloud& cloud, const std::string& name) const;
  v1::Input Upload(const v1::LaserScan& scan, const std::string& name) const;
  v1::Input Upload(const v1::Image& image, const std::string& name) const;

  v1::Inspection Inspect(const v1::Input& input) const;

  // Without a request id it makes one up, so that a repeated call cannot queue the job twice.
  v1::Job Submit(const v1::JobSpec& spec, const std::string& request_id = "") const;

  // Returns the job once it has ended. It carries on from the last event after a lost connection.
  v1::Job Watch(const std::string& job_id, const WatchOptions& options = {}) const;

  v1::Job GetJob(const std::string& job_id) const;
  v1::Job Cancel(const std::string& job_id) const;
  std::string DownloadArtifact(const std::string& job_id, const std::string& name) const;

  v1::Calibration GetCalibration(const std::string& vehicle, int version) const;
  v1::Calibration GetActiveCalibration(const std::string& vehicle) const;

  // Measures that version, or else the active one, against the spec's uploaded captures.
  v1::Evaluation Evaluate(const v1::JobSpec& spec, std::optional<int> version = std::nullopt) const;

  // Each returns every page as one.
  v1::ListJobsResponse ListJobs(const v1::ListJobsRequest& request = {}) const;
  v1::ListCalibrationsResponse ListCalibrations(const v1::ListCalibrationsRequest& request) const;

 private:
  explicit Client(std::unique_ptr<Connection> connection);

  std::unique_ptr<Connection> connection_;
};

}  // namespace boresight::client
