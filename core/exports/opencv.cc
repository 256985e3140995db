// A file for cv::FileStorage, with each sensor under its name.

#include <fmt/format.h>

#include "core/exports/legend.h"
#include "core/exports/spelling.h"
#include "core/exports/writers.h"

namespace boresight::exports {
namespace {

// Six numbers a line at most, since a table of rays has thousands and OpenCV limits a line's
// length.
std::string MatrixLines(std::string_view key, size_t columns, const std::vector<std::string>& all) {
  const size_t per_line = std::min<size_t>(columns == 1 ? all.size() : columns, 6);
  std::string data;
  for (size_t i = 0; i < all.size(); ++i)
    data += (i == 0 ? "" : i % per_line == 0 ? ",\n             " : ", ") + all[i];
  return fmt::format(
      "    {}: !!opencv-matrix\n      rows: {}\n      cols: {}\n      dt: d\n      data: [{}]\n",
      key, all.size() / columns, columns, data);
}

std::string OpenCvPoseLines(std::string_view key, const Eigen::MatrixXd& matrix) {
  std::vector<std::string> all;
  for (const double value : matrix.reshaped<Eigen::RowMajor>()) all.push_back(Rounded(value));
  return MatrixLines(key, matrix.cols(), all);
}

std::string ExactLines(std::string_view key, size_t columns, const std::vector<double>& values) {
  std::vector<std::string> all;
  for (const double value : values) all.push_back(Exact(value));
  return MatrixLines(key, columns, all);
}

std::string DistortionLines(const Link& camera, Sheet& sheet) {
  const Intrinsics& lens = *camera.lens;
  const auto coefficients = [&](size_t skip, size_t least) {
    std::vector<double> c(lens.distortion.begin() + skip, lens.distortion.end());
    c.resize(std::max(c.size(), least));
    return ExactLines("distortion_coefficients", c.size(), c);
  };
  if (lens.model == "pinhole") return coefficients(0, 5);
  if (lens.model == "fisheye") {
    sheet.Note(fmt::format("'{}' is a fisheye: use the functions of cv::fisheye.", camera.frame));
    return coefficients(0, 4);
  }
  if (lens.model == "omni") {
    sheet.Note(
        fmt::format("'{}' has Mei's model: use the functions of cv::omnidir.", camera.frame));
    return fmt::format("    xi: {}\n", Exact(lens.distortion[0])) + coefficients(1, 4);
  }
  sheet.Note(
      fmt::format("OpenCV has no {} model, so '{}' has no distortion_coefficients. Those of "
                  "its own model are under model_coefficients.",
                  lens.model, camera.frame));
  return ExactLines("model_coefficients", lens.distortion.size(), lens.distortion);
}

std::string OpenCvCameraLines(const Link& camera, Sheet& sheet) {
  const Intrinsics& lens = *camera.lens;
  return fmt::format("    model: {}\n    image_width: {}\n    image_height: {}\n", lens.model,
                     lens.width, lens.height) +
         ExactLines("camera_matrix", 3, {lens.fx, 0, lens.cx, 0, lens.fy, lens.cy, 0, 0, 1}) +
         DistortionLines(camera, sheet);
}

}  // namespace

std::vector<File> WriteOpenCv(Sheet& sheet) {
  std::string text = fmt::format("parent: \"{}\"\nsensors:\n", sheet.parent());
  for (const Link& link : sheet.links()) {
    if (link.key != link.frame) {
      sheet.Note(fmt::format("'{}' is under the key {}, because OpenCV restricts keys.", link.frame,
                             link.key));
    }
    const Pose sensor_from_parent = link.parent_from_sensor.inverse();
    text += fmt::format("  {}:\n    name: \"{}\"\n", link.key, link.frame) +
            OpenCvPoseLines("parent_from_sensor", link.parent_from_sensor.matrix()) +
            OpenCvPoseLines("rvec", VectorFromRotation(sensor_from_parent.linear())) +
            OpenCvPoseLines("tvec", sensor_from_parent.translation());
    if (link.lens) text += OpenCvCameraLines(link, sheet);
    if (link.range_offset_m)
      text += fmt::format("    range_offset_m: {}\n", Exact(*link.range_offset_m));
  }
  const std::string comment = sheet.Comment(
      "#",
      "parent_from_sensor maps a sensor's points to the parent frame. rvec and tvec go the other "
      "way, as projectPoints takes them for points in the parent frame.");
  return {{"calibration.yaml", "application/yaml",
           "%YAML:1.0\n---\n" + comment + Legend(sheet, "#", sheet.links()) + text}};
}

}  // namespace boresight::exports
