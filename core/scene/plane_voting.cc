#include "core/scene/plane_voting.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <set>

#include "core/geometry/sequential_ransac.h"
#include "core/geometry/thinning.h"

namespace boresight {
namespace {

constexpr double kVoteCellM = 0.3;
constexpr int kVoteCells = 256;  // Along each side of the map.
constexpr int kVoteShifts = 32;  // Likewise, of the shifts that are tried.
constexpr int kVoteLayers = 6;
constexpr int kVoteTurns = 180;
constexpr double kVoteReachM = kVoteCellM * (kVoteCells - kVoteShifts - 4) / 2;

// One point for each cube, so that what is near does not outvote the rest.
std::vector<Vector3> EvenPoints(const std::vector<SurfaceNode>& nodes) {
  std::set<std::array<int, 3>> cubes;
  std::vector<Vector3> points_m;
  for (const SurfaceNode& node : nodes) {
    if (node.point_m.norm() > kVoteReachM) continue;
    const Eigen::Vector3i cube = (node.point_m / kVoteCellM).array().floor().cast<int>();
    if (cubes.insert({cube.x(), cube.y(), cube.z()}).second) points_m.push_back(node.point_m);
  }
  return points_m;
}

// The points that stand off a plane, in a frame that lies in it under the sensor.
struct Relief {
  Relief(const Plane& plane, const std::vector<Vector3>& all_m)
      : sensor_from_plane(MakePose(RotationWithZ(plane.normal), plane.offset_m * plane.normal)) {
    const Pose plane_from_sensor = sensor_from_plane.inverse();
    for (const Vector3& point_m : all_m) {
      const Vector3 own_m = plane_from_sensor * point_m;
      if (own_m.z() > kVoteCellM && own_m.z() < kVoteLayers) points_m.push_back(own_m);
    }
  }

  Pose sensor_from_plane;
  std::vector<Vector3> points_m;
};

std::vector<Relief> MakeReliefs(const std::vector<SurfaceNode>& nodes, int planes) {
  constexpr size_t kMostPoints = 800;
  const std::vector<Vector3> points_m = EvenPoints(nodes);
  std::vector<Relief> reliefs;
  for (const PlaneSegment& segment :
       FindPlanes(Thinned(points_m, kMostPoints), {.threshold_m = 0.08,
                                                   .max_planes = planes,
                                                   .min_inliers = 20,
                                                   .max_incidence_rad = Radians(88)}))
    reliefs.emplace_back(segment.plane, points_m);
  return reliefs;
}

// Layers are a metre thick.
ptrdiff_t VoteIndex(const Vector3& point_m) {
  const Eigen::Vector2i cell =
      (point_m.head<2>().array() / kVoteCellM + (kVoteCells + 1) / 2.0).cast<int>();
  return (static_cast<ptrdiff_t>(point_m.z()) * kVoteCells + cell.y()) * kVoteCells + cell.x();
}

std::vector<uint8_t> MapOccupancy(const Relief& relief) {
  std::vector<uint8_t> map(size_t{kVoteLayers} * kVoteCells * kVoteCells);
  for (const Vector3& point_m : relief.points_m) {
    uint8_t* centre = &map[VoteIndex(point_m)];
    for (const int beside : {-1, 1, -kVoteCells, kVoteCells})
      centre[beside] = std::max<uint8_t>(centre[beside], 1);
    *centre = 2;
  }
  return map;
}

struct Vote {
  int count = 0;
  int turn = 0;
  Pose a_from_b;  // Between the planes' frames.
};

Vote BestShift(const std::vector<uint8_t>& map, const std::vector<Vector3>& probes_m, int turn) {
  constexpr int kHalf = kVoteShifts / 2;
  const Matrix3 rotation =
      RotationFromVector(2 * std::numbers::pi * turn / kVoteTurns * Vector3::UnitZ());
  std::array<uint16_t, size_t{kVoteShifts} * kVoteShifts> counts = {};
  for (const Vector3& probe_m : probes_m) {
    const uint8_t* row = &map[VoteIndex(rotation * probe_m) - ptrdiff_t{kHalf} * (kVoteCells + 1)];
    for (uint16_t* sums = counts.data(); sums != counts.data() + counts.size();
         sums += kVoteShifts, row += kVoteCells) {
#pragma omp simd
      for (int x = 0; x < kVoteShifts; ++x) sums[x] += row[x];
    }
  }
  const auto best = static_cast<int>(std::ranges::max_element(counts) - counts.begin());
  const Eigen::Vector3i shift(best % kVoteShifts - kHalf, best / kVoteShifts - kHalf, 0);
  return {counts[best], turn, MakePose(rotation, kVoteCellM * shift.cast<double>())};
}

}  // namespace

std::vector<Pose> VoteForPoses(const std::vector<SurfaceNode>& a, const std::vector<SurfaceNode>& b,
                               int planes) {
  constexpr size_t kMostVoters = 300;
  constexpr size_t kPeaks = 3;
  constexpr int kDistinctTurns = 6;
  const std::vector<Relief> of_b = MakeReliefs(b, planes);
  std::vector<Pose> poses;
  for (const Relief& in_a : MakeReliefs(a, planes)) {
    const std::vector<uint8_t> map = MapOccupancy(in_a);
    for (const Relief& in_b : of_b) {
      const std::vector<Vector3> probes_m = Thinned(in_b.points_m, kMostVoters);
      std::vector<Vote> votes;
      for (int turn = 0; turn < kVoteTurns; ++turn) votes.push_back(BestShift(map, probes_m, turn));
      for (size_t peak = 0; peak < kPeaks; ++peak) {
        const Vote best = std::ranges::max(votes, {}, &Vote::count);
        if (best.count == 0) break;
        poses.push_back(in_a.sensor_from_plane * best.a_from_b * in_b.sensor_from_plane.inverse());
        for (int i = -kDistinctTurns; i <= kDistinctTurns; ++i)
          votes[(best.turn + i + kVoteTurns) % kVoteTurns].count = 0;
      }
    }
  }
  return poses;
}

}  // namespace boresight
