// Pusztai, Eichhardt and Hajder 2018: figure 5, table 2 and section 7.

#include <algorithm>

#include "core/sim/board_pair.h"
#include "core/sim/box_pair.h"
#include "core/sim/recorder.h"
#include "core/sim/van.h"
#include "tests/papers/baselines.h"
#include "tests/papers/trials.h"

namespace boresight::papers {
namespace {

Vector3 BoxSize() { return {1, 0.8, 0.6}; }

struct Rival {
  std::string target;
  sim::Recording exact;
  std::optional<Pose> (*as_in_paper)(const sim::Recording& recording, double sigma_m);
};

std::vector<Rival> Rivals(uint32_t seed) {
  const auto four_shots_of = [&](const BoardTarget& board) {
    return sim::RecordBoardPair({.seed = seed,
                                 .boards = {board},
                                 .shots = 4,
                                 .lidar = {sim::ScanPattern::kSpinning64, 0},
                                 .lens = sim::PinholeLens()});
  };
  return {{"box", sim::RecordBoxPair({.seed = seed, .range_noise_m = 0, .size_m = BoxSize()}),
           [](const sim::Recording& recording, double sigma_m) {
             // A wider band would take in two of the box's faces.
             return BoxAsPusztai(recording, std::clamp(1.5 * sigma_m, 0.01, 0.1));
           }},
          {"polygon", four_shots_of(sim::Diamond()),
           [](const sim::Recording& recording, double sigma_m) {
             return PolygonAsPark(recording, std::max(2 * sigma_m, 0.01));
           }},
          {"checkerboard", four_shots_of(sim::Chessboard()),
           [](const sim::Recording& recording, double) { return CheckerboardAsZhang(recording); }}};
}

void SweepRangeErrors(uint32_t seed) {
  sim::Random random(seed);
  for (const Rival& rival : Rivals(seed)) {
    const auto compare = [&](double sigma_m, double offset_m) {
      const sim::Recording noisy = WithRangeErrors(rival.exact, sigma_m, offset_m, random);
      const Values setting = {{"noise", sigma_m}, {"offset", offset_m}};
      Record("pusztai " + rival.target, "paper", setting,
             Errors(noisy.truth.at("camera"), rival.as_in_paper(noisy, sigma_m)));
      Record("pusztai " + rival.target, "boresight", setting, Solve(noisy).values);
    };
    for (int step = 0; step <= 7; ++step) compare(0.02 * step, 0);
    for (int step = 1; step <= 4; ++step) compare(0.02, 0.02 * step);
  }
}

sim::Recording TwoOfEach(uint32_t seed) {
  sim::Recorder recorder(seed);
  const sim::Lidar lidar{sim::ScanPattern::kSpinning64, 0.04};
  recorder.AddLidar("lidar", lidar, {0, 0.4, 1.5}, Vector3::Zero());
  recorder.AddLidar("lidar2", lidar, {0, -0.4, 1.4}, Vector3::Zero());
  recorder.AddCamera("camera", sim::PinholeLens(), {0.15, 0.25, 1.3}, Vector3::Zero());
  recorder.AddCamera("camera2", sim::PinholeLens(), {0.15, -0.25, 1.3}, Vector3::Zero());
  recorder.recording.job.boxes = {{"box", BoxSize()}};
  const Vector3 centre_m(3, 0, 1.3);
  const sim::Block box = sim::Cardboard(
      recorder.random, sim::CornerTowards(recorder.random, centre_m, {0, 0, 1.4}), BoxSize());
  sim::Scene scene = sim::Hall(recorder.random, 5);
  scene.insert(scene.end(), {box, sim::Stand(centre_m)});
  Shot& shot = recorder.Shoot(scene);
  for (const std::string camera : {"camera", "camera2"})
    shot[camera].hints["box"].corners_px = recorder.Click(camera, box);
  recorder.GiveNominals(0.15, Radians(4));
  return recorder.recording;
}

void AdjustBundle(uint32_t seed) {
  for (const SensorResult& sensor : Solve(TwoOfEach(seed)).result.sensors) {
    const auto record = [&](const std::string& method, const std::optional<double>& px,
                            const std::optional<double>& m) {
      Record("pusztai adjustment", method, {},
             px ? Values{{"px", *px}} : Values{{"mm", 1000 * m.value()}});
    };
    record("before", sensor.initial_residual_px, sensor.initial_residual_m);
    record("after", sensor.residual_px, sensor.residual_m);
  }
}

void MeasureFootprint(uint32_t seed) {
  const sim::Recording van = sim::RecordVan({.seed = seed, .body = true});
  Values values;
  if (const auto body = Calibrate(van.job, {}, Detail::kNumbersOnly).body) {
    const double length_m = std::abs(body->length_m - van.body.value().length_m);
    const double width_m = std::abs(body->width_m - van.body.value().width_m);
    values = {{"length_mm", 1000 * length_m},
              {"width_mm", 1000 * width_m},
              {"in_length", length_m <= body->length_95_m},
              {"in_width", width_m <= body->width_95_m}};
  }
  Record("pusztai footprint", "boresight", {}, values);
}

}  // namespace

void Pusztai(const Trials& trials) {
  trials.Run(20, SweepRangeErrors);
  trials.Run(20, AdjustBundle);
  trials.Run(10, MeasureFootprint);
}

}  // namespace boresight::papers
