#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/geometry/pose.h"

namespace boresight {

// What association and adjustment need to know of a target, whatever its kind.
struct TargetModel {
  // Whether a detector may take furniture for it.
  enum class Imitation {
    kNever,
    kInFewViews,  // Only if it was matched in few shots, since it is carried from shot to shot.
    kAlways,
  };

  std::string name;
  std::string_view kind;  // Only ever compared: the targets of one kind share a detector.

  // The three lengths that its scale parameters stretch. They lie along the axes of its frame,
  // except that a flat target lies in z = 0 and its third length is that of its printed pattern.
  Vector3 size_m = Vector3::Ones();
  // One for each of those lengths that a user measured and the data may reject; otherwise zero.
  Vector3 measured_lengths = Vector3::Zero();
  // Its bounds along its axes. A target with no bounds has a unit cube, for registration.
  Vector3 extent_m = Vector3::Ones();
  // The rotations that leave it looking the same, the identity among them.
  std::vector<Matrix3> symmetries = {Matrix3::Identity()};

  Imitation imitation = Imitation::kNever;
  bool may_have_copies = false;  // Several may stand in one shot under the one name.
  bool encloses_rig = false;     // It is a room, and the rig is what moves.
  bool is_coded = false;         // A camera reads which target it is, and which way round.
  bool is_fixed = false;         // It keeps its place in the room. The job says so, not its kind.

  bool HasStatedSize() const { return !measured_lengths.isZero(); }
  bool IsControlField() const { return encloses_rig && !is_fixed; }
  bool IsFlat() const { return extent_m.z() == 0; }
  bool IsPrinted() const { return IsFlat() && measured_lengths.z() > 0; }
  bool IsSolid() const { return HasStatedSize() && !IsFlat(); }
  double LeastSide() const { return extent_m.head(IsFlat() ? 2 : 3).minCoeff(); }
};

}  // namespace boresight
