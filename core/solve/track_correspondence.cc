#include "core/solve/track_correspondence.h"

#include <algorithm>
#include <cmath>

namespace boresight {
namespace {

constexpr int kComparedAtOnce = 16;

Eigen::Vector4f QuaternionOf(const TrackCorrespondence& correspondence) {
  return Eigen::Quaterniond(correspondence.root_from_sensor.linear()).coeffs().cast<float>();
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

[[gnu::flatten]] std::vector<int> RotationIndex::Near(const TrackCorrespondence& anchor) const {
  const double gate_rad =
      std::min(kRotationGateRad + anchor.slack_rad + most_slack_rad_, Radians(180));
  const auto least_cosine = static_cast<float>(std::cos(gate_rad / 2) - 1e-5);
  const Eigen::Vector4f q = QuaternionOf(anchor);
  std::vector<int> near;
  for (int first = 0; first < count_; first += kComparedAtOnce) {
    const auto block = quaternions_.middleRows<kComparedAtOnce>(first);
    const Eigen::Vector<float, kComparedAtOnce> cosines =
        (q[0] * block.col(0) + q[1] * block.col(1) + q[2] * block.col(2) + q[3] * block.col(3))
            .cwiseAbs();
    if (cosines.maxCoeff<Eigen::PropagateNumbers>() < least_cosine) continue;
    for (int i = first; i < std::min(first + kComparedAtOnce, count_); ++i) {
      if (cosines[i - first] >= least_cosine) near.push_back(i);
    }
  }
  return near;
}

}  // namespace boresight
