#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/features/camera_rays.h"
#include "core/features/lens_resection.h"
#include "core/formats/point_tables.h"
#include "core/inputs/require.h"
#include "core/targets/detector.h"
#include "core/targets/pairs/pair_noise.h"

namespace boresight {
namespace {

constexpr size_t kLeastPairs = 6;

// A row that was pasted twice, or a point that was picked twice, is no second measurement.
std::vector<PointPair> WithoutRepeats(std::vector<PointPair> pairs) {
  std::set<std::array<double, 3>> seen;
  std::erase_if(pairs, [&](const PointPair& pair) {
    return !pair.point_m.isZero() &&
           !seen.insert({pair.point_m.x(), pair.point_m.y(), pair.point_m.z()}).second;
  });
  return pairs;
}

void CheckPairs(const std::vector<PointPair>& pairs, const Camera& camera,
                const std::string& file) {
  const auto require = [&](bool holds, const std::string& remedy) { Require(holds, file, remedy); };
  require(pairs.size() >= kLeastPairs,
          fmt::format("it has {} pairs whose points differ; give at least {}", pairs.size(),
                      kLeastPairs));
  std::vector<Vector3> points;
  size_t outside = 0;
  for (const PointPair& pair : pairs) {
    points.push_back(pair.point_m);
    outside += camera.Contains(pair.pixel, -10) ? 0 : 1;
  }
  const PlaneFit spread = FitPlane(points);
  require(2 * outside < pairs.size(),
          fmt::format("most of its pixels are outside the {}x{} image; give x y z u v or x y u v, "
                      "column before row",
                      camera.intrinsics().width, camera.intrinsics().height));
  require(spread.centroid.norm() + spread.spread_m[2] < 150,
          "its points are hundreds from the sensor, so they are probably in millimetres or "
          "centimetres; give metres. If its columns are not x y z u v, name them in a header");
  require(spread.spread_m[2] > 0.02,
          "its points nearly coincide; pick points that are spread over the view");
  require(spread.spread_m[1] > 0.01 * spread.spread_m[2],
          "its points lie along one line, about which the camera could turn; add points away from "
          "that line");
}

class PairsFinder : public Finder {
 public:
  PairsFinder(const Inputs& inputs, FindsByShot& finds, int first) : Finder(inputs, finds, first) {
    for (const PointPairs& target : inputs.job().point_pairs) {
      tables_.push_back(WithoutRepeats(ReadPointPairs(target.pairs)));
      CheckPairs(tables_.back(), inputs.camera(inputs.SensorIndex(target.camera)),
                 target.pairs.name);
    }
  }

  std::optional<Intrinsics> GuessLens(int camera) override {
    const Intrinsics& rough = inputs().camera(camera).intrinsics();
    for (size_t i = 0; i < tables_.size(); ++i) {
      if (inputs().SensorIndex(inputs().job().point_pairs[i].camera) != camera) continue;
      std::vector<Correspondence> pairs;
      for (const PointPair& pair : tables_[i]) pairs.push_back({pair.point_m, pair.pixel});
      if (auto lens = ResectLens(pairs, rough.width, rough.height)) return lens;
    }
    return std::nullopt;
  }

  void LookAcrossShots(const Association& /*so_far*/) override {
    for (int i = 0; i < std::ssize(tables_); ++i)
      Sight(inputs().job().point_pairs[i], tables_[i], first() + i);
  }

 private:
  void Sight(const PointPairs& stated, const std::vector<PointPair>& table, int target) {
    const int camera = inputs().SensorIndex(stated.camera);
    const int sensor = inputs().SensorIndex(stated.range_sensor);
    if (!inputs().HasLens(camera)) return;
    std::vector<RayAtPoint> points;
    std::vector<const PointPair*> usable;
    std::vector<const PointPair*> unusable;
    for (const PointPair& pair : table) {
      const auto point = pair.point_m.isZero()
                             ? std::nullopt
                             : SeePoint(inputs().camera(camera), pair.point_m, pair.pixel, 1);
      if (point) points.push_back(*point);
      (point ? usable : unusable).push_back(&pair);
    }
    std::vector<Hypothesis> readings;
    for (const Resection& resection : Resect(points)) {
      // Half of any points can be made to land within a fair part of the image.
      if (resection.sigma_px > 0.02 * inputs().camera(camera).intrinsics().width) continue;
      const auto [spots, gross] = pairs::WeighPairs(
          points, resection, inputs().job().sensors[sensor].range_noise_m.value_or(0));
      std::vector<const PointPair*> wrong = unusable;
      for (const size_t i : gross) wrong.push_back(usable[i]);
      readings.push_back(
          {camera, kNoShot, target, 0, resection.camera_from_points, resection.cost, false, {}});
      readings.back().evidence.spots = spots;
      NameWrongPairs(stated, wrong, table.size(), readings.back());
    }
    if (readings.empty()) {
      finds(kNoShot).findings.push_back(
          {"TARGET_NOT_FOUND",
           fmt::format("No pose of '{}' fits most of the pairs in {}. Check the order of the "
                       "columns, that no axis is mirrored, and the intrinsics.",
                       stated.camera, stated.pairs.name),
           stated.camera, stated.name, 0, false});
      return;
    }
    finds(kNoShot).KeepBeams(kNoShot, camera, sensor, std::move(readings));
  }

  static void NameWrongPairs(const PointPairs& stated, std::vector<const PointPair*> wrong,
                             size_t all, Hypothesis& hypothesis) {
    if (wrong.empty()) return;
    std::ranges::sort(wrong);
    std::vector<std::string> names;
    for (const PointPair* pair : wrong)
      names.push_back(pair->line == pair->number
                          ? std::to_string(pair->number)
                          : fmt::format("{} (line {})", pair->number, pair->line));
    const bool many = 3 * wrong.size() > all || all - wrong.size() < kLeastPairs;
    hypothesis.findings.push_back(
        {"POINT_REJECTED",
         fmt::format("These pairs disagree with the rest, and were left out: {}. {}",
                     fmt::join(names, ", "),
                     many ? "Too few remain to trust: pick them again, and check the intrinsics."
                          : "Pick them again, or remove them."),
         stated.camera, stated.name, 0, many});
  }

  std::vector<std::vector<PointPair>> tables_;
};

}  // namespace

std::unique_ptr<Finder> MakePairsFinder(const Inputs& inputs, FindsByShot& finds, int first) {
  return std::make_unique<PairsFinder>(inputs, finds, first);
}

}  // namespace boresight
