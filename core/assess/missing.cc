#include "core/assess/missing.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/assess/assessment.h"

namespace boresight {
namespace {

using Keys = std::set<Search::Key>;

bool HasCapture(const Keys& keys, int shot, int sensor) {
  return keys.lower_bound({shot, sensor, 0}) != keys.lower_bound({shot, sensor + 1, 0});
}

// Without a target, it speaks of them all.
Finding NotFound(const Rig& rig, int shot, int sensor, const std::string& target,
                 const std::string& excuse) {
  const std::string& name = rig.sensors[sensor].name;
  return {"TARGET_NOT_FOUND",
          fmt::format("'{}' did not find {} in shot {}: {}.", name,
                      target.empty() ? "any target" : "'" + target + "'", shot + 1, excuse),
          name,
          target,
          shot + 1,
          false};
}

Finding NoLens(const std::string& camera) {
  return {"INTRINSICS_UNKNOWN",
          fmt::format("The intrinsics of '{}' cannot be estimated from what it saw. State them; or "
                      "give it a checkerboard, or a plain board with corners_px, in three or more "
                      "places; or six or more points that are not in one plane.",
                      camera),
          camera};
}

// Whether a placed sensor's hypothesis of a board is near another's. If none is, the LiDAR has
// sighted only furniture.
bool SeenNearby(const std::vector<Hypothesis>& hypotheses, const Association& association,
                const Search::Key& key) {
  constexpr double kNearM = 1.2;
  const auto [shot, sensor, target] = key;
  std::vector<Vector3> own;
  std::vector<Vector3> others;
  for (const Hypothesis& s : hypotheses) {
    if (s.shot != shot || s.target != target || !association.root_from_sensor[s.sensor]) continue;
    (s.sensor == sensor ? own : others)
        .push_back(*association.root_from_sensor[s.sensor] * s.sensor_from_target.translation());
  }
  return std::ranges::any_of(own, [&](const Vector3& a) {
    return std::ranges::any_of(others, [&](const Vector3& b) { return (a - b).norm() < kNearM; });
  });
}

// A target that linked nothing may have been seen at another size.
void ExplainUnused(const Rig& rig, const std::vector<Hypothesis>& hypotheses, int target,
                   std::vector<Finding>& findings) {
  const std::string& name = rig.targets[target].name;
  const Hypothesis* best = nullptr;
  for (const Hypothesis& s : hypotheses) {
    if (s.target == target &&
        (best == nullptr || std::pair(s.doubtful, s.cost) < std::pair(best->doubtful, best->cost)))
      best = &s;
  }
  if (rig.targets.size() > 1 && std::ranges::count(findings, name, &Finding::target) == 0) {
    findings.push_back({.reason = "TARGET_NOT_FOUND",
                        .message = fmt::format(
                            "'{}' was not found by two linked sensors in one shot, so it adds "
                            "nothing. Check its size_m, and put it where several sensors see it.",
                            name),
                        .target = name,
                        .blocking = false});
  }
  const bool is_board = rig.targets[target].kind == TargetModel::Kind::kBoard;
  if (best != nullptr && best->doubtful && (is_board || best->evidence.planes.size() == 3)) {
    const int lengths = is_board ? 2 : 3;
    const std::string& sensor = rig.sensors[best->sensor].name;
    findings.push_back(
        {"TARGET_SIZE_MISMATCH",
         fmt::format(
             "'{}' saw something like '{}' {:.1f} m away, but of about {:.2f} m where {:.2f} m is "
             "stated. If that is the target, correct its size.",
             sensor, name, best->sensor_from_target.translation().norm(),
             fmt::join(best->apparent_size_m.head(lengths), " x "),
             fmt::join(rig.targets[target].size_m.head(lengths), " x ")),
         sensor, name, best->shot + 1, false});
  }
}

// Of each thing, those of the reading that was chosen, or else of the likeliest.
void AddReadingsFindings(const std::vector<Hypothesis>& hypotheses, const Association& association,
                         std::vector<Finding>& findings) {
  std::map<int, const Hypothesis*> by_object;
  for (const Hypothesis& s : hypotheses) by_object.try_emplace(s.detection, &s);
  for (const Track& placement : association.tracks) {
    for (const Track::Element& seen : placement.seen)
      by_object[hypotheses[seen.hypothesis].detection] = &hypotheses[seen.hypothesis];
  }
  for (const auto& [object, reading] : by_object)
    std::ranges::copy(reading->findings, std::back_inserter(findings));
}

}  // namespace

std::vector<Finding> ExplainMissing(const Inputs& inputs, const Search& search,
                                    const Association& association) {
  const Rig& rig = inputs.rig();
  Keys used;
  for (const Track& placement : association.tracks) {
    for (const Track::Element& seen : placement.seen)
      used.emplace(placement.shot, search.hypotheses()[seen.hypothesis].sensor, placement.target);
  }
  Keys sighted;
  std::map<std::pair<int, int>, std::set<int>> witnesses;  // Placed sensors, by shot and target.
  for (const Hypothesis& s : search.hypotheses()) {
    if (s.doubtful) continue;
    sighted.emplace(s.shot, s.sensor, s.target);
    if (association.root_from_sensor[s.sensor]) witnesses[{s.shot, s.target}].insert(s.sensor);
  }

  std::vector<Finding> findings = search.finds().findings;
  AddReadingsFindings(search.hypotheses(), association, findings);
  for (int camera = 0; camera < inputs.sensors(); ++camera) {
    if (!inputs.HasLens(camera)) findings.push_back(NoLens(rig.sensors[camera].name));
  }
  for (const auto& [key, excuse] : search.excuses()) {
    if (used.contains(key)) continue;
    const auto [shot, sensor, target] = key;
    const std::string& name = rig.targets[target].name;
    const bool hinted = inputs.FindHint(shot, sensor, name) != nullptr;
    const bool fruitless = !HasCapture(used, shot, sensor);
    if (rig.targets[target].kind != TargetModel::Kind::kBox) {
      if (!hinted && !fruitless) continue;
      const bool is_camera = rig.sensors[sensor].is_camera;
      const bool by_a_camera =
          std::ranges::any_of(inputs.Cameras(shot), [&, shot = shot, target = target](int camera) {
            return sighted.contains({shot, camera, target});
          });
      if (sighted.contains(key) && SeenNearby(search.hypotheses(), association, key)) {
        if (is_camera)
          findings.push_back(
              RejectedView(rig, {sensor, target, shot}, "the other sensors saw it elsewhere"));
      } else if (!sighted.contains(key) ||
                 (!is_camera && by_a_camera && !association.tracks.empty())) {
        findings.push_back(NotFound(rig, shot, sensor, name, excuse));
      }
    } else if (sighted.contains(key)) {
      // A camera sights only what it was pointed to, but a LiDAR may sight furniture.
      const bool sure = hinted || (rig.sensors[sensor].is_camera && fruitless);
      const std::set<int>& seen_by = witnesses[{shot, target}];
      if (sure && seen_by.contains(sensor) && seen_by.size() > 1) {
        findings.push_back(
            RejectedView(rig, {sensor, target, shot}, "the other sensors saw it elsewhere"));
      }
    } else if (hinted) {
      findings.push_back(NotFound(rig, shot, sensor, name, excuse));
    } else if (target == 0 && fruitless && !HasCapture(sighted, shot, sensor) &&
               inputs.FindCapture(shot, sensor)->hints.empty()) {
      findings.push_back(NotFound(rig, shot, sensor, rig.targets.size() == 1 ? name : "", excuse));
    }
  }
  for (int target = 0; target < std::ssize(rig.targets); ++target) {
    if (std::ranges::count(association.tracks, target, &Track::target) == 0)
      ExplainUnused(rig, search.hypotheses(), target, findings);
  }
  return findings;
}

}  // namespace boresight
