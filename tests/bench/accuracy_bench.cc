// Errors, verdicts and the honesty of the stated uncertainty, over many simulated scenes.
//
// Usage: accuracy_bench [SCENES_PER_ROW [PART_OF_A_ROW'S_NAME]]
// Scenes that are not solved, or that pass with a sensor outside the tolerance, are listed on
// standard error.

#include <fmt/format.h>

#include <cmath>
#include <functional>
#include <future>

#include "core/pipeline.h"
#include "core/sim/board_pair.h"
#include "core/sim/box_pair.h"
#include "core/sim/control_field.h"
#include "core/sim/laser_spots.h"
#include "core/sim/van.h"

namespace boresight {
namespace {

struct Row {
  std::string name;
  std::function<sim::Recording(uint32_t seed)> record;
};

Row Pair(const std::string& name, const sim::BoxPairOptions& options, double stated_scale = 1,
         double stated_focal = 1) {
  return {name, [=](uint32_t seed) {
            sim::BoxPairOptions seeded = options;
            seeded.seed = seed;
            sim::Recording recording = sim::RecordBoxPair(seeded);
            recording.job.boxes[0].size_m *= stated_scale;
            recording.job.sensors[1].intrinsics->fx *= stated_focal;
            recording.job.sensors[1].intrinsics->fy *= stated_focal;
            return recording;
          }};
}

template <typename Options>
Row Seeded(const std::string& name, sim::Recording (*record)(const Options&),
           const Options& options) {
  return {name, [=](uint32_t seed) {
            Options seeded = options;
            seeded.seed = seed;
            return record(seeded);
          }};
}

std::vector<Row> Rows() {
  using enum sim::ScanPattern;
  return {Pair("64 lines, clicks", {}),
          Pair("64 lines, nominal", {.clicks = 0}),
          Pair("16 lines", {.pattern = kSpinning16}),
          Pair("solid state", {.pattern = kSolidState}),
          Pair("fisheye, nominal", {.lens = sim::FisheyeLens(), .clicks = 0}),
          Pair("on the floor", {.on_floor = true}),
          Pair("hidden and camouflaged, nominal", {.cluttered = true, .clicks = 0}),
          Pair("range noise 0.14 m", {.range_noise_m = 0.14}),
          Pair("range offset 0.08 m", {.range_offset_m = 0.08}),
          Pair("ring offsets 0.02 m, beams 2 mrad wide",
               {.ring_offset_sigma_m = 0.02, .beam_radius_rad = 0.001}),
          Pair("three shots", {.shots = 3}),
          Pair("size stated 1% small", {}, 0.99),
          Pair("size stated 2% small", {}, 0.98),
          Pair("size stated 3% small", {}, 0.97),
          Pair("focal length stated 1% long", {}, 1, 1.01),
          Pair("focal length stated 3% long", {}, 1, 1.03),
          Pair("no box, nominal", {.box_present = false, .clicks = 0}),
          {"van", [](uint32_t seed) { return sim::RecordVan({.seed = seed}); }},
          {"van, identical boxes",
           [](uint32_t seed) { return sim::RecordVan({.seed = seed, .same_size = true}); }},
          Seeded("board: diamond", sim::RecordBoardPair, {}),
          Seeded("board: checkerboard", sim::RecordBoardPair, {.boards = {sim::Chessboard()}}),
          Seeded("scanner: checkerboard", sim::RecordBoardPair, sim::ScannerAndChessboard()),
          Seeded("scanner: control field", sim::RecordControlField, {}),
          Seeded("scanner: spots", sim::RecordLaserSpots, {})};
}

struct Tally {
  std::array<int, 3> verdicts = {};
  int wrong_passes = 0;
  int poses = 0;
  int covered_m = 0;
  int covered_rad = 0;
  double squared_m = 0;
  double squared_rad = 0;

  // False if the scene deserves a look.
  bool Add(const sim::Recording& recording, const Result& result) {
    ++verdicts[static_cast<size_t>(result.verdict)];
    bool wrong = false;
    for (const SensorResult& sensor : result.sensors) {
      if (sensor.name == result.reference) continue;
      const Vector6 error =
          Difference(recording.truth.at(sensor.name), sensor.reference_from_sensor);
      const double error_m = error.head<3>().norm();
      const double error_rad = error.tail<3>().norm();
      ++poses;
      squared_m += error_m * error_m;
      squared_rad += error_rad * error_rad;
      covered_m += error_m < sensor.translation_95_m ? 1 : 0;
      covered_rad += error_rad < sensor.rotation_95_rad ? 1 : 0;
      wrong |= error_m > recording.job.tolerance.translation_m ||
               error_rad > recording.job.tolerance.rotation_rad;
    }
    wrong &= result.verdict == Verdict::kPass;
    wrong_passes += wrong ? 1 : 0;
    return !wrong && result.sensors.size() == recording.truth.size();
  }
};

void Run(const Row& row, uint32_t scenes) {
  Tally tally;
  auto next = std::async(row.record, 1);
  for (uint32_t seed = 1; seed <= scenes; ++seed) {
    const sim::Recording recording = next.get();
    if (seed < scenes) next = std::async(row.record, seed + 1);
    const Result result = Calibrate(recording.job);
    if (!tally.Add(recording, result)) {
      fmt::print(stderr, "{}, seed {}: {}\n", row.name, seed,
                 result.findings.empty() ? "" : result.findings[0].message.substr(0, 100));
    }
  }
  const std::string errors = tally.poses == 0
                                 ? "| |"
                                 : fmt::format("{:.1f} | {:.2f} | {:.0f}%, {:.0f}%",
                                               1000 * std::sqrt(tally.squared_m / tally.poses),
                                               Degrees(std::sqrt(tally.squared_rad / tally.poses)),
                                               100.0 * tally.covered_m / tally.poses,
                                               100.0 * tally.covered_rad / tally.poses);
  fmt::print("| {} | {} | {} | {} |\n", row.name, fmt::join(tally.verdicts, " | "),
             tally.wrong_passes, errors);
  std::fflush(stdout);
}

}  // namespace
}  // namespace boresight

int main(int argc, char** argv) {
  fmt::print(
      "| Scene | PASS | REVIEW | FAIL | Passed, yet out of tolerance | RMS mm | RMS deg | Inside "
      "the 95% radii |\n");
  fmt::print("|---|---|---|---|---|---|---|---|\n");
  for (const boresight::Row& row : boresight::Rows()) {
    if (argc < 3 || row.name.find(argv[2]) != std::string::npos)
      Run(row, argc > 1 ? std::stoul(argv[1]) : 20);
  }
}
