#include "core/assess/missing.h"

#include <algorithm>
#include <set>

namespace boresight {
namespace {

bool HasAnyTarget(const std::set<View>& views, int shot, int sensor) {
  return views.lower_bound({shot, sensor, 0}) != views.lower_bound({shot, sensor + 1, 0});
}

// Decides which of the views that were searched in vain are worth telling the user of.
class UnusedViews {
 public:
  explicit UnusedViews(const Solution& solution) : solution_(solution) {
    for (const Track& track : solution.association.tracks) {
      for (const Track::Element& element : track.elements)
        used_.insert({track.shot, hypotheses()[element.hypothesis].sensor, track.target});
    }
    for (const Hypothesis& h : hypotheses()) {
      if (!h.doubtful) detected_.insert({h.shot, h.sensor, h.target});
    }
  }

  std::optional<Diagnosis> Explain(const View& view, const std::string& why) const {
    if (used_.contains(view)) return std::nullopt;
    const Target& target = *solution_.targets[view.target];
    const bool hinted = inputs().FindHint(view.shot, view.sensor, target.name()) != nullptr;
    const bool fruitless = !HasAnyTarget(used_, view.shot, view.sensor);
    if (!hinted && !fruitless) return std::nullopt;
    return target.traits().often_out_of_view || solution_.rig.targets[view.target].is_fixed
               ? ExplainOneOfMany(view, why, hinted)
               : ExplainExpected(view, why);
  }

 private:
  const Inputs& inputs() const { return *solution_.inputs; }
  const std::vector<Hypothesis>& hypotheses() const { return solution_.detections.hypotheses; }
  const std::optional<Pose>& RootFrom(int sensor) const {
    return solution_.association.root_from_sensor[sensor];
  }

  Diagnosis NotDetected(const View& view, const std::string& why) const {
    return {Reason::kTargetNotFound, Strength::kNote, SubjectOf(solution_.rig, view),
            figures::NotDetected{why}};
  }

  Diagnosis SeenElsewhere(const View& view) const {
    return {Reason::kShotRejected, Strength::kNote, SubjectOf(solution_.rig, view),
            figures::SeenElsewhere{}};
  }

  // For a target that every sensor of a shot is expected to see.
  std::optional<Diagnosis> ExplainExpected(const View& view, const std::string& why) const {
    if (!detected_.contains(view)) return NotDetected(view, why);
    const bool is_camera = inputs().IsCamera(view.sensor);
    if (IsNearAnothers(view)) return is_camera ? std::optional(SeenElsewhere(view)) : std::nullopt;
    // A range sensor that detected it far from where a camera did has found only furniture.
    const bool by_a_camera = std::ranges::any_of(inputs().CamerasIn(view.shot), [&](int camera) {
      return detected_.contains({view.shot, camera, view.target});
    });
    if (!is_camera && by_a_camera && !solution_.association.tracks.empty())
      return NotDetected(view, why);
    return std::nullopt;
  }

  // For a target that is often out of view. Without a hint, only a capture that shows no target at
  // all is reported, once.
  std::optional<Diagnosis> ExplainOneOfMany(const View& view, const std::string& why,
                                            bool hinted) const {
    if (detected_.contains(view)) {
      // A camera detects only what it was guided to, but a LiDAR may detect furniture.
      const bool is_the_target = hinted || inputs().IsCamera(view.sensor);
      const bool by_another = std::ranges::any_of(detected_, [&](const View& other) {
        return other.shot == view.shot && other.target == view.target &&
               other.sensor != view.sensor && RootFrom(other.sensor);
      });
      if (is_the_target && RootFrom(view.sensor) && by_another) return SeenElsewhere(view);
      return std::nullopt;
    }
    if (hinted) return NotDetected(view, why);
    if (view.target != 0 || HasAnyTarget(detected_, view.shot, view.sensor) ||
        !inputs().FindCapture(view.shot, view.sensor)->hints.empty())
      return std::nullopt;
    Diagnosis nothing = NotDetected(view, why);
    if (solution_.targets.size() > 1) nothing.subject.target.clear();
    return nothing;
  }

  // Whether a placed sensor has a hypothesis of the target near another placed sensor's.
  bool IsNearAnothers(const View& view) const {
    constexpr double kNearM = 1.2;
    std::vector<Vector3> own;
    std::vector<Vector3> others;
    for (const Hypothesis& h : hypotheses()) {
      if (h.shot != view.shot || h.target != view.target || !RootFrom(h.sensor)) continue;
      (h.sensor == view.sensor ? own : others)
          .push_back(*RootFrom(h.sensor) * h.sensor_from_target.translation());
    }
    return std::ranges::any_of(own, [&](const Vector3& a) {
      return std::ranges::any_of(others, [&](const Vector3& b) { return (a - b).norm() < kNearM; });
    });
  }

  const Solution& solution_;
  std::set<View> used_;      // Those in a track.
  std::set<View> detected_;  // Those with a hypothesis of the stated size.
};

// A target that linked nothing may have been seen at another size.
void ExplainUnusedTarget(const Solution& solution, int target, Diagnoses& diagnoses) {
  const TargetModel& model = solution.rig.targets[target];
  const auto names_it = [&](const Diagnosis& d) { return d.subject.target == model.name; };
  if (solution.targets.size() > 1 && !model.is_fixed && std::ranges::none_of(diagnoses, names_it)) {
    diagnoses.push_back({Reason::kTargetNotFound,
                         Strength::kNote,
                         {.target = model.name},
                         figures::TargetUnused{}});
  }
  const Hypothesis* best = nullptr;
  for (const Hypothesis& h : solution.detections.hypotheses) {
    if (h.target == target &&
        (best == nullptr || std::pair(h.doubtful, h.cost) < std::pair(best->doubtful, best->cost)))
      best = &h;
  }
  // A solid's three lengths are only all measured if three of its faces show.
  if (best == nullptr || !best->doubtful || (!model.IsFlat() && best->evidence.planes.size() != 3))
    return;
  const auto lengths = [&](const Vector3& size_m) {
    return std::vector(size_m.begin(), size_m.begin() + (model.IsFlat() ? 2 : 3));
  };
  // Its ranges may be what is out of scale, and then so is a pose from the surroundings.
  const bool is_untested =
      std::ranges::count(solution.estimate.views, best->sensor, &View::sensor) == 0;
  diagnoses.push_back(
      {Reason::kTargetSizeMismatch,
       is_untested && !solution.problem.links.empty() ? Strength::kSuspected : Strength::kNote,
       {best->sensor, model.name, best->shot},
       figures::SimilarObject{best->sensor_from_target.translation().norm(),
                              lengths(best->apparent_size_m), lengths(model.size_m)}});
}

}  // namespace

void CheckMissing(const Solution& solution, Diagnoses& diagnoses) {
  AddWorded(FindingsOf(solution.detections, solution.association), diagnoses);
  for (int camera = 0; camera < solution.inputs->sensors(); ++camera) {
    if (solution.cameras.HasLens(camera)) continue;
    diagnoses.push_back(
        {Reason::kIntrinsicsUnknown, Strength::kRejected, {camera}, figures::LensUnknown{}});
  }
  const UnusedViews unused(solution);
  for (const auto& [view, why] : solution.detections.failures) {
    if (auto diagnosis = unused.Explain(view, why)) diagnoses.push_back(std::move(*diagnosis));
  }
  for (int target = 0; target < std::ssize(solution.targets); ++target) {
    if (std::ranges::count(solution.association.tracks, target, &Track::target) == 0)
      ExplainUnusedTarget(solution, target, diagnoses);
  }
  for (const int camera : solution.unconverged_lenses) {
    diagnoses.push_back(
        {Reason::kNotConverged, Strength::kSuspected, {camera}, figures::LensNotConverged{}});
  }
  for (const int sensor : solution.saw_only_clutter) {
    diagnoses.push_back({Reason::kTargetNotFound,
                         solution.estimate.sensors[sensor] ? Strength::kNote : Strength::kSuspected,
                         {sensor},
                         figures::OnlyClutter{}});
  }
}

void CheckLinks(const Solution& solution, Diagnoses& diagnoses) {
  const Association& association = solution.association;
  const int reference = solution.rig.reference;
  const bool others_are_linked = !association.root_from_sensor[reference] &&
                                 !association.tracks.empty() && solution.problem.links.empty();
  if (others_are_linked) {
    diagnoses.push_back({Reason::kSensorNotConnected,
                         Strength::kRejected,
                         {reference},
                         figures::ReferenceNotLinked{}});
  }
  for (int sensor = 0; sensor < solution.inputs->sensors(); ++sensor) {
    if (solution.estimate.sensors[sensor] ||
        (others_are_linked && association.root_from_sensor[sensor]))
      continue;
    figures::SensorNotLinked why;
    if (solution.scene.misses.contains(sensor)) why.scene = solution.scene.misses.at(sensor);
    diagnoses.push_back({Reason::kSensorNotConnected, Strength::kRejected, {sensor}, why});
  }
}

}  // namespace boresight
