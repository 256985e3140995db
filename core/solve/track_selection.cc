#include "core/solve/track_selection.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <utility>

namespace boresight {

std::vector<Track> SettleReadings(const Rig& rig, const std::vector<std::vector<Track>>& objects) {
  std::vector<std::pair<int, const Track*>> readings;
  for (int object = 0; object < std::ssize(objects); ++object) {
    for (const Track& reading : objects[object]) {
      if (reading.seen.size() > 1) readings.emplace_back(object, &reading);
    }
  }
  std::ranges::stable_sort(readings, {}, [](const auto& entry) {
    const auto witnesses = static_cast<double>(entry.second->seen.size());
    return entry.second->cost / witnesses - std::log(witnesses);
  });
  std::vector<Track> placements;
  std::set<int> settled;
  std::set<std::pair<int, int>> standing;
  for (const bool copies : {false, true}) {
    for (const auto& [object, reading] : readings) {
      if (settled.contains(object)) continue;
      // A checkerboard is no lookalike, so one that is left over is another of its kind.
      // So are another sensor's beams.
      if (standing.emplace(reading->shot, reading->target).second ||
          (copies && (rig.targets[reading->target].square_m > 0 ||
                      rig.targets[reading->target].kind == TargetModel::Kind::kBeams))) {
        settled.insert(object);
        placements.push_back(*reading);
      }
    }
  }
  return placements;
}

void DropUnlinked(const std::vector<Hypothesis>& hypotheses, const std::vector<int>& order,
                  Association& association) {
  std::set<int> linked = {order.front()};
  const auto is_linked = [&](const Track& placement) {
    return std::ranges::any_of(placement.seen, [&](const Track::Element& seen) {
      return linked.contains(hypotheses[seen.hypothesis].sensor);
    });
  };
  for (size_t round = 0; round < order.size(); ++round) {
    for (const Track& placement : association.tracks) {
      if (!is_linked(placement)) continue;
      for (const Track::Element& seen : placement.seen)
        linked.insert(hypotheses[seen.hypothesis].sensor);
    }
  }
  std::erase_if(association.tracks, std::not_fn(is_linked));
  for (const int sensor : order) {
    if (!linked.contains(sensor)) association.root_from_sensor[sensor].reset();
  }
}

}  // namespace boresight
