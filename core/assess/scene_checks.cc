#include "core/assess/scene_checks.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <optional>
#include <set>

#include "core/assess/scene_findings.h"
#include "core/parallel.h"
#include "core/scene/cloud_agreement.h"
#include "core/scene/edge_agreement.h"
#include "core/scene/scene_odds.h"
#include "core/search/unguided_matching.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

// How well the scene agrees with the camera's pose as solved, and with the best of the poses that
// the target's symmetries give.
struct SideAgreement {
  EdgeAgreement solved;
  double mirrored_sigmas = 0;
};

SideAgreement CompareSides(const Solution& solution, const Placement& placement, int lidar,
                           int camera) {
  const CaptureCache& captures = solution.inputs->captures();
  const std::shared_ptr<const Image> image = captures.GetImage(placement.shot, camera);
  if (!image) return {};
  const TargetModel& target = solution.rig.targets[placement.target];
  const Pose& reference_from_lidar = solution.PoseOf(lidar);
  std::vector<DepthEdge> edges = FindDepthEdges(*captures.GetView(placement.shot, lidar));
  std::erase_if(edges, [&](const DepthEdge& edge) {
    return (reference_from_lidar * edge.point - placement.reference_from_target.translation())
               .norm() < 0.6 * target.size_m.norm();
  });

  SideAgreement agreement;
  for (const Matrix3& symmetry : target.symmetries) {
    const Pose reference_from_camera =
        placement.reference_from_target * MakePose(symmetry, Vector3::Zero()) *
        placement.reference_from_target.inverse() * solution.PoseOf(camera);
    const EdgeAgreement found =
        CompareEdges(edges, *image, solution.cameras[camera],
                     reference_from_camera.inverse() * reference_from_lidar);
    if (symmetry.isIdentity()) {
      agreement.solved = found;
    } else {
      agreement.mirrored_sigmas = std::max(agreement.mirrored_sigmas, found.sigmas);
    }
  }
  return agreement;
}

Diagnosis DiagnoseRoomCorner(const Solution& solution, int sensor) {
  const bool together = std::ranges::any_of(solution.estimate.views, [&](const View& view) {
    return view.sensor != sensor &&
           (solution.PoseOf(view.sensor).translation() - solution.PoseOf(sensor).translation())
                   .norm() < thresholds::kMountedTogetherM;
  });
  return {together ? Reason::kSameSideAssumed : Reason::kAmbiguous,
          together ? Strength::kNote : Strength::kSuspected,
          {sensor},
          figures::NearestCorner{}};
}

std::optional<Diagnosis> DiagnoseSide(const Solution& solution, int sensor) {
  using thresholds::kEdgeAgreementSigmas;
  const Rig& rig = solution.rig;
  const Estimate& estimate = solution.estimate;
  const auto own = std::ranges::find(estimate.views, sensor, &View::sensor);
  if (!estimate.sensors[sensor] || own == estimate.views.end()) return std::nullopt;
  if (rig.targets[own->target].encloses_rig) return DiagnoseRoomCorner(solution, sensor);
  const bool is_camera = rig.sensors[sensor].is_camera;
  const auto other = std::ranges::find_if(estimate.views, [&](const View& view) {
    return view.shot == own->shot && view.target == own->target &&
           rig.sensors[view.sensor].is_camera != is_camera;
  });
  SideAgreement agreement;
  if (other != estimate.views.end() && own->shot != kNoShot &&
      estimate.sensors[sensor]->error.Rotation95() < thresholds::kComparableRotationRad) {
    const auto placement = std::ranges::find_if(
        estimate.parameters.placements,
        [&](const Placement& p) { return p.shot == own->shot && p.target == own->target; });
    agreement = CompareSides(solution, *placement, is_camera ? other->sensor : sensor,
                             is_camera ? sensor : other->sensor);
  }

  const auto& [solved, mirrored_sigmas] = agreement;
  const bool none_agree = solved.patches >= thresholds::kPatchesThatMustAgree &&
                          solved.sigmas < thresholds::kNoAgreementSigmas;
  if (none_agree || mirrored_sigmas > std::max(solved.sigmas, kEdgeAgreementSigmas))
    return Diagnosis{
        Reason::kAmbiguous, Strength::kSuspected, {sensor}, figures::SideContradicted{}};
  if (solved.sigmas <
      std::max(mirrored_sigmas + thresholds::kEdgeAgreementLeadSigmas, kEdgeAgreementSigmas))
    return Diagnosis{Reason::kSameSideAssumed, Strength::kNote, {sensor}, figures::SideAssumed{}};
  return std::nullopt;
}

// The placements that a camera's pose rests on, one for each place in its image.
std::vector<const Placement*> PlacesSeen(const Solution& solution, int camera) {
  const std::vector<TargetModel>& targets = solution.rig.targets;
  const Pose camera_from_reference = solution.PoseOf(camera).inverse();
  std::vector<const Placement*> places;
  for (const Observation& observation : solution.estimate.observations) {
    const Placement& own = solution.estimate.parameters.placements[observation.placement];
    const auto alike = [&](const Placement* other) {
      return LookAlike(targets[own.target], camera_from_reference * own.reference_from_target,
                       targets[other->target],
                       camera_from_reference * other->reference_from_target);
    };
    if (observation.sensor == camera && std::ranges::none_of(places, alike)) places.push_back(&own);
  }
  return places;
}

// The most that any LiDAR which saw this placement gives for the camera's solved pose.
double SolvedLogOdds(const Solution& solution, int camera, const Placement& placement) {
  const Estimate& estimate = solution.estimate;
  SceneOdds scene(*solution.inputs, solution.rig, camera, solution.cameras[camera]);
  double log_odds = 0;
  for (const View& view : estimate.views) {
    if (view.shot != placement.shot || view.target != placement.target ||
        !estimate.sensors[view.sensor])
      continue;
    const double slack_rad = std::hypot(estimate.sensors[camera]->error.Rotation95(),
                                        estimate.sensors[view.sensor]->error.Rotation95());
    const Pose& lidar = solution.PoseOf(view.sensor);
    log_odds = std::max(
        log_odds,
        scene.LogOdds(view, lidar.inverse() * placement.reference_from_target.translation(),
                      solution.PoseOf(camera).inverse() * lidar, slack_rad));
  }
  return log_odds;
}

// Compares each LiDAR that is not done with the first of the earlier ones that it overlaps.
std::vector<std::optional<figures::CloudConflict>> CompareClouds(const Solution& solution, int shot,
                                                                 const std::vector<int>& lidars,
                                                                 const std::set<int>& done) {
  std::vector<std::shared_ptr<const RangeView>> views(lidars.size());
  std::vector<std::mutex> reading(lidars.size());
  const auto view = [&](int i) -> const RangeView& {
    const std::scoped_lock lock(reading[i]);
    if (!views[i]) views[i] = solution.inputs->captures().GetView(shot, lidars[i]);
    return *views[i];
  };
  std::vector<std::optional<figures::CloudConflict>> found(lidars.size());
  InParallel(static_cast<int>(lidars.size()), [&](int i) {
    for (int j = 0; j < i && !found[i] && !done.contains(lidars[i]); ++j) {
      const Pose j_from_i = solution.PoseOf(lidars[j]).inverse() * solution.PoseOf(lidars[i]);
      if (const auto share = ContradictedShare(view(j), view(i), j_from_i))
        found[i] = {lidars[j], *share};
    }
  });
  return found;
}

}  // namespace

void CheckClouds(const Solution& solution, Diagnoses& diagnoses) {
  const Inputs& inputs = *solution.inputs;
  std::set<int> compared;
  for (int shot = 0; shot < inputs.shots(); ++shot) {
    std::vector<int> lidars = inputs.RangeSensorsIn(shot);
    std::erase_if(lidars, [&](int lidar) {
      return !solution.estimate.sensors[lidar] || solution.rig.sensors[lidar].is_scanner;
    });
    const std::vector<std::optional<figures::CloudConflict>> found =
        CompareClouds(solution, shot, lidars, compared);
    for (size_t i = 0; i < lidars.size(); ++i) {
      if (!found[i]) continue;
      compared.insert(lidars[i]);
      const auto [other, share] = *found[i];
      if (share <= thresholds::kLargestContradictedShare) continue;
      diagnoses.push_back({Reason::kCloudsDisagree,
                           Strength::kRejected,
                           {.sensor = lidars[i], .shot = shot},
                           *found[i]});
    }
  }
}

void CheckAssumedSides(const Solution& solution, Diagnoses& diagnoses) {
  for (const int sensor : solution.association.side_assumed) {
    if (SceneConfirms(solution, sensor)) continue;
    if (auto diagnosis = DiagnoseSide(solution, sensor)) diagnoses.push_back(std::move(*diagnosis));
  }
}

void CheckUnguidedCameras(const Solution& solution, Diagnoses& diagnoses) {
  for (const auto& [camera, rival, rival_log_odds] : solution.unguided) {
    const auto places = PlacesSeen(solution, camera);
    if (!solution.estimate.sensors[camera] || places.empty()) continue;
    const TargetModel& target = solution.rig.targets[places.front()->target];
    const int missing = PlacesToTrust(target) - static_cast<int>(places.size());
    if ((!rival && missing <= 0) ||
        SceneConfirms(solution, camera, rival.value_or(Vector6::Zero())))
      continue;
    if (SolvedLogOdds(solution, camera, *places.front()) >
        std::max(thresholds::kSceneLogOdds, rival_log_odds + thresholds::kSceneLeadLogOdds))
      continue;
    diagnoses.push_back({Reason::kAmbiguous,
                         Strength::kSuspected,
                         {camera, target.name},
                         figures::UnguidedPose{rival, missing}});
  }
}

}  // namespace boresight
