#include "core/targets/pairs/pairs_detector.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/features/camera_rays.h"
#include "core/features/lens_resection.h"
#include "core/formats/point_tables.h"
#include "core/inputs/require.h"
#include "core/solve/thresholds.h"
#include "core/targets/pairs/pair_noise.h"

namespace boresight::pairs {
namespace {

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
  require(pairs.size() >= thresholds::kLeastResectionPoints,
          fmt::format("it has {} pairs whose points differ; give at least {}", pairs.size(),
                      thresholds::kLeastResectionPoints));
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

TargetFinding PairsRejected(const Subject& subject, std::vector<const PointPair*> outliers,
                            size_t all) {
  std::ranges::sort(outliers);
  std::vector<std::string> names;
  for (const PointPair* pair : outliers) {
    names.push_back(pair->line == pair->number
                        ? std::to_string(pair->number)
                        : fmt::format("{} (line {})", pair->number, pair->line));
  }
  const bool many = TooManyRejected(outliers.size(), all);
  return {Reason::kPointRejected, many ? Strength::kRejected : Strength::kNote, subject,
          fmt::format("These pairs disagree with the rest, and were left out: {}. {}",
                      fmt::join(names, ", "),
                      many ? "Too few remain to trust: pick them again, and check the intrinsics."
                           : "Pick them again, or remove them.")};
}

class PairsDetector : public Detector {
 public:
  PairsDetector(const Inputs& inputs, int first)
      : Detector(inputs, first, inputs.job().point_pairs.size()) {
    for (const PointPairs& stated : inputs.job().point_pairs) {
      tables_.push_back(WithoutRepeats(ReadPointPairs(stated.pairs)));
      CheckPairs(tables_.back(), inputs.stated_cameras()[inputs.SensorIndex(stated.camera)],
                 stated.pairs.name);
      const RayOrigin& origin =
          inputs.captures().Describe(inputs.SensorIndex(stated.range_sensor)).origin;
      for (PointPair& pair : tables_.back()) pair.point_m -= origin.position_m;
    }
  }

  LensGuess GuessLens(const SearchState& state, int camera) override {
    const Intrinsics& rough = state.cameras[camera].intrinsics();
    for (int i = 0; i < count(); ++i) {
      if (inputs().SensorIndex(inputs().job().point_pairs[i].camera) != camera) continue;
      std::vector<Correspondence> pairs;
      for (const PointPair& pair : tables_[i]) pairs.push_back({pair.point_m, pair.pixel});
      if (auto lens = ResectLens(pairs, rough.width, rough.height)) return {lens};
    }
    return {};
  }

  Detections AcrossShots(const SearchState& state) override {
    Detections found;
    for (int i = 0; i < count(); ++i) ResectTable(state, i, found);
    return found;
  }

 private:
  void ResectTable(const SearchState& state, int index, Detections& found) const {
    const PointPairs& stated = inputs().job().point_pairs[index];
    const std::vector<PointPair>& table = tables_[index];
    const int camera = inputs().SensorIndex(stated.camera);
    const int sensor = inputs().SensorIndex(stated.range_sensor);
    if (!state.cameras.HasLens(camera)) return;
    const Camera& lens = state.cameras[camera];
    const Subject subject{camera, stated.name};
    std::vector<RayAtPoint> points;
    std::vector<const PointPair*> usable;
    std::vector<const PointPair*> unusable;
    for (const PointPair& pair : table) {
      const auto point =
          pair.point_m.isZero() ? std::nullopt : ObservePoint(lens, pair.point_m, pair.pixel, 1);
      if (point) points.push_back(*point);
      (point ? usable : unusable).push_back(&pair);
    }
    std::vector<Hypothesis> hypotheses;
    for (const Resection& resection : Resect(points)) {
      // Half of any set of points can be made to land within a fair part of the image.
      if (resection.sigma_px > 0.02 * lens.intrinsics().width) continue;
      const auto [spots, gross] = WeighPairs(points, resection, inputs().StatedRangeNoise(sensor));
      std::vector<const PointPair*> outliers = unusable;
      for (const size_t i : gross) outliers.push_back(usable[i]);
      Hypothesis hypothesis{.target = first() + index,
                            .sensor_from_target = resection.camera_from_points,
                            .cost = resection.cost};
      hypothesis.evidence.spots = spots;
      if (!outliers.empty()) {
        hypothesis.notes = std::make_shared<HypothesisNotes>(
            HypothesisNotes{.findings = {PairsRejected(subject, outliers, table.size())}});
      }
      hypotheses.push_back(std::move(hypothesis));
    }
    if (hypotheses.empty()) {
      found.findings.push_back(
          {Reason::kTargetNotFound, Strength::kNote, subject,
           fmt::format("No pose of '{}' fits most of the pairs in {}. Check the order of the "
                       "columns, that no axis is mirrored, and the intrinsics.",
                       stated.camera, stated.pairs.name)});
      return;
    }
    found.AddBeams(kNoShot, camera, sensor, std::move(hypotheses));
  }

  std::vector<std::vector<PointPair>> tables_;
};

}  // namespace

std::unique_ptr<Detector> MakePairsDetector(const Inputs& inputs, int first) {
  return std::make_unique<PairsDetector>(inputs, first);
}

}  // namespace boresight::pairs
