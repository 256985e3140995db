#include "core/targets/body/board_search.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/geometry/statistics.h"
#include "core/solve/thresholds.h"
#include "core/targets/body/ground.h"

namespace boresight::body {
namespace {

constexpr double kFurnitureCost = 8;

}  // namespace

BoardSearch::BoardSearch(const Inputs& inputs, const Estimate& estimate)
    : inputs_(inputs), estimate_(estimate) {
  for (int shot = 0; shot < inputs.shots(); ++shot) {
    for (const int sensor : inputs.RangeSensorsIn(shot)) {
      const auto shows = [&](const BodyBoard& board) { return MayShow(shot, sensor, board); };
      if (!estimate.sensors[sensor] || std::ranges::none_of(inputs.job().body_boards, shows))
        continue;
      const RangeView view = CorrectedView(shot, sensor);
      captures_.push_back({shot, sensor, FindBoards(view, EstimateTraits(view))});
    }
  }
}

std::vector<Candidate> BoardSearch::Candidates(const BodyBoard& stated) const {
  std::vector<Candidate> candidates;
  for (int i = 0; i < std::ssize(captures_); ++i) {
    const Searched& capture = captures_[i];
    if (!MayShow(capture.shot, capture.sensor, stated)) continue;
    const auto crop_m = inputs_.FindCrop(capture.shot, capture.sensor, stated.name);
    const bool cropped = crop_m.has_value();
    for (int index = 0; index < std::ssize(capture.boards); ++index) {
      const Board& board = capture.boards[index];
      if ((stated.size_m && !FitsSize(board, *stated.size_m)) ||
          (cropped && crop_m->exteriorDistance(board.surface.centre) > 0.2)) {
        continue;
      }
      // Boards are held nearer than furniture stands, and are carried from shot to shot.
      const double cost = 8 * std::log(board.surface.centre.norm()) +
                          (IsFurniture(capture, board, stated) ? kFurnitureCost : 0);
      candidates.push_back(
          {InReference(capture.sensor, board.surface), stated.standoff_m, cost, i, index});
    }
  }
  return candidates;
}

std::optional<Surface> BoardSearch::Ground(const Choice& choice, const Vector3& up,
                                           const Vector3& middle) const {
  std::optional<Surface> best;
  std::set<int> sensors;
  for (const Candidate& board : choice.boards) {
    const Searched& capture = captures_[board.capture];
    if (!sensors.insert(capture.sensor).second) continue;
    const Pose sensor_from_reference =
        estimate_.parameters.reference_from_sensor[capture.sensor].inverse();
    const RangeView view = CorrectedView(capture.shot, capture.sensor);
    const auto ground = FindGround(view, EstimateTraits(view), sensor_from_reference.linear() * up,
                                   Radians(10), sensor_from_reference * middle, 0.1);
    if (!ground) continue;
    const Surface surface = InReference(capture.sensor, *ground);
    if (!best || surface.sigma_rad < best->sigma_rad) best = surface;
  }
  return best;
}

void BoardSearch::CheckBoards(const Choice& choice, std::vector<TargetFinding>& findings) const {
  std::vector<double> widths_m;
  for (const Candidate& chosen : choice.boards) {
    const Searched& capture = captures_[chosen.capture];
    widths_m.push_back(capture.boards[chosen.index].WidthAcross(
        estimate_.parameters.reference_from_sensor[capture.sensor].linear().transpose() *
        choice.up));
  }
  std::vector<TargetFinding> furniture;
  for (const BodyBoard& stated : inputs_.job().body_boards) {
    const Candidate& chosen = choice.boards[static_cast<size_t>(stated.side)];
    const Searched& capture = captures_[chosen.capture];
    const Board& board = capture.boards[chosen.index];
    const auto finding = [&](Reason reason, const std::string& why) -> TargetFinding {
      return {reason,
              Strength::kSuspected,
              {capture.sensor, stated.name, capture.shot},
              fmt::format("What was taken for '{}', {:.1f} m away, {}", stated.name,
                          board.surface.centre.norm(), why)};
    };
    const double width_m = widths_m[static_cast<size_t>(stated.side)];
    if (width_m < (stated.size_m ? stated.size_m->minCoeff() - thresholds::kBodyBoardShortfallM
                                 : thresholds::kBodyBoardShareOfMedian * Median(widths_m))) {
      findings.push_back(finding(Reason::kTargetSizeMismatch,
                                 fmt::format("is only {:.2f} m wide. Keep the whole width of the "
                                             "board in view, and state its size_m.",
                                             width_m)));
    }
    if (IsFurniture(capture, board, stated)) {
      furniture.push_back(finding(Reason::kAmbiguous,
                                  "stands there in other shots too, so it may be furniture. If it "
                                  "is the board, give it a crop_m."));
    }
  }
  // Four boards may well stand through all the shots.
  if (furniture.size() < 4) findings.insert(findings.end(), furniture.begin(), furniture.end());
}

// An offset counts twice in a length, so one that is within its own noise is better left out.
double BoardSearch::OffsetToCorrect(int sensor) const {
  constexpr double kLeastSigmas = 2.5;
  const double offset_m = estimate_.RangeOffset(sensor);
  return std::abs(offset_m) > kLeastSigmas * estimate_.Sigma({Quantity::kRangeOffsetM, sensor})
             ? offset_m
             : 0;
}

double BoardSearch::OffsetSigma(const Candidate& board) const {
  const int sensor = captures_[board.capture].sensor;
  return std::hypot(estimate_.Sigma({Quantity::kRangeOffsetM, sensor}),
                    estimate_.RangeOffset(sensor) - OffsetToCorrect(sensor));
}

RangeView BoardSearch::CorrectedView(int shot, int sensor) const {
  return inputs_.captures().CorrectedView(shot, sensor, OffsetToCorrect(sensor));
}

bool BoardSearch::MayShow(int shot, int sensor, const BodyBoard& board) const {
  const auto names_it = [&](const Shot& any) {
    return std::ranges::any_of(
        any, [&](const auto& entry) { return entry.second.hints.contains(board.name); });
  };
  return inputs_.FindHint(shot, sensor, board.name) != nullptr ||
         std::ranges::none_of(inputs_.job().shots, names_it);
}

bool BoardSearch::IsFurniture(const Searched& capture, const Board& board,
                              const BodyBoard& stated) const {
  const Hint* hint = inputs_.FindHint(capture.shot, capture.sensor, stated.name);
  if (hint != nullptr && hint->crop_m) return false;
  return std::ranges::any_of(captures_, [&](const Searched& other) {
    return other.sensor == capture.sensor && other.shot != capture.shot &&
           std::ranges::any_of(other.boards, [&](const Board& b) {
             return (b.surface.centre - board.surface.centre).norm() < thresholds::kUnmovedBoardM;
           });
  });
}

Surface BoardSearch::InReference(int sensor, const Surface& in_sensor) const {
  const Pose& pose = estimate_.parameters.reference_from_sensor[sensor];
  const Matrix6 moment = estimate_.sensors[sensor]->error.SecondMoment();
  Surface surface = Transform(pose, in_sensor);
  const Vector3& normal = surface.plane.normal;
  const Vector6 along =
      (Vector6() << normal, (surface.centre - pose.translation()).cross(normal)).finished();
  surface.sigma_m = std::sqrt(Square(surface.sigma_m) + along.dot(moment * along));
  surface.sigma_rad =
      std::sqrt(Square(surface.sigma_rad) + moment.bottomRightCorner<3, 3>().trace() / 2);
  return surface;
}

}  // namespace boresight::body
