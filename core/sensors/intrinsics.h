#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace boresight {

// How a camera is rectified as one of a stereo pair. A pose is always that of the camera whose
// images were given, at its own centre.
struct Stereo {
  bool images_are_rectified = false;  // Then the pose is the rectified camera's, not the physical.
  // CameraInfo's R, row by row. Empty if the file does not give it.
  std::vector<double> rectified_from_physical = {};
  // Its centre in the rectified frame of the pair's first camera: -Tx / fx along x. The unit is the
  // pair's calibration's, which is metres in ROS and KITTI.
  std::array<double, 3> baseline = {};
};

// A camera's lens, as a job states it. The top-left pixel's centre is (0, 0).
struct Intrinsics {
  std::string model = "pinhole";  // Any name in docs/job-file.md, such as plumb_bob or equidistant.
  int width = 0;
  int height = 0;
  double fx = 0;
  double fy = 0;
  double cx = 0;
  double cy = 0;
  std::vector<double> distortion = {};  // The model's coefficients.
  bool cropped = false;  // The images are a region of interest, and may miss the principal point.
  std::optional<Stereo> stereo = {};
};

}  // namespace boresight
