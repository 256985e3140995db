#pragma once

#include <array>
#include <optional>
#include <span>

#include "client/job_file/field.h"
#include "client/recording/frames.h"

// Rigid motions, to and from the forms that files have them in.
namespace boresight::exchange {

using client::Field;
using recording::Transform;

// x, y and z in metres, then roll, pitch and yaw in radians.
using XyzRpy = std::array<double, 6>;

Transform FromSix(const XyzRpy& numbers);

// Of the angles that give this rotation, those nearest to `old`.
XyzRpy ToSix(const Transform& transform, const XyzRpy& old = {});

double AngleRad(const Transform& a, const Transform& b);
double DistanceM(const Transform& a, const Transform& b);

// From a 3x3 matrix by rows and a translation. Nothing unless the matrix is a rotation.
std::optional<Transform> FromMatrix(std::span<const double> rotation,
                                    std::span<const double> translation_m);

// From the 16 numbers of a 4x4 matrix by rows. It blames the field for any that is not rigid.
Transform FromHomogeneous(const Field& field, const std::vector<double>& numbers);

}  // namespace boresight::exchange
