#pragma once

#include <string>
#include <vector>

#include "client/recording/frames.h"

namespace boresight::recording {

// Maps a camera's optical frame to one with x along the view and z up.
inline constexpr Transform kLinkFromOptical = {{}, {-0.5, 0.5, -0.5, 0.5}};

bool SaysOptical(const std::string& frame);

// `base_link` if the frame is fixed to it, and otherwise the highest frame to which it is fixed.
std::string VehicleFrameOf(const Frames& frames, const std::string& frame);

// For each sensor's frame, the frame by which it is mounted: the child of the joint that a
// calibration changes. The links from there down to the sensor are offsets within the device, such
// as a LiDAR's housing. No sensor's mount is among another's offsets, and where two would share a
// mount, the earlier keeps it. Throws ReadError.
std::vector<std::string> MountsOf(const Frames& frames, const std::vector<std::string>& sensors);

}  // namespace boresight::recording
