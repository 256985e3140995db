#include "server/store/later_pictures.h"

#include <algorithm>

#include "base/messages.h"
#include "boresight/v1/job_service.pb.h"
#include "server/store/query.h"

namespace boresight::server {

v1::Calibration Depicted(const v1::Calibration& solved) {
  v1::Calibration shown;
  shown.set_verdict(solved.verdict());
  shown.set_reference(solved.reference());
  for (const auto& [name, whole] : solved.sensors()) {
    v1::SensorCalibration& sensor = (*shown.mutable_sensors())[name];
    *sensor.mutable_reference_from_sensor() = whole.reference_from_sensor();
    *sensor.mutable_intrinsics() = whole.intrinsics();
    sensor.set_range_offset_m(whole.range_offset_m());
  }
  for (const v1::Detection& whole : solved.detections()) {
    v1::Detection& detection = *shown.add_detections();
    detection.set_shot(whole.shot());
    detection.set_sensor(whole.sensor());
    detection.set_target(whole.target());
    detection.set_distance_m(whole.distance_m());
    detection.set_rejected(whole.rejected());
  }
  if (solved.has_body()) *shown.mutable_body() = solved.body();
  *shown.mutable_stops() = solved.stops();
  if (solved.has_layout()) *shown.mutable_layout()->mutable_places() = solved.layout().places();
  return shown;
}

void PutOffPictures(Connection& db, const std::string& job_id, const v1::Calibration& depicted) {
  Query(db, "INSERT INTO later_pictures (job_id, depicted) VALUES (?, ?)", job_id, depicted).Run();
}

std::optional<Artifacts> FindLaterArtifacts(Connection& db, const std::string& job_id) {
  Query row(db, "SELECT drawn FROM later_pictures WHERE job_id = ? AND drawn IS NOT NULL", job_id);
  if (!row.Next()) return std::nullopt;
  return row.Parse<v1::DrawPicturesResponse>("drawn").artifacts();
}

const Artifacts& ArtifactsOf(const v1::Job& job) {
  return job.spec().pictures_later() ? job.later_artifacts() : job.result().artifacts();
}

v1::Job WithRetention(v1::Job job, const Blobs& blobs) {
  const auto is_gone = [&](const std::string& sha256) { return !blobs.Contains(sha256); };
  job.set_captures_removed(
      std::ranges::any_of(base::InputsOf(job.spec()), is_gone, &v1::Input::sha256));
  if (std::ranges::any_of(job.later_artifacts(), is_gone, &v1::Artifact::sha256)) {
    job.clear_later_artifacts();
    job.set_pictures_pending(true);
  }
  return job;
}

v1::Calibration LaterPictures::DepictedBy(const std::string& job_id) const {
  v1::Calibration depicted;
  database_.Read([&](Connection& db) {
    Query row(db, "SELECT depicted FROM later_pictures WHERE job_id = ?", job_id);
    if (!row.Next()) throw DamagedMessage("the store has nothing to draw for job " + job_id);
    depicted = row.Parse<v1::Calibration>("depicted");
  });
  return depicted;
}

void LaterPictures::Keep(const std::string& job_id, const Artifacts& artifacts) {
  v1::DrawPicturesResponse drawn;
  *drawn.mutable_artifacts() = artifacts;
  database_.Write([&](Connection& db) {
    Query(db, "UPDATE later_pictures SET drawn = ? WHERE job_id = ?", drawn, job_id).Run();
  });
}

}  // namespace boresight::server
