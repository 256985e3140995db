// How many shots a job needs to pass when its advice is followed, and when the target is placed at
// random.
//
// Usage: advice_bench [SCENES_PER_ROW [PART_OF_A_ROW'S_NAME]]

#include <fmt/format.h>

#include <numeric>

#include "core/geometry/statistics.h"
#include "tests/core/technician.h"

namespace boresight {
namespace {

constexpr int kMostShots = 16;

struct Row {
  std::string name;
  sim::BayOptions options;
  int first_shots = 1;
  Tolerance tolerance = {};
};

std::vector<Row> Rows() {
  const sim::PairRig sixteen_lines{{sim::ScanPattern::kSpinning16, 0.02}};
  return {{"box, 16 lines", {.rig = sixteen_lines}, 1},
          {"diamond, 16 lines", {.rig = sixteen_lines, .board = sim::Diamond()}, 1},
          {"diamond, 16 lines, to 15 mm and 0.25 degrees",
           {.rig = sixteen_lines, .board = sim::Diamond()},
           1,
           {0.015, Radians(0.25)}},
          {"checkerboard, 2D scanner",
           {.rig = {sim::Scanner()}, .board = sim::Chessboard(), .near_m = 1.8, .far_m = 3.5},
           4}};
}

double Mean(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

void Run(const Row& row, uint32_t scenes) {
  std::array<std::vector<double>, 2> shots;
  std::array<int, 2> unfinished = {};
  std::vector<double> ratios;
  for (uint32_t seed = 1; seed <= scenes; ++seed) {
    sim::BayOptions options = row.options;
    options.seed = seed;
    for (const int advised : {0, 1}) {
      const Visit visit =
          ShootUntilItPasses(options, row.first_shots, kMostShots, advised == 1, row.tolerance);
      shots[advised].push_back(visit.shots - row.first_shots);
      unfinished[advised] += visit.result.verdict == Verdict::kPass ? 0 : 1;
      ratios.insert(ratios.end(), visit.stated_over_foretold.begin(),
                    visit.stated_over_foretold.end());
    }
  }
  fmt::print("| {} | {} | {:.1f} ({}) | {:.1f} ({}) | {:.2f} ({:.2f} to {:.2f}) |\n", row.name,
             row.first_shots, Mean(shots[1]), unfinished[1], Mean(shots[0]), unfinished[0],
             Median(ratios), Quantile(ratios, 0.1), Quantile(ratios, 0.9));
  std::fflush(stdout);
}

}  // namespace
}  // namespace boresight

int main(int argc, char** argv) {
  fmt::print(
      "| Scene | First shots | More, as advised (unfinished) | More, at random (unfinished) | "
      "Radius over that foretold (10% to 90%) |\n");
  fmt::print("|---|---|---|---|---|\n");
  for (const boresight::Row& row : boresight::Rows()) {
    if (argc < 3 || row.name.find(argv[2]) != std::string::npos)
      Run(row, argc > 1 ? std::stoul(argv[1]) : 10);
  }
}
