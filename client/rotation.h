#pragma once

#include <array>

#include "boresight/v1/geometry.pb.h"

// The little geometry that a client needs, so that it does without a linear algebra library.
// Roll, pitch and yaw are URDF's: R = Rz(yaw) Ry(pitch) Rx(roll).
namespace boresight::client {

using Triple = std::array<double, 3>;

v1::Vector3 ToVector3(const Triple& xyz);

v1::Quaternion QuaternionFromRpy(const Triple& rpy_deg);

// At a pitch of a quarter turn, where roll and yaw are one axis, the roll returned is zero.
Triple RpyDegFromQuaternion(const v1::Quaternion& rotation);

Triple Transform(const v1::Pose& a_from_b, const Triple& point_in_b);

}  // namespace boresight::client
