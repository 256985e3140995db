// The calibration files of KITTI's raw recordings. A reader projects a range sensor's point X into
// camera xx as P_rect_xx * R_rect_00 * [R | T] * X.
//
// Readers split every line at a colon and parse the rest, so there can be no comment or blank line.

#include <fmt/chrono.h>
#include <fmt/format.h>

#include "core/exports/legend.h"
#include "core/exports/lens_loss.h"
#include "core/exports/spelling.h"
#include "core/exports/writers.h"
#include "core/sensors/camera.h"
#include "core/sensors/input_error.h"

namespace boresight::exports {
namespace {

// Readers ask for these by number, whatever the rig has.
constexpr size_t kLeastCameras = 4;

File TextFile(const Sheet& sheet, const std::string& name, const std::string& lines) {
  return {name, "text/plain",
          fmt::format("calib_time: {:%d-%b-%Y %H:%M:%S}\n{}",
                      fmt::gmtime(sheet.calibration().create_time_s), lines)};
}

std::string KittiPoseLines(const Pose& pose, const std::string& suffix = "") {
  return fmt::format("R{0}: {1}\nT{0}: {2}\n", suffix, Rounded(pose.linear(), " "),
                     Rounded(pose.translation(), " "));
}

std::string KittiCameraLines(size_t number, const Link& camera, const Link& first) {
  const Intrinsics& lens = *camera.lens;
  const std::string xx = fmt::format("_{:02}", number);
  const Pose camera_from_first = camera.parent_from_sensor.inverse() * first.parent_from_sensor;
  const Matrix3 matrix = Camera(lens).Matrix();
  const std::string size = fmt::format("{} {}", lens.width, lens.height);
  std::string lines = fmt::format("S{0}: {1}\nK{0}: {2}\n", xx, size, Rounded(matrix, " "));
  if (IsPinholeWithin(lens, 5))
    lines += fmt::format("D{}: {}\n", xx, Exact(WithCoefficients(lens, 5).distortion, " "));
  return lines + KittiPoseLines(camera_from_first, xx) +
         fmt::format("S_rect{0}: {1}\nR_rect{0}: {2}\nP_rect{0}: {3}\n", xx, size,
                     Rounded(Matrix3::Identity(), " "),
                     Rounded(matrix * camera_from_first.affine(), " "));
}

// `prefix` goes before the file's name.
File CameraFile(const Sheet& sheet, const std::string& prefix, const std::vector<Link>& cameras) {
  std::string lines;
  for (size_t i = 0; i < std::max(cameras.size(), kLeastCameras); ++i)
    lines += KittiCameraLines(i, cameras[i < cameras.size() ? i : 0], cameras[0]);
  return TextFile(sheet, prefix + "calib_cam_to_cam.txt", lines);
}

File RangeFile(const Sheet& sheet, const std::string& name, const Link& camera, const Link& range) {
  return TextFile(sheet, name,
                  KittiPoseLines(camera.parent_from_sensor.inverse() * range.parent_from_sensor));
}

// pykitti opens this file even when it is asked only for cameras.
File ImuFile(const Sheet& sheet, const std::string& prefix, const Link& range) {
  return TextFile(sheet, prefix + "calib_imu_to_velo.txt",
                  KittiPoseLines(sheet.in_body_frame() ? range.parent_from_sensor.inverse()
                                                       : Pose::Identity()));
}

void NoteCameras(const std::vector<Link>& cameras, Sheet& sheet) {
  std::vector<std::string> numbers;
  for (const Link& camera : cameras)
    numbers.push_back(fmt::format("{:02} is '{}'", numbers.size(), camera.frame));
  sheet.Note(fmt::format("Camera {}.{}", fmt::join(numbers, ", "),
                         cameras.size() < kLeastCameras
                             ? " The rest, up to 03, repeat 00: readers expect four."
                             : ""));
  if (cameras.size() > 1) {
    sheet.Note(
        "These cameras are not rectified to one plane as KITTI's are, so each P_rect_xx holds its "
        "camera's rotation from camera 00 too. Project with the whole of it. A reader that takes "
        "its left 3x3 for the camera matrix, as pykitti does, is wrong for all but 00.");
  }
  for (size_t i = 0; i < cameras.size(); ++i) {
    NoteUndistorted(cameras[i], fmt::format("P_rect_{:02}", i), sheet);
    if (!IsPinholeWithin(*cameras[i].lens, 5)) {
      sheet.Note(
          fmt::format("D_{:02} is left out: k1 k2 p1 p2 k3 cannot describe the lens of '{}'.", i,
                      cameras[i].frame));
    }
  }
}

// pykitti takes all cameras to face one way, so each gets a set in which it is the only one.
void AddSetForEachCamera(const std::vector<Link>& cameras, const Link& range, Sheet& sheet,
                         std::vector<File>& files) {
  sheet.Note(
      "For pykitti, each camera has a set of files of its own, in which it is all four cameras. "
      "Each file CAMERA.NAME belongs in a folder CAMERA under the name NAME, where --out puts it.");
  for (const Link& camera : cameras) {
    const std::string prefix = camera.key + ".";
    files.push_back(CameraFile(sheet, prefix, {camera}));
    files.push_back(RangeFile(sheet, prefix + "calib_velo_to_cam.txt", camera, range));
    files.push_back(ImuFile(sheet, prefix, range));
  }
}

// KITTI's own files have no place for a name or a note.
File NamesFile(const Sheet& sheet, std::vector<Link> cameras, std::vector<Link> ranges) {
  for (size_t i = 0; i < cameras.size(); ++i) cameras[i].frame = fmt::format("image_{:02}", i);
  for (size_t i = 0; i < ranges.size(); ++i)
    ranges[i].frame = i == 0 ? "velodyne" : "velodyne." + ranges[i].key;
  ranges.insert(ranges.end(), cameras.begin(), cameras.end());
  return {"boresight.txt", "text/plain",
          sheet.Comment("#", "This file says which sensors the KITTI files beside it describe.") +
              Legend(sheet, "#", ranges)};
}

}  // namespace

std::vector<File> WriteKitti(Sheet& sheet) {
  const std::vector<Link> cameras = sheet.Cameras();
  if (cameras.empty()) {
    throw InputError(
        "KITTI places every sensor against a camera, and this version has none. Use a format of "
        "poses, such as urdf.");
  }
  NoteCameras(cameras, sheet);
  std::vector<File> files = {CameraFile(sheet, "", cameras)};
  const std::vector<Link> ranges = sheet.RangeSensors();
  for (const Link& range : ranges) {
    const std::string name =
        files.size() == 1 ? "calib_velo_to_cam.txt" : "calib_velo_to_cam." + range.key + ".txt";
    sheet.Note(fmt::format("{} maps points in '{}' to camera 00.", name, range.frame));
    files.push_back(RangeFile(sheet, name, cameras[0], range));
  }
  if (ranges.empty()) {
    sheet.Note(fmt::format(
        "There is no range sensor, so there is no calib_velo_to_cam.txt, which pykitti needs{}.",
        sheet.in_body_frame() ? ", and the body frame is left out" : ""));
  } else {
    sheet.Note(sheet.in_body_frame()
                   ? fmt::format("calib_imu_to_velo.txt maps '{}', not an IMU's frame, to '{}'.",
                                 sheet.parent(), ranges[0].frame)
                   : "calib_imu_to_velo.txt is the identity, because no IMU was calibrated. It is "
                     "there because pykitti always opens it.");
    files.push_back(ImuFile(sheet, "", ranges[0]));
    if (cameras.size() > 1) AddSetForEachCamera(cameras, ranges[0], sheet, files);
  }
  files.push_back(NamesFile(sheet, cameras, ranges));
  return files;
}

}  // namespace boresight::exports
