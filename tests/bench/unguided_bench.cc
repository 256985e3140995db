// How jobs with no hints fare, with decoys and absent targets among them.
//
// Usage: unguided_bench [FIRST_SEED [TENTHS [FOLDER]]]
// All ten tenths are 200 scenes. Those that go amiss are listed on standard error, and written into
// the folder if one is given.

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "core/geometry/statistics.h"
#include "core/pipeline.h"
#include "core/sim/unguided.h"

namespace boresight {
namespace {

using sim::Catch;

struct Row {
  std::string name;
  int scenes_a_tenth = 0;
  sim::UnguidedOptions options;

  bool Solvable() const { return options.snag == Catch::kNone || options.snag == Catch::kDecoys; }
};

std::vector<Row> Rows() {
  return {{"box, one shot", 5, {}},
          {"box among lookalikes, one shot", 4, {.snag = Catch::kDecoys}},
          {"box among lookalikes, two shots", 1, {.snag = Catch::kDecoys, .shots = 2}},
          {"board, five shots", 2, {.board = true, .shots = 5}},
          {"board among lookalikes, five shots",
           2,
           {.board = true, .snag = Catch::kDecoys, .shots = 5}},
          {"only lookalikes of the box", 2, {.snag = Catch::kAbsent}},
          {"only lookalikes of the board, three shots",
           1,
           {.board = true, .snag = Catch::kAbsent, .shots = 3}},
          {"each sensor sees another twin of the box", 3, {.snag = Catch::kTwin}}};
}

bool IsWithin(const sim::Recording& recording, const SensorResult& sensor, double within_m,
              double within_rad) {
  const Vector6 error = Difference(recording.truth.at(sensor.name), sensor.reference_from_sensor);
  return error.head<3>().norm() <= within_m && error.tail<3>().norm() <= within_rad;
}

// The right things were paired, and nothing but its uncertainty holds the result back.
bool IsSolved(const sim::Recording& recording, const Result& result) {
  if (result.sensors.size() < 2) return false;
  const SensorResult& camera = result.sensors.back();
  return IsWithin(recording, camera, 2 * camera.translation_95_m, 2 * camera.rotation_95_rad) &&
         std::ranges::none_of(result.findings, [](const Finding& finding) {
           return finding.blocking && finding.reason != "TOO_UNCERTAIN";
         });
}

void Run(const Row& row, uint32_t first_seed, int tenths, const std::string& folder) {
  std::array<int, 3> verdicts = {};
  int solved = 0;
  int wrong_passes = 0;
  std::vector<double> seconds;
  for (int i = 0; i < tenths * row.scenes_a_tenth; ++i) {
    sim::UnguidedOptions options = row.options;
    options.seed = first_seed + i;
    const sim::Recording recording = sim::RecordUnguided(options);
    const auto start = std::chrono::steady_clock::now();
    const Result result = Calibrate(recording.job);
    seconds.push_back(
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    const Tolerance& tolerance = recording.job.tolerance;
    const bool wrong = result.verdict == Verdict::kPass &&
                       !IsWithin(recording, result.sensors.back(), tolerance.translation_m,
                                 tolerance.rotation_rad);
    ++verdicts[static_cast<size_t>(result.verdict)];
    solved += IsSolved(recording, result) ? 1 : 0;
    wrong_passes += wrong ? 1 : 0;
    if (!wrong && (!row.Solvable() || IsSolved(recording, result))) continue;
    fmt::print(
        stderr, "{}, seed {}: {}\n", row.name, options.seed,
        wrong || result.findings.empty() ? "WRONG" : result.findings[0].message.substr(0, 130));
    if (!folder.empty()) sim::WriteRecording(recording, fmt::format("{}/{}", folder, options.seed));
  }
  fmt::print("| {} | {} | {} | {} | {} | {:.1f} |\n", row.name, seconds.size(),
             row.Solvable() ? std::to_string(solved) : "", fmt::join(verdicts, " | "), wrong_passes,
             Median(seconds));
  std::fflush(stdout);
}

}  // namespace
}  // namespace boresight

int main(int argc, char** argv) {
  fmt::print(
      "| Scene | Scenes | Solved | PASS | REVIEW | FAIL | Passed, yet out of tolerance | Median s "
      "|\n");
  fmt::print("|---|---|---|---|---|---|---|---|\n");
  uint32_t first_seed = argc > 1 ? std::stoul(argv[1]) : 1;
  for (const boresight::Row& row : boresight::Rows()) {
    Run(row, first_seed, argc > 2 ? std::stoi(argv[2]) : 10, argc > 3 ? argv[3] : "");
    first_seed += 100;
  }
}
