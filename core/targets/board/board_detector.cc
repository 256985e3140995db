#include "core/targets/board/board_detector.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/parallel.h"
#include "core/targets/board/board_target.h"
#include "core/targets/board/boards_in_clouds.h"
#include "core/targets/board/codes/find_coded.h"
#include "core/targets/board/find_checkerboard.h"
#include "core/targets/board/find_in_cloud.h"
#include "core/targets/board/find_in_image.h"
#include "core/targets/board/find_unguided.h"
#include "core/targets/board/image_prints.h"
#include "core/targets/board/initial_lens.h"
#include "core/targets/board/measured_outline.h"
#include "core/targets/board/stated_board.h"

namespace boresight::board {
namespace {

std::string NoCheckerboard(const std::vector<CheckerGrid>& grids, const Pattern& pattern) {
  if (grids.empty()) {
    return "the image shows no checkerboard. Keep the whole print in view, sharp and free of "
           "glare, with squares of at least 8 pixels";
  }
  const Eigen::Vector2i size =
      std::ranges::max(grids, {}, [](const CheckerGrid& g) { return g.corners.size(); }).size;
  return fmt::format(
      "the image shows a checkerboard of {} x {} inner corners, not {} x {}. Keep the whole "
      "print in view, and count the places where four squares meet",
      size.maxCoeff(), size.minCoeff(), pattern.inner_corners.maxCoeff(),
      pattern.inner_corners.minCoeff());
}

class BoardDetector : public Detector {
 public:
  BoardDetector(const Inputs& inputs, int first, std::vector<BoardTarget> stated)
      : Detector(inputs, first, stated.size()), stated_(std::move(stated)) {
    for (const BoardTarget& board : stated_) shapes_.push_back(ShapeOf(board));
  }

  Detections InCloud(const SearchState& state, const CloudCapture& capture) override {
    return clouds_.InCloud(state, capture);
  }
  LensGuess GuessLens(const SearchState& state, int camera) override;
  Detections InImage(const SearchState& state, ImageCapture& capture) override;
  Detections AcrossShots(const SearchState& state) override;
  Detections LandmarksInCloud(const SearchState& state, int shot, int sensor) const override {
    return clouds_.Landmarks(state, shot, sensor);
  }
  Detections InUnservedClouds(const SearchState& state) override {
    return clouds_.InUnserved(state);
  }
  std::optional<Refinement> Refine(const SearchState& state) const override;
  bool ConfirmsRefinement(const SearchState& before, const SearchState& after) const override;
  Detections AsPredicted(const SearchState& state, ImageCapture& capture) const override;
  Detections Candidates(const SearchState& state, ImageCapture& capture) const override;
  Detections InCloudAsPredicted(const SearchState& state, int shot, int sensor,
                                const std::vector<PredictedView>& views) const override {
    return clouds_.AsPredicted(state, shot, sensor, views);
  }

 private:
  const Shape& ShapeAt(int target) const { return shapes_[target - first()]; }
  std::vector<Hypothesis> Interpret(const ImageCapture& capture, const std::vector<int>& targets,
                                    const ImageOutline& outline) const;
  std::vector<int> PlainAndUnclicked(const ImageCapture& capture) const;
  bool NeedsOutline(const Rig& rig, int target) const;

  std::vector<BoardTarget> stated_;
  std::vector<Shape> shapes_;
  BoardsInClouds clouds_{inputs(), shapes_, first()};
  ImagePrints prints_{inputs(), shapes_, first()};
  std::vector<int> moved_prints_;  // The targets whose coded prints Refine has moved.
};

Detections BoardDetector::AcrossShots(const SearchState& state) {
  Detections found = clouds_.AcrossShots(state);
  prints_.NameUnstatedPattern(state, found);
  return found;
}

Detector::LensGuess BoardDetector::GuessLens(const SearchState& state, int camera) {
  InParallel(inputs().shots(), [&](int shot) {
    ImageCapture capture(state, shot, camera);
    if (inputs().FindCapture(shot, camera) == nullptr) return;
    prints_.GridsIn(capture);
    prints_.CodesIn(capture);
  });
  std::vector<BoardPixels> seen;
  for (int shot = 0; shot < inputs().shots(); ++shot) {
    if (inputs().FindCapture(shot, camera) == nullptr) continue;
    ImageCapture capture(state, shot, camera);
    for (int target = first(); Serves(target); ++target) {
      const Shape& shape = ShapeAt(target);
      for (const CheckerGrid& grid : prints_.GridsIn(capture)) {
        const auto counted = shape.pattern ? grid.As(shape.pattern->inner_corners) : std::nullopt;
        if (counted) seen.push_back({shot, target, &shape, {}, counted});
      }
      for (const std::vector<PrintPoint>& points :
           prints_.CodesIn(capture)[target - first()].copies)
        seen.push_back({shot, target, &shape, {}, {}, points});
      const std::vector<Vector2>* clicks = capture.FindClicks(target);
      const auto outline = clicks != nullptr && !shape.print
                               ? OutlineAtClicks(capture.GetImage(), capture.lens(), *clicks, shape)
                               : std::nullopt;
      if (!outline) continue;
      seen.push_back({shot, target, &shape, {}, {}});
      for (const Vector3& ray : outline->vertices)
        seen.back().vertices.push_back(capture.lens().Project(ray).value_or(Vector2::Zero()));
    }
  }
  return GuessLensFromBoards(state, camera, seen);
}

std::vector<int> BoardDetector::PlainAndUnclicked(const ImageCapture& capture) const {
  std::vector<int> targets;
  for (int target = first(); Serves(target); ++target) {
    if (!ShapeAt(target).print && capture.FindClicks(target) == nullptr) targets.push_back(target);
  }
  return targets;
}

// Whether it matters where a checkerboard's outline lies about its print. Cameras need only the
// print, unless it is off centre, so that the outline tells two of them which way round it is.
bool BoardDetector::NeedsOutline(const Rig& rig, int target) const {
  const Shape& shape = ShapeAt(target);
  if (!shape.outlined && shape.holes.at_m.empty()) return false;
  return rig.targets[target].is_fixed ||
         !std::ranges::all_of(rig.sensors, &Rig::Sensor::is_camera) ||
         (rig.sensors.size() > 1 &&
          (!shape.pattern->centre_m.isZero() || shape.Blank().symmetries.size() < 2));
}

// The likely ways in which an outline is a view of any of these targets.
std::vector<Hypothesis> BoardDetector::Interpret(const ImageCapture& capture,
                                                 const std::vector<int>& targets,
                                                 const ImageOutline& outline) const {
  std::vector<Hypothesis> hypotheses;
  for (const int target : targets) {
    for (Hypothesis& hypothesis : OutlineHypotheses(capture.lens(), outline, ShapeAt(target))) {
      hypothesis.target = target;
      hypotheses.push_back(std::move(hypothesis));
    }
  }
  KeepLikelyOrientations(hypotheses);
  return hypotheses;
}

Detections BoardDetector::InImage(const SearchState& state, ImageCapture& capture) {
  const std::vector<CheckerGrid>& grids = prints_.GridsIn(capture);
  Detections found;
  std::vector<Hypothesis> checkered;
  for (int target = first(); Serves(target); ++target) {
    const Shape& shape = ShapeAt(target);
    const View view = capture.ViewOf(target);
    const size_t before = checkered.size();
    if (shape.pattern) found.failures[view] = NoCheckerboard(grids, *shape.pattern);
    for (int i = 0; shape.pattern && i < std::ssize(grids); ++i) {
      const auto grid = grids[i].As(shape.pattern->inner_corners);
      if (!grid) continue;
      found.failures[view] =
          "its checkerboard is off centre, and the image does not show which way round. Check "
          "offset_m, and hold the board against a background that shows its edges";
      // Only an outline is looked for in the image, which may have to be decoded again for that.
      auto hypothesis =
          CheckerboardHypothesis(NeedsOutline(state.rig, target) ? capture.GetImage() : nullptr,
                                 capture.lens(), *grid, shape.Blank());
      if (!hypothesis) continue;
      hypothesis->target = target;
      hypothesis->detection = i;
      std::ranges::move(EveryWayRound(*hypothesis, shape), std::back_inserter(checkered));
    }
    const CodedView& coded = prints_.CodesIn(capture)[target - first()];
    if (shape.codes) {
      found.failures[view] =
          coded.copies.empty()
              ? coded.failure
              : "its markers were read, but give no pose with this lens. Check the intrinsics";
    }
    for (const std::vector<PrintPoint>& points : coded.copies) {
      std::vector<Hypothesis> poses = CodedHypotheses(capture.lens(), points);
      for (Hypothesis& pose : poses) pose.target = target;
      found.Add(view.shot, view.sensor, std::move(poses));
    }
    const std::vector<Vector2>* clicks = capture.FindClicks(target);
    if (clicks == nullptr || checkered.size() > before || !coded.copies.empty()) continue;
    found.failures[view] =
        capture.GetImage() == nullptr
            ? "with no image, every vertex must be clicked"
            : "the image shows no board's edges between the clicks. Check that they belong to this "
              "image, and hold the board against a background of another shade";
    if (const auto outline = OutlineAtClicks(capture.GetImage(), capture.lens(), *clicks, shape))
      found.Add(view.shot, view.sensor, Interpret(capture, {target}, *outline));
  }
  found.Add(capture.shot(), capture.camera(), std::move(checkered));
  return found;
}

std::optional<Detector::Refinement> BoardDetector::Refine(const SearchState& state) const {
  const auto outlined = WithMeasuredOutlines(state, first(), stated_);
  if (!outlined) return std::nullopt;
  const auto detector = std::make_shared<BoardDetector>(inputs(), first(), *outlined);
  detector->prints_.Inherit(prints_);
  for (int target = first(); Serves(target); ++target) {
    if (ShapeAt(target).codes &&
        !PrintMove(ShapeAt(target), detector->ShapeAt(target)).isZero(1e-9))
      detector->moved_prints_.push_back(target);
  }
  Refinement refinement{{}, detector};
  for (const BoardTarget& board : *outlined) refinement.targets.push_back(MakeTarget(board));
  return refinement;
}

bool BoardDetector::ConfirmsRefinement(const SearchState& before, const SearchState& after) const {
  std::vector<int> measured;
  for (int board = 0; board < count(); ++board) {
    if (stated_[board].outline_from_images) measured.push_back(first() + board);
  }
  return OutlinesAreConfirmed(measured, before, after) &&
         MovesAreConfirmed(moved_prints_, before, after);
}

Detections BoardDetector::AsPredicted(const SearchState& state, ImageCapture& capture) const {
  const std::vector<int> wanted = PlainAndUnclicked(capture);
  Detections found;
  for (const int target : wanted) {
    found.failures[capture.ViewOf(target)] =
        "no other sensor found it in this shot to say where to look. Correct that, or give "
        "corners_px";
  }
  for (const std::vector<Hypothesis>& predicting : SeenByOthers(state, capture, true)) {
    std::vector<int> targets;
    std::ranges::copy_if(wanted, std::back_inserter(targets), [&](int target) {
      return std::ranges::count(predicting, target, &Hypothesis::target) > 0;
    });
    if (targets.empty() || capture.GetImage() == nullptr) continue;
    const Hypothesis& best =
        *std::ranges::find_first_of(predicting, targets, {}, &Hypothesis::target);
    const Shape& shape = ShapeAt(best.target);
    std::erase_if(targets,
                  [&](int target) { return ShapeAt(target).face.size() != shape.face.size(); });
    const auto prior = PredictMounting(state, capture.camera(), best.sensor);
    for (const int target : targets) {
      found.failures[capture.ViewOf(target)] =
          prior
              ? "the image shows no board's edges where the cloud and the expected mounting put "
                "it. Keep all of it in view, against a background of another shade, or give "
                "corners_px"
              : "no outline in the image is clearly the board that the other sensors see. Hold it "
                "in three or more places, against a background of another shade; or give the "
                "camera a nominal pose, or give corners_px";
    }
    if (!prior) continue;
    const Pose predicted = prior->a_from_b * best.sensor_from_target;
    if (state.association.root_from_sensor[capture.camera()] &&
        HasDetected(state, capture, found, Within(shape.face.Width() / 3, predicted.translation())))
      continue;
    for (const ImageOutline& outline :
         OutlinesNear(*capture.GetImage(), capture.lens(), shape,
                      {predicted, prior->slack_m, prior->slack_rad})) {
      const auto is_here = [&](const Pose& seen) { return outline.Holds(seen.translation()); };
      if (!HasDetected(state, capture, found, is_here))
        found.Add(capture.shot(), capture.camera(), Interpret(capture, targets, outline));
    }
  }
  return found;
}

Detections BoardDetector::Candidates(const SearchState& /*state*/, ImageCapture& capture) const {
  Detections found;
  for (const int target : PlainAndUnclicked(capture)) {
    if (capture.GetImage() == nullptr) break;
    for (const ImageOutline& outline :
         FindUnguided(*capture.GetImage(), capture.lens(), capture.GetDrawing(), ShapeAt(target)))
      found.Add(capture.shot(), capture.camera(), Interpret(capture, {target}, outline));
  }
  return found;
}

}  // namespace

std::unique_ptr<Detector> MakeBoardDetector(const Inputs& inputs, int first) {
  return std::make_unique<BoardDetector>(inputs, first, inputs.job().boards);
}

}  // namespace boresight::board
