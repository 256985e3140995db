#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/find/finder.h"
#include "core/targets/box/find_in_cloud.h"
#include "core/targets/box/find_in_image.h"
#include "core/targets/box/find_predicted.h"

namespace boresight {
namespace {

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

class BoxFinder : public Finder {
 public:
  using Finder::Finder;

  void LookInCloud(int shot, int sensor, const RangeView& view) override;
  void LookInImage(int shot, int camera, LazyImage& image) override;
  void LookAsPredicted(int shot, int camera, LazyImage& lazy, const Association& so_far) override;

 private:
  std::vector<int> Targets() const {
    std::vector<int> targets(inputs().job().boxes.size());
    std::iota(targets.begin(), targets.end(), first());
    return targets;
  }
};

void BoxFinder::LookInCloud(int shot, int sensor, const RangeView& view) {
  if (rig().sensors[sensor].is_scanner) return;
  std::vector<box::CloudQuery> queries;
  for (const int target : Targets()) {
    const Hint* hint = inputs().FindHint(shot, sensor, rig().targets[target].name);
    queries.push_back(
        {target, rig().targets[target].size_m, hint != nullptr ? hint->crop_m : std::nullopt});
    finds(shot).excuses[{shot, sensor, target}] = fmt::format(
        "nothing in the {} has the shape and size. Check size_m{}, turn a corner of the box to the "
        "sensor, and bring it close enough for six scan lines to cross it",
        queries.back().crop_m ? "crop" : "cloud", queries.back().crop_m ? " and crop_m" : "");
  }
  finds(shot).Keep(
      shot, sensor,
      box::FindInCloud(view, queries, inputs().job().sensors[sensor].range_noise_m.value_or(0)));
}

void BoxFinder::LookInImage(int shot, int camera, LazyImage& image) {
  for (const int target : Targets()) {
    const std::vector<Vector2>* clicks = FindClicks(shot, camera, target);
    if (clicks == nullptr) continue;
    auto [found, why_none] = box::FindFromClicks(image.Get(), inputs().camera(camera), *clicks,
                                                 rig().targets[target].size_m);
    for (Sighting& sighting : found) sighting.target = target;
    finds(shot).excuses[{shot, camera, target}] = why_none;
    finds(shot).Keep(shot, camera, std::move(found));
  }
}

void BoxFinder::LookAsPredicted(int shot, int camera, LazyImage& lazy, const Association& so_far) {
  std::vector<int> wanted;
  for (const int target : Targets()) {
    if (FindClicks(shot, camera, target) == nullptr) wanted.push_back(target);
  }
  const Image* image = wanted.empty() ? nullptr : lazy.Get();
  if (image == nullptr) return;

  std::string excuse =
      "no other sensor found a box in this shot to say where to look. Correct that, or give "
      "corners_px";
  std::optional<Sighting> best_tried;
  std::vector<Sighting> found;
  // Several sensors may predict one box. One find is enough, and so are two tries.
  std::vector<Vector3> tried;
  // An image of a thing that is not the stated size would only confirm that it is a cuboid.
  for (std::vector<Sighting>& readings : ThingsSeen(shot, camera, false)) {
    std::erase_if(readings,
                  [&](const Sighting& s) { return std::ranges::count(wanted, s.target) == 0; });
    if (readings.empty()) continue;
    const Sighting& best = readings.front();
    const auto expected = ExpectVia(rig(), so_far, camera, best.sensor);
    if (!expected) {
      if (!best_tried)
        excuse = "nothing says where to look. Give the camera a nominal pose, or give corners_px";
      continue;
    }
    if (!best_tried || best.cost < best_tried->cost) {
      best_tried = best;
      excuse = NothingWherePredicted(rig(), best, *expected);
    }
    const Vector3& size_m = rig().targets[best.target].size_m;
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

    for (const box::Lock& lock : box::FindPredicted(*image, inputs().camera(camera), prediction)) {
      tried.push_back(predicted);
      const Vector3 place = box::StatedPose(lock.cuboid, size_m).translation();
      const auto is_here = [&](const Sighting& s) {
        return s.sensor == camera && rig().targets[s.target].kind == Rig::Target::Kind::kBox &&
               same_place(s.sensor_from_target.translation(), place);
      };
      if (std::ranges::any_of(finds(shot).sightings, is_here)) continue;
      for (const Sighting& reading : readings) {
        const Matrix3 turn =
            (best.sensor_from_target.linear().transpose() * reading.sensor_from_target.linear())
                .array()
                .round();
        Sighting& sighting = found.emplace_back(
            box::SightLock(lock, size_m, turn, rig().targets[reading.target].size_m));
        sighting.target = reading.target;
      }
      finds(shot).Keep(shot, camera, std::exchange(found, {}));
    }
  }
  for (const int target : wanted) finds(shot).excuses[{shot, camera, target}] = excuse;
}

}  // namespace

std::unique_ptr<Finder> MakeBoxFinder(const Inputs& inputs, FindsByShot& finds, int first) {
  return std::make_unique<BoxFinder>(inputs, finds, first);
}

}  // namespace boresight
