#pragma once

#include <algorithm>
#include <string>

#include "boresight/v1/access_service.pb.h"
#include "boresight/v1/job.pb.h"
#include "boresight/v1/spec.pb.h"
#include "server/api/gate.h"
#include "server/store/store.h"

// What a request must satisfy before anything is done for it. Refusals throw base::Error.
namespace boresight::server {

// With ERROR_REASON_INVALID_INPUT.
[[noreturn]] void RefuseInput(const std::string& message);

// `List` holds sensors or targets.
template <typename List>
bool HasNamed(const List& items, const std::string& name) {
  return std::ranges::any_of(items, [&](const auto& item) { return item.name() == name; });
}

// `what` is the name's role in the message, such as "vehicle's name".
void CheckName(const std::string& name, const std::string& what);

// Its name and any serial number.
void CheckSensorNames(const v1::Sensor& sensor);

// For the audit trail.
void CheckReason(const std::string& reason);

// Well formed and uploaded.
void CheckInput(const v1::Input& input, const Blobs& blobs);

// Its fields and names are well formed, and all its inputs uploaded.
void CheckSpec(const v1::JobSpec& spec, const Blobs& blobs);

// The same for any message. `what` is its role, such as "job's spec".
void CheckMessage(const google::protobuf::Message& message, const std::string& what,
                  const Blobs& blobs);

// A well-formed name, of a vehicle that the caller may act for.
void CheckVehicle(const std::string& vehicle, const Caller& caller);

// To a vehicle, a blob that it has not uploaded itself is missing.
bool IsUploaded(const std::string& sha256, const Caller& caller, const Store& store);
void CheckUploaded(const google::protobuf::Message& message, const Caller& caller,
                   const Store& store);

// Its `changed` and `retired` make sense beside the active version, which may be empty.
void CheckAgainstActive(const v1::JobSpec& spec, const v1::Calibration& active);

void CheckNewToken(const v1::Token& token);

// The job's artifact of that name, provided that retention has not removed its bytes.
v1::Artifact KeptArtifact(const v1::Job& job, const std::string& name, const Blobs& blobs);

}  // namespace boresight::server
