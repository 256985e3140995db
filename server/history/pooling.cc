#include "server/history/pooling.h"

#include <vector>

#include "core/geometry/linear_algebra.h"
#include "core/history/uncertain_pose.h"

namespace boresight::server {
namespace {

// The Mahalanobis length that a six-dimensional normal error exceeds once in 20 times. It is
// strict, because leaving a sound check out costs only time, and one from before a knock hides the
// knock.
constexpr double kConsistentSigmas = 3.55;

// Shared errors cancel between two checks, but not wholly: the light and the speed differ.
constexpr double kUncancelledVariance = 0.25;

// Keeps a weight finite. It is a micrometre, or a microradian, squared.
constexpr double kLeastVariance = 1e-12;

Matrix6 SquareRoot(const Matrix6& symmetric) {
  const EigenDecomposition parts = DecomposeSymmetric(symmetric);
  const Matrix6 axes = parts.vectors;
  const Vector6 variances = parts.values;
  return axes * variances.cwiseMax(0).cwiseSqrt().asDiagonal() * axes.transpose();
}

double SigmasApart(const Sighting& a, const Sighting& b) {
  const auto uncancelled = [](const Sighting& one) -> Matrix6 {
    return one.independent + kUncancelledVariance * one.shared_root * one.shared_root.transpose();
  };
  return InSigmas(a.offset - b.offset, uncancelled(a) + uncancelled(b));
}

// Where the newer sightings together differ most from the older ones together, if that is beyond
// chance. Otherwise their number.
size_t FindChangePoint(std::span<const Sighting> sightings) {
  size_t found = sightings.size();
  double most = kConsistentSigmas;
  for (size_t split = 1; split < sightings.size(); ++split) {
    const double sigmas = SigmasApart(Fuse(sightings.first(split)), Fuse(sightings.subspan(split)));
    if (sigmas <= most) continue;
    most = sigmas;
    found = split;
  }
  return found;
}

}  // namespace

Matrix6 PositivePart(const Matrix6& symmetric) {
  const Matrix6 root = SquareRoot(symmetric);
  return root * root;
}

Sighting MakeSighting(const Vector6& offset, const Matrix6& covariance, const Matrix6& shared,
                      int shots) {
  return {offset, PositivePart(covariance - shared), SquareRoot(shared), shots};
}

// With gains A_i = (sum of C_j^-1)^-1 C_i^-1, independent errors add as variances, and shared
// errors as amplitudes. That holds for any gains, so checks under way and at a stop may be mixed.
Sighting Fuse(std::span<const Sighting> sightings) {
  if (sightings.size() == 1) return sightings.front();
  std::vector<Matrix6> weights;
  Matrix6 total = Matrix6::Zero();
  for (const Sighting& one : sightings) {
    const Matrix6 floored = one.Error().covariance + kLeastVariance * Matrix6::Identity();
    total += weights.emplace_back(InverseSymmetric(floored));
  }
  const Matrix6 normaliser = InverseSymmetric(total);
  Sighting fused;
  for (size_t i = 0; i < sightings.size(); ++i) {
    const Matrix6 gain = normaliser * weights[i];
    fused.offset += gain * sightings[i].offset;
    fused.independent += gain * sightings[i].independent * gain.transpose();
    fused.shared_root += gain * sightings[i].shared_root;
    fused.shots += sightings[i].shots;
  }
  return fused;
}

size_t CountSinceLastMove(std::span<const Sighting> sightings) {
  size_t count = 1;
  while (count < sightings.size() &&
         SigmasApart(sightings.front(), sightings[count]) <= kConsistentSigmas)
    ++count;
  // Several checks together show a move that is too small for any two of them.
  for (size_t before = 0; count != before;) {
    before = count;
    count = FindChangePoint(sightings.first(count));
  }
  return count;
}

}  // namespace boresight::server
