#include "core/solve/station/station_association.h"

#include <algorithm>
#include <functional>
#include <random>

#include <iterator>
#include "core/parallel.h"
#include "core/solve/station/station_map.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

using SensorPoses = std::map<int, Pose>;

// The best of several accounts, and how the others that are about as good differ from it.
struct MapChoice {
  StationMap map;
  std::vector<Ambiguity> ambiguities = {};
  std::vector<int> doubtful_stops = {};
};

bool TakeSameTargets(const StationMap& a, const StationMap& b) {
  return std::ranges::equal(a.matches(), b.matches(), [](const auto& of_a, const auto& of_b) {
    return of_a.first == of_b.first && of_a.second->target == of_b.second->target;
  });
}

// The first stop that is in doubt is chosen last, by how well everything then fits.
MapChoice Choose(const Rig& rig, std::vector<StationMap> starts) {
  std::vector<std::vector<StationMap>> branches(starts.size());
  InParallel(static_cast<int>(starts.size()),
             [&](int i) { branches[i] = std::move(starts[i]).Branch(); });
  std::vector<StationMap> maps;
  for (std::vector<StationMap>& own : branches) std::ranges::move(own, std::back_inserter(maps));
  std::vector<double> scores(maps.size());
  InParallel(static_cast<int>(maps.size()), [&](int i) {
    maps[i].Grow();
    scores[i] = maps[i].Score();
  });
  const auto best = std::ranges::min_element(scores) - scores.begin();
  MapChoice choice{maps[best], maps[best].ambiguities(), maps[best].doubtful_stops()};
  const StationPoses& own = choice.map.poses();
  for (size_t i = 0; i < maps.size(); ++i) {
    if (scores[i] > scores[best] + thresholds::kAmbiguityMargin) continue;
    // With the same evidence, the adjustment takes all poses that are near to one answer.
    const bool is_same = TakeSameTargets(maps[i], choice.map);
    for (const auto& [sensor, pose] : maps[i].poses().root_from_sensor) {
      if (!own.root_from_sensor.contains(sensor)) continue;
      const Vector6 apart = Difference(pose, own.root_from_sensor.at(sensor));
      if ((is_same ? apart.tail<3>().norm() > thresholds::kSamePoseRad
                   : apart.head<3>().norm() > rig.ToleranceM(sensor) ||
                         apart.tail<3>().norm() > rig.ToleranceRad(sensor)) &&
          std::ranges::count(choice.ambiguities, sensor, &Ambiguity::sensor) == 0)
        choice.ambiguities.push_back({sensor, apart});
    }
    for (const auto& [shot, pose] : maps[i].poses().station_from_root) {
      if (own.station_from_root.contains(shot) &&
          Difference(pose, own.station_from_root.at(shot)).norm() > thresholds::kSamePoseRad)
        choice.doubtful_stops.push_back(shot);
    }
  }
  return choice;
}

Matrix3 AnyRotation(std::mt19937& random) {
  Eigen::Quaterniond q;
  for (int k = 0; k < 4; ++k) q.coeffs()[k] = static_cast<double>(random() % 2001) - 1000.5;
  return q.normalized().toRotationMatrix();
}

// Whether the map has a sensor, and most of its coded targets where it saw them. A stop that only
// uncoded targets place may be wrong, and then so is a camera that is placed from it.
bool IsSoundlyPlaced(int sensor, const std::vector<Sighting>& sightings, const StationMap& map) {
  int balance = 0;
  for (const Sighting& sighting : sightings) {
    if (sighting.sensor == sensor && sighting.is_identified &&
        map.poses().station_from_root.contains(sighting.shot))
      balance += map.matches().contains(&sighting) ? 1 : -1;
  }
  return map.poses().root_from_sensor.contains(sensor) && balance >= 0;
}

// Sensors that never see what another has mapped are linked only by moving together, which is the
// hand-eye problem. It is solved from their priors or, for coded targets, from many rotations.
std::optional<MapChoice> LinkByMotion(const Rig& rig, const std::vector<Sighting>& sightings,
                                      const StationMap& start, const StationMap& grown) {
  constexpr int kStarts = 32;
  // Like targets are better told apart by all the sensors at once than by one after another.
  const bool is_doubtful = rig.station.entries.empty() && !sightings.front().is_identified;
  const StationMap& kept = is_doubtful ? start : grown;
  std::map<int, std::set<int>> shots;  // By sensor.
  for (const Sighting& sighting : sightings) {
    if (!start.poses().root_from_sensor.contains(sighting.sensor) &&
        (sighting.is_identified || kept.PriorOn(sighting.sensor)))
      shots[sighting.sensor].insert(sighting.shot);
  }
  std::erase_if(shots, [&](const auto& own) {
    return own.second.size() < 2 || IsSoundlyPlaced(own.first, sightings, kept);
  });
  if (shots.empty()) return std::nullopt;
  const bool all_have_priors = std::ranges::all_of(
      shots, [&](const auto& own) { return kept.PriorOn(own.first).has_value(); });
  std::mt19937 random(
      1);  // NOLINT(bugprone-random-generator-seed): the same job, the same numbers.
  std::vector<StationMap> maps(all_have_priors ? 1 : kStarts, start);
  for (StationMap& map : maps) {
    for (const auto& [sensor, own] : shots) {
      const PosePrior guess = kept.PriorOn(sensor).value_or(
          PosePrior{MakePose(AnyRotation(random), Vector3::Zero()), false, 1e3, Radians(360)});
      map.Guess(sensor, guess.a_from_b, {guess.slack_m, guess.slack_rad});
    }
  }
  MapChoice choice = Choose(rig, std::move(maps));
  const auto is_linked = [&](const auto& own) { return choice.map.ClosesALoop(own.first); };
  if (choice.map.Score() < grown.Score() && std::ranges::all_of(shots, is_linked)) return choice;
  return std::nullopt;
}

// Only a camera can start a map of coded targets that are alike.
int ChooseRoot(const Rig& rig, const std::vector<Sighting>& sightings, int root) {
  std::vector<int> counts(rig.sensors.size());
  for (const Sighting& sighting : sightings)
    counts[sighting.sensor] += sighting.is_identified ? 1 : 0;
  const auto most = std::ranges::max_element(counts);
  return counts[root] > 0 || *most == 0 ? root : static_cast<int>(most - counts.begin());
}

std::vector<int> IndicesOf(const std::vector<Hypothesis>& hypotheses,
                           const std::function<bool(const Hypothesis&)>& wanted) {
  std::vector<int> indices;
  for (int i = 0; i < std::ssize(hypotheses); ++i) {
    if (wanted(hypotheses[i])) indices.push_back(i);
  }
  return indices;
}

SensorPoses PlacedIn(const Association& association) {
  SensorPoses poses;
  for (int i = 0; i < std::ssize(association.root_from_sensor); ++i) {
    if (association.root_from_sensor[i]) poses[i] = *association.root_from_sensor[i];
  }
  return poses;
}

// The uncoded target, of those with a prior, that an unmatched sighting shows to have been pushed
// aside. No sensor that other targets place may have found it where it was.
std::optional<int> FindPushed(const Rig& rig, const StationMap& map, const Sighting& sighting) {
  constexpr double kMostPushM = 1;
  const StationPoses& poses = map.poses();
  std::map<int, std::vector<int>> matched;  // By sensor, in this shot.
  for (const auto& [other, reading] : map.matches()) {
    if (other->shot == sighting.shot) matched[other->sensor].push_back(reading->target);
  }
  const Pose station_from_sensor =
      poses.station_from_root.at(sighting.shot) * poses.root_from_sensor.at(sighting.sensor);
  for (const Reading& reading : sighting.readings) {
    const TargetModel& model = rig.targets[reading.target];
    const StationPrior::Entry* place = rig.station.Find(reading.target);
    const auto is_in_place = [&](const auto& own) {
      return (own.second.size() > 1 || own.first == sighting.sensor) &&
             std::ranges::count(own.second, reading.target) > 0;
    };
    if (place != nullptr && !reading.doubtful && !model.is_coded &&
        (model.IsSolid() || rig.sensors[sighting.sensor].is_camera) &&
        (station_from_sensor * reading.sensor_from_target.translation() -
         place->station_from_target.translation())
                .norm() < kMostPushM &&
        std::ranges::none_of(matched, is_in_place))
      return reading.target;
  }
  return std::nullopt;
}

void AddTracks(const Rig& rig, const std::vector<Sighting>& sightings, const StationMap& map,
               Association& association) {
  const StationPoses& poses = map.poses();
  association.station_from_root = poses.station_from_root;
  association.station_from_target = poses.station_from_target;
  std::map<int, int> views;  // By target.
  for (const auto& [sighting, reading] : map.matches()) ++views[reading->target];
  std::map<std::pair<int, int>, Track> tracks;
  for (const auto& [sighting, reading] : map.matches()) {
    const int target = reading->target;
    // One view of a target in an unknown place says only where it is, if it is not furniture.
    const bool is_wanted =
        rig.is_survey && rig.targets[target].imitation == TargetModel::Imitation::kNever;
    if (views[target] == 1 && rig.station.Find(target) == nullptr && !is_wanted) continue;
    Track& track = tracks[{sighting->shot, target}];
    track.shot = sighting->shot;
    track.target = target;
    track.root_from_target =
        poses.station_from_root.at(track.shot).inverse() * poses.station_from_target.at(target);
    track.elements.push_back(reading->element);
    track.cost += reading->cost;
    track.in_station = true;
  }
  for (auto& [place, track] : tracks) association.tracks.push_back(std::move(track));
  for (const Sighting& sighting : sightings) {
    if (map.matches().contains(&sighting) || !poses.root_from_sensor.contains(sighting.sensor) ||
        !poses.station_from_root.contains(sighting.shot))
      continue;
    const auto target =
        sighting.is_identified ? sighting.readings[0].target : FindPushed(rig, map, sighting);
    if (target) association.misplaced.push_back({sighting.shot, sighting.sensor, *target});
  }
}

template <typename T>
void Append(std::vector<T>& all, const std::vector<T>& more) {
  all.insert(all.end(), more.begin(), more.end());
}

}  // namespace

Association AssociateInStation(const Rig& rig, const std::vector<Hypothesis>& hypotheses, int root,
                               const UnguidedPoses& unguided) {
  const std::vector<Sighting> sightings = ListSightings(rig, hypotheses);
  const bool has_stops = std::ranges::any_of(
      sightings, [&](const Sighting& own) { return own.shot != sightings.front().shot; });
  if (sightings.empty() || (!has_stops && rig.station.entries.empty() && !rig.is_survey))
    return Associate(rig, hypotheses, root, unguided);
  root = ChooseRoot(rig, sightings, root);

  // A fixed target that has no like and no known place first links sensors as a carried one does.
  const auto links_alone = [&](const Hypothesis& h) {
    const TargetModel& own = rig.targets[h.target];
    const auto is_like = [&](const TargetModel& other) {
      return other.is_fixed && AreAlike(own, other);
    };
    return !own.is_fixed || (rig.station.Find(h.target) == nullptr &&
                             std::ranges::count_if(rig.targets, is_like) == 1);
  };
  // Known places are better evidence, so where there are any the station goes first.
  Association association = AssociateFrom(
      rig, hypotheses,
      rig.station.entries.empty() ? IndicesOf(hypotheses, links_alone) : std::vector<int>(), root,
      {}, unguided);
  while (true) {
    const StationMap start(rig, sightings, unguided, PlacedIn(association));
    MapChoice choice = Choose(rig, {start});
    if (auto moving = LinkByMotion(rig, sightings, start, choice.map)) choice = std::move(*moving);
    const StationPoses& poses = choice.map.poses();
    std::vector<std::optional<Pose>> placed(rig.sensors.size());
    for (const auto& [sensor, pose] : poses.root_from_sensor) placed[sensor] = pose;
    const auto is_carried = [&](const Hypothesis& h) {
      return !rig.targets[h.target].is_fixed ||
             (!poses.station_from_root.contains(h.shot) && links_alone(h));
    };
    Association next =
        AssociateFrom(rig, hypotheses, IndicesOf(hypotheses, is_carried), root, placed, unguided);
    Append(next.ambiguities, association.ambiguities);
    Append(next.ambiguities, choice.ambiguities);
    Append(next.side_assumed, association.side_assumed);
    Append(next.unproven, association.unproven);
    Append(next.unproven, choice.map.Unproven());
    association = std::move(next);
    // A sensor that a carried target has now placed may have seen fixed ones too.
    if (PlacedIn(association).size() > poses.root_from_sensor.size()) continue;
    association.doubtful_stops = choice.doubtful_stops;
    AddTracks(rig, sightings, choice.map, association);
    return association;
  }
}

}  // namespace boresight
