#pragma once

#include <algorithm>
#include <map>
#include <string>

#include "boresight/v1/calibration.pb.h"
#include "server/store/capture_ages.h"

namespace boresight::server {

// What the store keeps of each sensor of a version, beside the version's own bytes, and what later
// captures have shown of it. Ages are as in capture_ages.h.
struct StoredPose {
  int origin = 0;        // The version that measured it.
  int64_t captured = 0;  // The age of the captures that vouch for it. Zero for none.
  bool imported = false;
  std::string serial = {};
  bool changed = false;  // Its job said that it was replaced or remounted.
  bool stated = false;   // Its job said that, or stated the sensor itself and not through a rig.

  int64_t confirmed = 0;  // By a check of this pose.
  int64_t refuted = 0;    // Likewise.
  int64_t against = 0;    // The latest captures that disagree with it, or with a later pose.

  int64_t Age() const { return std::max(captured, confirmed); }
  // A pose that one check has refuted is not restored by another.
  bool IsWrong() const { return refuted > 0 || against > Age(); }
  bool IsUnchecked() const { return imported && confirmed == 0; }
  bool IsSound() const { return !IsWrong() && !IsUnchecked(); }
};

using StoredPoses = std::map<std::string, StoredPose>;

// Empty for version zero.
StoredPoses ReadPoses(Connection& db, const std::string& vehicle, int version);

// The poses that a result would have as a version.
StoredPoses PosesOf(Connection& db, const v1::Calibration& result, const CaptureAges& ages);

// Part of storing a version.
void RecordPoses(Connection& db, const v1::Calibration& version, const CaptureAges& ages);

// Whether the shift is within the tolerance that the result has for that sensor.
bool IsWithinTolerance(const v1::SensorShift& shift, const v1::Calibration& result,
                       double slack_m = 0, double slack_deg = 0);

}  // namespace boresight::server
