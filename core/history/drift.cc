#include "core/history/drift.h"

#include <algorithm>

#include "core/solve/thresholds.h"

namespace boresight {
namespace {

using Group = std::set<std::string>;

// How far the relative pose of each pair of sensors has changed, in sigmas.
class Pairs {
 public:
  Pairs(const Mountings& before, const Mountings& after, const Group& sensors) {
    for (const std::string& a : sensors) {
      for (const std::string& b : sensors) {
        if (b < a) continue;
        const UncertainPose then = Between(before, a, b);
        const UncertainPose now = Between(after, a, b);
        sigmas_[a][b] = sigmas_[b][a] =
            InSigmas(Difference(now.pose, then.pose), now.covariance + then.covariance);
      }
    }
  }

  // The most that the sensor has moved against one of the group.
  double Sigmas(const std::string& sensor, const Group& group) const {
    double most = 0;
    for (const std::string& other : group) most = std::max(most, sigmas_.at(sensor).at(other));
    return most;
  }

 private:
  std::map<std::string, std::map<std::string, double>> sigmas_;
};

// The largest groups of sensors that have not moved relative to each other. Each is grown greedily
// from one sensor, adding first those that agree best with it.
std::set<Group> LargestGroups(const Pairs& pairs, const Group& sensors) {
  std::set<Group> largest;
  for (const std::string& seed : sensors) {
    std::vector<std::string> others(sensors.begin(), sensors.end());
    std::ranges::stable_sort(others, {},
                             [&](const std::string& other) { return pairs.Sigmas(other, {seed}); });
    Group group = {seed};
    for (const std::string& other : others) {
      if (pairs.Sigmas(other, group) <= thresholds::kSignificantSigmas) group.insert(other);
    }
    if (!largest.empty() && group.size() > largest.begin()->size()) largest.clear();
    if (largest.empty() || group.size() == largest.begin()->size()) largest.insert(group);
  }
  return largest;
}

// A pose's total variance in square metres, counting rotation at a lever arm of 2 m, which is about
// half a vehicle's length.
double Spread(const UncertainPose& mounting) {
  return mounting.covariance.topLeftCorner<3, 3>().trace() +
         4 * mounting.covariance.bottomRightCorner<3, 3>().trace();
}

}  // namespace

Drift FindDrift(const Mountings& before, const Mountings& after,
                const std::set<std::string>& changed) {
  Group shared;
  Group trusted;
  for (const auto& [name, mounting] : after) {
    if (!before.contains(name)) continue;
    shared.insert(name);
    if (!changed.contains(name)) trusted.insert(name);
  }
  if (shared.empty()) return {};
  if (trusted.empty()) trusted = shared;
  const Pairs pairs(before, after, shared);
  const std::set<Group> groups = LargestGroups(pairs, trusted);
  const auto memberships = [&](const std::string& name) {
    return std::ranges::count_if(groups, [&](const Group& group) { return group.contains(name); });
  };

  Drift drift;
  drift.anchor = std::ranges::min(trusted, {}, [&](const std::string& name) {
    return std::tuple(-memberships(name), Spread(before.at(name)) + Spread(after.at(name)));
  });
  const Group& steady = *std::ranges::find_if(
      groups, [&](const Group& group) { return group.contains(drift.anchor); });
  const Pose after_from_before =
      after.at(drift.anchor).pose * before.at(drift.anchor).pose.inverse();
  for (const std::string& name : shared) {
    Shift& shift = drift.shifts.emplace_back(Shift{name});
    if (name != drift.anchor) {
      shift.difference = Difference(after.at(name).pose, after_from_before * before.at(name).pose);
      shift.sigmas = pairs.Sigmas(name, steady.contains(name) ? Group{drift.anchor} : steady);
    }
    if (memberships(name) == 0) {
      shift.movement =
          shift.sigmas > thresholds::kSignificantSigmas ? Movement::kMoved : Movement::kStill;
    } else if (memberships(name) < std::ssize(groups)) {
      shift.movement = Movement::kUnsure;
    }
  }
  return drift;
}

}  // namespace boresight
