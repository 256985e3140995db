#pragma once

#include <string>
#include <vector>

namespace boresight {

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
};

}  // namespace boresight
