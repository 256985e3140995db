#pragma once

#include <span>

#include "core/solve/pose_error.h"

// Adding up several checks' measurements of one sensor.
namespace boresight::server {

// Where one check, or several together, find a sensor: Difference(found, checked), and its errors.
struct Sighting {
  Vector6 offset = Vector6::Zero();
  Matrix6 independent = Matrix6::Zero();  // The covariance of errors that no other check has.
  // The errors that every check has are this times one standard normal vector.
  Matrix6 shared_root = Matrix6::Zero();
  int shots = 0;

  PoseError Error() const { return {offset, independent + shared_root * shared_root.transpose()}; }
};

// `shared` is the part of `covariance` that other checks have too.
Sighting MakeSighting(const Vector6& offset, const Matrix6& covariance, const Matrix6& shared,
                      int shots);

// Without its negative eigenvalues.
Matrix6 PositivePart(const Matrix6& symmetric);

// Their weighted mean, of which there must be at least one. For n alike, the independent covariance
// falls to one n-th, and the shared stays.
Sighting Fuse(std::span<const Sighting> sightings);

// How many of the sightings, which are newest first, show no move of the sensor among them. It is
// at least one.
size_t CountSinceLastMove(std::span<const Sighting> sightings);

}  // namespace boresight::server
