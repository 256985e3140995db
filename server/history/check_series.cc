#include "server/history/check_series.h"

#include <algorithm>
#include <set>

#include "server/convert/mountings.h"
#include "server/history/check.h"

namespace boresight::server {
namespace {

using Hashes = std::set<std::string>;

void AddHashes(const v1::Capture& capture, Hashes& hashes) {
  for (const v1::Input& input : capture.inputs()) hashes.insert(input.sha256());
}

Hashes HashesOfShots(const v1::Calibration& check) {
  Hashes hashes;
  for (const v1::Shot& shot : check.provenance().spec().shots()) {
    for (const v1::Capture& capture : shot.captures()) AddHashes(capture, hashes);
  }
  return hashes;
}

Matrix6 MatrixOrZero(const google::protobuf::RepeatedField<double>& values) {
  if (values.size() != Matrix6::SizeAtCompileTime) return Matrix6::Zero();
  return Eigen::Matrix<double, 6, 6, Eigen::RowMajor>(values.data());
}

Sighting SightingIn(const v1::Calibration& check, const std::string& name, const Pose& checked) {
  const v1::SensorCalibration& sensor = check.sensors().at(name);
  const UncertainPose found = MountingsOf(check).at(name);
  // Radii beyond the covariance allow for a lean of the lens or the ranges, which every check has.
  const Matrix6 lean = PositivePart(found.covariance - MatrixOrZero(sensor.covariance()));
  return MakeSighting(Difference(found.pose, checked), found.covariance,
                      MatrixOrZero(sensor.scene().shared_covariance()) + lean,
                      SceneShots(check, name));
}

bool MeasuresAlike(const v1::Calibration& other, const v1::Calibration& check,
                   const std::string& name) {
  const auto found = other.sensors().find(name);
  return IsPoolable(other) && other.reference() == check.reference() &&
         found != other.sensors().end() && found->second.has_scene() &&
         found->second.serial() == check.sensors().at(name).serial();
}

}  // namespace

bool IsPoolable(const v1::Calibration& check) {
  return check.provenance().spec().targets().empty() && check.verdict() != v1::VERDICT_FAIL &&
         std::ranges::all_of(check.findings(), [](const v1::Finding& finding) {
           return !finding.blocking() || finding.reason() == "TOO_UNCERTAIN" ||
                  finding.reason() == "OUT_OF_TOLERANCE" || finding.reason() == "SENSOR_MOVED";
         });
}

int SceneShots(const v1::Calibration& check, const std::string& sensor) {
  std::set<Hashes> captures;
  for (const v1::Shot& shot : check.provenance().spec().shots()) {
    for (const v1::Capture& capture : shot.captures()) {
      if (capture.sensor() != sensor) continue;
      Hashes hashes;
      AddHashes(capture, hashes);
      captures.insert(std::move(hashes));
    }
  }
  return std::min(check.sensors().at(sensor).scene().shots(), static_cast<int>(captures.size()));
}

CheckSeries GatherSeries(const v1::Calibration& checked, const v1::Calibration& check,
                         const std::string& sensor, std::span<const v1::Calibration> earlier) {
  const Pose pose = Between(MountingsOf(checked), check.reference(), sensor).pose;
  CheckSeries series = {{SightingIn(check, sensor, pose)}, {}};
  if (!IsPoolable(check) || !check.sensors().at(sensor).has_scene()) return series;

  Hashes counted = HashesOfShots(check);
  for (const v1::Calibration& other : earlier) {
    if (series.sightings.size() == kMostPooledChecks) break;
    if (other.provenance().previous_version() != checked.version() ||
        !MeasuresAlike(other, check, sensor))
      continue;
    Hashes hashes = HashesOfShots(other);
    if (std::ranges::any_of(hashes, [&](const std::string& h) { return counted.contains(h); }))
      continue;
    counted.merge(hashes);
    series.sightings.push_back(SightingIn(other, sensor, pose));
    series.job_ids.push_back(other.job_id());
  }
  series.sightings.resize(CountSinceLastMove(series.sightings));
  series.job_ids.resize(series.sightings.size() - 1);
  return series;
}

}  // namespace boresight::server
