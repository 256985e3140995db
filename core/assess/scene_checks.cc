#include "core/assess/scene_checks.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "core/scene/cloud_agreement.h"
#include "core/scene/edge_agreement.h"

namespace boresight {
namespace {

// How well the scene agrees with the camera's pose as solved, and with the best of its mirror
// poses.
struct Agreement {
  EdgeAgreement solved;
  double mirrored_sigmas = 0;
};

Agreement CompareSides(const Inputs& inputs, const Parameters& model, const Placement& placement,
                       int lidar, int camera) {
  const std::shared_ptr<const Image> image = inputs.ShareImage(placement.shot, camera);
  if (!image) return {};
  const TargetModel& target = inputs.rig().targets[placement.target];
  const Pose& reference_from_lidar = model.reference_from_sensor[lidar];
  std::vector<DepthEdge> edges = FindDepthEdges(*inputs.LoadView(placement.shot, lidar));
  std::erase_if(edges, [&](const DepthEdge& edge) {
    return (reference_from_lidar * edge.point - placement.reference_from_target.translation())
               .norm() < 0.6 * target.size_m.norm();
  });

  Agreement agreement;
  for (const Matrix3& turn : target.symmetries) {
    const Pose reference_from_camera =
        placement.reference_from_target * MakePose(turn, Vector3::Zero()) *
        placement.reference_from_target.inverse() * model.reference_from_sensor[camera];
    const EdgeAgreement found =
        CompareEdges(edges, *image, inputs.camera(camera),
                     reference_from_camera.inverse() * reference_from_lidar);
    if (turn.isIdentity()) {
      agreement.solved = found;
    } else {
      agreement.mirrored_sigmas = std::max(agreement.mirrored_sigmas, found.sigmas);
    }
  }
  return agreement;
}

// A room's corner fits a range sensor several ways. The one nearest to another sensor is believed
// only if the two then sit together, which the others could not by chance.
void CheckCorner(const Rig& rig, const Estimate& estimate, int sensor,
                 std::vector<Finding>& findings) {
  constexpr double kTogetherM = 1;
  const auto& poses = estimate.model.reference_from_sensor;
  const bool together = std::ranges::any_of(estimate.views, [&](const View& view) {
    return view.sensor != sensor &&
           (poses[view.sensor].translation() - poses[sensor].translation()).norm() < kTogetherM;
  });
  const std::string& name = rig.sensors[sensor].name;
  findings.push_back({together ? "SAME_SIDE_ASSUMED" : "AMBIGUOUS",
                      fmt::format("The walls fit in several ways, and '{}' is placed by the one "
                                  "that puts it nearest to the other "
                                  "sensors. If that may be wrong, give it a nominal pose.",
                                  name),
                      name, "", 0, !together});
}

}  // namespace

void CheckClouds(const Inputs& inputs, const Estimate& estimate, std::vector<Finding>& findings) {
  constexpr double kMostContradicted = 0.15;
  const auto& poses = estimate.model.reference_from_sensor;
  std::set<int> compared;
  for (int shot = 0; shot < inputs.shots(); ++shot) {
    std::vector<int> lidars = inputs.Lidars(shot);
    std::erase_if(lidars, [&](int lidar) {
      return !estimate.sensors[lidar] || inputs.rig().sensors[lidar].is_scanner;
    });
    std::map<int, std::shared_ptr<const RangeView>> views;
    const auto view = [&](int lidar) -> const RangeView& {
      if (!views.contains(lidar)) views.emplace(lidar, inputs.LoadView(shot, lidar));
      return *views.at(lidar);
    };
    for (size_t i = 1; i < lidars.size(); ++i) {
      // Once, against the first of the earlier ones that it overlaps.
      std::optional<double> share;
      int judge = 0;
      for (size_t j = 0; j < i && !share && !compared.contains(lidars[i]); ++j) {
        judge = lidars[j];
        share = ContradictedShare(view(judge), view(lidars[i]),
                                  poses[judge].inverse() * poses[lidars[i]]);
      }
      if (share) compared.insert(lidars[i]);
      if (share.value_or(0) <= kMostContradicted) continue;
      const std::string& name = inputs.rig().sensors[lidars[i]].name;
      findings.push_back({"CLOUDS_DISAGREE",
                          fmt::format("'{}' and '{}' see through {:.0f}% of each other's points, "
                                      "so one is placed wrongly. Give them nominal poses or more "
                                      "boxes, and check that the files are of the same moment.",
                                      name, inputs.rig().sensors[judge].name, 100 * *share),
                          name, "", shot + 1});
    }
  }
}

void CheckSide(const Inputs& inputs, const Estimate& estimate, int sensor,
               std::vector<Finding>& findings) {
  constexpr double kTellingSigmas = 2.5;
  const Rig& rig = inputs.rig();
  const auto own = std::ranges::find(estimate.views, sensor, &View::sensor);
  if (!estimate.sensors[sensor] || own == estimate.views.end()) return;
  if (rig.targets[own->target].kind == TargetModel::Kind::kField) {
    CheckCorner(rig, estimate, sensor, findings);
    return;
  }
  const bool is_camera = rig.sensors[sensor].is_camera;
  const auto other = std::ranges::find_if(estimate.views, [&](const View& view) {
    return view.shot == own->shot && view.target == own->target &&
           rig.sensors[view.sensor].is_camera != is_camera;
  });
  Agreement agreement;
  // A pose that is less sure would not line the edges up even on the right side.
  if (other != estimate.views.end() && own->shot >= 0 &&
      estimate.sensors[sensor]->error.Rotation95() < Radians(1)) {
    const auto placement = std::ranges::find_if(estimate.model.placements, [&](const Placement& p) {
      return p.shot == own->shot && p.target == own->target;
    });
    agreement = CompareSides(inputs, estimate.model, *placement, is_camera ? other->sensor : sensor,
                             is_camera ? sensor : other->sensor);
  }

  const std::string& name = rig.sensors[sensor].name;
  // Silence objects too, if there was much to compare.
  const bool silent = agreement.solved.patches >= 10 && agreement.solved.sigmas < 1;
  if (silent || agreement.mirrored_sigmas > std::max(agreement.solved.sigmas, kTellingSigmas)) {
    findings.push_back({"AMBIGUOUS",
                        fmt::format("'{}' was taken to see the side of the target that the other "
                                    "sensors see, but the rest of the scene does not bear that "
                                    "out. Look at the overlay, and give it a nominal pose.",
                                    name),
                        name});
  } else if (agreement.solved.sigmas < std::max(agreement.mirrored_sigmas + 1, kTellingSigmas)) {
    findings.push_back(
        {.reason = "SAME_SIDE_ASSUMED",
         .message = fmt::format(
             "'{}' is placed by one target, which looks the same from its far side. It is taken "
             "to see the side that the other sensors see. If it does not, give it a nominal pose.",
             name),
         .sensor = name,
         .blocking = false});
  }
}

}  // namespace boresight
