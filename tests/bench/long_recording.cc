// Writes a long recording of up to twelve poses of a checkerboard, and prints the path of its job
// file. A 64-ring LiDAR and a raw camera of 1280 x 800 both run at 10 Hz: 67 MB a second.

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "core/sim/board_pair.h"
#include "tests/recording/performance.h"

int main(int argc, char** argv) {
  using namespace boresight;
  const std::vector<test::BagFormat> formats = test::AllBagFormats();
  const auto format = std::ranges::find(formats, argc == 4 ? argv[2] : "", &test::BagFormat::name);
  if (format == formats.end()) {
    fmt::print(stderr,
               "Usage: long_recording FOLDER NAME GIGABYTES, with a name such as lz4.bag\n");
    return 2;
  }
  const double gigabytes = std::strtod(argv[3], nullptr);
  const test::Performance performance = {
      .poses = std::clamp(static_cast<int>(gigabytes / 0.125), 4, 12),
      .rate_hz = 10,
      .held_s = 1.5,
      .raw_images = true,
      .least_bytes = 1e9 * gigabytes};
  const sim::Recording simulated =
      sim::RecordBoardPair({.boards = {sim::Chessboard()},
                            .shots = performance.poses + 4,
                            .lidar = {sim::ScanPattern::kSpinning64, 0.01},
                            .lens = sim::PinholeLens()});
  fmt::print("{}\n", performance.Record(simulated, *format, argv[1]).string());
}
