#include "core/targets/board/initial_lens.h"

#include <algorithm>
#include <cmath>

#include "core/features/camera_rays.h"
#include "core/features/lens_choice.h"
#include "core/features/lens_resection.h"
#include "core/geometry/statistics.h"
#include "core/targets/board/codes/find_coded.h"
#include "core/targets/board/find_checkerboard.h"
#include "core/targets/board/image_outline.h"

namespace boresight::board {
namespace {

std::vector<Hypothesis> HypothesesWith(const Camera& lens, const BoardPixels& board) {
  if (!board.coded.empty()) return CodedHypotheses(lens, board.coded);
  if (board.grid) {
    const auto hypothesis = CheckerboardHypothesis(nullptr, lens, *board.grid, *board.shape);
    return hypothesis ? std::vector{*hypothesis} : std::vector<Hypothesis>();
  }
  ImageOutline outline;
  for (const Vector2& pixel : board.vertices)
    outline.vertices.push_back(lens.Unproject(pixel).value_or(Vector3::UnitZ()));
  return OutlineHypotheses(lens, outline, *board.shape);
}

// Pairs each pixel that the camera saw with its point in the frame of the root, a range sensor.
std::vector<Correspondence> FindCorrespondences(const Camera& lens, int camera,
                                                const std::vector<Hypothesis>& all,
                                                const Association& association) {
  std::vector<Correspondence> pairs;
  for (const Track& track : association.tracks) {
    const int first = track.elements.front().hypothesis;
    const HypothesisNotes* notes = all[first].notes.get();
    for (const auto& [index, turn] : track.elements) {
      if (all[index].sensor != camera) continue;
      for (const RayAtPoint& point : all[index].evidence.points) {
        Vector3 place = track.root_from_target * (turn * point.point_m).eval();
        if (notes != nullptr && !notes->scanned_vertices.empty() && !point.printed) {
          const Pose& root_from_sensor = *association.root_from_sensor[all[first].sensor];
          place = root_from_sensor *
                  std::ranges::min(notes->scanned_vertices, {}, [&](const Vector3& vertex) {
                    return (root_from_sensor * vertex - place).norm();
                  });
        }
        if (const auto pixel = lens.Project(point.ray)) pairs.push_back({place, *pixel});
      }
    }
  }
  return pairs;
}

std::optional<Intrinsics> PinholeFromClouds(const SearchState& state, int camera,
                                            const std::vector<BoardPixels>& boards) {
  const Rig& rig = state.rig;
  std::vector<Hypothesis> ranged;
  int root = camera;
  for (const Hypothesis& s : state.detections.hypotheses) {
    ranged.push_back(s.WithoutEvidence());
    ranged.back().notes = s.notes;
    if (root == camera && !rig.sensors[s.sensor].is_camera) root = s.sensor;
  }

  std::optional<Intrinsics> factored;
  std::pair<size_t, double> best(0, 0);  // The most pairs, and then the least error.
  Intrinsics trial = state.cameras[camera].intrinsics();
  for (int step = 0; step < 16 && !boards.empty() && root != camera; ++step) {
    trial.fx = trial.fy = std::max(0.3 * std::pow(1.2, step) * trial.width, 20.0);
    const Camera lens(trial);
    std::vector<Hypothesis> all = ranged;
    for (int i = 0; i < std::ssize(boards); ++i) {
      for (Hypothesis& hypothesis : HypothesesWith(lens, boards[i])) {
        std::tie(hypothesis.sensor, hypothesis.shot, hypothesis.target, hypothesis.detection) =
            std::tuple(camera, boards[i].shot, boards[i].target, i);
        hypothesis.cost =
            std::min(hypothesis.cost, 5.0);  // The lens is wrong, so nothing fits well.
        all.push_back(std::move(hypothesis));
      }
    }
    const std::vector<Correspondence> pairs =
        FindCorrespondences(lens, camera, all, Associate(rig, all, root));
    const auto linear =
        pairs.size() >= std::max<size_t>(best.first, 9) ? SolveProjection(pairs) : std::nullopt;
    if (!linear) continue;
    const ProjectionMatrix matrix = RefineProjection(*linear, pairs);
    std::vector<double> errors_px;
    for (const Correspondence& pair : pairs) errors_px.push_back(ErrorPx(matrix, pair));
    const std::pair score(pairs.size(), -Median(errors_px));
    if (score <= best || Median(errors_px) > 0.02 * trial.width) continue;
    best = score;
    // A few boards leave the principal point loose, and then the trial's serves better.
    factored = PinholeOf(matrix, trial.width, trial.height).value_or(trial);
  }
  return factored;
}

std::vector<PointView> PrintedViews(const std::vector<BoardPixels>& boards) {
  constexpr size_t kLeastCodedPoints = 8;  // Any lens fits the four corners of one marker.
  std::vector<PointView> views;
  for (const BoardPixels& board : boards) {
    if (board.coded.size() >= kLeastCodedPoints) {
      PointView& view = views.emplace_back();
      for (const auto& [place_m, pixel] : board.coded) view.push_back({OnBoard(place_m), pixel});
    }
    if (!board.grid) continue;
    PointView& view = views.emplace_back();
    for (const auto& [place, pixel] : board.grid->corners)
      view.push_back({OnBoard(board.shape->pattern->square_m *
                              (place.cast<double>() - board.grid->size.cast<double>() / 2)),
                      pixel});
  }
  return views;
}

}  // namespace

Detector::LensGuess GuessLensFromBoards(const SearchState& state, int camera,
                                        const std::vector<BoardPixels>& boards) {
  constexpr double kFixedFocalSigma = 0.03;
  const Intrinsics& size = state.cameras[camera].intrinsics();
  const auto printed =
      FindLens(PrintedViews(boards), state.cameras.WantedModel(camera), size.width, size.height);
  if (!printed || !(printed->focal_sigma < kFixedFocalSigma)) {
    if (const auto pinhole = PinholeFromClouds(state, camera, boards)) return {pinhole};
  }
  if (!printed) return {};
  return {printed->lens, {}, printed->scores};
}

}  // namespace boresight::board
