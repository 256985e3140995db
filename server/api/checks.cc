#include "server/api/checks.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "base/messages.h"
#include "base/text.h"
#include "server/jobs/damage.h"
#include "server/store/later_pictures.h"

namespace boresight::server {
namespace {

base::Error Missing(const v1::Input& input) {
  return {v1::ERROR_REASON_BLOB_MISSING,
          fmt::format("Input {} ({}) is not on the server. Upload it first.",
                      base::Quoted(input.name()), input.sha256())};
}

}  // namespace

void RefuseInput(const std::string& message) {
  throw base::Error(v1::ERROR_REASON_INVALID_INPUT, message);
}

void CheckName(const std::string& name, const std::string& what) {
  constexpr size_t kMaxBytes = 128;
  if (name.empty() || name.size() > kMaxBytes || base::Printable(name) != name) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                      fmt::format("The {} is {}. Give 1 to {} bytes without control characters.",
                                  what, base::Quoted(name.substr(0, 2 * kMaxBytes)), kMaxBytes));
  }
}

void CheckInput(const v1::Input& input, const Blobs& blobs) {
  if (input.type() == v1::INPUT_TYPE_UNSPECIFIED || !v1::InputType_IsValid(input.type())) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                      fmt::format("Input {} has no known type. Set one, such as INPUT_TYPE_FILE.",
                                  base::Quoted(input.name())));
  }
  if (!blobs.Use(input.sha256())) throw Missing(input);
}

void CheckMessage(const google::protobuf::Message& message, const std::string& what,
                  const Blobs& blobs) {
  if (const auto fault = base::FindMalformedField(message))
    RefuseInput(fmt::format("In the {}, {}.", what, *fault));
  for (const v1::Input* input : base::InputsOf(message)) CheckInput(*input, blobs);
}

void CheckSpec(const v1::JobSpec& spec, const Blobs& blobs) {
  CheckMessage(spec, "job's spec", blobs);
  if (!spec.survey() || !spec.vehicle().empty()) CheckName(spec.vehicle(), "vehicle's name");
  for (const v1::Target& target : spec.targets()) CheckName(target.name(), "name of a target");
  for (const v1::Sensor& sensor : spec.sensors()) CheckSensorNames(sensor);
}

void CheckSensorNames(const v1::Sensor& sensor) {
  CheckName(sensor.name(), "name of a sensor");
  if (!sensor.serial().empty()) CheckName(sensor.serial(), "serial number");
}

void CheckReason(const std::string& reason) {
  constexpr size_t kMostBytes = 1000;
  if (reason.find_first_not_of(' ') != std::string::npos && reason.size() <= kMostBytes &&
      base::Printable(reason) == reason)
    return;
  throw base::Error(
      v1::ERROR_REASON_INVALID_REQUEST,
      fmt::format("Give a reason for the audit trail: one line of at most {} bytes.", kMostBytes));
}

void CheckVehicle(const std::string& vehicle, const Caller& caller) {
  CheckName(vehicle, "vehicle's name");
  caller.RequireVehicle(vehicle);
}

bool IsUploaded(const std::string& sha256, const Caller& caller, const Store& store) {
  store.blobs.PathOf(sha256);  // Refuses a malformed hash.
  return (!caller.IsVehicle() || store.uploads.Has(caller.vehicle, sha256)) &&
         store.blobs.Use(sha256);
}

void CheckUploaded(const google::protobuf::Message& message, const Caller& caller,
                   const Store& store) {
  if (!caller.IsVehicle()) return;  // CheckInput covers the others.
  for (const v1::Input* input : base::InputsOf(message)) {
    if (!IsUploaded(input->sha256(), caller, store)) throw Missing(*input);
  }
}

void CheckAgainstActive(const v1::JobSpec& spec, const v1::Calibration& active) {
  if (spec.check_only() && active.version() == 0) {
    throw base::Error(
        v1::ERROR_REASON_NOT_FOUND,
        fmt::format("Vehicle {} has no active calibration to check. Calibrate it first.",
                    base::Quoted(spec.vehicle())));
  }
  for (const std::string& name : spec.changed()) {
    if (!HasNamed(spec.sensors(), name))
      RefuseInput(fmt::format("changed: the job has no sensor {}. Add it, with its captures.",
                              base::Quoted(name)));
  }
  for (const std::string& name : spec.retired()) {
    CheckName(name, "name of a retired sensor");
    if (HasNamed(spec.sensors(), name) || name == spec.reference())
      RefuseInput(fmt::format("retired: the job uses {}. Remove it from one or the other.",
                              base::Quoted(name)));
  }
}

void CheckNewToken(const v1::Token& token) {
  CheckName(token.name(), "token's name");
  if (token.role() == v1::ROLE_UNSPECIFIED || !v1::Role_IsValid(token.role())) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                      "The token has no known role. Make it a vehicle's, a viewer's, a "
                      "technician's or an operator's.");
  }
  if ((token.role() == v1::ROLE_TECHNICIAN) == token.stations().empty()) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                      "A technician's token names its stations, and no other does. Give or drop "
                      "--station.");
  }
  for (const std::string& station : token.stations()) CheckName(station, "name of a station");
  if (token.role() == v1::ROLE_VEHICLE)
    return CheckName(token.vehicle(), "name of the token's vehicle");
  if (!token.vehicle().empty()) {
    throw base::Error(
        v1::ERROR_REASON_INVALID_REQUEST,
        "Only a vehicle's token is held to one vehicle. Change the role, or name no vehicle.");
  }
}

v1::Artifact KeptArtifact(const v1::Job& job, const std::string& name, const Blobs& blobs) {
  const Artifacts& artifacts = ArtifactsOf(job);
  const auto artifact = std::ranges::find(artifacts, name, &v1::Artifact::name);
  if (artifact == artifacts.end()) {
    throw base::Error(
        v1::ERROR_REASON_NOT_FOUND,
        fmt::format("Job {} has no artifact {}. {} those it has.", job.job_id(), base::Quoted(name),
                    job.spec().pictures_later() ? "Its later_artifacts are" : "Its result lists"));
  }
  if (!blobs.Contains(artifact->sha256())) {
    throw base::Error(
        v1::ERROR_REASON_NOT_FOUND,
        fmt::format("The pictures of job {} are older than the server keeps them.", job.job_id()));
  }
  if (!VerifyBlob(blobs, artifact->sha256())) {
    throw base::Error(
        v1::ERROR_REASON_NOT_FOUND,
        fmt::format(
            "The server's copy of {} was damaged. {} to draw it again.", base::Quoted(name),
            job.spec().pictures_later() ? "Repeat the request" : "Rerun job " + job.job_id()));
  }
  return *artifact;
}

}  // namespace boresight::server
