#include "core/sim/point_pairs.h"

#include <fmt/format.h>

#include "core/sim/recorder.h"

namespace boresight::sim {

Recording RecordPointPairs(const PointPairsOptions& options) {
  constexpr double kGrossPx = 40;
  const Lidar lidar = options.planar ? Scanner() : Lidar();
  Recorder recorder = PairRig{lidar, options.lens}.Mount(options.seed);
  Random& random = recorder.random;
  std::string table;
  for (int number = 1; number <= options.pairs;) {
    const Vector3 spread = random.InCube(1);
    const Vector3 ray = Vector3(1, spread.x(), options.planar ? 0 : 0.6 * spread.y()).normalized();
    const double range_m = 3 + 2 * spread.z();
    auto pixel =
        recorder.PixelOf("camera", recorder.WorldFrom(NameOf(lidar)) * (range_m * ray).eval());
    if (!pixel) continue;
    for (double& coordinate : *pixel) coordinate += random.Normal(options.pixel_noise_px);
    if (options.gross.contains(number++))
      pixel->y() += pixel->y() < options.lens.cy ? kGrossPx : -kGrossPx;
    const Vector3 point_m = ray * (range_m + random.Normal(options.range_noise_m));
    table += fmt::format("{:.4f} {:.2f}\n",
                         fmt::join(point_m.begin(), point_m.end() - (options.planar ? 1 : 0), " "),
                         fmt::join(*pixel, " "));
  }
  recorder.recording.job.point_pairs = {
      {"pairs", TextFile("pairs.txt", table), NameOf(lidar), "camera"}};
  return recorder.recording;
}

}  // namespace boresight::sim
