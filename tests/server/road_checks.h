#pragma once

#include <fmt/core.h>

#include <string>

#include "base/digest.h"
#include "server/convert/geometry.h"
#include "server/convert/mountings.h"
#include "tests/support/protos.h"

// Results of checks with no targets, as a solver would give them. The tolerance is 30 mm and 0.5
// degrees, and the reference is `roof`.
namespace boresight::server {

struct RoadCheck {
  std::string frames;       // A shot for each letter. It is also the job's id.
  double turn_deg = 0;      // Of the sensor `front`, about z.
  double sigma_deg = 0.25;  // Of each axis. This one gives a 95% radius of 0.7 degrees.
  double shared_sigma_deg = 0.05;
  double shift_m = 0;  // Along x.
  double sigma_m = 0.004;
  double shared_sigma_m = 0.001;
};

inline Matrix6 IsotropicCovariance(double sigma_m, double sigma_deg) {
  Vector6 sigmas;
  sigmas << Vector3::Constant(sigma_m), Vector3::Constant(Radians(sigma_deg));
  return sigmas.cwiseAbs2().asDiagonal();
}

inline Pose RoofFromFront() { return PoseFromXyzRpy({2, 0, -1}, {-1.6, 0, -1.6}); }

inline v1::Calibration SolvedOnRoad(const RoadCheck& check) {
  auto result = test::FromText<v1::Calibration>(
      "verdict: VERDICT_PASS reference: 'roof' provenance { previous_version: 1 spec { vehicle: "
      "'van' check_only: true sensors { name: 'roof' } sensors { name: 'front' } tolerance { "
      "translation_m: 0.03 rotation_deg: 0.5 } } }");
  result.set_job_id(check.frames);
  for (const char frame : check.frames) {
    v1::Shot& shot = *result.mutable_provenance()->mutable_spec()->add_shots();
    for (const char* name : {"roof", "front"}) {
      v1::Capture& capture = *shot.add_captures();
      capture.set_sensor(name);
      capture.add_inputs()->set_sha256(base::Sha256Of(fmt::format("{} {}", frame, name)));
    }
  }
  Remount({}, (*result.mutable_sensors())["roof"]);
  v1::SensorCalibration& front = (*result.mutable_sensors())["front"];
  Vector6 offset;
  offset << check.shift_m, 0, 0, 0, 0, Radians(check.turn_deg);
  Remount({Perturb(RoofFromFront(), offset), IsotropicCovariance(check.sigma_m, check.sigma_deg)},
          front);
  front.mutable_scene()->set_shots(static_cast<int>(check.frames.size()));
  SetRowMajor(IsotropicCovariance(check.shared_sigma_m, check.shared_sigma_deg),
              *front.mutable_scene()->mutable_shared_covariance());
  if (front.translation_95_m() > 0.03 || front.rotation_95_deg() > 0.5) {
    *result.add_findings() =
        test::FromText<v1::Finding>("reason: 'TOO_UNCERTAIN' sensor: 'front' blocking: true");
    result.set_verdict(v1::VERDICT_REVIEW);
  }
  return result;
}

// The version that they check, from frames of its own.
inline v1::Calibration RoadVersion() {
  v1::Calibration version = SolvedOnRoad({.frames = "YZ", .sigma_deg = 0.01, .sigma_m = 0.001});
  version.mutable_provenance()->mutable_spec()->clear_check_only();
  version.set_version(1);
  return version;
}

}  // namespace boresight::server
