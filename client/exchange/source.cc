#include "client/exchange/source.h"

#include <fmt/core.h>

#include <cmath>

#include "base/text.h"

namespace boresight::exchange {

void Source::Add(const recording::Link& link, const std::string& where) {
  // Far more than any vehicle has, and few enough that searching the tree stays quick.
  constexpr size_t kMostLinks = 5000;
  if (frames.links().contains(link.child)) {
    Refuse(fmt::format("{}: the frame {} is placed twice. Keep one.", where,
                       base::Quoted(link.child)));
  }
  if (frames.links().size() == kMostLinks)
    Refuse(fmt::format("{}: there are over {} frames. Give one vehicle's.", where, kMostLinks));
  frames.Add(link);
}

v1::SensorKind KindNamed(std::string_view word) {
  if (word == "lidar") return v1::SENSOR_KIND_LIDAR;
  if (word == "scanner") return v1::SENSOR_KIND_SCANNER;
  return word == "camera" ? v1::SENSOR_KIND_CAMERA : v1::SENSOR_KIND_UNSPECIFIED;
}

void UseLensFile(const fs::path& path, const std::string& camera, bool rectified,
                 v1::Sensor& sensor, std::vector<client::LocalFile>& uploads) {
  uploads.push_back(client::DescribeFile(path, base::Printable(path.filename().string())));
  *sensor.mutable_intrinsics_file() = uploads.back().input;
  sensor.set_intrinsics_camera(camera);
  sensor.set_rectified(rectified);
}

std::optional<v1::Intrinsics> PinholeLens(std::span<const double> matrix, int width, int height) {
  const std::span<const double> k = matrix;
  const double stray = std::abs(k[1]) + std::abs(k[3]) + std::abs(k[6]) + std::abs(k[7]);
  if (!(stray + std::abs(k[8] - 1) < 1e-6 && k[0] > 0 && k[4] > 0)) return std::nullopt;
  v1::Intrinsics lens;
  lens.set_model("pinhole");
  lens.set_width(width);
  lens.set_height(height);
  lens.set_fx(k[0]);
  lens.set_fy(k[4]);
  lens.set_cx(k[2]);
  lens.set_cy(k[5]);
  return lens;
}

}  // namespace boresight::exchange
