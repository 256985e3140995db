#include "core/assess/advice/view_predictor.h"

#include <algorithm>
#include <cmath>

#include "core/features/camera_rays.h"
#include "core/features/ideal_evidence.h"
#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"

namespace boresight::advice {
namespace {

constexpr double kMarginPx = 12;
constexpr size_t kMostRanges = 120;
constexpr size_t kPointsOfAShot = 20;  // For a target of beams.

double LengthRad(const RaysOnEdge& edge, const Pose& sensor_from_target) {
  return ((sensor_from_target * edge.start_m).normalized() -
          (sensor_from_target * edge.end_m).normalized())
      .norm();
}

// A sensor that usually finds only some of the edges that show is given that much more variance on
// each.
void SetEdgeCovariances(std::vector<RaysOnEdge>& edges, const Pose& sensor_from_target,
                        double variance, double usually_found) {
  const double scarcity = std::max(static_cast<double>(edges.size()) / usually_found, 1.0);
  for (RaysOnEdge& edge : edges) {
    edge.covariance = Matrix2::Identity() * scarcity * variance /
                      (edge.one_ray ? 1 : LengthRad(edge, sensor_from_target));
  }
}

std::optional<RayAtPoint> PredictPoint(const Camera& camera, const Pose& camera_from_target,
                                       const RayAtPoint& point, const Vector3& point_m) {
  const auto pixel = camera.Project(camera_from_target * point_m);
  if (!pixel || !camera.Contains(*pixel, kMarginPx)) return std::nullopt;
  auto seen = ObservePoint(camera, point_m, *pixel, point.sigma);
  if (seen) seen->printed = point.printed;
  return seen;
}

// Across its least side, foreshortened. It is negative behind a board.
double ApparentSizeRad(const TargetModel& target, const Pose& sensor_from_target) {
  const Vector3 sensor_m = sensor_from_target.inverse().translation();
  return target.LeastSide() * (target.IsFlat() ? sensor_m.normalized().z() : 1) / sensor_m.norm();
}

// Solid targets of one kind are all measured about as well, and so are a station's like boards.
bool AreMeasuredAlike(const TargetModel& a, const TargetModel& b) {
  return a.kind == b.kind &&
         (a.IsSolid() || (a.is_fixed && b.is_fixed && a.IsFlat() && a.is_coded == b.is_coded &&
                          a.IsPrinted() == b.IsPrinted()));
}

}  // namespace

ViewPredictor::ViewPredictor(const Solution& solution)
    : solution_(solution), rig_(solution.rig), estimate_(solution.estimate) {
  for (const Observation& observation : estimate_.observations) {
    const int sensor = observation.sensor;
    const Placement& placement = estimate_.parameters.placements[observation.placement];
    if (rig_.sensors[sensor].is_camera || clouds_.contains(sensor) || placement.parent_sensor)
      continue;
    clouds_.emplace(
        sensor, Cloud{solution.inputs->captures().GetView(placement.shot, sensor), placement.shot});
  }
  for (int sensor = 0; sensor < std::ssize(rig_.sensors); ++sensor) {
    for (int target = 0; target < std::ssize(rig_.targets); ++target) {
      if (const auto noise = NoiseOf(sensor, target)) noise_models_[{sensor, target}] = *noise;
    }
  }
}

std::optional<ViewPredictor::NoiseModel> ViewPredictor::NoiseOf(int sensor, int target) const {
  const std::vector<TargetModel>& targets = rig_.targets;
  NoiseModel noise;
  std::vector<double> variances;
  std::vector<double> angle_noises;
  std::vector<double> range_noises_m;
  for (const Observation& observation : estimate_.observations) {
    const Placement& placement = estimate_.parameters.placements[observation.placement];
    const bool alike = AreMeasuredAlike(targets[target], targets[placement.target]);
    if (observation.sensor != sensor || (placement.target != target && !alike)) continue;
    const Pose pose = estimate_.parameters.reference_from_sensor[sensor].inverse() *
                      placement.reference_from_target;
    for (const RaysOnEdge& edge : observation.evidence.edges)
      variances.push_back(edge.covariance(0, 0) * (edge.one_ray ? 1 : LengthRad(edge, pose)));
    noise.least_size_rad =
        std::min(noise.least_size_rad, ApparentSizeRad(targets[placement.target], pose));
    angle_noises.push_back(observation.angle_noise);
    range_noises_m.push_back(observation.ranges.noise_m);
    if (noise.fullest == nullptr || observation.evidence.Count() > noise.fullest->evidence.Count())
      noise.fullest = &observation;
  }
  if (noise.fullest == nullptr || !estimate_.sensors[sensor]) return std::nullopt;
  noise.edge_variance = Median(variances);
  noise.edges = static_cast<double>(variances.size()) / static_cast<double>(angle_noises.size());
  noise.angle_noise = Median(angle_noises);
  noise.range_noise_m = Median(range_noises_m);
  return noise;
}

std::optional<Evidence> ViewPredictor::InImage(int camera, const PlannedView& planned,
                                               const Pose& pose, const NoiseModel& noise) const {
  const TargetShape* shape = solution_.targets[planned.target]->shape();
  const Camera& lens = solution_.cameras[camera];
  const Evidence& before = noise.fullest->evidence;
  const TargetModel& model = rig_.targets[planned.target];
  // Nobody aims a fixed board at the camera, and a part of a coded one is enough.
  const bool may_be_cut = model.is_fixed && model.is_coded;
  Evidence evidence;
  if (shape != nullptr && !may_be_cut) {
    evidence.edges = shape->PlannedEdges(pose);
    for (RaysOnEdge& edge : evidence.edges) {
      const auto corner = lens.Project(pose * edge.start_m);
      if (!corner || !lens.Contains(*corner, kMarginPx)) return std::nullopt;
      edge.units_per_rad =
          lens.PixelsPerRadian(edge.rays[0], edge.rays[0].cross(edge.rays[1]).normalized());
      for (int i = 0; i < 2; ++i)
        edge.rays_per_focal[i] = lens.RayPerFocal(lens.Project(edge.rays[i]).value_or(*corner));
    }
    if (evidence.edges.empty()) return std::nullopt;
    SetEdgeCovariances(evidence.edges, pose, noise.edge_variance, noise.edges);
    if (noise.edges == 0) evidence.edges.clear();
  }
  const int measured = estimate_.parameters.placements[noise.fullest->placement].target;
  const Vector3 stretch = model.size_m.cwiseQuotient(rig_.targets[measured].size_m);
  const auto moved = [&](const Vector3& point_m) -> Vector3 {
    return !planned.parent_sensor ? point_m.cwiseProduct(stretch).eval()
                                  : planned.range_m * point_m.normalized();
  };
  const size_t most = !planned.parent_sensor ? before.points.size() : kPointsOfAShot;
  for (const RayAtPoint& point : Thinned(before.points, most)) {
    if (const auto seen = PredictPoint(lens, pose, point, moved(point.point_m)))
      evidence.points.push_back(*seen);
  }
  for (const SpotOnBeam& spot : Thinned(before.spots, kPointsOfAShot)) {
    if (const auto seen = PredictPoint(lens, pose, spot.seen, moved(spot.seen.point_m)))
      evidence.spots.push_back({*seen, spot.range_sigma_m});
  }
  if (may_be_cut && 3 * evidence.points.size() < 2 * before.points.size()) return std::nullopt;
  if (solution_.cameras.IsEstimated(camera)) LensChange(lens, lens).Apply(evidence);
  return evidence.Count() >= 3 ? std::optional(evidence) : std::nullopt;
}

// The targets of the shot that the cloud is from, and whoever held them, will have gone.
bool ViewPredictor::IsHidden(int sensor, const std::vector<Return>& near, double nearest_m) const {
  constexpr double kHolderM = 0.9;
  const Pose& pose = estimate_.parameters.reference_from_sensor[sensor];
  const auto stays = [&](const Return& sample) {
    return sample.range_m < nearest_m &&
           std::ranges::none_of(
               estimate_.parameters.placements,
               [&](const Placement& old) {
                 return old.shot == clouds_.at(sensor).shot &&
                        (pose * sample.Point() - old.reference_from_target.translation()).norm() <
                            rig_.targets[old.target].extent_m.norm() / 2 + kHolderM;
               });
  };
  return 10 * std::ranges::count_if(near, stays) > std::ssize(near);
}

std::optional<Evidence> ViewPredictor::InCloud(int sensor, const PlannedView& planned,
                                               const Pose& pose, const NoiseModel& noise) const {
  constexpr double kBetweenLinesRad = Radians(2);
  constexpr double kClearBehindM = 0.3;
  if (!clouds_.contains(sensor)) return std::nullopt;
  const RangeView& view = *clouds_.at(sensor).view;
  const TargetShape* shape = solution_.targets[planned.target]->shape();
  const bool is_scanner = rig_.sensors[sensor].is_scanner;
  Evidence evidence;
  if (shape != nullptr) {
    const double radius_m = rig_.targets[planned.target].extent_m.norm() / 2;
    const std::vector<Return> near = view.Through(pose.translation(), radius_m);
    // The surroundings are those of one stop, and a fixed target is among them.
    if (!rig_.targets[planned.target].is_fixed &&
        IsHidden(sensor, Thinned(near, kMostRanges), pose.translation().norm() + kClearBehindM))
      return std::nullopt;
    evidence = shape->PlannedRanges(pose, near);
    std::vector<RaysOnEdge> edges = shape->PlannedEdges(pose);
    const auto missed = [&](const RaysOnEdge& edge) {
      return view.Cone((edge.rays[0] + edge.rays[1]).normalized(), kBetweenLinesRad).empty();
    };
    // A target that reaches far out of the field of view is not recognised.
    if (!is_scanner && 4 * std::ranges::count_if(edges, missed) > std::ssize(edges))
      return std::nullopt;
    std::erase_if(edges, [&](const RaysOnEdge& edge) { return edge.outward == 0; });
    if (noise.edges > 0) evidence.edges = is_scanner ? CutByScanPlane(edges, pose) : edges;
    SetEdgeCovariances(evidence.edges, pose, noise.edge_variance, noise.edges);
  } else {
    evidence = IdealRangesInRoom(noise.fullest->evidence.planes, pose,
                                 Thinned(view.returns(), noise.fullest->evidence.ranges.size()));
  }
  const auto hits = static_cast<double>(evidence.ranges.size());
  if (hits < (is_scanner ? 20 : 40)) return std::nullopt;
  // A few returns with proportionally less noise carry the same information, and are quicker.
  evidence.ranges = Thinned(evidence.ranges, kMostRanges);
  evidence.min_range_noise_m =
      noise.range_noise_m * std::sqrt(static_cast<double>(evidence.ranges.size()) / hits);
  return evidence;
}

std::vector<Observation> ViewPredictor::Observe(const PlannedView& planned,
                                                const std::vector<Pose>& reference_from_sensor,
                                                int placement, const Shortlist* shortlist) const {
  constexpr double kSmallerShare = 0.85;
  const TargetModel& model = rig_.targets[planned.target];
  std::vector<Observation> observations;
  const size_t count = shortlist != nullptr ? shortlist->sensors.size() : rig_.sensors.size();
  const size_t most = shortlist != nullptr ? shortlist->most : count;
  for (size_t i = 0; i < count && observations.size() < most; ++i) {
    const int sensor = shortlist != nullptr ? shortlist->sensors[i] : static_cast<int>(i);
    const auto found = noise_models_.find({sensor, planned.target});
    if (found == noise_models_.end() || sensor == planned.parent_sensor) continue;
    const NoiseModel& noise = found->second;
    const Pose pose = reference_from_sensor[sensor].inverse() * planned.reference_from_target;
    if (model.is_fixed && model.HasStatedSize() &&
        ApparentSizeRad(model, pose) < std::max(kSmallerShare * noise.least_size_rad, 0.0))
      continue;
    auto evidence = rig_.sensors[sensor].is_camera ? InImage(sensor, planned, pose, noise)
                                                   : InCloud(sensor, planned, pose, noise);
    if (!evidence) continue;
    const RangeSummary ranges = SummariseRanges(*evidence, pose);
    observations.push_back({sensor, placement, std::move(*evidence), ranges, noise.angle_noise, 1,
                            model.extent_m.head<2>() / 2});
  }
  return observations;
}

std::optional<Eigen::MatrixXd> ViewPredictor::Information(const PlannedView& planned,
                                                          const Shortlist* shortlist) const {
  Parameters parameters = estimate_.parameters;
  parameters.placements = {
      {planned.target, 0, planned.reference_from_target, planned.parent_sensor}};
  parameters.nuisance.SetZero();
  const std::vector<Observation> observations =
      Observe(planned, parameters.reference_from_sensor, 0, shortlist);
  if (observations.size() < (planned.parent_sensor ? 1 : 2)) return std::nullopt;
  std::vector<const Observation*> all;
  for (const Observation& observation : observations) all.push_back(&observation);
  Adjustment analysis = Adjust(parameters, all,
                               {.fixed_sensors = {rig_.reference},
                                .prior_sigmas = estimate_.prior_sigmas,
                                .only_analyse = true});
  if (!analysis.converged || analysis.information.size() == 0) return std::nullopt;
  return std::move(analysis.information);
}

std::vector<Vector3> ViewPredictor::Surroundings() const {
  std::vector<Vector3> points;
  if (clouds_.empty()) return points;
  const auto& [sensor, cloud] = *clouds_.begin();
  for (const Return& sample : Thinned(cloud.view->returns(), 3000))
    points.push_back(estimate_.parameters.reference_from_sensor[sensor] * sample.Point());
  return points;
}

}  // namespace boresight::advice
