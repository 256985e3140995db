#pragma once

#include <map>
#include <string>

#include "core/exports/sheet.h"

namespace boresight::exports {

// CameraInfo's R and P.
struct Rectification {
  Matrix3 rectified_from_physical;
  Eigen::Matrix<double, 3, 4> projection;
};

// By frame, for the stereo pair that the options name. If they name none, a calibration of just two
// cameras that stand side by side is a pair, and any other has none. Throws InputError if the named
// cameras are no such pair.
std::map<std::string, Rectification> RectifyStereoPair(Sheet& sheet);

}  // namespace boresight::exports
