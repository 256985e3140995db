// Park et al. 2014, section 5: the reprojection error against the number of the board's poses.

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/geometry/statistics.h"
#include "core/sim/board_pair.h"
#include "core/targets/board/shape.h"
#include "tests/papers/baselines.h"
#include "tests/papers/trials.h"

namespace boresight::papers {
namespace {

constexpr int kPoses = 12;
constexpr int kLeastPoses = 2;
// The whole pipeline is too slow for all 4,083 subsets.
constexpr size_t kSubsetsOfASize = 6;

using Projection = std::function<Vector2(const Vector3& point_m)>;

sim::Recording TwelvePoses(uint32_t seed) {
  const sim::Sweep hdl32{Radians(45), Radians(0.16), 32, Radians(1.33)};
  return sim::RecordBoardPair({.seed = seed,
                               .shots = kPoses,
                               .lidar = {.range_noise_m = 0.02, .sweep = hdl32},
                               .lens = {"pinhole", 659, 493, 450, 450, 331.4, 243.8},
                               .near_m = 1.7,
                               .far_m = 7});
}

Vertices TrueVertices(const sim::Recording& recording) {
  const Camera camera(recording.job.sensors[1].intrinsics.value());
  const Polygon outline = Polygon::Rectangle(recording.job.boards[0].size_m.value());
  Vertices vertices;
  for (const Pose& lidar_from_board : recording.reference_from_target) {
    for (const Vector2& place_m : outline.vertices()) {
      const Vector3 point_m = lidar_from_board * board::OnBoard(place_m);
      vertices.push_back(
          {point_m, camera.Project(recording.truth.at("camera").inverse() * point_m).value()});
    }
  }
  return vertices;
}

double RmsPx(const Projection& project, const Vertices& vertices) {
  double sum = 0;
  for (const auto& [point_m, pixel] : vertices) sum += (project(point_m) - pixel).squaredNorm();
  return std::sqrt(sum / static_cast<double>(vertices.size()));
}

// A subset of the poses has a bit for each.
template <typename Item>
std::vector<Item> Chosen(const std::vector<Item>& items, unsigned subset) {
  std::vector<Item> chosen;
  for (int i = 0; i < kPoses; ++i) {
    if ((subset >> i & 1U) != 0) chosen.push_back(items[i]);
  }
  return chosen;
}

Vertices Together(const std::vector<Vertices>& shots) {
  Vertices all;
  for (const Vertices& shot : shots) all.insert(all.end(), shot.begin(), shot.end());
  return all;
}

std::vector<unsigned> ShuffledSubsets(int size, sim::Random& random) {
  std::map<double, unsigned> shuffled;
  for (unsigned subset = 0; subset < 1U << kPoses; ++subset) {
    if (std::popcount(subset) == size) shuffled[random.Uniform(0, 1)] = subset;
  }
  std::vector<unsigned> subsets;
  for (const auto& [place, subset] : shuffled) subsets.push_back(subset);
  return subsets;
}

void CompareSubsets(uint32_t seed) {
  const sim::Recording all = TwelvePoses(seed);
  const std::vector<Vertices> measured = VerticesAsPark(all, 0.04);
  const Vertices exact = TrueVertices(all);
  const auto errors = [&](const Projection& project) {
    return Values{{"measured_px", RmsPx(project, Together(measured))},
                  {"true_px", RmsPx(project, exact)}};
  };
  const auto as_in_paper = [&](unsigned subset) {
    const auto matrix = ProjectionAsPark(Together(Chosen(measured, subset)));
    if (!matrix) return Values();
    return errors(
        [&](const Vector3& p) { return (*matrix * p.homogeneous()).hnormalized().eval(); });
  };
  const auto by_boresight = [&](unsigned subset) {
    sim::Recording some = all;
    some.job.shots = Chosen(all.job.shots, subset);
    some.job.sensors[1].intrinsics.reset();
    Outcome outcome = Solve(some);
    if (!outcome.camera) return Values();
    const Camera camera(outcome.camera->intrinsics.value());
    outcome.values.merge(errors([&](const Vector3& p) {
      return camera.Project(outcome.pose().value().inverse() * p).value_or(Vector2::Zero());
    }));
    return outcome.values;
  };

  sim::Random random(seed);
  for (int size = kLeastPoses; size <= kPoses; ++size) {
    const std::vector<unsigned> subsets = ShuffledSubsets(size, random);
    for (size_t i = 0; i < subsets.size(); ++i) {
      Record("park", "paper", {{"poses", size}}, as_in_paper(subsets[i]));
      if (i < kSubsetsOfASize)
        Record("park", "boresight", {{"poses", size}}, by_boresight(subsets[i]));
    }
  }
}

}  // namespace

void Park(const Trials& trials) { trials.Run(6, CompareSubsets); }

}  // namespace boresight::papers
