#include "core/targets/board/plane_match.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"
#include "core/solve/thresholds.h"

namespace boresight::board {
namespace {

constexpr double kUnmatchedCost = 16;
constexpr size_t kMostAnchors = 4;

Vector3 RegionMiddle(const FlatRegion& region) {
  Vector3 sum = Vector3::Zero();
  for (const Vector3& point : region) sum += point;
  return sum / static_cast<double>(region.size());
}

// Calls visit(direction, point, residual) for each of a region's residuals on a board: its points'
// distances from the plane, and its middle's from the board's centre. Direction and point are in
// the camera's frame, and the direction is scaled as the residual is. `slack_m` widens every sigma.
template <typename Visit>
void Compare(const BoardToMatch& board, const FlatRegion& region, const Pose& camera_from_sensor,
             double slack_m, const Visit& visit) {
  const Pose& pose = board.camera_from_board;
  const auto along = [&](int axis, const Vector3& in_sensor, double sigma_m) {
    const Vector3 direction = pose.linear().col(axis) / (sigma_m + slack_m);
    const Vector3 point = camera_from_sensor * in_sensor;
    visit(direction, point, direction.dot(point - pose.translation()));
  };
  for (const Vector3& point : region) along(2, point, 0.01 + 0.004 * pose.translation().norm());
  const double spread_m = (region.size() == 2 ? 0.25 : 0.1) * board.shape->face.Diameter() +
                          (board.shape->outlined ? 0 : 0.03);
  for (const int axis : {0, 1}) along(axis, RegionMiddle(region), spread_m);
}

// One iteration, as in ICP: assigns each board its best region, then takes a Gauss-Newton step.
void Improve(const std::vector<BoardToMatch>& boards, double slack_m, PlaneMatch& match) {
  Matrix6 normal = 4 * Matrix6::Identity();
  Vector6 gradient = Vector6::Zero();
  match.cost = 0;
  match.regions.assign(boards.size(), std::nullopt);
  for (size_t b = 0; b < boards.size(); ++b) {
    double least = kUnmatchedCost;
    for (int t = 0; t < std::ssize(boards[b].regions); ++t) {
      const FlatRegion& region = boards[b].regions[t];
      if ((match.camera_from_sensor * region[0] - boards[b].camera_from_board.translation())
              .norm() > 2 * boards[b].shape->face.Diameter() + 4 * slack_m)
        continue;
      double cost = 0;
      Compare(boards[b], region, match.camera_from_sensor, slack_m,
              [&](const Vector3&, const Vector3&, double residual) { cost += Square(residual); });
      if (cost >= least) continue;
      least = cost;
      match.regions[b] = t;
    }
    match.cost += least;
    if (!match.regions[b]) continue;
    Compare(boards[b], boards[b].regions[*match.regions[b]], match.camera_from_sensor, slack_m,
            [&](const Vector3& direction, const Vector3& point, double residual) {
              Vector6 jacobian;
              jacobian << direction,
                  (point - match.camera_from_sensor.translation()).cross(direction);
              normal += jacobian * jacobian.transpose() / (1 + least / 4);
              gradient += residual * jacobian / (1 + least / 4);
            });
  }
  match.camera_from_sensor = Perturb(match.camera_from_sensor, -CholeskySolve(normal, gradient));
}

// Initial poses that put a region on a board, sampling the rotations that this leaves free.
std::vector<Pose> Starts(const Pose& camera_from_board, const FlatRegion& region) {
  const Vector3 middle = RegionMiddle(region);
  const Vector3 along = (region[1] - region[0]).normalized();
  const bool line = region.size() == 2;
  Vector3 normal =
      along.cross(line ? Vector3::UnitZ() : Vector3(region[2] - region[0])).normalized();
  if (normal.dot(middle) > 0) normal = -normal;
  normal *= Outward(camera_from_board);
  Matrix3 axes;
  axes << along, normal.cross(along), normal;
  std::vector<Pose> starts;
  for (int lean = line ? -1 : 0; lean <= (line ? 1 : 0); ++lean) {
    for (int roll = 0; roll < 12; ++roll) {
      const Matrix3 turn = RotationFromVector({Radians(30) * lean, 0, 0}) *
                           RotationFromVector({0, 0, Radians(30) * roll});
      starts.push_back(camera_from_board * MakePose(axes * turn, middle).inverse());
    }
  }
  return starts;
}

bool Near(const Pose& a, const Pose& b) {
  const Vector6 apart = Difference(a, b);
  return apart.head<3>().norm() < 0.7 && apart.tail<3>().norm() < Radians(20);
}

}  // namespace

std::vector<PlaneMatch> MatchPlanes(const std::vector<BoardToMatch>& boards,
                                    const std::optional<Pose>& expected) {
  std::vector<Pose> starts;
  if (expected) starts.push_back(*expected);
  for (const BoardToMatch& anchor : Thinned(boards, kMostAnchors)) {
    for (const FlatRegion& region : anchor.regions)
      std::ranges::copy(Starts(anchor.camera_from_board, region), std::back_inserter(starts));
  }
  const std::vector<BoardToMatch> some = Thinned(boards, 16);
  std::vector<PlaneMatch> matches;
  for (const Pose& start : starts) {
    PlaneMatch match{start, {}};
    for (const double slack_m : {0.3, 0.3, 0.15, 0.08, 0.04, 0.02, 0.0, 0.0})
      Improve(some, slack_m, match);
    for (int round = 0; round < 3; ++round) Improve(boards, 0, match);
    if (std::ranges::none_of(match.regions, &std::optional<int>::has_value)) continue;
    const double baseline_m = match.camera_from_sensor.translation().norm();
    if (!expected || !Near(match.camera_from_sensor, *expected))
      match.cost +=
          (expected ? kUnmatchedCost : 0) + std::min(6 * std::log1p(Square(baseline_m)), 14.0);
    matches.push_back(std::move(match));
  }
  std::ranges::stable_sort(matches, {}, &PlaneMatch::cost);
  if (matches.empty()) return matches;
  const auto rival = std::ranges::find_if(matches, [&](const PlaneMatch& other) {
    return !Near(other.camera_from_sensor, matches.front().camera_from_sensor);
  });
  if (rival == matches.end() ||
      rival->cost > matches.front().cost + thresholds::kPlaneMatchAmbiguityMargin)
    return {matches.front()};
  return {matches.front(), *rival};
}

}  // namespace boresight::board
