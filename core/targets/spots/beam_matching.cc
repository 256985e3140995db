#include "core/targets/spots/beam_matching.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/least_squares.h"
#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"
#include "core/solve/thresholds.h"

namespace boresight::spots {
namespace {

constexpr double kGate = 20;  // Of a chi-squared with two degrees of freedom.

// A spot's residuals with respect to one return: across its beam's epipolar line, and in range.
struct BeamResidual {
  double across_px = 1e6;  // From its epipolar line.
  double beyond_m = 0;  // The range at which the spot's ray passes the beam, less the measured one.
  double m_per_px = 0;  // The change of range per pixel along the line.

  BeamResidual(const RayAtPoint& spot, const Vector3& beam_in_camera, double range_m,
               const Vector3& scanner) {
    const Vector3 start = scanner - spot.origin_m;
    const Vector3 aside = start - beam_in_camera * beam_in_camera.dot(start);
    const double baseline_m = aside.norm() + 1e-9;
    const double ahead = spot.ray.dot(beam_in_camera);
    if (ahead < 0.1) return;
    across_px = spot.units_per_rad * spot.ray.dot(beam_in_camera.cross(aside)) / baseline_m;
    // The tangent of the parallax, which falls with distance along the beam from its nearest point
    // to the camera. Far from the measured range, the conversion to metres is only to first order.
    const double parallax = spot.ray.dot(aside) / baseline_m / ahead;
    const double measured_m = std::max(range_m + beam_in_camera.dot(start), 0.05);
    const double seen_m = std::min(baseline_m / std::max(parallax, 1e-9), 3 * measured_m + 2);
    beyond_m = (baseline_m / measured_m - parallax) * seen_m * measured_m / baseline_m;
    m_per_px = (Square(seen_m) + Square(baseline_m)) / baseline_m / spot.units_per_rad;
  }

  Vector2 InSigmas(const BeamMatching& matching) const {
    return {across_px / matching.sigma_px,
            beyond_m /
                std::sqrt(Square(matching.range_sigma_m) + Square(matching.sigma_px * m_per_px))};
  }
};

BeamResidual BeamResidualOf(const RayAtPoint& spot, const Pose& pose) {
  const double range_m = spot.point_m.norm();
  return {spot, pose.linear() * spot.point_m / range_m, range_m, pose.translation()};
}

std::vector<SpotOnBeam> MatchAllSpots(const std::vector<const Frame*>& frames,
                                      const BeamMatching& matching) {
  std::vector<SpotOnBeam> all;
  for (const Frame* frame : frames)
    std::ranges::copy(MatchSpots(*frame, matching), std::back_inserter(all));
  return all;
}

// One iteration: matches the spots, fits the pose and re-estimates the noise. Each sigma may fall
// by at most a factor of three.
void Improve(const std::vector<const Frame*>& frames, size_t most, BeamMatching& matching) {
  const std::vector<SpotOnBeam> matched = Thinned(MatchAllSpots(frames, matching), most);
  if (matched.size() < 12) return;
  const Pose start = matching.camera_from_scanner;
  std::vector<Vector2> weights;
  for (const SpotOnBeam& spot : matched) {
    weights.emplace_back(
        1 / matching.sigma_px,
        1 / std::hypot(matching.range_sigma_m,
                       matching.sigma_px * BeamResidualOf(spot.seen, start).m_per_px));
  }
  matching.camera_from_scanner = MinimisePose(
      [&](const Pose& pose) {
        Eigen::VectorXd all(2 * matched.size());
        for (Eigen::Index i = 0; i < std::ssize(matched); ++i) {
          const BeamResidual residual = BeamResidualOf(matched[i].seen, pose);
          const Vector2 sigmas =
              weights[i].cwiseProduct(Vector2(residual.across_px, residual.beyond_m));
          all.segment<2>(2 * i) = sigmas / std::sqrt(1 + sigmas.norm() / 2);
        }
        return all;
      },
      start, 4);

  std::vector<BeamResidual> residuals;
  std::vector<double> across_px;
  for (const SpotOnBeam& spot : matched)
    across_px.push_back(
        residuals.emplace_back(BeamResidualOf(spot.seen, matching.camera_from_scanner)).across_px);
  matching.sigma_px = std::max({RobustSigma(across_px), matching.sigma_px / 3, 0.03});
  // Estimate the range noise from the nearer half of the spots, where image noise matters least.
  std::ranges::sort(residuals, {}, &BeamResidual::m_per_px);
  residuals.erase(residuals.begin() + std::ssize(residuals) / 2, residuals.end());
  std::vector<double> beyond_m;
  for (const BeamResidual& residual : residuals) beyond_m.push_back(residual.beyond_m);
  const double seen_m = RobustSigma(beyond_m);
  const double of_image_m = matching.sigma_px * residuals[residuals.size() / 2].m_per_px;
  matching.range_sigma_m =
      std::max(std::sqrt(std::max(Square(seen_m) - Square(of_image_m), Square(seen_m) / 4)),
               matching.range_sigma_m / 3);
}

// Sets `matched` and `merit` for a matching's pose, using the noise levels of `noise`.
void Score(const std::vector<const Frame*>& frames, const BeamMatching& noise,
           BeamMatching& matching) {
  BeamMatching widened = noise;
  widened.camera_from_scanner = matching.camera_from_scanner;
  // Widen the sigmas, so that the brightest and faintest spots count too.
  widened.sigma_px = 2 * noise.sigma_px + 0.1;
  widened.range_sigma_m = 1.5 * noise.range_sigma_m;
  double spots = 1e-9;
  for (const Frame* frame : frames) spots += static_cast<double>(frame->spots.size());
  const std::vector<SpotOnBeam> matched = MatchAllSpots(frames, widened);
  matching.matched = static_cast<double>(matched.size()) / spots;
  matching.merit = 0;
  for (const SpotOnBeam& spot : matched)
    matching.merit +=
        1 -
        BeamResidualOf(spot.seen, matching.camera_from_scanner).InSigmas(widened).squaredNorm() /
            kGate;
}

bool Same(const BeamMatching& a, const BeamMatching& b, const Beams& beams) {
  return Difference(a.camera_from_scanner, b.camera_from_scanner).tail<3>().norm() <
         beams.LeastStepRad() / 2;
}

// The pose rotated by one beam or one layer either way, and flipped about the middle of the beams.
std::vector<Pose> Neighbours(const Pose& pose, const Beams& beams) {
  Vector3 middle = Vector3::Zero();
  for (Eigen::Index b = 0; b < beams.ranges_m.cols(); ++b)
    middle += static_cast<double>((beams.ranges_m.col(b) > 0).count()) * beams.rays[b];
  const double azimuth =
      std::round(2 * std::atan2(middle.y(), middle.x()) / beams.step_rad) * beams.step_rad / 2;
  middle = {std::cos(azimuth), std::sin(azimuth), 0};
  std::vector<Vector3> turns = {Radians(180) * middle};
  for (const int way : {-1, 1}) {
    turns.emplace_back(way * beams.step_rad * Vector3::UnitZ());
    if (beams.layer_step_rad > 0)
      turns.emplace_back(way * beams.layer_step_rad * Vector3::UnitZ().cross(middle));
  }
  std::vector<Pose> poses;
  for (const Vector3& turn : turns)
    poses.push_back(pose * MakePose(RotationFromVector(turn), Vector3::Zero()));
  return poses;
}

}  // namespace

std::vector<SpotOnBeam> MatchSpots(const Frame& frame, const BeamMatching& matching) {
  const Pose& pose = matching.camera_from_scanner;
  std::vector<std::tuple<double, size_t, size_t>> pairs;
  for (size_t r = 0; r < frame.returns.size(); ++r) {
    const Vector3 beam = pose.linear() * frame.returns[r].ray;
    const Vector3 normal = beam.cross(pose.translation()).normalized();
    for (size_t s = 0; s < frame.spots.size(); ++s) {
      const RayAtPoint& spot = frame.spots[s];
      if (spot.origin_m.isZero() &&
          Square(spot.units_per_rad * normal.dot(spot.ray) / matching.sigma_px) > kGate)
        continue;
      const double cost = BeamResidual(spot, beam, frame.returns[r].range_m, pose.translation())
                              .InSigmas(matching)
                              .squaredNorm();
      if (cost < kGate) pairs.emplace_back(cost, r, s);
    }
  }
  std::ranges::sort(pairs);
  std::vector<bool> has_spot(frame.returns.size());
  std::vector<bool> has_beam(frame.spots.size());
  std::vector<SpotOnBeam> matched;
  for (const auto& [cost, r, s] : pairs) {
    if (has_spot[r] || has_beam[s]) continue;
    has_spot[r] = has_beam[s] = true;
    matched.push_back({frame.spots[s], matching.range_sigma_m});
    matched.back().seen.point_m = frame.returns[r].Point();
  }
  return matched;
}

std::vector<BeamMatching> FindBeamMatchings(const std::vector<Frame>& frames, const Beams& beams,
                                            const std::vector<Pose>& starts) {
  constexpr int kMostMoves = 12;
  constexpr int kLeastRounds = 5;
  constexpr int kMostRounds = 15;
  std::vector<const Frame*> all;
  double px_per_rad = 0;
  for (const Frame& frame : frames) {
    if (frame.spots.empty() || frame.returns.empty()) continue;
    all.push_back(&frame);
    px_per_rad = frame.spots[0].units_per_rad;
  }
  const std::vector<const Frame*> some = Thinned(all, 30);
  std::vector<BeamMatching> matchings;
  const auto add = [&](const Pose& start) {
    BeamMatching matching{start, std::max(beams.step_rad * px_per_rad / 3, 1.0), 0.5};
    for (int round = 0; round < kMostRounds; ++round) {
      const double before_px = matching.sigma_px;
      Improve(some, 250, matching);
      if (round >= kLeastRounds && matching.sigma_px > 0.95 * before_px) break;
    }
    matchings.push_back(matching);
    // Score all matchings with the same noise: the lowest among those that match most of the spots.
    for (BeamMatching& each : matchings) Score(all, each, each);
    const double most = std::ranges::max(matchings, {}, &BeamMatching::matched).matched;
    const BeamMatching noise = std::ranges::min(matchings, {}, [&](const BeamMatching& t) {
      return std::pair(t.matched < 0.8 * most, t.sigma_px * t.range_sigma_m);
    });
    for (BeamMatching& each : matchings) Score(all, noise, each);
    std::ranges::stable_sort(matchings, std::greater(), &BeamMatching::merit);
  };
  if (all.empty() || starts.empty()) return {};
  std::ranges::for_each(starts, add);
  for (int move = 0; move < kMostMoves; ++move) {
    const BeamMatching best = matchings.front();
    for (const Pose& pose : Neighbours(best.camera_from_scanner, beams)) {
      // Skip this pose only if a well-converged matching already has its numbering of the beams. A
      // poorly converged one does not rule out that the numbering is right.
      const auto converged = [&](const BeamMatching& t) {
        return Same(t, {pose}, beams) && t.matched > 0.9 && t.sigma_px < 1.2 * best.sigma_px &&
               t.range_sigma_m < 1.5 * best.range_sigma_m;
      };
      if (std::ranges::none_of(matchings, converged)) add(pose);
    }
    if (Same(best, matchings.front(), beams) && matchings.front().sigma_px > 0.8 * best.sigma_px)
      break;
  }

  std::vector<BeamMatching> kept = {matchings.front()};
  const double margin =
      thresholds::kSpotsMargin + thresholds::kSpotsMarginPerFrame * static_cast<double>(all.size());
  const auto rival = std::ranges::find_if(
      matchings, [&](const BeamMatching& t) { return !Same(t, kept[0], beams); });
  if (rival != matchings.end() && rival->merit > kept[0].merit - margin) kept.push_back(*rival);
  for (BeamMatching& matching : kept) Improve(all, 1500, matching);
  return kept;
}

}  // namespace boresight::spots
