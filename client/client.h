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
#include "boresight/v1/access_service.pb.h"
#include "boresight/v1/calibration_service.pb.h"
#include "boresight/v1/capture_service.pb.h"
#include "boresight/v1/event_service.pb.h"
#include "boresight/v1/fleet_service.pb.h"
#include "boresight/v1/import_service.pb.h"
#include "boresight/v1/inspection.pb.h"
#include "boresight/v1/job_service.pb.h"
#include "boresight/v1/station_service.pb.h"
#include "client/local_file.h"

namespace boresight::client {

using base::Error;

class Connection;

struct ConnectOptions {
  // Once the server has answered a call, later calls wait this long for it to come back.
  std::chrono::milliseconds reconnect_for = std::chrono::seconds(30);
  // Whether calls wait even before that. Otherwise a wrong address fails at once.
  bool wait_for_server = false;

  std::string token = {};  // Its secret.

  // TLS is used if this is set, or any file is named. All are PEM.
  bool tls = false;
  std::filesystem::path ca_file = {};           // Empty for the system's authorities.
  std::filesystem::path certificate_file = {};  // The client's own, for mutual TLS.
  std::filesystem::path key_file = {};
  // Lets a token leave this machine without TLS.
  bool allow_insecure = false;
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
  // `address` is HOST:PORT. The first call makes the connection. Throws for unusable options.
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

  // A board at true scale, as "pdf" or "svg".
  v1::DrawTargetResponse DrawTarget(const v1::Target& target, const std::string& format) const;

  // Throws what Submit would for the job's size, station or vehicle, before anything is uploaded.
  void Screen(const v1::JobSpec& spec) const;
  // Without a request id it makes one up, so that a repeated call cannot queue the job twice.
  v1::Job Submit(const v1::JobSpec& spec, const std::string& request_id = "") const;

  // Queues a new job with an earlier one's spec and stored inputs. It draws its pictures at once.
  v1::Job Rerun(const std::string& job_id, const std::string& request_id = "") const;

  // The same with more shots, targets or hints, whose inputs must have been uploaded.
  v1::Job AddToJob(v1::RerunJobRequest request) const;

  // Returns the job once it has ended. It carries on from the last event after a lost connection.
  v1::Job Watch(const std::string& job_id, const WatchOptions& options = {}) const;

  v1::Job GetJob(const std::string& job_id) const;
  v1::Job Cancel(const std::string& job_id) const;
  // The artifacts of a job that has a result. If its spec has `pictures_later`, the first call
  // waits while they are drawn, and so does DownloadArtifact.
  v1::DrawPicturesResponse DrawPictures(const std::string& job_id) const;
  std::string DownloadArtifact(const std::string& job_id, const std::string& name) const;

  v1::Calibration GetCalibration(const std::string& vehicle, int version) const;
  v1::Calibration GetActiveCalibration(const std::string& vehicle) const;

  // Returns the active version as soon as it is another than `known_version`, which is zero for
  // none. It carries on after a lost connection. `stop` ends it with ERROR_REASON_INTERRUPTED.
  v1::Calibration AwaitCalibration(const std::string& vehicle, int known_version,
                                   const std::stop_token& stop = {}) const;

  // With the defaults of CompareCalibrationsRequest.
  v1::Comparison Compare(const std::string& vehicle, std::optional<int> from_version = std::nullopt,
                         std::optional<int> to_version = std::nullopt) const;

  // Zero for none.
  int GetActiveVersion(const std::string& vehicle) const;

  // Each fails with ERROR_REASON_CONFLICT unless `expected_active_version` is the active one.
  v1::Activation Activate(const std::string& vehicle, int version, int expected_active_version,
                          const std::string& reason) const;
  v1::Activation RollBack(const std::string& vehicle, int expected_active_version,
                          const std::string& reason) const;

  // The same, but it also fails unless the rollback leads to `version`.
  v1::Activation RollBackTo(const std::string& vehicle, int version, int expected_active_version,
                            const std::string& reason) const;
  // Turns down a version that is not active.
  v1::Activation Reject(const std::string& vehicle, int version, const std::string& reason) const;
  // Takes the active version, which must be this one, out of service.
  v1::Activation Withdraw(const std::string& vehicle, int version, const std::string& reason) const;
  // What is known today about that version, or else the active one. A version's verdict never
  // changes, so ask this before driving on it.
  v1::Standing GetStanding(const std::string& vehicle,
                           std::optional<int> version = std::nullopt) const;
  // Its files must have been uploaded. Without a request id it makes one up.
  v1::ImportCalibrationResponse Import(v1::ImportCalibrationRequest request) const;
  // Measures that version, or else the active one, against the spec's uploaded captures.
  v1::Evaluation Evaluate(const v1::JobSpec& spec, std::optional<int> version = std::nullopt) const;
  // The same, with any of the request's options, such as pictures.
  v1::Evaluation EvaluateAs(const v1::EvaluateCalibrationRequest& request) const;
  // The vehicle's latest checks, newest first.
  v1::ListChecksResponse ListChecks(const std::string& vehicle) const;

  // That version, or else the active one, in another tool's format. `format` and `frame` are as in
  // ExportCalibrationRequest. Show the response's notes to whoever will use the files.
  v1::ExportCalibrationResponse Export(const std::string& vehicle, const std::string& format,
                                       std::optional<int> version = std::nullopt,
                                       const std::string& frame = "") const;

  v1::ExportCalibrationResponse ExportAs(const v1::ExportCalibrationRequest& request) const;
  // That version's report, or else the active one's: an HTML page that needs nothing else.
  std::string DownloadReport(const std::string& vehicle,
                             std::optional<int> version = std::nullopt) const;

  // Each returns every page as one.
  v1::ListJobsResponse ListJobs(const v1::ListJobsRequest& request = {}) const;
  v1::ListCalibrationsResponse ListCalibrations(const v1::ListCalibrationsRequest& request) const;
  v1::ListActivationsResponse ListActivations(const std::string& vehicle) const;
  v1::ListActivationsResponse ListDecisions(const std::string& vehicle) const;  // With rejections.
  v1::ListVehiclesResponse ListVehicles() const;
  v1::ListVehiclesResponse FindVehicles(const v1::ListVehiclesRequest& request) const;
  v1::ListModelsResponse ListModels() const;
  v1::ListUnitsResponse ListUnits() const;
  v1::ListWebhooksResponse ListWebhooks() const;
  v1::ListStationsResponse ListStations() const;
  v1::ListTokensResponse ListTokens() const;

  // The files that they name must have been uploaded.
  v1::Rig Register(const v1::Rig& rig) const;
  v1::Station Register(const v1::Station& station) const;

  v1::Model RegisterModel(const v1::Model& model) const;
  v1::Unit RegisterUnit(const v1::Unit& unit) const;
  v1::Rig GetRig(const std::string& vehicle) const;
  v1::Station GetStation(const std::string& name) const;
  void DeleteRig(const std::string& vehicle) const;
  void DeleteStation(const std::string& name) const;
  void DeleteModel(const std::string& name) const;
  v1::Vehicle Archive(const v1::ArchiveVehicleRequest& request) const;
  // A CSV file with a row for each sensor of each vehicle's active version.
  std::string DownloadFleet() const;

  // A station's layouts. A survey is a job, whose spec has `survey` set.
  v1::GetLayoutResponse GetLayout(const v1::GetLayoutRequest& request) const;
  // Stores a layout that is not active, from the active one and the visits that wait.
  v1::GetLayoutResponse ProposeLayout(const std::string& station) const;
  // Fails with ERROR_REASON_CONFLICT unless the station still has this etag.
  v1::StationChange ActivateLayout(const std::string& station, int layout, const std::string& etag,
                                   const std::string& reason) const;
  // Each returns every page as one.
  v1::ListLayoutsResponse ListLayouts(const std::string& station) const;
  v1::ListStationChangesResponse ListStationChanges(const std::string& station) const;
  v1::ListAffectedCalibrationsResponse ListAffectedCalibrations(
      const v1::ListAffectedCalibrationsRequest& request) const;

  // One page of the fleet's events, oldest first.
  v1::ListEventsResponse ListEvents(int64_t after_sequence) const;
  // Calls `on_event` once for each later event, in order, until that returns false. It carries on
  // after a lost connection. `stop` ends it with ERROR_REASON_INTERRUPTED.
  void WatchFleet(int64_t after_sequence,
                  const std::function<bool(const v1::FleetEvent&)>& on_event,
                  const std::stop_token& stop = {}) const;
  v1::CreateWebhookResponse CreateWebhook(const std::string& name, const std::string& url) const;
  void DeleteWebhook(const std::string& name) const;

  // `vehicle` goes with ROLE_VEHICLE.
  v1::CreateTokenResponse CreateToken(const std::string& name, v1::Role role,
                                      const std::string& vehicle = "") const;
  // For any role, such as a technician's with its stations.
  v1::CreateTokenResponse IssueToken(const v1::Token& token) const;
  v1::Token RevokeToken(const std::string& name) const;

 private:
  explicit Client(std::unique_ptr<Connection> connection);

  std::unique_ptr<Connection> connection_;
};

}  // namespace boresight::client
