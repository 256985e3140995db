// A program written against the solver's headers of release 0.1.0. It calibrates a simulated rig
// and evaluates another, and exits with 1 if anything is not as that release promised.

#include <algorithm>
#include <atomic>
#include <iostream>
#include <string>

#include "core/evaluation.h"
#include "core/job.h"
#include "core/pipeline.h"
#include "core/result.h"
#include "core/sensors/input_error.h"
#include "core/sim/edge_scenes.h"
#include "core/sim/point_pairs.h"

namespace {

using namespace boresight;

int failures = 0;

void Expect(bool holds, const std::string& promise) {
  if (holds) return;
  std::cerr << "Broken: " << promise << "\n";
  ++failures;
}

void CalibrateFromPointPairs() {
  const sim::Recording recording = sim::RecordPointPairs({.seed = 2, .pairs = 60, .gross = {7}});
  double fraction = 0;
  std::atomic<size_t> drawn = 0;
  const Result result = Calibrate(
      recording.job,
      [&](const Progress& progress) {
        Expect(progress.fraction >= fraction, "progress never falls");
        fraction = progress.fraction;
      },
      Detail::kAll, [&](Artifact& artifact) { drawn += artifact.bytes.empty() ? 0 : 1; });

  Expect(result.verdict == Verdict::kPass, "good pairs pass");
  Expect(std::ranges::none_of(result.findings, &Finding::blocking), "nothing blocks a pass");
  Expect(fraction > 0, "progress is reported");
  Expect(drawn > 0 && drawn == result.artifacts.size(), "the sink is given every artifact");
  Expect(result.reference == recording.job.sensors.at(0).name, "the first sensor is the reference");

  const SensorResult& camera = result.sensors.at(1);
  const Vector6 error = Difference(recording.truth.at(camera.name), camera.reference_from_sensor);
  Expect(error.head<3>().norm() < 0.01 && error.tail<3>().norm() < Radians(0.2),
         "the pose is near the truth");
  Expect(camera.translation_95_m > 0 && camera.rotation_95_rad > 0 && camera.covariance.trace() > 0,
         "the pose has an uncertainty");
  Expect(camera.intrinsics && camera.projection_matrix && camera.residual_px,
         "a camera has a lens, a projection and a residual");

  const Result numbers = Calibrate(recording.job, {}, Detail::kNumbersOnly);
  Expect(
      numbers.sensors.at(1).reference_from_sensor.matrix() == camera.reference_from_sensor.matrix(),
      "the numbers are the same without the pictures");

  Job strict = recording.job;
  strict.tolerance = {.translation_m = 1e-5, .rotation_rad = Radians(0.5)};
  const Result doubted = Calibrate(strict);
  Expect(doubted.verdict == Verdict::kReview &&
             std::ranges::count(doubted.findings, "TOO_UNCERTAIN", &Finding::reason) > 0,
         "a result beyond the tolerance is TOO_UNCERTAIN");
}

void EvaluateOnSlits() {
  const Evaluation evaluation =
      EvaluateCalibration(sim::RecordSlitBox({.distances_m = {1.25}}).job);
  Expect(evaluation.findings.empty() && evaluation.edges.size() == 6, "all six edges are found");
  Expect(evaluation.bands.at(0).mean_px < 1, "the true pose has little error");
}

bool IsRefused(const Job& job) {
  try {
    ValidateJob(job);
  } catch (const InputError&) {
    return true;
  }
  return false;
}

// Programs fill these structs in by position as well as by name, so their order is promised too.
void WriteAJobByHand() {
  const Source table = sim::TextFile("table.txt", "");
  const Intrinsics lens = {"pinhole", 640, 480, 500, 500, 320, 240, {}};
  Job job;
  job.reference = "lidar";
  job.sensors = {{"lidar", SensorKind::kLidar}, {"camera", SensorKind::kCamera, lens}};
  job.boxes = {{"box", {0.75, 0.55, 0.4}}};
  job.boards = {{"board", {}, Vector2(0.9, 0.7), Checkerboard{{8, 5}, 0.08}}};
  job.shots = {{{"lidar", Capture{{table}, {{"box", Hint()}}}}, {"camera", Capture{{table}}}}};
  Expect(StatesLens(job.sensors[1]), "a camera with intrinsics states its lens");
  Expect(!IsRefused(job), "a box and a board make a job");

  job.body_boards = {{"front", Side::kFront, 0.1}};
  job.point_pairs = {{"pairs", table, "lidar", "camera"}};
  job.control_fields = {{"field", table, 0.001, true}};
  job.laser_spots = {{"spots"}};
  job.slit_boxes = {{"slits", 0.3, 0.2}};
  job.wall_corners = {{"corners"}};
  Expect(IsRefused(job), "a job with every kind of target at once is refused");
}

}  // namespace

int main() {
  CalibrateFromPointPairs();
  EvaluateOnSlits();
  WriteAJobByHand();
  return failures == 0 ? 0 : 1;
}
