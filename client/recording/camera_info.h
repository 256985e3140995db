#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "client/recording/ros_messages.h"

namespace boresight::recording {

// How a camera is rectified as one of a stereo pair.
struct StereoView {
  bool rectified = false;                       // Whether the images are.
  std::vector<double> rectified_from_physical;  // R, or empty if the driver left that zero.
  std::array<double, 3> baseline_m = {};        // From the pair's first camera.
};

struct Lens {
  std::string model;
  int width = 0;
  int height = 0;
  double fx = 0;
  double fy = 0;
  double cx = 0;
  double cy = 0;
  std::vector<double> distortion;
  bool cropped = false;
  std::optional<StereoView> stereo = {};
};

// For the images as they are published, after any cropping and binning: K and D for raw ones, and
// P for rectified ones. Throws ReadError.
Lens LensOf(const CameraInfo& info, bool rectified);

// Whether rectifying turns or moves the camera's frame, as it does for one of a stereo pair.
bool RectifiesForStereo(const CameraInfo& info);

}  // namespace boresight::recording
