// Graeter, Strauss and Lauer 2016: figures 10 and 13.

#include <cmath>

#include "core/evaluation.h"
#include "core/sim/edge_scenes.h"
#include "core/sim/laser_spots.h"
#include "core/targets/spots/paper_errors.h"
#include "tests/papers/baselines.h"
#include "tests/papers/trials.h"

namespace boresight::papers {
namespace {

struct ScannerModel {
  std::string name;
  double sigma_m = 0;
  double near_m = 0;
  double far_m = 0;
  double band_m = 0;  // Errors are averaged over spans of distance this long.
  bool sees_slits = false;
};

Intrinsics Flea2() { return {"pinhole", 1392, 1032, 1000, 1000, 701.3, 512.6}; }

void RecordBackProjection(const ScannerModel& scanner, const std::string& method,
                          const std::vector<RayAtPoint>& features,
                          const Pose& scanner_from_camera) {
  const Camera camera(Flea2());
  for (const RayAtPoint& spot : features) {
    const double band_m = scanner.band_m * std::round(spot.point_m.norm() / scanner.band_m);
    Record(
        "graeter spots " + scanner.name, method, {{"distance", band_m}},
        {{"px", spots::BackProjectionError(camera, spot, scanner_from_camera.inverse()).norm()}});
  }
}

void RecordSlitErrors(const ScannerModel& scanner, uint32_t seed,
                      const std::map<std::string, Pose>& poses) {
  sim::EdgeSceneOptions options{.seed = seed, .distances_m = {1, 1.5, 2, 2.5, 3}};
  options.range_noise_m = scanner.sigma_m;
  options.lens = Flea2();
  Job job = sim::RecordSlitBox(options).job;
  for (const auto& [method, scanner_from_camera] : poses) {
    job.sensors[1].previous = scanner_from_camera;
    for (const EdgeError& edge : EvaluateCalibration(job).edges) {
      Record("graeter slits", method, {{"distance", options.distances_m[edge.shot - 1]}},
             {{"px", std::abs(edge.error_px)}});
    }
  }
}

void CompareInTheDark(const ScannerModel& scanner, uint32_t seed) {
  const sim::Recording recording =
      sim::RecordLaserSpots({.seed = seed,
                             .frames = 60,
                             .lidar = sim::Scanner({Radians(20), Radians(2)}, scanner.sigma_m),
                             .lens = Flea2(),
                             .near_m = scanner.near_m,
                             .far_m = scanner.far_m});
  const Pose& truth = recording.truth.at("camera");
  const std::vector<RayAtPoint> features = SpotsAsGraeter(recording);
  std::map<std::string, Pose> poses = {
      {"truth", truth},
      {"paper", spots::FitAsInThePaper(Camera(Flea2()), features, truth.inverse()).inverse()}};
  const Outcome outcome = Solve(recording);
  if (const auto pose = outcome.pose()) poses["boresight"] = *pose;

  Record("graeter pose " + scanner.name, "paper", {}, Errors(truth, poses.at("paper")));
  Record("graeter pose " + scanner.name, "boresight", {}, outcome.values);
  for (const auto& [method, pose] : poses) RecordBackProjection(scanner, method, features, pose);
  if (scanner.sees_slits) RecordSlitErrors(scanner, seed, poses);
}

}  // namespace

void Graeter(const Trials& trials) {
  // The paper gives the R2000's ranges 14 mm over six sigmas. Its 0.5 m for the Spies is taken for
  // three.
  for (const ScannerModel& scanner : {ScannerModel{"R2000", 0.014 / 6, 0.8, 3, 0.5, true},
                                      ScannerModel{"Spies", 0.5 / 3, 1.5, 7, 1}})
    trials.Run(10, [&](uint32_t seed) { CompareInTheDark(scanner, seed); });
}

}  // namespace boresight::papers
