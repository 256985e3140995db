#include "core/targets/detector.h"

#include <algorithm>
#include <utility>

namespace boresight {

void Finds::Keep(int shot, int sensor, std::vector<Hypothesis> found) {
  const int first_object = objects;
  for (Hypothesis& hypothesis : found) {
    hypothesis.shot = shot;
    hypothesis.sensor = sensor;
    hypothesis.detection += first_object;
    objects = std::max(objects, hypothesis.detection + 1);
    hypotheses.push_back(std::move(hypothesis));
  }
}

void Finds::KeepBeams(int shot, int camera, int sensor, std::vector<Hypothesis> readings) {
  Hypothesis own;
  own.target = readings.front().target;
  own.parent_sensor = sensor;
  for (Hypothesis& reading : readings) reading.parent_sensor = sensor;
  Keep(shot, camera, std::move(readings));
  const auto is_own = [&](const Hypothesis& s) {
    return s.sensor == sensor && s.target == own.target;
  };
  if (std::ranges::none_of(hypotheses, is_own)) Keep(shot, sensor, {own});
}

void Finds::Absorb(Finds later) {
  const int first = static_cast<int>(hypotheses.size());
  for (Hypothesis& hypothesis : later.hypotheses) {
    hypothesis.detection += objects;
    hypotheses.push_back(std::move(hypothesis));
  }
  objects += later.objects;
  for (auto& [key, excuse] : later.excuses) excuses[key] = std::move(excuse);
  backdrops.merge(later.backdrops);
  findings.insert(findings.end(), later.findings.begin(), later.findings.end());
  for (const auto& [index, test] : later.board_tests) board_tests[first + index] = test;
  for (const auto& [index, vertices] : later.board_vertices)
    board_vertices[first + index] = vertices;
}

Finds Gather(const FindsByShot& by_shot) {
  Finds all;
  for (const auto& [shot, finds] : by_shot) all.Absorb(finds);
  return all;
}

const Image* LazyImage::Get() {
  if (!image_) image_ = inputs_.ShareImage(shot_, camera_);
  return image_.get();
}

const LineDrawing& LazyImage::Drawing() {
  if (!drawing_) drawing_.emplace(*Get(), inputs_.camera(camera_));
  return *drawing_;
}

bool Finder::HasSighted(int shot, int camera, const Vector3& place_m, double within_m) const {
  return HasSighted(shot, camera, [&](const Pose& seen) {
    return (seen.translation() - place_m).norm() < within_m;
  });
}

bool Finder::HasSighted(int shot, int camera,
                        const std::function<bool(const Pose&)>& is_there) const {
  const auto counts = [&](const Hypothesis& s) {
    return s.sensor == camera && rig().targets[s.target].kind == rig().targets[first_].kind &&
           is_there(s.sensor_from_target);
  };
  return std::ranges::any_of(finds(shot).hypotheses, counts) ||
         std::ranges::any_of(finds(shot, camera).hypotheses, counts);
}

const std::vector<Vector2>* Finder::FindClicks(int shot, int camera, int target) const {
  const Hint* hint = inputs_.FindHint(shot, camera, rig().targets[target].name);
  return hint == nullptr || hint->corners_px.empty() ? nullptr : &hint->corners_px;
}

std::vector<std::vector<Hypothesis>> Finder::ThingsSeen(int shot, int camera,
                                                        bool doubtful_too) const {
  std::map<std::pair<int, int>, std::vector<Hypothesis>> by_object;
  for (const Hypothesis& s : finds(shot).hypotheses) {
    if (s.sensor == camera || (s.doubtful && !doubtful_too) ||
        rig().targets[s.target].kind != rig().targets[first_].kind)
      continue;
    by_object[{s.sensor, s.detection}].push_back(
        {s.sensor, s.shot, s.target, s.detection, s.sensor_from_target, s.cost, false, {}});
  }
  std::vector<std::vector<Hypothesis>> things;
  for (auto& [key, readings] : by_object) {
    std::ranges::stable_sort(readings, {}, &Hypothesis::cost);
    things.push_back(std::move(readings));
  }
  std::ranges::stable_sort(things, {}, [](const auto& readings) { return readings.front().cost; });
  return things;
}

std::optional<PosePrior> ExpectVia(const Rig& rig, const Association& so_far, int camera,
                                   int sensor) {
  const auto& poses = so_far.root_from_sensor;
  if (poses[camera] && poses[sensor])
    return PosePrior{poses[camera]->inverse() * *poses[sensor], false, kNominalSlackM,
                     kNominalSlackRad};
  std::optional<PosePrior> best;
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

}  // namespace boresight
