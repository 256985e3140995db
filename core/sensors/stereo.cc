#include "core/sensors/stereo.h"

#include <fmt/format.h>

#include "core/geometry/pose.h"

namespace boresight {

std::string DescribeStereo(const std::string& camera, const Stereo& stereo) {
  const char* own = stereo.images_are_rectified ? "rectified" : "physical";
  const char* other = stereo.images_are_rectified ? "physical" : "rectified";
  std::string text = fmt::format(
      "{} is one of a stereo pair. For {} images, its pose is the {} camera's, at its own centre.",
      camera, stereo.images_are_rectified ? "rectified" : "raw", own);
  if (stereo.rectified_from_physical.size() == 9) {
    // Eigen reads by columns, which inverts R.
    const Matrix3 physical_from_rectified(stereo.rectified_from_physical.data());
    const Matrix3 own_from_other = stereo.images_are_rectified
                                       ? Matrix3(physical_from_rectified.transpose())
                                       : physical_from_rectified;
    const Vector3 rpy = RpyFromRotation(own_from_other).array() + 0.0;  // No negative zero.
    if (!rpy.isZero(1e-6)) {
      text += fmt::format(
          " In that optical frame, the {} camera has the roll, pitch and yaw ({:.6f}, {:.6f}, "
          "{:.6f}) rad.",
          other, rpy.x(), rpy.y(), rpy.z());
    }
  }
  if (stereo.baseline != std::array<double, 3>{}) {
    text += fmt::format(
        " The pose includes the baseline of ({:.6g}) from the pair's first camera, so project with "
        "a P whose last column is zero.",
        fmt::join(stereo.baseline, ", "));
  }
  return text;
}

}  // namespace boresight
