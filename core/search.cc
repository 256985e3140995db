#include "core/search.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/targets/box/find_in_cloud.h"
#include "core/targets/box/find_in_image.h"
#include "core/targets/box/find_predicted.h"

namespace boresight {
namespace {

// The tightest expectation of where a sensor is from a camera: direct, or through a sensor that
// has already been placed with it.
std::optional<Expectation> ExpectVia(const Rig& rig, const Association& so_far, int camera,
                                     int sensor) {
  const auto& poses = so_far.root_from_sensor;
  if (poses[camera] && poses[sensor])
    return Expectation{poses[camera]->inverse() * *poses[sensor], false, kNominalSlackM,
                       kNominalSlackRad};
  std::optional<Expectation> best;
  for (int via = 0; via < std::ssize(poses); ++via) {
    if (via == camera || (via != sensor && !(poses[via] && poses[sensor]))) continue;
    auto expected = Expect(rig, via, camera);
    if (!expected || (best && best->slack_m <= expected->slack_m)) continue;
    expected->a_from_b =
        expected->a_from_b.inverse() *
        (via == sensor ? Pose::Identity() : poses[via]->inverse() * *poses[sensor]);
    best = expected;
  }
  return best;
}

// Each thing that other sensors saw in a shot, as its readings; of both, the likeliest first.
// Things that are not the stated size are left out: an image of one would only confirm that it is a
// cuboid.
std::vector<std::vector<Sighting>> ThingsSeen(const std::vector<Sighting>& sightings, int shot,
                                              int camera) {
  std::map<std::pair<int, int>, std::vector<Sighting>> by_object;
  for (const Sighting& s : sightings) {
    if (s.shot != shot || s.sensor == camera || s.doubtful) continue;
    by_object[{s.sensor, s.object}].push_back(
        {s.sensor, s.shot, s.target, s.object, s.sensor_from_target, s.cost, false, {}});
  }
  std::vector<std::vector<Sighting>> things;
  for (auto& [key, readings] : by_object) {
    std::ranges::stable_sort(readings, {}, &Sighting::cost);
    things.push_back(std::move(readings));
  }
  std::ranges::stable_sort(things, {}, [](const auto& readings) { return readings.front().cost; });
  return things;
}

std::string NothingWherePredicted(const Rig& rig, const Sighting& seen,
                                  const Expectation& expected) {
  return fmt::format(
      "'{}' found something like a box {:.1f} m away, but the image shows none within {:.0f} "
      "degrees and {:.1f} m of "
      "where {} puts it. If that is not the box, stand the box clear of other things, where six "
      "scan lines cross "
      "it; if the camera has moved, give a new nominal pose or corners_px",
      rig.sensors[seen.sensor].name, seen.sensor_from_target.translation().norm(),
      Degrees(expected.slack_rad), expected.slack_m,
      expected.from_nominals ? "the nominal pose" : "the camera's last known pose");
}

}  // namespace

void Search::LookIn(int shot, int sensor) {
  if (inputs_.rig().targets.empty()) return;
  if (inputs_.rig().sensors[sensor].is_camera) {
    LookAtClicks(shot, sensor);
  } else {
    LookInCloud(shot, sensor);
  }
}

void Search::LookInCloud(int shot, int sensor) {
  std::vector<box::CloudQuery> queries;
  for (const Rig::Target& target : inputs_.rig().targets) {
    const Hint* hint = inputs_.FindHint(shot, sensor, target.name);
    const box::CloudQuery& query =
        queries.emplace_back(box::CloudQuery{static_cast<int>(queries.size()), target.size_m,
                                             hint != nullptr ? hint->crop_m : std::nullopt});
    excuses_[{shot, sensor, query.target}] = fmt::format(
        "nothing in the {} has the shape and size. Check size_m{}, turn a corner of the box to the "
        "sensor, and bring it close enough for six scan lines to cross it",
        query.crop_m ? "crop" : "cloud", query.crop_m ? " and crop_m" : "");
  }
  const RangeView view(inputs_.LoadCloud(shot, sensor));
  Keep(shot, sensor,
       box::FindInCloud(view, queries, inputs_.job().sensors[sensor].range_noise_m.value_or(0)));
}

const std::vector<Vector2>* Search::FindClicks(int shot, int camera, int target) const {
  const Hint* hint = inputs_.FindHint(shot, camera, inputs_.rig().targets[target].name);
  return hint == nullptr || hint->corners_px.empty() ? nullptr : &hint->corners_px;
}

void Search::LookAtClicks(int shot, int camera) {
  std::optional<Image> image;
  for (int target = 0; target < std::ssize(inputs_.rig().targets); ++target) {
    const std::vector<Vector2>* clicks = FindClicks(shot, camera, target);
    if (clicks == nullptr) continue;
    if (!image) image = inputs_.LoadImage(shot, camera);
    auto [found, why_none] = box::FindFromClicks(image ? &*image : nullptr, inputs_.camera(camera),
                                                 *clicks, inputs_.rig().targets[target].size_m);
    for (Sighting& sighting : found) sighting.object = sighting.target = target;
    excuses_[{shot, camera, target}] = why_none;
    Keep(shot, camera, std::move(found));
  }
}

void Search::LookAsPredicted(int shot, int camera, const Association& so_far) {
  const Rig& rig = inputs_.rig();
  std::vector<int> wanted;
  for (int target = 0; target < std::ssize(rig.targets); ++target) {
    if (FindClicks(shot, camera, target) == nullptr) wanted.push_back(target);
  }
  const std::optional<Image> image =
      wanted.empty() ? std::nullopt : inputs_.LoadImage(shot, camera);
  if (!image) return;

  std::string excuse =
      "no other sensor found a box in this shot to say where to look. Correct that, or give "
      "corners_px";
  std::optional<Sighting> best_tried;
  std::vector<Sighting> found;
  // Several sensors may predict one box. One find is enough, and so are two tries.
  std::vector<Vector3> tried;
  int object = static_cast<int>(rig.targets.size());
  for (std::vector<Sighting>& readings : ThingsSeen(sightings_, shot, camera)) {
    std::erase_if(readings,
                  [&](const Sighting& s) { return std::ranges::count(wanted, s.target) == 0; });
    if (readings.empty()) continue;
    const Sighting& best = readings.front();
    const auto expected = ExpectVia(rig, so_far, camera, best.sensor);
    if (!expected) {
      if (!best_tried)
        excuse = "nothing says where to look. Give the camera a nominal pose, or give corners_px";
      continue;
    }
    if (!best_tried || best.cost < best_tried->cost) {
      best_tried = best;
      excuse = NothingWherePredicted(rig, best, *expected);
    }
    const Vector3& size_m = rig.targets[best.target].size_m;
    const box::Prediction prediction{{expected->a_from_b * best.sensor_from_target, size_m},
                                     expected->slack_m,
                                     expected->slack_rad};
    const auto same_place = [&](const Vector3& a, const Vector3& b) {
      return (a - b).norm() < 0.6 * size_m.minCoeff();
    };
    const Vector3 predicted = prediction.cuboid.sensor_from_box.translation();
    if (std::ranges::count_if(
            tried, [&](const Vector3& place) { return same_place(place, predicted); }) >= 2)
      continue;
    tried.push_back(predicted);

    for (const box::Lock& lock : box::FindPredicted(*image, inputs_.camera(camera), prediction)) {
      tried.push_back(predicted);
      const Vector3 place = box::StatedPose(lock.cuboid, size_m).translation();
      const auto is_here = [&](const Sighting& s) {
        return s.shot == shot && s.sensor == camera &&
               same_place(s.sensor_from_target.translation(), place);
      };
      if (std::ranges::any_of(sightings_, is_here)) continue;
      for (const Sighting& reading : readings) {
        const Matrix3 turn =
            (best.sensor_from_target.linear().transpose() * reading.sensor_from_target.linear())
                .array()
                .round();
        Sighting& sighting = found.emplace_back(
            box::SightLock(lock, size_m, turn, rig.targets[reading.target].size_m));
        sighting.target = reading.target;
        sighting.object = object;
      }
      ++object;
      Keep(shot, camera, std::exchange(found, {}));
    }
  }
  for (const int target : wanted) excuses_[{shot, camera, target}] = excuse;
}

void Search::Keep(int shot, int sensor, std::vector<Sighting> found) {
  for (Sighting& sighting : found) {
    sighting.shot = shot;
    sighting.sensor = sensor;
    sightings_.push_back(std::move(sighting));
  }
}

int Search::Root() const {
  const int reference = inputs_.rig().reference;
  const bool blind = std::ranges::count(sightings_, reference, &Sighting::sensor) == 0;
  return blind && !sightings_.empty() ? sightings_.front().sensor : reference;
}

}  // namespace boresight
