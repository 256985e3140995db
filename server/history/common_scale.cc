#include "server/history/common_scale.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/solve/pose_error.h"
#include "core/solve/thresholds.h"
#include "server/convert/mountings.h"
#include "server/convert/tolerance.h"
#include "server/history/findings.h"

namespace boresight::server {

void SuspectCommonScale(const v1::Calibration& active, v1::Calibration& result) {
  const Mountings before = MountingsOf(active);
  const Mountings found = MountingsOf(result);
  const v1::JobSpec& spec = result.provenance().spec();
  const auto is_like_before = [&](const auto& entry) {
    return result.sensors().at(entry.first).has_intrinsics() && before.contains(entry.first) &&
           std::ranges::count(spec.changed(), entry.first) == 0;
  };
  if (std::ranges::count(result.assumptions(), "TARGET_SIZE", &v1::Assumption::name) == 0 ||
      found.size() < 2 || !std::ranges::all_of(found, is_like_before))
    return;
  double products = 0;
  double squares = 0;
  for (const auto& [name, mounting] : found) {
    const Vector3 was_m = Between(before, result.reference(), name).pose.translation();
    products += was_m.dot(mounting.pose.translation());
    squares += was_m.squaredNorm();
  }
  const double scale = products / squares;
  bool matters = false;
  for (const auto& [name, mounting] : found) {
    const UncertainPose was = Between(before, result.reference(), name);
    Pose scaled = was.pose;
    scaled.translation() *= scale;
    const Vector6 left = Difference(mounting.pose, scaled);
    const Matrix6 covariance = mounting.covariance + was.covariance;
    if (!(InSigmas(left, covariance) < thresholds::kSignificantSigmas)) return;
    const Vector6 shift = Difference(scaled, was.pose);
    matters |= shift.head<3>().norm() > ToleranceOf(name, result).translation_m() &&
               InSigmas(shift, covariance) > thresholds::kSignificantSigmas;
  }
  if (!matters) return;
  AddFinding(
      {.reason = "TARGET_SIZE_MISMATCH",
       .message = fmt::format(
           "The cameras come out {:.3f} times as far apart as in version {}, and are otherwise "
           "where they were. So the targets' size is probably misstated, here or in that "
           "version's job. Measure them. If a camera was remounted, list it under `changed`.",
           scale, active.version()),
       .suspected = true},
      result);
}

}  // namespace boresight::server
