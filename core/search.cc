#include "core/search.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "core/solve/assessment.h"
#include "core/targets/box/find_in_cloud.h"
#include "core/targets/box/find_in_image.h"

namespace boresight {

void Search::LookIn(int shot, int sensor) {
  if (inputs_.rig().sensors[sensor].is_camera) {
    LookInImage(shot, sensor);
  } else {
    LookInCloud(shot, sensor);
  }
}

void Search::LookInCloud(int shot, int sensor) {
  std::vector<box::CloudQuery> queries;
  for (int target = 0; target < std::ssize(inputs_.rig().targets); ++target) {
    const Hint* hint = inputs_.FindHint(shot, sensor, target);
    queries.push_back({target, inputs_.rig().targets[target].size_m,
                       hint != nullptr ? hint->crop_m : std::nullopt});
    why_none_[{shot, sensor, target}] = fmt::format(
        "nothing in the {} has its shape and size. Check size_m{}, turn a corner of the box to the "
        "sensor, and bring it close enough for six scan lines to cross it",
        queries.back().crop_m ? "crop" : "cloud", queries.back().crop_m ? " and crop_m" : "");
  }
  const RangeView view(inputs_.LoadCloud(shot, sensor));
  Keep(shot, sensor,
       box::FindInCloud(view, queries, inputs_.job().sensors[sensor].range_noise_m.value_or(0)));
}

void Search::LookInImage(int shot, int sensor) {
  const std::optional<Image> image = inputs_.LoadImage(shot, sensor);
  for (int target = 0; target < std::ssize(inputs_.rig().targets); ++target) {
    const Hint* hint = inputs_.FindHint(shot, sensor, target);
    if (hint == nullptr || hint->corners_px.empty()) {
      why_none_[{shot, sensor, target}] = "nothing says where to look. Give its corners_px";
      continue;
    }
    auto [found, why_none] =
        box::FindFromClicks(image ? &*image : nullptr, inputs_.camera(sensor), hint->corners_px,
                            inputs_.rig().targets[target].size_m);
    for (Sighting& sighting : found) sighting.object = sighting.target = target;
    why_none_[{shot, sensor, target}] = why_none;
    Keep(shot, sensor, std::move(found));
  }
}

void Search::Keep(int shot, int sensor, std::vector<Sighting> found) {
  for (Sighting& sighting : found) {
    sighting.shot = shot;
    sighting.sensor = sensor;
    sightings_.push_back(std::move(sighting));
  }
}

Finding Search::NotFound(int shot, int sensor, int target) const {
  const std::string& sensor_name = inputs_.rig().sensors[sensor].name;
  const std::string& target_name = inputs_.rig().targets[target].name;
  return {"TARGET_NOT_FOUND",
          fmt::format("'{}' did not find '{}' in shot {}: {}.", sensor_name, target_name, shot + 1,
                      why_none_.at({shot, sensor, target})),
          sensor_name,
          target_name,
          shot + 1,
          false};
}

std::vector<Finding> Search::Explain(const Association& association) const {
  using Key = std::tuple<int, int, int>;
  std::set<Key> used;
  std::set<std::pair<int, int>> useful_captures;
  for (const Placement& placement : association.placements) {
    if (placement.seen.size() < 2) continue;
    for (const Placement::Seen& seen : placement.seen) {
      used.emplace(placement.shot, sightings_[seen.sighting].sensor, placement.target);
      useful_captures.emplace(placement.shot, sightings_[seen.sighting].sensor);
    }
  }
  std::set<Key> sighted;
  std::map<std::pair<int, int>, std::set<int>> witnesses;  // Placed sensors, by shot and target.
  for (const Sighting& s : sightings_) {
    if (s.doubtful) continue;
    sighted.emplace(s.shot, s.sensor, s.target);
    if (association.root_from_sensor[s.sensor]) witnesses[{s.shot, s.target}].insert(s.sensor);
  }

  std::vector<Finding> findings;
  for (const auto& [key, why] : why_none_) {
    const auto [shot, sensor, target] = key;
    const bool hinted = inputs_.FindHint(shot, sensor, target) != nullptr;
    if (used.contains(key)) continue;
    if (!sighted.contains(key)) {
      if (hinted || !useful_captures.contains({shot, sensor}))
        findings.push_back(NotFound(shot, sensor, target));
    } else if (const auto& seen_by = witnesses[{shot, target}];
               hinted && seen_by.contains(sensor) && seen_by.size() > 1) {
      findings.push_back(RejectedView(inputs_.rig(), {sensor, target, shot},
                                      "the other sensors saw it elsewhere"));
    }
  }
  return findings;
}

}  // namespace boresight
