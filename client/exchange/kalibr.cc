// Kalibr's camera chain. The server reads the lenses from the same file.

#include <fmt/core.h>

#include "client/exchange/legend.h"

namespace boresight::exchange {
namespace {

Transform ReadKalibrPose(const Field& field) {
  std::vector<double> numbers;
  for (const Field& row : field.Items()) {
    for (const double number : row.Numbers(4)) numbers.push_back(number);
  }
  return FromHomogeneous(field, numbers);
}

}  // namespace

void ReadKalibr(Source& source, const ReadOptions& options) {
  const TextFile& file = source.files.emplace_back(TextFile::Read(source.path));
  const Field top = Field::Parse(file.text, file.path);
  source.cameras_only = true;
  const size_t count = std::max<size_t>(top.Entries().size(), 1);
  for (size_t i = 0; i < count; ++i) {
    const std::string name = fmt::format("cam{}", i);
    const Field camera = top.Require(name);
    if (const auto from_imu = camera.Find("T_cam_imu"); from_imu && !camera.Find("T_cn_cnm1")) {
      source.Add({"imu", name, Inverse(ReadKalibrPose(*from_imu)), "", false}, file.path.string());
    } else if (i > 0) {
      source.Add({fmt::format("cam{}", i - 1), name,
                  Inverse(ReadKalibrPose(camera.Require("T_cn_cnm1"))), "", false},
                 file.path.string());
    }
    source.sensors.push_back({name, v1::SENSOR_KIND_CAMERA, name, Transform()});
    if (camera.Find("intrinsics"))
      UseLensFile(file.path, name, options.rectified, source.sensors.back().details,
                  source.uploads);
  }
  AddLegend(file, source);
}

}  // namespace boresight::exchange
