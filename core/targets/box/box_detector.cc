#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>
#include <utility>

#include "core/targets/box/find_in_cloud.h"
#include "core/targets/box/find_in_image.h"
#include "core/targets/box/find_predicted.h"
#include "core/targets/box/find_unguided.h"
#include "core/targets/detector.h"

namespace boresight {
namespace {

std::string NothingWherePredicted(const Rig& rig, const Hypothesis& seen,
                                  const PosePrior& expected) {
  return fmt::format(
      "'{}' found something like a box {:.1f} m away, but the image shows none within {:.0f} "
      "degrees and {:.1f} m of where {} puts it. If that is not the box, stand the box clear of "
      "other things, where six scan lines cross it; if the camera has moved, give a new nominal "
      "pose or corners_px",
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
  std::vector<std::vector<Hypothesis>> Propose(int shot, int camera,
                                               LazyImage& lazy) const override;

 private:
  std::vector<int> Unclicked(int shot, int camera) const {
    std::vector<int> targets = Targets();
    std::erase_if(targets, [&](int target) { return FindClicks(shot, camera, target) != nullptr; });
    return targets;
  }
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
    finds(shot, sensor).excuses[{shot, sensor, target}] = fmt::format(
        "nothing in the {} has the shape and size. Check size_m{}, turn a corner of the box to the "
        "sensor, and bring it close enough for six scan lines to cross it",
        queries.back().crop_m ? "crop" : "cloud", queries.back().crop_m ? " and crop_m" : "");
  }
  finds(shot, sensor)
      .Keep(shot, sensor,
            box::FindInCloud(view, queries,
                             inputs().job().sensors[sensor].range_noise_m.value_or(0)));
}

void BoxFinder::LookInImage(int shot, int camera, LazyImage& image) {
  for (const int target : Targets()) {
    const std::vector<Vector2>* clicks = FindClicks(shot, camera, target);
    if (clicks == nullptr) continue;
    auto [found, why_none] = box::FindFromClicks(image.Get(), inputs().camera(camera), *clicks,
                                                 rig().targets[target].size_m);
    for (Hypothesis& hypothesis : found) hypothesis.target = target;
    finds(shot, camera).excuses[{shot, camera, target}] = why_none;
    finds(shot, camera).Keep(shot, camera, std::move(found));
  }
}

void BoxFinder::LookAsPredicted(int shot, int camera, LazyImage& lazy, const Association& so_far) {
  const std::vector<int> wanted = Unclicked(shot, camera);
  const Image* image = wanted.empty() ? nullptr : lazy.Get();
  if (image == nullptr) return;

  std::string excuse =
      "no other sensor found a box in this shot to say where to look. Correct that, or give "
      "corners_px";
  std::optional<Hypothesis> best_tried;
  std::vector<Hypothesis> found;
  // Several sensors may predict one box. One find is enough, and so are two tries.
  std::vector<Vector3> tried;
  // Once a box is found, what is both further and far less like one is furniture, or adds little.
  constexpr double kFarLessLikely = 6;
  struct Found {
    double cost = 0;
    double distance_m = 0;
  };
  std::optional<Found> first_found;
  // An image of a thing that is not the stated size would only confirm that it is a cuboid.
  for (std::vector<Hypothesis>& readings : ThingsSeen(shot, camera, false)) {
    std::erase_if(readings,
                  [&](const Hypothesis& s) { return std::ranges::count(wanted, s.target) == 0; });
    if (readings.empty()) continue;
    const Hypothesis& best = readings.front();
    const auto expected = ExpectVia(rig(), so_far, camera, best.sensor);
    if (!expected) {
      if (!best_tried)
        excuse =
            "nothing in the image is clearly a box of its proportions, seen as the other sensors "
            "see it. Turn a corner to the camera, against a background of another shade; or give "
            "the camera a nominal pose, or give corners_px";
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
    const double same_place_m = 0.6 * size_m.minCoeff();
    const Vector3 predicted = prediction.cuboid.sensor_from_box.translation();
    if (first_found && best.cost > first_found->cost + kFarLessLikely &&
        predicted.norm() > 1.5 * first_found->distance_m)
      continue;
    const auto there = [&](const Vector3& place) {
      return (place - predicted).norm() < same_place_m;
    };
    if (std::ranges::count_if(tried, there) >= 2 ||
        (so_far.root_from_sensor[camera] && HasSighted(shot, camera, predicted, same_place_m)))
      continue;
    tried.push_back(predicted);

    for (const box::CuboidFit& lock :
         box::FindPredicted(*image, inputs().camera(camera), prediction)) {
      tried.push_back(predicted);
      if (!first_found) first_found = {best.cost, predicted.norm()};
      const Vector3 place = box::StatedPose(lock.cuboid, size_m).translation();
      if (HasSighted(shot, camera, place, same_place_m)) continue;
      for (const Hypothesis& reading : readings) {
        const Matrix3 turn =
            (best.sensor_from_target.linear().transpose() * reading.sensor_from_target.linear())
                .array()
                .round();
        Hypothesis& hypothesis = found.emplace_back(
            box::CuboidHypothesis(lock, size_m, turn, rig().targets[reading.target].size_m));
        hypothesis.target = reading.target;
      }
      finds(shot, camera).Keep(shot, camera, std::exchange(found, {}));
    }
  }
  for (const int target : wanted) finds(shot, camera).excuses[{shot, camera, target}] = excuse;
}

// Each way to take a lock for each target whose proportions it nearly has.
std::vector<Hypothesis> ReadLock(const Rig& rig, const std::vector<int>& targets,
                                 const box::CuboidFit& lock, const Vector3& locked_m) {
  constexpr double kMostCost = 90;
  constexpr double kSoftFrom = 5;  // A real box is often a few percent off its stated size.
  std::vector<Hypothesis> readings;
  for (const int target : targets) {
    for (const Matrix3& turn : box::AxisOrders()) {
      Hypothesis reading = box::CuboidHypothesis(lock, locked_m, turn, rig.targets[target].size_m);
      if (!(reading.cost < kMostCost)) continue;
      reading.target = target;
      reading.cost = kSoftFrom * std::log1p(reading.cost / kSoftFrom);
      readings.push_back(std::move(reading));
    }
  }
  return readings;
}

// A search for other proportions may have locked on to the same edges, or on to tape beside them.
bool IsReadAsWell(const Rig& rig, const Hypothesis& reading,
                  const std::vector<std::vector<Hypothesis>>& things) {
  return std::ranges::any_of(std::views::join(things), [&](const Hypothesis& other) {
    return other.target == reading.target && other.cost < reading.cost + 1 &&
           (other.sensor_from_target.translation() - reading.sensor_from_target.translation())
                   .norm() < rig.targets[reading.target].LeastSide() / 2;
  });
}

std::vector<std::vector<Hypothesis>> BoxFinder::Propose(int shot, int camera,
                                                        LazyImage& lazy) const {
  const std::vector<int> wanted = Unclicked(shot, camera);
  if (wanted.empty() || lazy.Get() == nullptr) return {};
  std::vector<std::vector<Hypothesis>> things;
  std::vector<Vector3> proportions;  // One search serves boxes of about one shape.
  for (const int target : wanted) {
    const Vector3& size_m = rig().targets[target].size_m;
    Vector3 own = size_m / size_m.sum();
    std::ranges::sort(own);
    if (std::ranges::any_of(proportions, [&](const Vector3& p) { return p.isApprox(own, 0.025); }))
      continue;
    proportions.push_back(own);
    for (const box::CuboidFit& lock :
         box::FindUnguided(*lazy.Get(), inputs().camera(camera), lazy.Drawing(), size_m)) {
      std::vector<Hypothesis> readings = ReadLock(rig(), wanted, lock, size_m);
      std::erase_if(readings, [&](const Hypothesis& s) { return IsReadAsWell(rig(), s, things); });
      if (!readings.empty()) things.push_back(std::move(readings));
    }
  }
  return things;
}

}  // namespace

std::unique_ptr<Finder> MakeBoxFinder(const Inputs& inputs, FindsByShot& finds, int first) {
  return std::make_unique<BoxFinder>(inputs, finds, first);
}

}  // namespace boresight
