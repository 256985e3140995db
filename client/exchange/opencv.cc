// The file that `export --format opencv` writes. The server reads the lenses from it too.

#include "client/exchange/legend.h"

namespace boresight::exchange {

void ReadOpenCv(Source& source, const ReadOptions& options) {
  const TextFile& file = source.files.emplace_back(TextFile::Read(source.path));
  // OpenCV's first line is not a YAML directive, so it becomes a comment.
  const Field top =
      Field::Parse(file.text.starts_with("%YAML") ? "#" + file.text : file.text, file.path);
  const std::string parent = recording::FrameName(top.Require("parent").Text());
  for (const Field& sensor : top.Require("sensors").Entries()) {
    const std::string frame = recording::FrameName(sensor.Require("name").Text());
    const Field pose = sensor.Require("parent_from_sensor").Require("data");
    if (frame != parent)
      source.Add({parent, frame, FromHomogeneous(pose, pose.Numbers()), "", false}, file.path);
    const bool is_camera = sensor.Find("camera_matrix").has_value();
    source.sensors.push_back(
        {frame, is_camera ? v1::SENSOR_KIND_CAMERA : v1::SENSOR_KIND_LIDAR, frame, Transform()});
    if (!sensor.Find("distortion_coefficients")) continue;
    UseLensFile(file.path, sensor.key(), options.rectified, source.sensors.back().details,
                source.uploads);
  }
  AddLegend(file, source);
}

}  // namespace boresight::exchange
