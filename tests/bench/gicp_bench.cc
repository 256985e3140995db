// Two LiDARs with no target, beside PCL's GICP on the same files and from the same nominal pose.
//
// Usage: gicp_bench [SCENES_PER_ROW]

#include <fmt/format.h>

#include <algorithm>
#include <ctime>
#include <functional>

#include "core/formats/decode.h"
#include "core/geometry/statistics.h"
#include "core/pipeline.h"
#include "core/sim/surroundings.h"
#include "tests/bench/gicp.h"

namespace boresight {
namespace {

// The second LiDAR's pose, if the tool gives one.
struct Answer {
  std::optional<Pose> pose = {};
  bool passes = false;
};

using Tool = std::function<Answer(const Job&)>;

Answer ByBoresight(const Job& job) {
  const Result result = Calibrate(job, {}, Detail::kNoPictures);
  const auto found = std::ranges::find(result.sensors, job.sensors[1].name, &SensorResult::name);
  if (found == result.sensors.end()) return {};
  return {found->reference_from_sensor, result.verdict == Verdict::kPass};
}

// GICP takes one pair of clouds, so several shots give the mean of its poses.
Tool ByGicp(float voxel_m) {
  return [=](const Job& job) -> Answer {
    const Pose start = job.sensors[1].nominal.value();
    Vector6 sum = Vector6::Zero();
    for (const Shot& shot : job.shots) {
      const auto cloud = [&](int i) {
        return DecodeCloud(shot.at(job.sensors[i].name).sources[0]);
      };
      sum += Difference(AlignByGicp(cloud(0), cloud(1), start, voxel_m), start);
    }
    return {Perturb(start, sum / static_cast<double>(job.shots.size()))};
  };
}

void Measure(const std::string& row, const std::string& name, const Tool& tool,
             const std::vector<sim::Recording>& recordings) {
  std::vector<double> times_ms;
  std::vector<double> errors_mm;
  std::vector<double> errors_deg;
  int passes = 0;
  for (const sim::Recording& recording : recordings) {
    const std::clock_t start = std::clock();
    const Answer answer = tool(recording.job);
    times_ms.push_back(1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    if (!answer.pose) continue;
    const Vector6 error =
        Difference(*answer.pose, recording.truth.at(recording.job.sensors[1].name));
    errors_mm.push_back(1000 * error.head<3>().norm());
    errors_deg.push_back(Degrees(error.tail<3>().norm()));
    passes += answer.passes ? 1 : 0;
  }
  const auto errors = [&](double quantile) {
    return errors_mm.empty() ? ""
                             : fmt::format("{:.1f} mm, {:.3f}°", Quantile(errors_mm, quantile),
                                           Quantile(errors_deg, quantile));
  };
  fmt::print("| {} | {} | {} of {} | {} | {} | {} | {:.0f} |\n", row, name, errors_mm.size(),
             recordings.size(), name == "Boresight" ? fmt::to_string(passes) : "", errors(0.5),
             errors(1), Median(times_ms));
  std::fflush(stdout);
}

void Compare(const std::string& row, sim::SurroundingsOptions options, int scenes) {
  options.sensors = sim::SensorSet::kTwoLidars;
  std::vector<sim::Recording> recordings;
  for (options.seed = 1; std::ssize(recordings) < scenes; ++options.seed)
    recordings.push_back(sim::RecordSurroundings(options));
  Measure(row, "Boresight", ByBoresight, recordings);
  for (const float voxel_m : {0.1F, 0.25F})
    Measure(row, fmt::format("GICP, {} m voxels", voxel_m), ByGicp(voxel_m), recordings);
}

}  // namespace
}  // namespace boresight

int main(int argc, char** argv) {
  using boresight::Compare;
  namespace sim = boresight::sim;
  const int scenes = argc > 1 ? std::stoi(argv[1]) : 10;
  fmt::print("| Scene | Tool | Poses | PASS | Median error | Largest error | Processor ms |\n");
  fmt::print("|---|---|---|---|---|---|---|\n");
  Compare("64 and 16 lines, one shot", {.shots = 1}, scenes);
  Compare("64 and 16 lines, four shots", {.shots = 4}, scenes);
  Compare("64 and 64 lines, one shot",
          {.shots = 1, .side_lidar = sim::FlawedLidar(sim::ScanPattern::kSpinning64)}, scenes);
  Compare("64 and 16 lines, a bare corridor", {.place = sim::Place::kCorridor, .shots = 1}, scenes);
}
