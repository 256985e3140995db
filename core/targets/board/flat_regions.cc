#include "core/targets/board/flat_regions.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "core/targets/board/cloud_evidence.h"
#include "core/targets/board/plane_match.h"

namespace boresight {
namespace {

constexpr size_t kMostRegions = 12;

// Three points that span the returns as they lie on their plane.
std::vector<Vector3> SpanOf(const board::Patch& patch) {
  const double radius_m = std::sqrt(patch.area_m2) / 2.5;
  std::vector<Vector3> span;
  for (int i = 0; i < 3; ++i) {
    const double angle = Radians(120) * i;
    span.push_back(patch.sensor_from_patch *
                   Vector3(radius_m * std::cos(angle), radius_m * std::sin(angle), 0));
  }
  return span;
}

}  // namespace

void FlatRegions::AddSweep(int shot, int sensor, const RangeView& view,
                           const std::vector<std::optional<Eigen::AlignedBox3d>>& crops_m) {
  const std::vector<Return> sweep = InSweepOrder(view.returns());
  const double noise_m = SweepNoise(sweep);
  std::vector<ScanSegment> segments = FindSegments(sweep, noise_m);
  std::ranges::stable_sort(segments, {},
                           [](const ScanSegment& s) { return (s.start_m + s.end_m).norm(); });
  for (int shape = 0; shape < std::ssize(shapes_); ++shape) {
    const Polygon& face = shapes_[shape].face;
    const double longest_m =
        1.2 * face.Diameter() + (shapes_[shape].outlined ? 0 : 2 * board::kWidestBorderM);
    size_t kept = 0;
    for (int i = 0; i < std::ssize(segments) && kept < kMostRegions; ++i) {
      const ScanSegment& segment = segments[i];
      const Vector3 middle = (segment.start_m + segment.end_m) / 2;
      if (segment.Length() < 0.3 * face.Width() || segment.Length() > longest_m ||
          -segment.line.normal.dot(middle.normalized()) < 0.25 ||
          (crops_m[shape] && crops_m[shape]->exteriorDistance(middle) > 0.1)) {
        continue;
      }
      ++kept;
      regions_[shot][sensor].push_back({shape,
                                        i,
                                        {segment.start_m, segment.end_m},
                                        segment.line,
                                        segment.returns,
                                        view.Through(middle, 0.8 * segment.Length() + 0.1),
                                        {std::max(noise_m, segment.sigma_m)}});
    }
  }
}

void FlatRegions::AddPatches(int shot, int sensor, int shape,
                             const std::vector<board::Patch>& patches, const ScanTraits& traits) {
  for (int i = 0; i < std::ssize(patches) && i < static_cast<int>(kMostRegions); ++i) {
    regions_[shot][sensor].push_back(
        {shape, i, SpanOf(patches[i]), patches[i].plane(), patches[i].returns, {}, traits});
  }
}

Hypothesis FlatRegions::Sight(const Region& region, const Pose& sensor_from_board) const {
  const board::Shape& shape = shapes_[region.shape];
  if (region.span.size() > 2) {
    // Far beyond the print, the patch may be something else that is nearly in its plane.
    const Pose pose = LayOn(region.plane, sensor_from_board);
    std::vector<Return> near = region.returns;
    std::erase_if(near, [&](const Return& r) {
      return shape.face.Outside(Pierce(pose.inverse(), r.ray)).first > shape.face.Width() / 2;
    });
    return board::PlaneHypothesis(2 * near.size() > region.returns.size() ? near : region.returns,
                                  region.traits, pose);
  }
  // The plane through the segment that is nearest to the board's.
  const Vector3 along = (region.span[1] - region.span[0]).normalized();
  const Vector3 z = sensor_from_board.linear().col(2);
  const Vector3 normal = (z - along * along.dot(z)).normalized();
  const Pose pose = LayOn({normal, normal.dot(region.span[0])}, sensor_from_board);
  // The beams at the ends may lie partly off the board.
  const int trim = region.returns.size() > 8 ? 1 : 0;
  Hypothesis hypothesis = board::PlaneHypothesis(
      {region.returns.begin() + trim, region.returns.end() - trim}, region.traits, pose);
  if (shape.outlined) {
    ScanLines scan{Vector3::UnitZ(), {std::vector<int>(region.around.size())}};
    std::iota(scan.lines[0].begin(), scan.lines[0].end(), 0);
    hypothesis.evidence.edges = board::FindCrossings(
        region.around, scan,
        {shape.face, hypothesis.sensor_from_target, 1, 4 * region.traits.noise_m + 0.02});
  }
  return hypothesis;
}

void FlatRegions::MatchPair(const Inputs& inputs, const Association& so_far, int first, int sensor,
                            int camera, FindsByShot& finds) const {
  struct Source {
    int shot;
    int target;
    std::vector<const Region*> regions;
  };
  std::vector<board::BoardToMatch> boards;
  std::vector<Source> sources;
  for (int shot = 0; shot < inputs.shots(); ++shot) {
    if (regions_[shot][sensor].empty()) continue;
    std::set<std::pair<int, int>> read;  // Only the likeliest reading of each is taken.
    for (const Hypothesis& seen : finds.at(shot).hypotheses) {
      const int shape = seen.target - first;
      if (seen.sensor != camera || shape < 0 || shape >= std::ssize(shapes_) ||
          !read.emplace(seen.detection, shape).second)
        continue;
      boards.push_back({seen.sensor_from_target, &shapes_[shape], {}});
      sources.push_back({shot, seen.target, {}});
      for (const Region& region : regions_[shot].at(sensor)) {
        if (region.shape != shape) continue;
        boards.back().regions.push_back(region.span);
        sources.back().regions.push_back(&region);
      }
    }
  }
  if (boards.empty()) return;
  const auto expected = ExpectVia(inputs.rig(), so_far, camera, sensor);
  const std::vector<board::PlaneMatch> matches =
      board::MatchPlanes(boards, expected ? std::optional(expected->a_from_b) : std::nullopt);

  std::map<int, std::vector<Hypothesis>> by_shot;
  for (const board::PlaneMatch& match : matches) {
    for (size_t b = 0; b < boards.size(); ++b) {
      if (!match.regions[b]) continue;
      const Region& region = *sources[b].regions[*match.regions[b]];
      Hypothesis hypothesis =
          Sight(region, match.camera_from_sensor.inverse() * boards[b].camera_from_board);
      // Another camera has shown it already.
      if (std::ranges::any_of(finds.at(sources[b].shot).hypotheses, [&](const Hypothesis& s) {
            return s.sensor == sensor && s.target == sources[b].target &&
                   (s.sensor_from_target.translation() -
                    hypothesis.sensor_from_target.translation())
                           .norm() < boards[b].shape->face.Width() / 2;
          }))
        continue;
      hypothesis.target = sources[b].target;
      hypothesis.detection = region.detection;
      hypothesis.cost = (match.cost - matches.front().cost) / static_cast<double>(boards.size());
      hypothesis.evidence.min_range_noise_m =
          inputs.job().sensors[sensor].range_noise_m.value_or(0);
      by_shot[sources[b].shot].push_back(std::move(hypothesis));
    }
  }
  for (auto& [shot, hypotheses] : by_shot) finds.at(shot).Keep(shot, sensor, std::move(hypotheses));
}

void FlatRegions::Match(const Inputs& inputs, const Association& so_far, int first,
                        FindsByShot& finds) const {
  // The camera that saw the most goes first, since it places the boards best.
  std::vector<int> counts(inputs.sensors());
  for (const auto& [shot, found] : finds) {
    for (const Hypothesis& seen : found.hypotheses) ++counts[seen.sensor];
  }
  std::vector<int> order(inputs.sensors());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](int sensor) { return counts[sensor]; });
  for (const int camera : order) {
    for (int sensor = 0; sensor < inputs.sensors() && inputs.rig().sensors[camera].is_camera;
         ++sensor)
      MatchPair(inputs, so_far, first, sensor, camera, finds);
  }
}

}  // namespace boresight
