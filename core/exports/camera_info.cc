// The file from which a ROS driver publishes a camera's CameraInfo: one for each camera.

#include <fmt/format.h>

#include "core/exports/legend.h"
#include "core/exports/lens_loss.h"
#include "core/exports/spelling.h"
#include "core/exports/stereo_pair.h"
#include "core/exports/writers.h"
#include "core/sensors/input_error.h"

namespace boresight::exports {
namespace {

std::string RosMatrix(std::string_view key, size_t rows, const std::vector<double>& values) {
  return fmt::format("{}:\n  rows: {}\n  cols: {}\n  data: [{}]\n", key, rows, values.size() / rows,
                     Exact(values));
}

std::string RosMatrix(std::string_view key, const Eigen::MatrixXd& matrix) {
  const auto by_rows = matrix.reshaped<Eigen::RowMajor>();
  return RosMatrix(key, matrix.rows(), {by_rows.begin(), by_rows.end()});
}

// With ROS's name for the model, and as many coefficients as that name promises.
Intrinsics AsRosHasIt(const Link& camera, Sheet& sheet) {
  Intrinsics lens = *camera.lens;
  if (IsPinholeWithin(lens, 5)) {
    lens.model = "plumb_bob";
    lens.distortion.resize(5);
  } else if (lens.model == "pinhole") {
    if (IsPinholeWithin(lens, 8)) {
      lens.distortion.resize(8);
    } else {
      sheet.Note(fmt::format(
          "'{}' has {} coefficients. A node that reads only eight is wrong by {}.", camera.frame,
          lens.distortion.size(), WorstError(lens, WithCoefficients(lens, 8))));
    }
    lens.model = "rational_polynomial";
  } else if (lens.model == "fisheye") {
    lens.model = "equidistant";
    lens.distortion.resize(4);
  } else {
    sheet.Note(
        fmt::format("ROS has no {} model. It will load the file of '{}', and cannot rectify "
                    "its images.",
                    lens.model, camera.frame));
  }
  return lens;
}

}  // namespace

std::vector<File> WriteCameraInfo(Sheet& sheet) {
  const std::vector<Link> cameras = sheet.Cameras();
  if (cameras.empty()) {
    throw InputError(
        "camera_info describes only cameras, and this version has none. Use a format of poses, "
        "such as urdf.");
  }
  sheet.Note("camera_info has no poses. Export those in another format, such as urdf.");
  const std::map<std::string, Rectification> pair = RectifyStereoPair(sheet);
  std::vector<File> files;
  for (const Link& camera : cameras) {
    const Intrinsics k = AsRosHasIt(camera, sheet);
    Rectification rectification = {Matrix3::Identity(), {}};
    rectification.projection << k.fx, 0, k.cx, 0, 0, k.fy, k.cy, 0, 0, 0, 1, 0;
    if (pair.contains(camera.frame)) rectification = pair.at(camera.frame);
    files.push_back({camera.key + "_camera_info.yaml", "application/yaml",
                     fmt::format("image_width: {}\nimage_height: {}\ncamera_name: {}\n", k.width,
                                 k.height, YamlText(camera.frame)) +
                         RosMatrix("camera_matrix", 3, {k.fx, 0, k.cx, 0, k.fy, k.cy, 0, 0, 1}) +
                         fmt::format("distortion_model: {}\n", k.model) +
                         RosMatrix("distortion_coefficients", 1, k.distortion) +
                         RosMatrix("rectification_matrix", rectification.rectified_from_physical) +
                         RosMatrix("projection_matrix", rectification.projection)});
    if (k.cropped) {
      files.back().text += fmt::format("roi: {{x_offset: 0, y_offset: 0, width: {}, height: {}}}\n",
                                       k.width, k.height);
    }
    if (k.stereo && !pair.contains(camera.frame)) {
      sheet.Note(
          fmt::format("The file of '{}' describes it alone. Stereo matching needs the pair's own "
                      "files, or an export "
                      "that names the pair.",
                      camera.frame));
    }
  }
  const std::string comment =
      sheet.Comment(
          "#", fmt::format("{} only removes the distortion, and keeps the camera matrix.",
                           pair.empty() ? "Rectifying" : "Outside the stereo pair, rectifying")) +
      Legend(sheet, "#", {});
  for (File& file : files) file.text.insert(0, comment);
  return files;
}

}  // namespace boresight::exports
