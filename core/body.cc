#include "core/body.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/geometry/statistics.h"
#include "core/targets/body/boards.h"
#include "core/targets/body/footprint.h"
#include "core/targets/body/ground.h"

namespace boresight {
namespace {

using body::BySide;
using body::Candidate;
using body::Surface;

constexpr double kSceneryCost = 8;

// The boards in one capture, in its sensor's frame.
struct Look {
  int shot = 0;
  int sensor = 0;
  std::vector<body::Board> boards;
};

class BodySurvey {
 public:
  BodySurvey(const Inputs& inputs, const Estimate& estimate)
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

  std::vector<Candidate> Candidates(const BodyBoard& stated) const {
    std::vector<Candidate> candidates;
    for (int i = 0; i < std::ssize(looks_); ++i) {
      const Look& look = looks_[i];
      if (!MayShow(look.shot, look.sensor, stated)) continue;
      const Hint* hint = inputs_.FindHint(look.shot, look.sensor, stated.name);
      const bool cropped = hint != nullptr && hint->crop_m;
      for (const body::Board& board : look.boards) {
        if ((stated.size_m && !FitsSize(board, *stated.size_m)) ||
            (cropped && hint->crop_m->exteriorDistance(board.surface.centre) > 0.2)) {
          continue;
        }
        // Boards are held nearer than furniture stands, and are carried from shot to shot.
        const double cost = 8 * std::log(board.surface.centre.norm()) +
                            (!cropped && IsScenery(look, board) ? kSceneryCost : 0);
        candidates.push_back({InReference(look.sensor, board.surface), stated.standoff_m, cost, i});
      }
    }
    return candidates;
  }

  // The ground as the boards' own captures measure it best. `up` may also point down, to look for
  // a ceiling.
  std::optional<Surface> Ground(const body::Choice& choice, const Vector3& up,
                                const Vector3& middle) const {
    std::optional<Surface> best;
    std::set<int> sensors;
    for (const Candidate& board : choice.boards) {
      const Look& look = looks_[board.capture];
      if (!sensors.insert(look.sensor).second) continue;
      const Pose sensor_from_reference =
          estimate_.model.reference_from_sensor[look.sensor].inverse();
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

  // A range offset moves every board outward together, so it counts in full towards a length.
  double OffsetSigma(const Candidate& board) const {
    return estimate_.departure_sigmas[Model::Bias(looks_[board.capture].sensor)];
  }

 private:
  RangeView View(int shot, int sensor) const {
    return RangeView(
        inputs_.LoadCloud(shot, sensor, estimate_.model.departures[Model::Bias(sensor)]));
  }

  // A board is sought in the captures that name it; if none does, in all.
  bool MayShow(int shot, int sensor, const BodyBoard& board) const {
    const auto names_it = [&](const Shot& any) {
      return std::ranges::any_of(
          any, [&](const auto& capture) { return capture.second.hints.contains(board.name); });
    };
    return inputs_.FindHint(shot, sensor, board.name) != nullptr ||
           std::ranges::none_of(inputs_.job().shots, names_it);
  }

  bool IsScenery(const Look& look, const body::Board& board) const {
    return std::ranges::any_of(looks_, [&](const Look& other) {
      return other.sensor == look.sensor && other.shot != look.shot &&
             std::ranges::any_of(other.boards, [&](const body::Board& b) {
               return (b.surface.centre - board.surface.centre).norm() < 0.15;
             });
    });
  }

  // With the uncertainty of the sensor's own pose.
  Surface InReference(int sensor, const Surface& in_sensor) const {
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

  const Inputs& inputs_;
  const Estimate& estimate_;
  std::vector<Look> looks_;
};

BodyResult Describe(const body::Footprint& footprint, const BySide<double>& offset_sigmas_m,
                    const std::optional<double>& rear_overhang_m) {
  const auto span_95 = [&](int side) {
    return 1.96 * std::hypot(footprint.side_sigmas_m[side], footprint.side_sigmas_m[side + 2],
                             offset_sigmas_m[side] + offset_sigmas_m[side + 2]);
  };
  const double centre_x_m = rear_overhang_m ? footprint.length_m / 2 - *rear_overhang_m : 0;
  PoseError error;
  error.covariance = footprint.variances.asDiagonal();
  if (rear_overhang_m) {
    error.covariance(0, 0) = Square(footprint.side_sigmas_m[2]) + Square(offset_sigmas_m[2]);
    error.covariance(1, 1) += Square(centre_x_m) * footprint.variances[5];
  }
  return {footprint.length_m,
          footprint.width_m,
          span_95(0),
          span_95(1),
          footprint.reference_from_body * Eigen::Translation3d(-centre_x_m, 0, 0),
          error.Translation95(),
          error.Rotation95(),
          centre_x_m};
}

void Check(const Rig& rig, const BodyResult& body, std::vector<Finding>& findings) {
  // A length has two ends, and each may be off by the tolerance.
  const double worst_m =
      std::max({body.translation_95_m, body.length_95_m / 2, body.width_95_m / 2});
  if (worst_m > rig.tolerance_m || body.rotation_95_rad > rig.tolerance_rad) {
    findings.push_back(
        {"TOO_UNCERTAIN",
         fmt::format(
             "The body is known to {:.0f} mm and {:.2f} degrees at 95% confidence, but the "
             "tolerance is {:g} mm and {:g} degrees. Use larger boards, upright and parallel to "
             "the vehicle, on level ground.",
             1000 * worst_m, Degrees(body.rotation_95_rad), 1000 * rig.tolerance_m,
             Degrees(rig.tolerance_rad))});
  }
  if (body.centre_x_m < 0) {
    findings.push_back(
        {"INCONSISTENT", fmt::format("rear_overhang_m is over half of the body's length, {:.2f} m. "
                                     "Measure it from the rear of the body to the rear axle.",
                                     body.length_m)});
  }
}

}  // namespace

std::optional<BodyResult> MeasureBody(const Inputs& inputs, const Estimate& estimate,
                                      std::vector<Finding>& findings) {
  const Job& job = inputs.job();
  if (job.body_boards.empty()) return std::nullopt;
  const BodySurvey survey(inputs, estimate);
  BySide<std::vector<Candidate>> candidates;
  for (const BodyBoard& board : job.body_boards) {
    candidates[static_cast<size_t>(board.side)] = survey.Candidates(board);
    if (!candidates[static_cast<size_t>(board.side)].empty()) continue;
    findings.push_back(
        {.reason = "TARGET_NOT_FOUND",
         .message =
             fmt::format("No LiDAR with a pose found '{}'. Hold it upright, clear of other things "
                         "and beyond the LiDAR's least range, and check its size_m.",
                         board.name),
         .target = board.name});
  }
  if (std::ranges::any_of(candidates, &std::vector<Candidate>::empty)) return std::nullopt;

  const std::optional<Pose>& nominal = job.sensors[inputs.rig().reference].nominal;
  const auto choice = ChooseBoards(
      candidates, nominal ? std::optional<Matrix3>(nominal->linear().transpose()) : std::nullopt);
  if (!choice) {
    findings.push_back({"TARGET_NOT_FOUND",
                        "No four boards box the vehicle in. Check that each was in view, upright, "
                        "across from its side and "
                        "parallel to it, and that the sides and stand-offs are right."});
    return std::nullopt;
  }
  Vector3 middle = Vector3::Zero();
  for (const Candidate& board : choice->boards) middle += board.surface.centre / 4;
  const auto ground = survey.Ground(*choice, choice->up, middle);
  // With left and right swapped, a ceiling passes for the ground. Boards are nearer the real one.
  const auto ceiling = survey.Ground(*choice, -choice->up, middle);
  if (!ground ||
      (ceiling && ceiling->plane.Distance(middle) < 0.8 * ground->plane.Distance(middle))) {
    findings.push_back(
        {"GROUND_NOT_FOUND", ceiling ? "By the boards' sides, the ground is overhead. Check that "
                                       "left and right, and front and rear, are not swapped."
                                     : "The clouds show no level ground around the vehicle. Upload "
                                       "whole clouds, taken on a flat floor."});
    return std::nullopt;
  }
  if (choice->ambiguous) {
    findings.push_back({"AMBIGUOUS",
                        "More than one set of boards fits the body. Take one shot for each board "
                        "and name it under that "
                        "capture's targets, or give each a crop_m."});
  }

  BySide<double> offset_sigmas_m = {};
  std::ranges::transform(choice->boards, offset_sigmas_m.begin(),
                         [&](const Candidate& c) { return survey.OffsetSigma(c); });
  BodyResult result =
      Describe(MeasureFootprint(choice->boards, *ground), offset_sigmas_m, job.rear_overhang_m);
  for (const BodyBoard& board : job.body_boards) {
    result.boards[board.name] = choice->boards[static_cast<size_t>(board.side)].surface.centre;
  }
  Check(inputs.rig(), result, findings);
  return result;
}

}  // namespace boresight
