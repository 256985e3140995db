#include "core/targets/field/field_detector.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/features/camera_rays.h"
#include "core/features/lens_choice.h"
#include "core/features/lens_resection.h"
#include "core/features/resection.h"
#include "core/features/walls.h"
#include "core/formats/point_tables.h"
#include "core/inputs/require.h"
#include "core/parallel.h"
#include "core/solve/thresholds.h"
#include "core/targets/field/control_points.h"
#include "core/targets/field/find_unclicked.h"
#include "core/targets/field/markers.h"
#include "core/targets/field/misplaced_wall.h"
#include "core/targets/field/photograph.h"

namespace boresight::field {
namespace {

using thresholds::kLeastResectionPoints;

// Fan et al. 2019, section 2.3, applied to rays so that any lens will do. A plain resection of a
// mirrored survey would only fit badly, and not say why.
bool LooksMirrored(const Camera& camera, std::vector<Correspondence> pairs) {
  std::erase_if(pairs, [&](const Correspondence& pair) {
    return camera.Unproject(pair.pixel).value_or(Vector3::Zero()).z() < 0.2;
  });
  for (Correspondence& pair : pairs)
    pair.pixel = (camera.Matrix() * *camera.Unproject(pair.pixel)).hnormalized();
  const auto matrix = FitProjection(pairs);
  return matrix && IsMirrored(*matrix, pairs) &&
         PinholeOf(*matrix, camera.intrinsics().width, camera.intrinsics().height);
}

TargetFinding WrongHandedness(const Rig& rig, const View& view, bool stated_left) {
  const char* hand = stated_left ? "right" : "left";
  return {Reason::kWrongHandedness, Strength::kRejected, SubjectOf(rig, view),
          fmt::format("'{}' sees the mirror image of '{}', so the survey is {}-handed: give the "
                      "target `handedness: {}`. If that is not so, the image is flipped, or its "
                      "rows are counted from the bottom.",
                      rig.sensors[view.sensor].name, rig.targets[view.target].name, hand, hand)};
}

TargetFinding PointsRejected(const Subject& subject, const std::vector<std::string>& ids,
                             size_t all) {
  const bool many = TooManyRejected(ids.size(), all);
  return {Reason::kPointRejected, many ? Strength::kRejected : Strength::kNote, subject,
          fmt::format(
              "These control points are not where the survey puts them, and were left out: {}. {}",
              fmt::join(ids, ", "),
              many ? "Too few remain to trust: check the ids and the intrinsics."
                   : "If other images say the same of one, it has moved: survey it again.")};
}

// The rows of a table of image points whose ids are in the survey.
Marks ReadMarks(const Source& table, const ControlPoints& field, const Camera& lens) {
  Marks marks;
  for (const auto& [id, pixel] : ReadImagePoints(table)) {
    if (field.indices.contains(id)) marks[field.indices.at(id)] = pixel;
  }
  Require(marks.size() >= kLeastResectionPoints, table.name,
          fmt::format("{} of its ids are in the survey; give at least {}", marks.size(),
                      kLeastResectionPoints));
  const auto inside = [&](const auto& mark) { return lens.Contains(mark.second, -10); };
  Require(2 * std::ranges::count_if(marks, inside) > std::ssize(marks), table.name,
          fmt::format("most of its points are outside the {}x{} image; give id, column and row, in "
                      "pixels from the top left",
                      lens.intrinsics().width, lens.intrinsics().height));
  return marks;
}

// A hypothesis for each pose that fits most of the marks.
std::vector<Hypothesis> ResectMarks(const Rig& rig, const View& view, const Camera& lens,
                                    const ControlPoints& field, const Marks& marks,
                                    const std::string& objection = {}) {
  if (marks.size() < kLeastResectionPoints) return {};
  std::vector<RayAtPoint> points;
  std::vector<std::string> ids;
  for (const auto& [point, pixel] : marks) {
    const auto ray = ObservePoint(lens, field.points_m[point], pixel, 1);
    if (!ray) continue;
    points.push_back(*ray);
    ids.push_back(field.ids[point]);
  }
  std::vector<Hypothesis> hypotheses;
  for (Resection& resection : Resect(points)) {
    if (resection.sigma_px > 0.02 * lens.intrinsics().width) continue;
    ReadmitTellingPoints(
        points, resection.camera_from_points,
        std::vector<Matrix2>(points.size(), Matrix2::Identity() / resection.sigma_px),
        resection.fits);
    Hypothesis hypothesis{.target = view.target,
                          .sensor_from_target = resection.camera_from_points,
                          .cost = resection.cost};
    std::vector<std::string> outliers;
    for (size_t i = 0; i < points.size(); ++i) {
      // The solver estimates the rest of the noise, with the focal length free.
      points[i].sigma = 0.05;
      if (resection.fits[i]) hypothesis.evidence.points.push_back(points[i]);
      if (!resection.fits[i]) outliers.push_back(ids[i]);
    }
    HypothesisNotes notes{.objection = objection};
    if (!outliers.empty())
      notes.findings = {PointsRejected(SubjectOf(rig, view), outliers, points.size())};
    hypothesis.notes = std::make_shared<HypothesisNotes>(std::move(notes));
    hypotheses.push_back(std::move(hypothesis));
  }
  return hypotheses;
}

// Where each of the other sensors' views of a field puts a camera. One sensor's views are enough.
std::vector<RoughView> RoughViews(const SearchState& state, int camera, int target,
                                  const std::vector<std::vector<Hypothesis>>& seen) {
  constexpr size_t kMostViews = 24;
  std::vector<RoughView> views;
  for (const std::vector<Hypothesis>& ways : seen) {
    const auto mounting = PredictMounting(state, camera, ways.front().sensor);
    if (ways.front().target != target || !mounting) continue;
    if (!views.empty() &&
        std::pair(views[0].slack_m, views.size()) <= std::pair(mounting->slack_m, ways.size()))
      continue;
    views.clear();
    for (size_t i = 0; i < std::min(ways.size(), kMostViews); ++i)
      views.push_back({mounting->a_from_b * ways[i].sensor_from_target, mounting->slack_m,
                       mounting->slack_rad});
  }
  return views;
}

class FieldDetector : public Detector {
 public:
  FieldDetector(const Inputs& inputs, int first)
      : Detector(inputs, first, inputs.job().control_fields.size()),
        measured_(inputs.shots() * inputs.sensors()) {
    for (const ControlField& stated : inputs.job().control_fields) fields_.emplace_back(stated);
  }

  LensGuess GuessLens(const SearchState& state, int camera) override;
  Detections InImage(const SearchState& state, ImageCapture& capture) override;

  // The walls wait for this pass because the cameras say where to expect them.
  Detections AcrossShots(const SearchState& state) override {
    std::vector<Detections> by_shot(inputs().shots());
    InParallel(inputs().shots(), [&](int shot) {
      for (const int sensor : inputs().RangeSensorsIn(shot))
        DetectWalls(state, shot, sensor, by_shot[shot]);
    });
    Detections found;
    for (Detections& of_shot : by_shot) found.Merge(std::move(of_shot));
    return found;
  }

  Detections AsPredicted(const SearchState& state, ImageCapture& capture) const override;

 private:
  void DetectWalls(const SearchState& state, int shot, int sensor, Detections& found) const;
  const Marks* Measure(const SearchState& state, ImageCapture& capture, int index,
                       Detections& found);

  std::vector<ControlPoints> fields_;
  // By capture, and then by field. Empty where the capture has no marks that can be used.
  std::vector<std::map<int, std::optional<Marks>>> measured_;
};

void FieldDetector::DetectWalls(const SearchState& state, int shot, int sensor,
                                Detections& found) const {
  const RangeView view(*inputs().captures().GetCloud(shot, sensor));
  for (int target = first(); Serves(target); ++target) {
    const std::vector<Plane>& walls = fields_[target - first()].walls;
    const auto inside =
        std::ranges::count_if(walls, [](const Plane& wall) { return wall.offset_m < 0.05; });
    Require(inside >= 3, fmt::format("targets.{}.walls", state.rig.targets[target].name),
            "the control points are behind the walls; give each as [nx, ny, nz, d_m] in the "
            "survey's frame, with n into the room");
    found.failures[{shot, sensor, target}] =
        "its ranges do not show three walls that meet. Face a corner of the room with nothing in "
        "it, and tilt a 2D scanner so that it crosses both walls and the floor";
    std::optional<Pose> expected;
    for (const Hypothesis& seen : state.detections.hypotheses) {
      if (expected || seen.shot != shot || seen.target != target ||
          !state.rig.sensors[seen.sensor].is_camera)
        continue;
      if (const auto mounting = PredictMounting(state, seen.sensor, sensor))
        expected = mounting->a_from_b.inverse() * seen.sensor_from_target;
    }
    std::vector<Hypothesis> hypotheses;
    for (WallFit& fit : FitWalls(view, walls, expected)) {
      Hypothesis& hypothesis = hypotheses.emplace_back(std::move(fit.hypothesis));
      if (fit.may_be_furniture) {
        hypothesis.notes = std::make_shared<HypothesisNotes>(HypothesisNotes{
            .objection = "many rays pass through one of the three walls, so furniture may have "
                         "been taken for "
                         "it. Clear the corner and close any door, or survey more walls"});
      } else if (const auto misplaced =
                     FindMisplacedWall(walls, hypothesis.sensor_from_target, view.returns())) {
        hypothesis.notes = std::make_shared<HypothesisNotes>(HypothesisNotes{
            .objection = fmt::format(
                "there is a surface {:.0f} mm {} wall {}, and none on it. Measure that wall and "
                "the one opposite again, and check the ranges. If furniture hides it, leave it out "
                "of the job",
                1000 * std::abs(misplaced->behind_m),
                misplaced->behind_m > 0 ? "behind" : "in front of", misplaced->wall + 1)});
      }
      hypothesis.evidence.planes_are_unscaled = true;
      hypothesis.target = target;
      hypothesis.evidence.min_range_noise_m = inputs().StatedRangeNoise(sensor);
    }
    found.Add(shot, sensor, std::move(hypotheses));
  }
}

// The marks of a field in a capture, or null if it has none that can be used. They are measured
// once, and that first call adds its reasons for failure to `found`.
const Marks* FieldDetector::Measure(const SearchState& state, ImageCapture& capture, int index,
                                    Detections& found) {
  const ControlPoints& field = fields_[index];
  const ControlField& stated = inputs().job().control_fields[index];
  const View view = capture.ViewOf(first() + index);
  const auto [entry, is_new] =
      measured_[view.shot * inputs().sensors() + view.sensor].try_emplace(index);
  if (!is_new) return entry->second ? &*entry->second : nullptr;
  std::string& failure = found.failures[view];
  const Hint* hint = inputs().FindHint(view.shot, view.sensor, stated.name);
  if (hint == nullptr || !hint->points_px) {
    failure =
        "nothing says which marker is which. Give points_px, with six or more clicks; or give the "
        "camera its intrinsics and a nominal pose, beside a range sensor that sees the walls";
    return nullptr;
  }
  const Camera& lens = capture.lens();
  Marks marks = ReadMarks(inputs().captures().Locked(*hint->points_px), field, lens);
  if (LooksMirrored(lens, PairUp(field.points_m, marks))) {
    failure = "its points fit only a mirror image of the survey";
    found.findings.push_back(WrongHandedness(state.rig, view, stated.left_handed));
    return nullptr;
  }
  failure =
      "no pose fits most of its points. Check their ids, the survey's handedness and the "
      "intrinsics";
  if (capture.GetImage() != nullptr) {
    marks = MeasureMarkers(*capture.GetImage(),
                           state.cameras.HasLens(view.sensor) ? std::optional(lens) : std::nullopt,
                           field.points_m, marks);
    if (marks.size() < kLeastResectionPoints)
      failure =
          "the image shows no markers where the clicks put them. Check that they belong to this "
          "image";
  }
  return &entry->second.emplace(marks);
}

Detector::LensGuess FieldDetector::GuessLens(const SearchState& state, int camera) {
  const Intrinsics& rough = state.cameras[camera].intrinsics();
  const std::string& model = state.cameras.WantedModel(camera);
  LensGuess guess;
  std::vector<PointView> views;
  for (int shot = 0; shot < inputs().shots() && !guess.lens; ++shot) {
    if (inputs().FindCapture(shot, camera) == nullptr) continue;
    ImageCapture capture(state, shot, camera);
    for (int index = 0; index < count() && !guess.lens; ++index) {
      const Marks* marks = Measure(state, capture, index, guess.faults);
      if (marks == nullptr) continue;
      views.push_back(PairUp(fields_[index].points_m, *marks));
      // A pinhole has a linear solution, which needs only one view.
      if (model == rough.model) guess.lens = ResectLens(views.back(), rough.width, rough.height);
    }
  }
  if (guess.lens) return guess;
  const auto found = FindLens(views, model, rough.width, rough.height);
  if (found && found->focal_sigma < thresholds::kLargestCredibleError / 3)
    std::tie(guess.lens, guess.scores) = std::pair(found->lens, found->scores);
  return guess;
}

Detections FieldDetector::InImage(const SearchState& state, ImageCapture& capture) {
  Detections found;
  for (int index = 0; index < count(); ++index) {
    const View view = capture.ViewOf(first() + index);
    if (const Marks* marks = Measure(state, capture, index, found))
      found.Add(view.shot, view.sensor,
                ResectMarks(state.rig, view, capture.lens(), fields_[index], *marks));
  }
  return found;
}

Detections FieldDetector::AsPredicted(const SearchState& state, ImageCapture& capture) const {
  Detections found;
  std::optional<std::vector<Vector2>> markers_px;
  for (int target = first(); Serves(target); ++target) {
    const View view = capture.ViewOf(target);
    const Hint* hint = inputs().FindHint(view.shot, view.sensor, state.rig.targets[target].name);
    if (hint != nullptr && hint->points_px) continue;
    const std::vector<RoughView> views =
        RoughViews(state, view.sensor, target, SeenByOthers(state, capture, false));
    if (views.empty() || capture.GetImage() == nullptr) continue;
    const Image& image = *capture.GetImage();
    if (!markers_px) markers_px = FindEveryMarker(image);
    found.failures[view] = fmt::format(
        "no pose within {:.0f} degrees and {:.1f} m of the expected one puts the control points on "
        "the image's markers. Check the nominal pose and the intrinsics, or give points_px",
        Degrees(views[0].slack_rad), views[0].slack_m);
    const ControlPoints& field = fields_[target - first()];
    const auto named = NameMarkers(*markers_px, capture.lens(), field.points_m, views);
    if (!named) continue;
    found.Add(view.shot, view.sensor,
              ResectMarks(state.rig, view, capture.lens(), field,
                          MeasureMarkers(image, capture.lens(), field.points_m, named->marks),
                          named->is_tied ? "the markers fit as well one step along their grid. "
                                           "Keep the grid's edges in view, or give points_px"
                                         : ""));
  }
  return found;
}

}  // namespace

std::unique_ptr<Detector> MakeFieldDetector(const Inputs& inputs, int first) {
  return std::make_unique<FieldDetector>(inputs, first);
}

}  // namespace boresight::field
