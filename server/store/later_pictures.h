#pragma once

#include <optional>
#include <string>

#include "boresight/v1/job.pb.h"
#include "server/store/blobs.h"
#include "server/store/database.h"

// The pictures of jobs that draw them on demand. A result never changes, so they are listed apart.
namespace boresight::server {

using Artifacts = google::protobuf::RepeatedPtrField<v1::Artifact>;

// What the pictures of a solver's result show of it.
v1::Calibration Depicted(const v1::Calibration& solved);

// `depicted` is of the result as the solver gave it, before it was set against the vehicle's past.
void PutOffPictures(Connection& db, const std::string& job_id, const v1::Calibration& depicted);

// Nothing until they have been drawn.
std::optional<Artifacts> FindLaterArtifacts(Connection& db, const std::string& job_id);

// Those that came with the job's result, or after it.
const Artifacts& ArtifactsOf(const v1::Job& job);

// Sets `captures_removed`, and `pictures_pending` if any later picture has gone. Looking for a blob
// is no use of it, so this does not put off its removal.
v1::Job WithRetention(v1::Job job, const Blobs& blobs);

class LaterPictures {
 public:
  explicit LaterPictures(Database& database) : database_(database) {}

  // What the job's pictures must show.
  v1::Calibration DepictedBy(const std::string& job_id) const;

  // In place of any that were drawn before.
  void Keep(const std::string& job_id, const Artifacts& artifacts);

 private:
  Database& database_;
};

}  // namespace boresight::server
