// The processor time and the peak memory of each stage of a job, and how they grow with its size.
//
// Usage: stages_bench [PART_OF_A_ROW'S_NAME]

#include <fmt/format.h>
#include <malloc.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cmath>
#include <ctime>
#include <fstream>
#include <mutex>
#include <thread>
#include <utility>

#include "core/geometry/statistics.h"
#include "core/pipeline.h"
#include "core/sim/recorder.h"

namespace boresight {
namespace {

constexpr size_t kStages = static_cast<size_t>(Stage::kRender) + 1;

struct Row {
  std::string name;
  int frames = 1;
  int pixels = 1;  // Times those of sim::PinholeLens.
  int shots = 1;
  int pairs = 1;        // Of a LiDAR and a camera.
  bool strict = false;  // The tolerance is too tight to pass, so every sensor gets advice.
};

sim::Recording Record(const Row& row) {
  const double scale = std::sqrt(row.pixels);
  Intrinsics lens = sim::PinholeLens();
  for (int* side : {&lens.width, &lens.height}) *side = static_cast<int>(*side * scale);
  for (double* term : {&lens.fx, &lens.fy, &lens.cx, &lens.cy}) *term *= scale;

  sim::Recorder recorder(1);
  for (int pair = 0; pair < row.pairs; ++pair) {
    recorder.AddLidar(fmt::format("lidar{}", pair), {}, {0, 0.01 * pair, 1.45}, Vector3::Zero());
    recorder.AddCamera(fmt::format("camera{}", pair), lens, {0.15, 0.25 - 0.015 * pair, 1.3},
                       Vector3::Zero());
  }
  const Vector3 size_m(0.75, 0.55, 0.4);
  recorder.recording.job.boxes = {{"box", size_m}};
  sim::Random& random = recorder.random;
  const sim::Scene hall = sim::Hall(random, 5);
  for (int shot = 0; shot < row.shots; ++shot) {
    const Vector3 centre_m = Vector3(2.8, 0, 1.3) + random.InCube(0.2);
    sim::Scene scene = hall;
    scene.push_back(
        sim::Cardboard(random, sim::CornerTowards(random, centre_m, {0, 0, 1.4}), size_m));
    scene.push_back(sim::Stand(centre_m));
    recorder.Shoot(scene, row.frames);
  }
  recorder.GiveNominals(0.15, Radians(4));
  if (row.strict) recorder.recording.job.tolerance = {0.002, Radians(0.02)};
  return recorder.recording;
}

double ResidentMb() {
  double mapped = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  return resident * static_cast<double>(sysconf(_SC_PAGESIZE)) / 1e6;
}

std::array<double, kStages> TimesMs(const Job& job) {
  std::array<double, kStages> ms = {};
  Stage stage = Stage::kDecode;
  std::clock_t since = std::clock();
  const auto enter = [&](const Progress& progress) {
    const std::clock_t now = std::clock();
    ms[static_cast<size_t>(stage)] += 1e3 * static_cast<double>(now - since) / CLOCKS_PER_SEC;
    stage = progress.stage;
    since = now;
  };
  if (Calibrate(job, enter).sensors.size() != job.sensors.size())
    throw std::runtime_error("the scene was not solved");
  enter({});
  return ms;
}

// Above what the process held before, which includes the job's files.
std::array<double, kStages> PeaksMb(const Job& job) {
  malloc_trim(0);
  const double before_mb = ResidentMb();
  std::array<double, kStages> peaks_mb = {};
  std::mutex mutex;
  Stage stage = Stage::kDecode;
  const auto look = [&] {
    double& peak_mb = peaks_mb[static_cast<size_t>(stage)];
    peak_mb = std::max(peak_mb, ResidentMb() - before_mb);
  };
  std::jthread watcher([&](const std::stop_token& stop) {
    for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
      const std::scoped_lock lock(mutex);
      look();
    }
  });
  Calibrate(job, [&](const Progress& progress) {
    const std::scoped_lock lock(mutex);
    look();
    if (std::exchange(stage, progress.stage) != progress.stage) malloc_trim(0);
  });
  watcher = {};
  return peaks_mb;
}

struct Times {
  double whole_ms = 0;
  double assess_ms = 0;
};

// Growth is relative to `usual`.
Times Run(const Row& row, const std::optional<Times>& usual = {}) {
  constexpr int kRuns = 3;
  const Job job = Record(row).job;
  const std::array<double, kStages> peaks_mb = PeaksMb(job);
  std::vector<std::array<double, kStages>> runs(kRuns);
  for (auto& run : runs) run = TimesMs(job);

  Times times;
  fmt::print("| {} |", row.name);
  for (size_t stage = 0; stage < kStages; ++stage) {
    std::vector<double> ms;
    for (const auto& run : runs) ms.push_back(run[stage]);
    times.whole_ms += Median(ms);
    if (stage == static_cast<size_t>(Stage::kAssess)) times.assess_ms = Median(ms);
    fmt::print(" {:.0f}, {:.0f} |", Median(ms), peaks_mb[stage]);
  }
  fmt::print(" {:.0f} | {:.1f} | {:.1f} |\n", times.whole_ms,
             times.whole_ms / usual.value_or(times).whole_ms,
             times.assess_ms / usual.value_or(times).assess_ms);
  std::fflush(stdout);
  return times;
}

}  // namespace
}  // namespace boresight

int main(int argc, char** argv) {
  using boresight::Row;
  fmt::print(
      "| Job | Read | Find | Associate | Adjust | Assess | Draw | Whole ms | Growth | Of Assess "
      "|\n");
  fmt::print("|---|---|---|---|---|---|---|---|---|---|\n");
  const auto compare = [&](const Row& base, std::vector<Row> larger) {
    std::erase_if(larger, [&](const Row& row) {
      return argc > 1 && row.name.find(argv[1]) == std::string::npos;
    });
    if (larger.empty()) return;
    const boresight::Times usual = Run(base);
    for (const Row& row : larger) Run(row, usual);
  };
  compare({"One shot of a box"}, {{.name = "10 times the points", .frames = 10},
                                  {.name = "10 times the pixels", .pixels = 10},
                                  {.name = "10 times the shots", .shots = 10}});
  // One LiDAR has no other to be matched or compared with, so it would be no base for more.
  compare({.name = "Two LiDARs and two cameras", .pairs = 2},
          {{.name = "10 times the sensors", .pairs = 20}});
  compare({.name = "The same four, with advice", .pairs = 2, .strict = true},
          {{.name = "10 times the sensors, with advice", .pairs = 20, .strict = true}});
}
