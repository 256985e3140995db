#include "core/solve/track_selection.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <utility>

namespace boresight {

std::vector<Placement> SettleReadings(const Rig& rig,
                                      const std::vector<std::vector<Placement>>& objects) {
  std::vector<std::pair<int, const Placement*>> readings;
  for (int object = 0; object < std::ssize(objects); ++object) {
    for (const Placement& reading : objects[object]) {
      if (reading.seen.size() > 1) readings.emplace_back(object, &reading);
    }
  }
  std::ranges::stable_sort(readings, {}, [](const auto& entry) {
    const auto witnesses = static_cast<double>(entry.second->seen.size());
    return entry.second->cost / witnesses - std::log(witnesses);
  });
  std::vector<Placement> placements;
  std::set<int> settled;
  std::set<std::pair<int, int>> standing;
  for (const bool copies : {false, true}) {
    for (const auto& [object, reading] : readings) {
      if (settled.contains(object)) continue;
      // A checkerboard is no lookalike, so one that is left over is another of its kind.
      // So are another sensor's beams.
      if (standing.emplace(reading->shot, reading->target).second ||
          (copies && (rig.targets[reading->target].square_m > 0 ||
                      rig.targets[reading->target].kind == Rig::Target::Kind::kBeams))) {
        settled.insert(object);
        placements.push_back(*reading);
      }
    }
  }
  return placements;
}

void DropUnlinked(const std::vector<Sighting>& sightings, const std::vector<int>& order,
                  Association& association) {
  std::set<int> linked = {order.front()};
  const auto is_linked = [&](const Placement& placement) {
    return std::ranges::any_of(placement.seen, [&](const Placement::Seen& seen) {
      return linked.contains(sightings[seen.sighting].sensor);
    });
  };
  for (size_t round = 0; round < order.size(); ++round) {
    for (const Placement& placement : association.placements) {
      if (!is_linked(placement)) continue;
      for (const Placement::Seen& seen : placement.seen)
        linked.insert(sightings[seen.sighting].sensor);
    }
  }
  std::erase_if(association.placements, std::not_fn(is_linked));
  for (const int sensor : order) {
    if (!linked.contains(sensor)) association.root_from_sensor[sensor].reset();
  }
}

}  // namespace boresight
