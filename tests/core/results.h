#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "core/pipeline.h"
#include "core/sim/recording.h"
#include "tests/core/matchers.h"

namespace boresight {

inline std::vector<std::string> Reasons(const Result& result) {
  std::vector<std::string> reasons;
  for (const Finding& finding : result.findings) reasons.push_back(finding.reason);
  return reasons;
}

inline Finding FindingFor(const Result& result, const std::string& reason) {
  const auto found = std::ranges::find(result.findings, reason, &Finding::reason);
  return found == result.findings.end() ? Finding{"", "(no such finding)"} : *found;
}

// Every solved sensor is this near the truth, and not far outside its own stated uncertainty.
inline void ExpectAccurate(const Result& result, const sim::Recording& recording, double within_m,
                           double within_deg) {
  ASSERT_FALSE(result.sensors.empty()) << result.findings.at(0).message;
  for (const SensorResult& sensor : result.sensors) {
    const Pose truth =
        recording.truth.at(result.reference).inverse() * recording.truth.at(sensor.name);
    EXPECT_TRUE(PoseNear(sensor.reference_from_sensor, truth, within_m, within_deg)) << sensor.name;
    EXPECT_TRUE(PoseNear(sensor.reference_from_sensor, truth, 1.5 * sensor.translation_95_m + 1e-9,
                         1.5 * Degrees(sensor.rotation_95_rad) + 1e-6))
        << sensor.name;
  }
}

}  // namespace boresight
