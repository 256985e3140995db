#include "tests/recording/performance.h"

#include <fmt/format.h>

#include "base/descriptor.h"
#include "core/formats/decode.h"

namespace boresight::test {
namespace {

RosMessage CloudOf(const Shot& shot, const Driver& driver) {
  const PointCloud cloud = DecodeCloud(shot.at("lidar").sources.at(0));
  std::vector<std::array<float, 3>> points_m(cloud.points.size());
  for (size_t i = 0; i < points_m.size(); ++i)
    Eigen::Vector3f::Map(points_m[i].data()) = cloud.points[i].cast<float>();
  return driver.Points(points_m, cloud.rings);
}

RosMessage ImageOf(const Shot& shot, const Driver& driver, bool raw) {
  const Source& source = shot.at("camera").sources.at(0);
  if (!raw) return driver.Compressed(std::get<FileBytes>(source.load()).bytes);
  const Image image = DecodeImage(source);
  const uint32_t width = image.width;
  return driver.Image({static_cast<uint32_t>(image.height), width, "rgb8", false, 3 * width,
                       std::string(image.rgb.begin(), image.rgb.end())});
}

RosMessage InfoOf(const Intrinsics& lens, const Driver& driver) {
  return driver.Info({static_cast<uint32_t>(lens.height),
                      static_cast<uint32_t>(lens.width),
                      "plumb_bob",
                      lens.distortion,
                      {lens.fx, 0, lens.cx, 0, lens.fy, lens.cy, 0, 0, 1}});
}

}  // namespace

std::filesystem::path Performance::Record(const sim::Recording& simulated, const BagFormat& format,
                                          const std::filesystem::path& folder) const {
  const Job& job = simulated.job;
  const Driver driver = {format.encoding};
  const RosMessage info = InfoOf(job.sensors.at(1).intrinsics.value(), driver);
  std::vector<std::pair<RosMessage, RosMessage>> shots;
  for (const Shot& shot : job.shots)
    shots.emplace_back(CloudOf(shot, driver), ImageOf(shot, driver, raw_images));

  const auto bag = BagWriter::Open(folder, format);
  int tick = 0;
  size_t bytes = 0;
  const auto show = [&](int shot) {
    const double time_s = tick++ / rate_hz;
    bag->Write("/points", time_s, shots[shot].first);
    bag->Write("/image", time_s + 0.03, shots[shot].second);
    bag->Write("/camera_info", time_s + 0.03, info);
    bytes += shots[shot].first.bytes.size() + shots[shot].second.bytes.size();
  };
  for (int pose = 0; pose < poses || static_cast<double>(bytes) < least_bytes; ++pose) {
    for (int passing = poses; passing < std::ssize(shots); ++passing) show(passing);
    for (int frame = 0; frame < held_s * rate_hz; ++frame) show(pose % poses);
  }
  bag->Close();

  const BoardTarget& board = job.boards.at(0);
  std::filesystem::path path = folder / (format.name + ".yaml");
  base::WriteFile(path,
                  fmt::format(R"(vehicle: {0}
sensors:
  lidar: {{kind: lidar}}
  camera: {{kind: camera, intrinsics: {{topic: /camera_info}}}}
targets:
  {1}: {{kind: board, size_m: [{2:g}, {3:g}], checkerboard: {{inner_corners: [{4}, {5}], square_m: {6:g}}}}}
recording: {{file: {0}, topics: {{lidar: /points, camera: /image}}}}
)",
                              format.name, board.name, board.size_m->x(), board.size_m->y(),
                              board.checkerboard->inner_corners.x(),
                              board.checkerboard->inner_corners.y(), board.checkerboard->square_m));
  return path;
}

}  // namespace boresight::test
