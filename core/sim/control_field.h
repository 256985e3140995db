#pragma once

#include <cstdint>
#include <set>

#include "core/sim/recording.h"

namespace boresight::sim {

// A square plate of this side, whose middle is the control point.
Block QuadrantMarker(const Pose& world_from_marker, double side_m);
// The code's twelve bits are the sectors of a ring round a disc.
Block RingCodedMarker(const Pose& world_from_marker, double side_m, uint32_t code);

struct ControlFieldOptions {
  uint32_t seed = 1;
  int shots = 1;  // The rig moves in between.
  Lidar lidar = Scanner();
  Intrinsics lens = PinholeLens();
  int cameras = 1;                    // Named "camera", "camera2" and so on.
  Vector3 stand_m = {2.6, 2.2, 1.3};  // Where the rig is, in the survey's frame.
  // How far one wall is from perpendicular to the next. It is half as far from vertical.
  double skew_rad = 0;
  bool far_walls = false;        // The two walls behind the rig are surveyed too.
  bool cluttered = false;        // Cabinets and posts hide parts of the walls.
  bool photograph = false;       // Images and eight rough clicks, in place of measured tables.
  bool left_handed = false;      // The survey has x and y exchanged, and the job says so.
  bool nominal = true;           // Off by 0.2 m and 5 degrees.
  double pixel_noise_px = 0.3;   // Of the measured tables.
  std::set<int> wrong_ids = {};  // Surveyed 0.1 m too high. The ids run from 101 to 135.
  bool hidden_wall = false;      // One of the cabinets hides all that the scan would see of a wall.
};

// A range sensor, named as in a PairRig, and cameras face the corner of a room named "field".
Recording RecordControlField(const ControlFieldOptions& options = {});

}  // namespace boresight::sim
