#include "core/solve/track_correspondence.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/geometry/wide_loops.h"

namespace boresight {
namespace {

constexpr int kComparedAtOnce = 16;

Eigen::Vector4f QuaternionOf(const TrackCorrespondence& correspondence) {
  return Eigen::Quaterniond(correspondence.root_from_sensor.linear()).coeffs().cast<float>();
}

BORESIGHT_WIDE_LOOPS std::vector<int> RowsNear(const Eigen::MatrixX4f& quaternions, int count,
                                               Eigen::Vector4f q, float least_cosine) {
  const Eigen::Index rows = quaternions.rows();
  std::vector<int> near;
  near.reserve(kComparedAtOnce);
  for (int first = 0; first < count; first += kComparedAtOnce) {
    const float* at = quaternions.data() + first;
    std::array<int, kComparedAtOnce> is_near;
    int any = 0;
#pragma omp simd reduction(| : any)
    for (int i = 0; i < kComparedAtOnce; ++i) {
      const float cosine =
          q[0] * at[i] + q[1] * at[rows + i] + q[2] * at[2 * rows + i] + q[3] * at[3 * rows + i];
      is_near[i] = std::abs(cosine) >= least_cosine ? 1 : 0;
      any |= is_near[i];
    }
    for (int i = 0; any != 0 && i < std::min(kComparedAtOnce, count - first); ++i) {
      if (is_near[i] != 0) near.push_back(first + i);
    }
  }
  return near;
}

}  // namespace

[[gnu::flatten]] bool Agree(const TrackCorrespondence& anchor, const TrackCorrespondence& other) {
  // The anchor's error in rotation moves a target in proportion to its distance from the anchor's.
  constexpr double kGateM = 0.25;
  constexpr double kGatePerMetre = 0.12;
  const double apart_m = (anchor.target_in_root - other.target_in_root).norm();
  const Matrix3 rotation = anchor.root_from_sensor.linear();
  const Vector3 place = rotation * other.target_in_sensor + anchor.root_from_sensor.translation();
  // The trace of a rotation is 1 + 2 cos(angle).
  const double trace = rotation.cwiseProduct(other.root_from_sensor.linear()).sum();
  const double gate_rad = kRotationGateRad + anchor.slack_rad + other.slack_rad;
  return (place - other.target_in_root).norm() <
             kGateM + (kGatePerMetre + anchor.slack_rad / 2) * apart_m &&
         (gate_rad > Radians(180) || trace > 1 + 2 * std::cos(gate_rad));
}

RotationIndex::RotationIndex(const std::vector<TrackCorrespondence>& correspondences)
    : count_(static_cast<int>(correspondences.size())),
      quaternions_(Eigen::MatrixX4f::Zero(count_ + kComparedAtOnce, 4)) {
  for (int i = 0; i < count_; ++i) {
    quaternions_.row(i) = QuaternionOf(correspondences[i]);
    most_slack_rad_ = std::max(most_slack_rad_, correspondences[i].slack_rad);
  }
}

std::vector<int> RotationIndex::Near(const TrackCorrespondence& anchor) const {
  const double gate_rad =
      std::min(kRotationGateRad + anchor.slack_rad + most_slack_rad_, Radians(180));
  const auto least_cosine = static_cast<float>(std::cos(gate_rad / 2) - 1e-5);
  return RowsNear(quaternions_, count_, QuaternionOf(anchor), least_cosine);
}

}  // namespace boresight
