#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/sensors/scan_lines.h"
#include "core/targets/board/find_checkerboard.h"
#include "core/targets/board/find_in_cloud.h"
#include "core/targets/board/find_in_image.h"
#include "core/targets/board/find_unguided.h"
#include "core/targets/board/flat_regions.h"
#include "core/targets/board/initial_lens.h"
#include "core/targets/detector.h"
#include "core/targets/kinds.h"
#include "core/targets/likely_orientations.h"

namespace boresight {
namespace {

std::string NoCheckerboard(const std::vector<board::CheckerGrid>& grids,
                           const board::Pattern& pattern) {
  if (grids.empty()) {
    return "the image shows no checkerboard. Keep the whole print in view, sharp and free of "
           "glare, with squares of at least 8 pixels";
  }
  const Eigen::Vector2i size = std::ranges::max(grids, {}, [](const board::CheckerGrid& g) {
                                 return g.corners.size();
                               }).size;
  return fmt::format(
      "the image shows a checkerboard of {} x {} inner corners, not {} x {}. Keep the whole "
      "print in view, and count the places where four squares meet",
      size.maxCoeff(), size.minCoeff(), pattern.inner_corners.maxCoeff(),
      pattern.inner_corners.minCoeff());
}

class BoardFinder : public Finder {
 public:
  BoardFinder(const Inputs& inputs, FindsByShot& finds, int first) : Finder(inputs, finds, first) {
    for (const BoardTarget& board : inputs.job().boards) shapes_.push_back(ShapeOf(board));
  }

  void LookInCloud(int shot, int sensor, const RangeView& view) override;
  std::optional<Intrinsics> GuessLens(int camera) override;
  void LookInImage(int shot, int camera, LazyImage& image) override;
  void LookAcrossShots(const Association& so_far) override;
  void LookAsPredicted(int shot, int camera, LazyImage& lazy, const Association& so_far) override;
  std::vector<std::vector<Hypothesis>> Propose(int shot, int camera,
                                               LazyImage& lazy) const override;

 private:
  int boards() const { return static_cast<int>(shapes_.size()); }
  std::string& Excuse(int shot, int sensor, int board) {
    return finds(shot, sensor).excuses[{shot, sensor, first() + board}];
  }
  std::vector<board::CheckerGrid> FindGrids(LazyImage& image) const;
  void KeepOutlines(int shot, int sensor, std::vector<board::CloudHypothesis> found);
  std::vector<Hypothesis> Read(int camera, const std::vector<int>& targets,
                               const board::ImageOutline& outline) const;
  std::vector<int> PlainAndUnclicked(int shot, int camera) const;
  bool IsFaceOfABox(int shot, int sensor, const Hypothesis& board) const;
  void BlameDistance(int shot);

  std::vector<board::Shape> shapes_;
  FlatRegions flat_things_{shapes_, inputs().shots(), inputs().sensors()};
  // By shot and sensor.
  std::vector<std::vector<double>> line_spacings_rad_{static_cast<size_t>(inputs().shots()),
                                                      std::vector<double>(inputs().sensors())};
};

void BoardFinder::LookInCloud(int shot, int sensor, const RangeView& view) {
  std::vector<std::optional<Eigen::AlignedBox3d>> crops_m;
  for (int board = 0; board < boards(); ++board) {
    const Hint* hint = inputs().FindHint(shot, sensor, rig().targets[first() + board].name);
    crops_m.push_back(hint != nullptr ? hint->crop_m : std::nullopt);
    Excuse(shot, sensor, board) = fmt::format(
        "nothing flat in the {} has the board's size and place. Check its size{}, and hold it "
        "still, facing the sensor, at least 0.3 m from walls and bodies",
        crops_m.back() ? "crop" : "cloud", crops_m.back() ? " and crop_m" : "");
  }
  if (IsFlat(view.returns())) {
    flat_things_.AddSweep(shot, sensor, view, crops_m);
    return;
  }
  const ScanTraits traits = EstimateTraits(view);
  const double spacing_rad = LineSpacing(view.returns(), traits.spin_axis);
  line_spacings_rad_[shot][sensor] = spacing_rad;

  std::vector<board::CloudHypothesis> found;
  std::vector<Vector3> objects;  // One thing may pass for several boards.
  for (int board = 0; board < boards(); ++board) {
    const board::Shape& shape = shapes_[board];
    const std::vector<board::Patch> patches =
        board::FindPatches(view, traits, shape, crops_m[board], spacing_rad);
    if (!shape.outlined) {
      flat_things_.AddPatches(shot, sensor, board, patches, traits);
      continue;
    }
    for (board::CloudHypothesis& one : board::FindOutlines(view, traits, patches, shape)) {
      if (IsFaceOfABox(shot, sensor, one.hypothesis)) continue;
      const Vector3 place = patches[one.hypothesis.detection].sensor_from_patch.translation();
      const auto same = std::ranges::find_if(objects, [&](const Vector3& other) {
        return (other - place).norm() < shape.face.Width() / 3;
      });
      one.hypothesis.detection = static_cast<int>(same - objects.begin());
      if (same == objects.end()) objects.push_back(place);
      one.hypothesis.target = first() + board;
      found.push_back(std::move(one));
    }
  }
  KeepOutlines(shot, sensor, std::move(found));
}

bool BoardFinder::IsFaceOfABox(int shot, int sensor, const Hypothesis& board) const {
  constexpr double kOnFaceM = 0.05;
  return std::ranges::any_of(finds(shot, sensor).hypotheses, [&](const Hypothesis& box) {
    const TargetModel& target = rig().targets[box.target];
    if (target.kind != TargetModel::Kind::kBox || box.doubtful || box.cost > board.cost + 5)
      return false;
    const Vector3 place = box.sensor_from_target.inverse() * board.sensor_from_target.translation();
    return std::abs((place.cwiseAbs() - target.size_m / 2).maxCoeff()) < kOnFaceM;
  });
}

void BoardFinder::KeepOutlines(int shot, int sensor, std::vector<board::CloudHypothesis> found) {
  std::vector<Hypothesis> hypotheses;
  int index = static_cast<int>(finds(shot, sensor).hypotheses.size());
  for (auto& [hypothesis, scan_lines, scanned] : found) {
    finds(shot, sensor).board_tests[index] = {shot + 1,
                                              rig().sensors[sensor].name,
                                              rig().targets[hypothesis.target].name,
                                              scan_lines,
                                              scanned.error,
                                              scanned.Suitable(),
                                              scanned.attempts};
    if (scanned.Suitable()) finds(shot, sensor).board_vertices[index] = scanned.vertices;
    ++index;
    hypothesis.evidence.min_range_noise_m =
        inputs().job().sensors[sensor].range_noise_m.value_or(0);
    hypotheses.push_back(std::move(hypothesis));
  }
  finds(shot, sensor).Keep(shot, sensor, std::move(hypotheses));
}

std::vector<board::CheckerGrid> BoardFinder::FindGrids(LazyImage& image) const {
  const bool wanted =
      std::ranges::any_of(shapes_, [](const board::Shape& s) { return s.pattern.has_value(); });
  return wanted && image.Get() != nullptr ? board::FindCheckerGrids(*image.Get())
                                          : std::vector<board::CheckerGrid>();
}

std::optional<Intrinsics> BoardFinder::GuessLens(int camera) {
  const Camera& rough = inputs().camera(camera);
  std::vector<BoardPixels> seen;
  for (int shot = 0; shot < inputs().shots(); ++shot) {
    if (inputs().FindCapture(shot, camera) == nullptr) continue;
    LazyImage image(inputs(), shot, camera);
    const std::vector<board::CheckerGrid> grids = FindGrids(image);
    for (int board = 0; board < boards(); ++board) {
      const board::Shape& shape = shapes_[board];
      for (const board::CheckerGrid& grid : grids) {
        const auto counted = shape.pattern ? grid.As(shape.pattern->inner_corners) : std::nullopt;
        if (counted) seen.push_back({shot, first() + board, &shape, {}, counted});
      }
      const std::vector<Vector2>* clicks = FindClicks(shot, camera, first() + board);
      const auto outline = clicks != nullptr && !shape.pattern
                               ? board::OutlineAtClicks(image.Get(), rough, *clicks, shape)
                               : std::nullopt;
      if (!outline) continue;
      seen.push_back({shot, first() + board, &shape, {}, {}});
      for (const Vector3& ray : outline->vertices)
        seen.back().vertices.push_back(rough.Project(ray).value_or(Vector2::Zero()));
    }
  }
  return GuessLensFromBoards(inputs(), camera, seen, Gather(all_finds()));
}

std::vector<int> BoardFinder::PlainAndUnclicked(int shot, int camera) const {
  std::vector<int> targets;
  for (int board = 0; board < boards(); ++board) {
    if (!shapes_[board].pattern && FindClicks(shot, camera, first() + board) == nullptr)
      targets.push_back(first() + board);
  }
  return targets;
}

std::vector<Hypothesis> BoardFinder::Read(int camera, const std::vector<int>& targets,
                                          const board::ImageOutline& outline) const {
  std::vector<Hypothesis> readings;
  for (const int target : targets) {
    for (Hypothesis& reading :
         board::OutlineHypotheses(inputs().camera(camera), outline, shapes_[target - first()])) {
      reading.target = target;
      readings.push_back(std::move(reading));
    }
  }
  KeepLikelyOrientations(readings);
  return readings;
}

void BoardFinder::LookInImage(int shot, int camera, LazyImage& image) {
  const std::vector<board::CheckerGrid> grids = FindGrids(image);
  std::vector<Hypothesis> checkered;
  for (int board = 0; board < boards(); ++board) {
    const board::Shape& shape = shapes_[board];
    const size_t before = checkered.size();
    if (shape.pattern) Excuse(shot, camera, board) = NoCheckerboard(grids, *shape.pattern);
    for (int i = 0; shape.pattern && i < std::ssize(grids); ++i) {
      const auto grid = grids[i].As(shape.pattern->inner_corners);
      if (!grid) continue;
      Excuse(shot, camera, board) =
          "its checkerboard is off centre, and the image does not show which way round. Check "
          "offset_m, and hold the board against a background that shows its edges";
      auto hypothesis =
          board::CheckerboardHypothesis(image.Get(), inputs().camera(camera), *grid, shape);
      if (!hypothesis) continue;
      hypothesis->target = first() + board;
      hypothesis->detection = i;
      checkered.push_back(std::move(*hypothesis));
    }
    const std::vector<Vector2>* clicks = FindClicks(shot, camera, first() + board);
    if (clicks == nullptr || checkered.size() > before) continue;
    Excuse(shot, camera, board) =
        image.Get() == nullptr
            ? "with no image, every vertex must be clicked"
            : "the image shows no board's edges between the clicks. Check that they belong to this "
              "image, and hold the board against a background of another shade";
    if (const auto outline =
            board::OutlineAtClicks(image.Get(), inputs().camera(camera), *clicks, shape))
      finds(shot, camera).Keep(shot, camera, Read(camera, {first() + board}, *outline));
  }
  finds(shot, camera).Keep(shot, camera, std::move(checkered));
}

// A camera's hypothesis says how far away a board was, and so how many scan lines can have crossed
// it.
void BoardFinder::BlameDistance(int shot) {
  constexpr double kEnoughLines = 4;
  for (const Hypothesis& seen : finds(shot).hypotheses) {
    const int board = seen.target - first();
    if (!rig().sensors[seen.sensor].is_camera || board < 0 || board >= boards()) continue;
    const double distance_m = seen.sensor_from_target.translation().norm();
    for (const int sensor : inputs().Lidars(shot)) {
      const double spacing_rad = line_spacings_rad_[shot][sensor];
      const Polygon& face = shapes_[board].face;
      const double lines = (face.Width() + face.Diameter()) / 2 / (distance_m * spacing_rad);
      if (!(lines < 0.75 * kEnoughLines)) continue;
      Excuse(shot, sensor, board) = fmt::format(
          "it is about {:.1f} m away, where only about {:.0f} scan lines cross it. Bring it {:.1f} "
          "m closer, so that {:g} do",
          distance_m, lines, distance_m * (1 - lines / kEnoughLines), kEnoughLines);
    }
  }
}

void BoardFinder::LookAcrossShots(const Association& so_far) {
  flat_things_.Match(inputs(), so_far, first(), all_finds());
  for (int shot = 0; shot < inputs().shots(); ++shot) BlameDistance(shot);
}

void BoardFinder::LookAsPredicted(int shot, int camera, LazyImage& lazy,
                                  const Association& so_far) {
  const std::vector<int> wanted = PlainAndUnclicked(shot, camera);
  for (const int target : wanted) {
    Excuse(shot, camera, target - first()) =
        "no other sensor found it in this shot to say where to look. Correct that, or give "
        "corners_px";
  }
  for (const std::vector<Hypothesis>& readings : ThingsSeen(shot, camera, true)) {
    std::vector<int> targets;
    std::ranges::copy_if(wanted, std::back_inserter(targets), [&](int target) {
      return std::ranges::count(readings, target, &Hypothesis::target) > 0;
    });
    if (targets.empty() || lazy.Get() == nullptr) continue;
    const Hypothesis& best =
        *std::ranges::find_first_of(readings, targets, {}, &Hypothesis::target);
    const board::Shape& shape = shapes_[best.target - first()];
    std::erase_if(targets, [&](int target) {
      return shapes_[target - first()].face.size() != shape.face.size();
    });
    const auto expected = ExpectVia(rig(), so_far, camera, best.sensor);
    for (const int target : targets) {
      Excuse(shot, camera, target - first()) =
          expected
              ? "the image shows no board's edges where the cloud and the expected mounting put "
                "it. Keep all of it in view, against a background of another shade, or give "
                "corners_px"
              : "no outline in the image is clearly the board that the other sensors see. Hold it "
                "in three or more places, against a background of another shade; or give the "
                "camera a nominal pose, or give corners_px";
    }
    if (!expected) continue;
    const Pose predicted = expected->a_from_b * best.sensor_from_target;
    if (so_far.root_from_sensor[camera] &&
        HasSighted(shot, camera, predicted.translation(), shape.face.Width() / 3))
      continue;
    for (const board::ImageOutline& outline :
         board::OutlinesNear(*lazy.Get(), inputs().camera(camera), shape,
                             {predicted, expected->slack_m, expected->slack_rad})) {
      const auto is_here = [&](const Pose& seen) { return outline.Holds(seen.translation()); };
      if (!HasSighted(shot, camera, is_here))
        finds(shot, camera).Keep(shot, camera, Read(camera, targets, outline));
    }
  }
}

std::vector<std::vector<Hypothesis>> BoardFinder::Propose(int shot, int camera,
                                                          LazyImage& lazy) const {
  std::vector<std::vector<Hypothesis>> things;
  for (const int target : PlainAndUnclicked(shot, camera)) {
    if (lazy.Get() == nullptr) break;
    for (const board::ImageOutline& outline : board::FindUnguided(
             *lazy.Get(), inputs().camera(camera), lazy.Drawing(), shapes_[target - first()]))
      things.push_back(Read(camera, {target}, outline));
  }
  return things;
}

}  // namespace

std::unique_ptr<Finder> MakeBoardFinder(const Inputs& inputs, FindsByShot& finds, int first) {
  return std::make_unique<BoardFinder>(inputs, finds, first);
}

}  // namespace boresight
