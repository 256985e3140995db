#include "client/recording/camera_info.h"

#include <algorithm>
#include <cmath>

#include "base/text.h"

namespace boresight::recording {
namespace {

bool AllFinite(const auto& numbers) {
  return std::ranges::all_of(numbers, [](double number) { return std::isfinite(number); });
}

bool AllZero(const auto& numbers) {
  return std::ranges::all_of(numbers, [](double number) { return number == 0; });
}

Lens RawLens(const CameraInfo& info) {
  constexpr double kNegligibleSkew = 5e-5;  // A twentieth of a pixel in a thousand rows.
  // ROS's calibrator fits a fisheye's skew by default. Leaving this much out rolls the camera by
  // 0.03 degrees at most.
  constexpr double kFittedSkew = 1e-3;
  const bool fisheye = info.distortion_model == "equidistant" || info.distortion_model == "fisheye";
  if (std::abs(info.k[1]) > (fisheye ? kFittedSkew : kNegligibleSkew) * std::abs(info.k[4]))
    throw ReadError("its K has a skew, which no model here has. Calibrate the lens without one.");
  Lens lens = {base::Printable(info.distortion_model),
               0,
               0,
               info.k[0],
               info.k[4],
               info.k[2],
               info.k[5],
               info.d};
  if (lens.model.empty() || lens.model == "none") {
    if (!AllZero(info.d)) {
      throw ReadError(
          "it has distortion coefficients but names no model. Write the intrinsics in the job "
          "file.");
    }
    lens.model = "pinhole";
    lens.distortion.clear();
  }
  // Some drivers always send five coefficients.
  if (fisheye && info.d.size() == 5 && info.d[4] == 0) lens.distortion.pop_back();
  return lens;
}

StereoView StereoViewOf(const CameraInfo& info, bool rectified) {
  const auto along = [](double shift, double focal_px) {
    return shift == 0 ? 0 : -shift / focal_px;
  };
  StereoView stereo = {
      rectified, {}, {along(info.p[3], info.p[0]), along(info.p[7], info.p[5]), 0}};
  if (!AllZero(info.r)) stereo.rectified_from_physical.assign(info.r.begin(), info.r.end());
  return stereo;
}

}  // namespace

Lens LensOf(const CameraInfo& info, bool rectified) {
  if (!AllFinite(info.k) || !AllFinite(info.d) || !AllFinite(info.p))
    throw ReadError("it holds numbers that are not finite. Give the intrinsics another way.");
  // ROS marks a camera without a calibration by a zero here.
  if ((rectified ? info.p[0] : info.k[0]) == 0) {
    throw ReadError(std::string("the camera is not calibrated: its ") + (rectified ? "P" : "K") +
                    " is zero. Give a calibration file, or leave the intrinsics out to have them "
                    "estimated.");
  }
  Lens lens = rectified ? Lens{"pinhole", 0, 0, info.p[0], info.p[5], info.p[2], info.p[6], {}}
                        : RawLens(info);
  const std::array<uint32_t, 2> full = {info.width, info.height};
  const std::array<uint32_t, 2> size = AllZero(info.roi_size) ? full : info.roi_size;
  if (rectified && size != full && !AllZero(info.d)) {
    throw ReadError(
        "it is for a region of the sensor, whose place after rectifying it does not state. Use the "
        "raw images.");
  }
  const auto fit = [&](int axis, int& pixels, double& focal_px, double& centre_px) {
    constexpr uint32_t kMostPixels = 1 << 20;
    const uint32_t binning = std::max(info.binning[axis], 1U);
    if (size[axis] < binning || size[axis] > kMostPixels)
      throw ReadError("it states no usable size of image. Give the intrinsics another way.");
    pixels = static_cast<int>(size[axis] / binning);
    focal_px /= binning;
    // Binning keeps the image's edges in place, and those are half a pixel from the centres.
    centre_px = (centre_px - info.roi_offset[axis] - (binning - 1) / 2.0) / binning;
  };
  fit(0, lens.width, lens.fx, lens.cx);
  fit(1, lens.height, lens.fy, lens.cy);
  lens.cropped = size != full;
  if (RectifiesForStereo(info) && AllFinite(info.r) && info.p[0] != 0 && info.p[5] != 0)
    lens.stereo = StereoViewOf(info, rectified);
  return lens;
}

bool RectifiesForStereo(const CameraInfo& info) {
  const bool turns = !AllZero(info.r) && info.r[0] + info.r[4] + info.r[8] < 3 - 1e-8;
  return turns || info.p[3] != 0 || info.p[7] != 0;
}

}  // namespace boresight::recording
