#include "core/targets/body/board_search.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/geometry/statistics.h"
#include "core/targets/body/ground.h"

namespace boresight {
namespace {

using body::Candidate;
using body::Surface;

constexpr double kSceneryCost = 8;

}  // namespace

BodySurvey::BodySurvey(const Inputs& inputs, const Estimate& estimate)
    : inputs_(inputs), estimate_(estimate) {
  for (int shot = 0; shot < inputs.shots(); ++shot) {
    for (const int sensor : inputs.Lidars(shot)) {
      const auto shows = [&](const BodyBoard& board) { return MayShow(shot, sensor, board); };
      if (!estimate.sensors[sensor] || std::ranges::none_of(inputs.job().body_boards, shows))
        continue;
      const RangeView view = View(shot, sensor);
      looks_.push_back({shot, sensor, body::FindBoards(view, EstimateTraits(view))});
    }
  }
}

std::vector<Candidate> BodySurvey::Candidates(const BodyBoard& stated) const {
  std::vector<Candidate> candidates;
  for (int i = 0; i < std::ssize(looks_); ++i) {
    const Look& look = looks_[i];
    if (!MayShow(look.shot, look.sensor, stated)) continue;
    const Hint* hint = inputs_.FindHint(look.shot, look.sensor, stated.name);
    const bool cropped = hint != nullptr && hint->crop_m;
    for (int thing = 0; thing < std::ssize(look.boards); ++thing) {
      const body::Board& board = look.boards[thing];
      if ((stated.size_m && !FitsSize(board, *stated.size_m)) ||
          (cropped && hint->crop_m->exteriorDistance(board.surface.centre) > 0.2)) {
        continue;
      }
      // Boards are held nearer than furniture stands, and are carried from shot to shot.
      const double cost = 8 * std::log(board.surface.centre.norm()) +
                          (IsScenery(look, board, stated) ? kSceneryCost : 0);
      candidates.push_back(
          {InReference(look.sensor, board.surface), stated.standoff_m, cost, i, thing});
    }
  }
  return candidates;
}

std::optional<Surface> BodySurvey::Ground(const body::Choice& choice, const Vector3& up,
                                          const Vector3& middle) const {
  std::optional<Surface> best;
  std::set<int> sensors;
  for (const Candidate& board : choice.boards) {
    const Look& look = looks_[board.capture];
    if (!sensors.insert(look.sensor).second) continue;
    const Pose sensor_from_reference = estimate_.model.reference_from_sensor[look.sensor].inverse();
    const RangeView view = View(look.shot, look.sensor);
    const auto ground =
        body::FindGround(view, EstimateTraits(view), sensor_from_reference.linear() * up,
                         Radians(10), sensor_from_reference * middle, 0.1);
    if (!ground) continue;
    const Surface surface = InReference(look.sensor, *ground);
    if (!best || surface.sigma_rad < best->sigma_rad) best = surface;
  }
  return best;
}

void BodySurvey::CheckBoards(const body::Choice& choice, std::vector<Finding>& findings) const {
  std::vector<double> widths_m;
  for (const Candidate& chosen : choice.boards) {
    const Look& look = looks_[chosen.capture];
    widths_m.push_back(look.boards[chosen.thing].WidthAcross(
        estimate_.model.reference_from_sensor[look.sensor].linear().transpose() * choice.up));
  }
  std::vector<Finding> scenery;
  for (const BodyBoard& stated : inputs_.job().body_boards) {
    const Candidate& chosen = choice.boards[static_cast<size_t>(stated.side)];
    const Look& look = looks_[chosen.capture];
    const body::Board& board = look.boards[chosen.thing];
    const auto finding = [&](const char* reason, const std::string& why) -> Finding {
      return {reason,
              fmt::format("What was taken for '{}', {:.1f} m away, {}", stated.name,
                          board.surface.centre.norm(), why),
              inputs_.rig().sensors[look.sensor].name, stated.name, look.shot + 1};
    };
    const double width_m = widths_m[static_cast<size_t>(stated.side)];
    if (width_m < (stated.size_m ? stated.size_m->minCoeff() - 0.15 : 0.6 * Median(widths_m))) {
      findings.push_back(finding("TARGET_SIZE_MISMATCH",
                                 fmt::format("is only {:.2f} m wide. Keep the whole width of the "
                                             "board in view, and state its size_m.",
                                             width_m)));
    }
    if (IsScenery(look, board, stated)) {
      scenery.push_back(finding("AMBIGUOUS",
                                "stands there in other shots too, so it may be furniture. If it "
                                "is the board, give it a crop_m."));
    }
  }
  // Four boards may well stand through all the shots.
  if (scenery.size() < 4) findings.insert(findings.end(), scenery.begin(), scenery.end());
}

double BodySurvey::OffsetSigma(const Candidate& board) const {
  return estimate_.departure_sigmas[Parameters::Bias(looks_[board.capture].sensor)];
}

RangeView BodySurvey::View(int shot, int sensor) const {
  return RangeView(
      inputs_.LoadCloud(shot, sensor, estimate_.model.departures[Parameters::Bias(sensor)]));
}

bool BodySurvey::MayShow(int shot, int sensor, const BodyBoard& board) const {
  const auto names_it = [&](const Shot& any) {
    return std::ranges::any_of(
        any, [&](const auto& capture) { return capture.second.hints.contains(board.name); });
  };
  return inputs_.FindHint(shot, sensor, board.name) != nullptr ||
         std::ranges::none_of(inputs_.job().shots, names_it);
}

bool BodySurvey::IsScenery(const Look& look, const body::Board& board,
                           const BodyBoard& stated) const {
  const Hint* hint = inputs_.FindHint(look.shot, look.sensor, stated.name);
  if (hint != nullptr && hint->crop_m) return false;
  return std::ranges::any_of(looks_, [&](const Look& other) {
    return other.sensor == look.sensor && other.shot != look.shot &&
           std::ranges::any_of(other.boards, [&](const body::Board& b) {
             return (b.surface.centre - board.surface.centre).norm() < 0.15;
           });
  });
}

Surface BodySurvey::InReference(int sensor, const Surface& in_sensor) const {
  const Pose& pose = estimate_.model.reference_from_sensor[sensor];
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

}  // namespace boresight
