#include "core/assess/lens_checks.h"

#include <algorithm>
#include <array>

#include "core/geometry/polygon.h"
#include "core/geometry/statistics.h"
#include "core/search/scene_joining.h"
#include "core/sensors/lens_difference.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

void CheckValidRegion(const Solution& solution, int camera, const LensReport& report,
                      Diagnoses& diagnoses) {
  if (report.valid_share >= 1) return;
  figures::LensRegion region{report.valid_share, report.limit_px};
  for (const ImagePart& part : InvalidParts(solution.cameras[camera], report)) {
    region.unknown.push_back(part.name);
    if (part.folds) region.folded.push_back(part.name);
  }
  // A corner on the image's very edge is not held against the lens.
  const Intrinsics& lens = solution.cameras[camera].intrinsics();
  const auto valid_corners = std::ranges::count_if(report.corners_px, [&](const Vector2& corner) {
    return IsInside(report.valid_region_px,
                    corner.cwiseMax(1).cwiseMin(Vector2(lens.width - 2, lens.height - 2)));
  });
  const bool enough =
      report.valid_share >= thresholds::kLeastValidImageShare &&
      static_cast<double>(valid_corners) >=
          thresholds::kLeastValidCornerShare * static_cast<double>(report.corners_px.size());
  diagnoses.push_back({enough ? Reason::kLensPartlyKnown : Reason::kTooUncertain,
                       enough ? Strength::kNote : Strength::kSuspected,
                       {camera},
                       region});
}

void CheckModel(const Solution& solution, int camera, const std::vector<ModelScore>& scores,
                Diagnoses& diagnoses) {
  const Sensor& sensor = solution.inputs->sensor(camera);
  if (!StatesLens(sensor) && solution.cameras.WantedModel(camera) == kAutoModel) {
    diagnoses.push_back(
        {Reason::kLensModelChosen, Strength::kNote, {camera}, figures::ModelChosen{scores}});
    return;
  }
  if (scores.empty()) return;
  const ModelScore best = std::ranges::min(scores, {}, &ModelScore::held_out_px);
  if (scores.front().held_out_px >
      std::max(thresholds::kWrongModelRatio * best.held_out_px, thresholds::kLeastWrongModelPx))
    diagnoses.push_back({Reason::kPoorFit,
                         Strength::kRejected,
                         {camera},
                         figures::WrongModel{scores.front(), best}});
}

figures::MatrixError MatrixErrorOf(const LensObjection& objection) {
  const auto& [values, sigmas] = objection.matrix.value();
  return {objection.stated, values, sigmas, objection.shift_m, objection.shift_rad};
}

}  // namespace

void CheckLenses(const Solution& solution, const LensReports& reports, Diagnoses& diagnoses) {
  for (const auto& [camera, objection] : solution.lens_objections) {
    figures::Any figures = figures::DistortionError{objection.k1, objection.k1_sigma};
    if (objection.matrix) {
      figures = MatrixErrorOf(objection);
    } else if (objection.fitted ||
               std::abs(objection.k1) < thresholds::kDistortionSigmas * objection.k1_sigma) {
      figures = figures::LensError{objection.stated, objection.fitted, objection.shift_m,
                                   objection.shift_rad, solution.cameras.IsEstimated(camera)};
    }
    diagnoses.push_back({Reason::kIntrinsicsMismatch, Strength::kRejected, {camera}, figures});
  }
  for (const auto& [camera, report] : reports) {
    CheckModel(solution, camera, report.model_scores, diagnoses);
    CheckValidRegion(solution, camera, report, diagnoses);
  }
}

void SuspectWhatANudgeExplains(const Solution& solution, Diagnoses& diagnoses) {
  for (Diagnosis& diagnosis : diagnoses) {
    if (diagnosis.reason != Reason::kIntrinsicsMismatch) continue;
    const int camera = diagnosis.subject.sensor.value();
    const int placements = CountPlacements(solution.estimate, camera);
    const auto shows_another_focal_length = [&](const SceneOutcome::Pair& pair) {
      const SceneLink& link = pair.fit.link;
      return link.a == camera &&
             Square(link.values[0]) > thresholds::kRejectionDrop * link.covariance(6, 6);
    };
    const bool is_one_board =
        placements == 1 && solution.lens_objections.contains(camera) &&
        std::ranges::any_of(solution.estimate.views, [&](const View& view) {
          return view.sensor == camera && solution.rig.targets[view.target].HasStatedSize();
        });
    if ((placements > 1 || is_one_board) && placements < thresholds::kPlacementsToRefuteALens &&
        std::ranges::none_of(solution.scene.pairs, shows_another_focal_length))
      diagnosis.strength = Strength::kSuspected;
  }
}

std::vector<ImagePart> InvalidParts(const Camera& camera, const LensReport& report) {
  constexpr int kSamples = 8;  // Along each side of a part.
  constexpr std::array kNames = {"top left", "top",         "top right", "left",        "middle",
                                 "right",    "bottom left", "bottom",    "bottom right"};
  const Intrinsics& lens = camera.intrinsics();
  std::vector<ImagePart> parts;
  for (const Vector2& middle : CellMiddles(lens, 3, 3))
    parts.push_back({kNames[parts.size()], middle});
  // The samples reach to within a pixel of the image's edges, where a lens folds first.
  for (int row = 0; row < 3 * kSamples; ++row) {
    for (int column = 0; column < 3 * kSamples; ++column) {
      const Vector2 pixel =
          Vector2::Ones() +
          Vector2(column * (lens.width - 3), row * (lens.height - 3)) / (3 * kSamples - 1);
      ImagePart& part = parts[3 * (row / kSamples) + column / kSamples];
      if (!IsInside(report.valid_region_px, pixel))
        part.invalid_share += 1.0 / (kSamples * kSamples);
      part.folds = part.folds || !camera.Unproject(pixel);
    }
  }
  std::erase_if(parts, [](const ImagePart& part) { return part.invalid_share == 0; });
  std::ranges::stable_sort(parts, std::greater(), &ImagePart::invalid_share);
  return parts;
}

}  // namespace boresight
