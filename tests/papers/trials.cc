#include "tests/papers/trials.h"

#include <fmt/format.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "core/formats/decode.h"
#include "core/parallel.h"

namespace boresight::papers {
namespace {

std::string AsJson(const Values& values) {
  std::vector<std::string> members;
  for (const auto& [name, value] : values) {
    if (std::isfinite(value)) members.push_back(fmt::format(R"("{}": {:.6g})", name, value));
  }
  return fmt::format("{{{}}}", fmt::join(members, ", "));
}

}  // namespace

void Record(const std::string& experiment, const std::string& method, const Values& setting,
            const Values& values) {
  fmt::print(R"({{"experiment": "{}", "method": "{}", "setting": {}, "values": {}}}{})", experiment,
             method, AsJson(setting), AsJson(values), '\n');
}

void Trials::Run(int count, const std::function<void(uint32_t seed)>& trial) const {
  InParallel(std::max(static_cast<int>(std::lround(share * count)), 1),
             [&](int i) { trial(i + 1); });
}

Values Errors(const Pose& truth, const std::optional<Pose>& estimate) {
  if (!estimate) return {};
  const Vector6 error = Difference(truth, *estimate);
  return {{"mm", 1000 * error.head<3>().norm()}, {"deg", Degrees(error.tail<3>().norm())}};
}

std::optional<Pose> Outcome::pose() const {
  if (!camera) return std::nullopt;
  return camera->reference_from_sensor;
}

Outcome Solve(const sim::Recording& recording) {
  constexpr double kChiSquared95 = 12.592;  // With six degrees of freedom.
  Outcome outcome{Calibrate(recording.job, {}, Detail::kNumbersOnly), {}, {}};
  const auto camera = std::ranges::find(outcome.result.sensors, "camera", &SensorResult::name);
  if (camera == outcome.result.sensors.end()) return outcome;
  outcome.camera = *camera;

  const Pose& truth = recording.truth.at("camera");
  const Vector6 error = Difference(truth, camera->reference_from_sensor);
  const auto within = [&](double radius_m, double radius_rad) {
    return error.head<3>().norm() <= radius_m && error.tail<3>().norm() <= radius_rad;
  };
  const Tolerance& tolerance = recording.job.tolerance;
  const bool passed = outcome.result.verdict == Verdict::kPass;
  outcome.values = Errors(truth, outcome.pose());
  outcome.values.insert(
      {{"passed", passed},
       {"wrongly_passed", passed && !within(tolerance.translation_m, tolerance.rotation_rad)},
       {"in_position", within(camera->translation_95_m, INFINITY)},
       {"in_rotation", within(INFINITY, camera->rotation_95_rad)},
       {"in_ellipsoid", error.dot(camera->covariance.ldlt().solve(error)) <= kChiSquared95}});
  return outcome;
}

sim::Recording WithRangeErrors(sim::Recording recording, double sigma_m, double offset_m,
                               sim::Random& random) {
  for (Shot& shot : recording.job.shots) {
    Source& source = shot.at(recording.job.sensors[0].name).sources.at(0);
    PointCloud cloud = DecodeCloud(source);
    for (Vector3& point : cloud.points)
      point += (offset_m + random.Normal(sigma_m)) * point.normalized();
    source = sim::AsFile("cloud", cloud);
  }
  return recording;
}

}  // namespace boresight::papers
