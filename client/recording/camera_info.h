#pragma once

#include <string>
#include <vector>

#include "client/recording/ros_messages.h"

namespace boresight::recording {

struct Lens {
  std::string model;
  int width = 0;
  int height = 0;
  double fx = 0;
  double fy = 0;
  double cx = 0;
  double cy = 0;
  std::vector<double> distortion;
};

// For the images as they are published, after any cropping and binning: K and D for raw ones, and
// P for rectified ones. Throws ReadError.
Lens LensOf(const CameraInfo& info, bool rectified);

// Whether rectifying turns or moves the camera's frame, as it does for one of a stereo pair.
bool RectifiesForStereo(const CameraInfo& info);

}  // namespace boresight::recording
