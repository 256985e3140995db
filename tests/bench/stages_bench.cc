// The time and the peak memory of each stage of a job, and how they grow with its size.
//
// Usage: stages_bench [PART_OF_A_ROW'S_NAME]

#include <fmt/format.h>
#include <malloc.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cmath>
#include <fstream>
#include <mutex>
#include <thread>
#include <utility>

#include "core/geometry/statistics.h"
#include "core/pipeline.h"
#include "core/sim/recorder.h"

namespace boresight {
namespace {

using Clock = std::chrono::steady_clock;

constexpr size_t kStages = static_cast<size_t>(Stage::kRender) + 1;

struct Row {
  std::string name;
  int frames = 1;
  int pixels = 1;  // Times those of sim::PinholeLens.
  int shots = 1;
  int pairs = 1;  // Of a LiDAR and a camera.
};

sim::Recording Record(const Row& row) {
  const double scale = std::sqrt(row.pixels);
  Intrinsics lens = sim::PinholeLens();
  for (int* side : {&lens.width, &lens.height}) *side = static_cast<int>(*side * scale);
  for (double* term : {&lens.fx, &lens.fy, &lens.cx, &lens.cy}) *term *= scale;

  sim::Recorder recorder(1);
  for (int pair = 0; pair < row.pairs; ++pair) {
    recorder.AddLidar(fmt::format("lidar{}", pair), {}, {0, 0.03 * pair, 1.45}, Vector3::Zero());
    recorder.AddCamera(fmt::format("camera{}", pair), lens, {0.15, 0.25 - 0.05 * pair, 1.3},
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
  Clock::time_point since = Clock::now();
  const auto enter = [&](const Progress& progress) {
    const Clock::time_point now = Clock::now();
    ms[static_cast<size_t>(stage)] +=
        std::chrono::duration<double, std::milli>(now - since).count();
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

// Returns the whole job's time.
double Run(const Row& row, double usual_ms) {
  constexpr int kRuns = 5;
  const Job job = Record(row).job;
  const std::array<double, kStages> peaks_mb = PeaksMb(job);
  std::vector<std::array<double, kStages>> runs(kRuns);
  for (auto& run : runs) run = TimesMs(job);

  double total_ms = 0;
  fmt::print("| {} |", row.name);
  for (size_t stage = 0; stage < kStages; ++stage) {
    std::vector<double> ms;
    for (const auto& run : runs) ms.push_back(run[stage]);
    total_ms += Median(ms);
    fmt::print(" {:.0f}, {:.0f} |", Median(ms), peaks_mb[stage]);
  }
  fmt::print(" {:.0f} | {:.1f} |\n", total_ms, usual_ms > 0 ? total_ms / usual_ms : 1);
  std::fflush(stdout);
  return total_ms;
}

}  // namespace
}  // namespace boresight

int main(int argc, char** argv) {
  using boresight::Row;
  fmt::print("| Job | Read | Find | Associate | Adjust | Assess | Draw | Whole ms | Growth |\n");
  fmt::print("|---|---|---|---|---|---|---|---|---|\n");
  const double usual_ms = Run(Row{"one shot of a box"}, 0);
  for (const Row& row : {Row{.name = "10 times the points", .frames = 10},
                         Row{.name = "10 times the pixels", .pixels = 10},
                         Row{.name = "10 times the shots", .shots = 10},
                         Row{.name = "10 times the sensors", .pairs = 10}}) {
    if (argc < 2 || row.name.find(argv[1]) != std::string::npos) Run(row, usual_ms);
  }
}
