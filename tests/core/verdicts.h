#pragma once

#include <cmath>
#include <set>
#include <sstream>
#include <string>

#include "tests/core/results.h"

namespace boresight {

// The radii and the findings, for a failure's message.
inline std::string Summary(const Result& result) {
  std::ostringstream text;
  for (const SensorResult& sensor : result.sensors) {
    if (sensor.name == result.reference) continue;
    text << sensor.name << " states " << sensor.translation_95_m << " m and "
         << Degrees(sensor.rotation_95_rad) << " degrees\n";
  }
  for (const Finding& finding : result.findings)
    text << finding.reason << ": " << finding.message << "\n";
  return text.str();
}

// The usual scenes come within 8 mm and 0.21 degrees, and most within half of that.
struct ErrorBound {
  double translation_m = 0.009;
  double rotation_deg = 0.25;
};

// For the few scenes that only just pass, and that come within 13 mm and 0.36 degrees.
constexpr ErrorBound kWeakScene = {0.015, 0.4};

// It passes, rightly, with no findings but `notes`.
inline void ExpectPass(const Result& result, const sim::Recording& recording,
                       const std::vector<std::string>& notes = {}, const ErrorBound& within = {}) {
  SCOPED_TRACE(Summary(result));
  EXPECT_EQ(result.verdict, Verdict::kPass);
  EXPECT_EQ(result.sensors.size(), recording.truth.size());
  EXPECT_THAT(Reasons(result), testing::Each(testing::AnyOfArray(notes)));
  ExpectAccurate(result, recording, within.translation_m, within.rotation_deg);
}

// For a scene too weak to be sure of passing: it is solved, and has no complaint but uncertainty,
// of a pose or of a part of an estimated lens.
inline void ExpectSolved(const Result& result, const sim::Recording& recording, double within_m,
                         double within_deg) {
  SCOPED_TRACE(Summary(result));
  EXPECT_EQ(result.sensors.size(), recording.truth.size());
  EXPECT_THAT(Reasons(result), testing::Each(testing::AnyOf("TOO_UNCERTAIN", "LENS_PARTLY_KNOWN")));
  ExpectAccurate(result, recording, within_m, within_deg);
}

inline std::set<int> ShotsNamed(const Result& result, const std::string& reason) {
  std::set<int> shots;
  for (const Finding& finding : result.findings) {
    if (finding.reason == reason) shots.insert(finding.shot);
  }
  return shots;
}

// The first number after some words of a message. NaN if it lacks them.
inline double NumberAfter(const std::string& message, const std::string& words) {
  const size_t start = message.find(words);
  const size_t digit = message.find_first_of("0123456789", start);
  return digit == std::string::npos ? NAN : std::stod(message.substr(digit));
}

// How far the result's projection matrix puts points from where an ideal pinhole with the true lens
// and pose would: the most, over the middle of the view and from 2 to 3.5 m.
inline double ProbeErrorPx(const SensorResult& camera, const Intrinsics& lens,
                           const Pose& reference_from_camera) {
  const Polygon middle = Polygon::Rectangle({0.6, 0.3});
  double most_px = 0;
  for (const double depth_m : {2.0, 3.5}) {
    for (const Vector2& place : middle.vertices()) {
      const Vector3 probe_m = reference_from_camera * (depth_m * place.homogeneous()).eval();
      const Vector2 pixel =
          (camera.projection_matrix.value() * probe_m.homogeneous()).hnormalized();
      most_px = std::max(
          most_px,
          (pixel - Vector2(lens.cx + lens.fx * place.x(), lens.cy + lens.fy * place.y())).norm());
    }
  }
  return most_px;
}

// A row of a parameterised test.
template <typename Options>
struct NamedScene {
  std::string name;
  Options options;

  friend void PrintTo(const NamedScene& scene, std::ostream* out) { *out << scene.name; }
};

constexpr auto kSceneName = [](const auto& info) { return info.param.name; };

}  // namespace boresight
