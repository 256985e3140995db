// Kalibr's camera chain. Its reader counts the top-level keys, so only cameras may be at the top.

#include <fmt/format.h>

#include "core/exports/legend.h"
#include "core/exports/lens_loss.h"
#include "core/exports/spelling.h"
#include "core/exports/writers.h"
#include "core/sensors/camera.h"
#include "core/sensors/input_error.h"

namespace boresight::exports {
namespace {

// A model's own parameters come before the focal lengths.
std::string ModelLines(std::string_view model, std::vector<double> own, const Intrinsics& lens,
                       std::string_view distortion_model, const std::vector<double>& distortion) {
  own.insert(own.end(), {lens.fx, lens.fy, lens.cx, lens.cy});
  return fmt::format(
      "  camera_model: {}\n  intrinsics: [{}]\n  distortion_model: {}\n  distortion_coeffs: [{}]\n",
      model, Exact(own), distortion_model, Exact(distortion));
}

void NoteCut(const Link& camera, Sheet& sheet) {
  const Intrinsics& lens = *camera.lens;
  const std::vector<std::string_view> names = {"k1", "k2", "p1", "p2", "k3", "k4",    "k5",
                                               "k6", "s1", "s2", "s3", "s4", "tau_x", "tau_y"};
  std::vector<std::string> cut;
  for (size_t i = 4; i < lens.distortion.size(); ++i) {
    if (lens.distortion[i] != 0)
      cut.push_back(fmt::format("{} = {}", names[i], lens.distortion[i]));
  }
  if (cut.empty()) return;
  sheet.Note(
      fmt::format("radtan has only k1 k2 p1 p2, so '{}' lacks {}. That moves its pixels by "
                  "{}. The opencv format has the whole lens.",
                  camera.frame, fmt::join(cut, ", "), WorstError(lens, WithCoefficients(lens, 4))));
}

std::string LensLines(const Link& camera, Sheet& sheet) {
  const Intrinsics& lens = *camera.lens;
  const std::vector<double>& c = lens.distortion;
  if (lens.model == "pinhole") {
    NoteCut(camera, sheet);
    return ModelLines("pinhole", {}, lens, "radtan", WithCoefficients(lens, 4).distortion);
  }
  if (lens.model == "fisheye")
    return ModelLines("pinhole", {}, lens, "equidistant", WithCoefficients(lens, 4).distortion);
  if (lens.model == "omni")
    return ModelLines("omni", {c[0]}, lens, c.size() > 1 ? "radtan" : "none",
                      {c.begin() + 1, c.end()});
  if (lens.model == "double_sphere") return ModelLines("ds", c, lens, "none", {});
  if (lens.model == "eucm") return ModelLines("eucm", c, lens, "none", {});
  sheet.Note(
      fmt::format("Kalibr has no {} model, so '{}' has a pose and no lens. Kalibr will "
                  "refuse the file until it is given one.",
                  lens.model, camera.frame));
  return "";
}

std::string KalibrPoseLines(std::string_view key, const Pose& pose) {
  std::string lines = fmt::format("  {}:\n", key);
  for (int row = 0; row < 4; ++row)
    lines += fmt::format("  - [{}]\n", Rounded(pose.matrix().row(row)));
  return lines;
}

// Whether the other camera sees any of a grid of points that are 10 m from the first.
bool SeesInto(const Link& first, const Link& other) {
  constexpr int kSteps = 16;
  constexpr double kRangeM = 10;
  const Camera from(*first.lens);
  const Camera to(*other.lens);
  const Pose other_from_first = other.parent_from_sensor.inverse() * first.parent_from_sensor;
  for (int row = 0; row <= kSteps; ++row) {
    for (int column = 0; column <= kSteps; ++column) {
      const auto ray = from.Unproject(
          {column * (first.lens->width - 1.0) / kSteps, row * (first.lens->height - 1.0) / kSteps});
      const auto pixel = ray ? to.Project(other_from_first * (kRangeM * *ray)) : std::nullopt;
      if (pixel && to.Contains(*pixel)) return true;
    }
  }
  return false;
}

std::string OverlapLine(const std::vector<Link>& cameras, size_t number) {
  std::vector<size_t> others;
  for (size_t i = 0; i < cameras.size(); ++i) {
    if (i != number &&
        (SeesInto(cameras[number], cameras[i]) || SeesInto(cameras[i], cameras[number])))
      others.push_back(i);
  }
  return fmt::format("  cam_overlaps: [{}]\n", fmt::join(others, ", "));
}

}  // namespace

std::vector<File> WriteKalibr(Sheet& sheet) {
  const std::vector<Link> cameras = sheet.Cameras();
  if (cameras.empty()) {
    throw InputError(
        "Kalibr describes only cameras, and this version has none. Use a format of poses, such as "
        "urdf.");
  }
  if (!sheet.RangeSensors().empty()) {
    sheet.Note(fmt::format("Kalibr has no place for range sensors, so it lacks {}.",
                           FramesOf(sheet.RangeSensors())));
  }
  if (sheet.in_body_frame()) sheet.Note("T_cam_imu is from the body frame, not from an IMU's.");
  sheet.Note("Each rostopic is made of its camera's name. Change it to the recorded topic.");
  std::string text;
  std::vector<Link> numbered = cameras;
  for (size_t i = 0; i < cameras.size(); ++i) {
    const Link& camera = cameras[i];
    const Pose camera_from_parent = camera.parent_from_sensor.inverse();
    text += fmt::format("cam{}:  # {}\n{}  resolution: [{}, {}]\n  rostopic: /{}/image_raw\n", i,
                        camera.frame, LensLines(camera, sheet), camera.lens->width,
                        camera.lens->height, camera.frame);
    text += OverlapLine(cameras, i);
    numbered[i].frame = fmt::format("cam{}", i);
    if (i > 0)
      text += KalibrPoseLines("T_cn_cnm1", camera_from_parent * cameras[i - 1].parent_from_sensor);
    if (sheet.in_body_frame()) text += KalibrPoseLines("T_cam_imu", camera_from_parent);
  }
  return {{"camchain.yaml", "application/yaml",
           sheet.Comment("#", "T_cn_cnm1 maps points in the camera before to this one.") +
               Legend(sheet, "#", numbered) + text}};
}

}  // namespace boresight::exports
