#include "core/assess/messages.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <concepts>

#include "core/assess/lens_messages.h"
#include "core/assess/station_messages.h"
#include "core/assess/value_phrases.h"
#include "core/solve/pose_error.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

// One message for each alternative of figures::Any.
class Wording {
 public:
  Wording(const Diagnosis& diagnosis, const Rig& rig, const Targets& targets)
      : diagnosis_(diagnosis), rig_(rig), targets_(targets) {}

  std::string sensor() const {
    return diagnosis_.subject.sensor ? rig_.sensors[*diagnosis_.subject.sensor].name : "";
  }
  const std::string& target() const { return diagnosis_.subject.target; }
  int shot() const { return diagnosis_.subject.shot + 1; }

  std::string operator()(const figures::Worded& f) const { return f.message; }

  std::string operator()(const std::derived_from<figures::OfStation> auto& f) const {
    return InWords(f, diagnosis_.subject, rig_);
  }

  std::string operator()(const figures::OfLens auto& f) const {
    return InWords(f, sensor(), diagnosis_);
  }

  std::string operator()(const figures::Objection& f) const {
    return fmt::format("In what '{}' saw in shot {}, {}.", sensor(), shot(), f.why);
  }

  std::string operator()(const figures::NotDetected& f) const {
    return fmt::format("'{}' did not find {} in shot {}: {}.", sensor(),
                       target().empty() ? "any target" : "'" + target() + "'", shot(), f.why);
  }

  std::string operator()(figures::TargetUnused) const {
    return fmt::format(
        "'{}' was not found by two linked sensors in one shot, so it adds nothing. Check its "
        "size_m, and put it where several sensors see it.",
        target());
  }

  std::string operator()(const figures::SimilarObject& f) const {
    return fmt::format(
        "'{}' saw something like '{}' {:.1f} m away, but of about {:.2f} m where {:.2f} m is "
        "stated. If that is the target, correct its size.",
        sensor(), target(), f.distance_m, fmt::join(f.apparent_m, " x "),
        fmt::join(f.stated_m, " x "));
  }

  std::string operator()(figures::SeenElsewhere) const {
    return LeftOut("the other sensors saw it elsewhere");
  }

  std::string operator()(figures::OnlyClutter) const {
    return fmt::format(
        "'{}' found only something that may be furniture. Put the target in view, on a stand, and "
        "check its size_m. If it was in view, say so by naming it under the capture's targets.",
        sensor());
  }

  std::string operator()(const figures::NoCommonEdge& f) const {
    return fmt::format(
        "'{}' and '{}' show no edge of '{}' in common in shot {}. {} If that is so already, the "
        "calibration is too far off to measure.",
        rig_.sensors[f.range_sensor].name, sensor(), target(), shot(), f.remedy);
  }

  std::string operator()(const figures::ExifRotation& f) const {
    return fmt::format(
        "{} has an EXIF tag that shows it {}. It was read {}, and the pose of '{}', its intrinsics "
        "and any clicks are of the image that way up. {}",
        f.file, f.orientation.Describe(), f.read_as_shown ? "as it is shown" : "as it is stored",
        sensor(),
        diagnosis_.Blocks()
            ? "Nothing shows that this is right: many tools, OpenCV among them, obey the tag. "
              "Remove the tag if it is, and otherwise save the images as they are shown."
        : f.lens_is_stated ? "Only that way has the intrinsics' size."
                           : "Remove the tag to see it so.");
  }

  std::string operator()(const figures::OtherFrame& f) const {
    return fmt::format(
        "By its {}, the rays of '{}' start at ({:.3f}) m, so its points may be in another frame "
        "than its own, such as the vehicle's. Poses are of that frame. State origin_m to confirm "
        "it.",
        f.origin.basis == RayOrigin::Basis::kViewpoint ? "viewpoint" : "scan lines", sensor(),
        fmt::join(f.origin.position_m, ", "));
  }

  std::string operator()(const figures::Mirrored& f) const {
    const auto fault = [&](int index) {
      return fmt::format(rig_.sensors[index].is_camera
                             ? fmt::runtime("the images of '{}' are mirrored")
                             : fmt::runtime("the clouds of '{}' are left-handed"),
                         rig_.sensors[index].name);
    };
    return fmt::format(
        "It seems that {}{}: {} with '{}' once that is undone. Turn off the flip in the driver, or "
        "negate one axis of the points. Intrinsics must be made from images that are not mirrored.",
        fault(*diagnosis_.subject.sensor), f.either ? ", or " + fault(f.other_sensor) : "",
        f.views == 1 ? "the view agrees" : fmt::format("{} views agree", f.views),
        rig_.sensors[f.other_sensor].name);
  }

  std::string operator()(const figures::Mispaired& f) const {
    return fmt::format(
        "Each capture of '{}' was made {} than that of '{}' which it is listed with: {} views "
        "agree once that is undone. Look for a missing or extra file, and pair them again.",
        sensor(),
        fmt::format("{} {}", std::abs(f.shots_later) == 1 ? "one shot" : "two shots",
                    f.shots_later > 0 ? "later" : "earlier"),
        rig_.sensors[f.other_sensor].name, f.views);
  }

  std::string operator()(const figures::Swapped& f) const {
    return fmt::format(
        "The files of '{}' and '{}' seem to be exchanged: each fits what the job says of the "
        "other. Swap them back, and check the cables and the topics.",
        sensor(), rig_.sensors[f.other_sensor].name);
  }

  std::string operator()(const figures::UpsideDown& f) const {
    return fmt::format(
        "'{}' comes out upside down to '{}'. A scan whose angles run clockwise, or a mirrored "
        "image, gives the same. If it is mounted so, say that with a nominal pose.",
        sensor(), rig_.sensors[f.camera].name);
  }

  std::string operator()(const figures::SensorNotLinked& f) const {
    const bool lacks_prior = f.scene == SceneOutcome::Miss::kNoPrior;
    if (!targets_.empty()) {
      return fmt::format(
          "'{}' has no pose: no target links it to '{}', directly or through other sensors. Add a "
          "shot in which it and a linked sensor see the same target.{}",
          sensor(), reference(),
          lacks_prior ? " With a nominal pose, the surroundings might place it." : "");
    }
    return fmt::format(
        "'{}' has no pose: the surroundings do not link it to '{}'. {}", sensor(), reference(),
        lacks_prior ? "Give it a nominal pose, or import the vehicle's calibration."
                    : "It must share a view, in one shot, with a LiDAR that is linked.");
  }

  std::string operator()(figures::SceneUnmatched) const {
    return fmt::format(
        "Too little of what '{}' sees matches another sensor, so it is free along and about the x, "
        "y and z axes. {} If the place is like that, check that the files are of the same moment, "
        "and that the sensor is within 5 degrees and 0.2 m of its nominal or active pose.",
        sensor(), SceneRemedy());
  }

  std::string operator()(figures::SceneAtOdds) const {
    return fmt::format(
        "'{}' is placed by a target in one place, and the surroundings line up nowhere near that "
        "pose. Check that the files are of the same moment, and look at the overlay. Then add a "
        "shot with the target somewhere else.",
        sensor());
  }

  std::string operator()(const figures::SceneConflict& f) const {
    return fmt::format(
        "Against '{}', the surroundings {} '{}' {:.0f} mm and {:.2f} degrees from where the "
        "targets do, by {} pieces of edge or surface. {}",
        rig_.sensors[f.other_sensor].name, suspected() ? "lean towards putting" : "put", sensor(),
        1000 * f.shift.head<3>().norm(), Degrees(f.shift.tail<3>().norm()), f.structures,
        f.placements <= thresholds::kPlacementsThatMayAllErr
            ? "The target is the likelier fault: it may have moved between the two captures, or "
              "not be of the stated shape. Capture again with everything still."
            : fmt::format(
                  "The targets agree with each other in {} places, so the likelier fault lies away "
                  "from them: in the intrinsics, the ranges, or things that moved. Look at the "
                  "overlays far from the targets. If the surroundings moved, set `scene: false`.",
                  f.placements));
  }

  std::string operator()(figures::ReferenceNotLinked) const {
    return fmt::format(
        "No target links the reference, '{}', to the other sensors, so no pose can be given in its "
        "frame. They are linked to each other: make one of them the reference.",
        reference());
  }

  std::string operator()(figures::LensUnknown) const {
    return fmt::format(
        "The intrinsics of '{}' cannot be estimated from what it saw. State them; or give it a "
        "checkerboard or a coded board, or a plain board with corners_px, in three or more places; "
        "or six or more "
        "points that are not in one plane.",
        sensor());
  }

  std::string operator()(figures::LensNotConverged) const {
    return fmt::format(
        "The estimated intrinsics of '{}' did not settle, so they may not fit its pose. State "
        "them, or add shots.",
        sensor());
  }

  std::string operator()(figures::NotConverged) const {
    return "The adjustment did not settle. Check in the overlays that the right things were found, "
           "and capture again.";
  }

  std::string operator()(figures::NotFinite) const {
    return "The adjustment broke down. Check the intrinsics and the targets' sizes, and capture "
           "again.";
  }

  std::string operator()(figures::Outlier) const {
    return LeftOut("it disagrees with the other observations");
  }

  std::string operator()(figures::Disputed) const {
    return TheView() +
           " does not fit the other data, and there are too few to tell which is wrong. Check that "
           "nothing moved and that the target is rigid and square, or add a shot.";
  }

  std::string operator()(const figures::PoorFit& f) const {
    return fmt::format(
        "The target in an image of '{}' is {:.1f} px from its fitted shape. Check the overlay, the "
        "clicks and the distortion.",
        sensor(), f.noise_px);
  }

  std::string operator()(const figures::SizeError& f) const {
    // A print may have been measured although its board's outline was not.
    const TargetModel& model = rig_.targets[f.target];
    if (model.IsControlField()) {
      return fmt::format(
          "Between places, the cameras move as if the control points of '{}' were {:.3f} times as "
          "far "
          "apart as surveyed (± {:.3f}), or the ranges were that much too long. Check the survey "
          "and the ranges "
          "against a known length.",
          target(), 1 + f.errors.mean(), 2 * f.sigmas.maxCoeff());
    }
    const double sigma = model.IsPrinted() && std::abs(f.errors.z()) > 3 * f.sigmas.z()
                             ? f.sigmas.z()
                             : f.sigmas.maxCoeff();
    if (!IsCredible(f.errors.cwiseAbs().maxCoeff(), sigma))
      return Incredible(fmt::format("the stated size of '{}'", target()));
    if ((f.errors.cwiseAbs() - 2 * f.sigmas).maxCoeff() < 0)
      return Unconfirmed(fmt::format("the stated size of '{}'", target()));
    return targets_[f.target]->shape()->DescribeSizeError(f.errors, f.sigmas,
                                                          FitOrLean(diagnosis_));
  }

  std::string operator()(figures::SizeUnchecked) const {
    return fmt::format(
        "'{}' is too small in the clouds, or too little of its outline shows, to confirm its size. "
        "{}, and upload whole clouds.",
        target(), IsFixed() ? "Add a stop nearer to it" : "Bring it closer, clear of other things");
  }

  std::string operator()(const figures::RangeOffset& f) const {
    if (diagnosis_.Blocks() && std::abs(f.offset_m) < 2 * f.sigma_m)
      return Unconfirmed(fmt::format("the ranges of '{}'", sensor()));
    return fmt::format(
        "'{}' {} {:.0f} ± {:.0f} mm too {}. {} A target of another size than stated can look the "
        "same.",
        sensor(), suspected() ? "may read" : "reads", 1000 * std::abs(f.offset_m), 2000 * f.sigma_m,
        f.offset_m > 0 ? "long" : "short",
        suspected()
            ? "Add a shot with a target nearer, to settle it."
            : "The poses allow for it: correct its ranges by as much, or have it serviced.");
  }

  std::string operator()(const figures::MountingError& f) const {
    const bool nominal = diagnosis_.reason == Reason::kNominalMismatch;
    return fmt::format(
        "'{}' is {:.2f} m and {:.1f} degrees from {}. Look at the overlays, then {}.", sensor(),
        f.difference.head<3>().norm(), Degrees(f.difference.tail<3>().norm()),
        nominal ? "its nominal pose" : "where the active calibration has it",
        nominal
            ? "correct the nominal or the mounting"
            : "check that its files are its own, or confirm the new mounting with a nominal pose");
  }

  std::string operator()(const figures::Uncertainty& f) const {
    std::vector<std::string> axes;
    const bool is_free = !f.free_along.empty() || !f.free_about.empty();
    const auto add = [&](std::string_view how, std::optional<char> weakest, std::string names) {
      if (!is_free && weakest) names = *weakest;
      if (names.empty()) return;
      axes.push_back(names.size() == 1
                         ? fmt::format("{} the {} axis", how, names)
                         : fmt::format("{} the {} and {} axes", how,
                                       fmt::join(names.begin(), names.end() - 1, ", "),
                                       names.back()));
    };
    add("along", f.along, f.free_along);
    add("about", f.about, f.free_about);
    std::string remedy = f.target ? targets_[*f.target]->Remedy(f.along) : SceneRemedy();
    if (f.target && rig_.targets[*f.target].is_fixed)
      remedy = "Add shots from other stops, at which the sensors see other targets.";
    if (f.under_way)
      remedy = "Under way, a lag between sensors looks like a shift: capture at a stop. " + remedy;
    return fmt::format(
        "'{}' is {}, but the tolerance is {:g} mm and {:g} degrees. It is {} {} of '{}'. {}",
        sensor(),
        IsWorthPrinting(f.translation_95_m, f.rotation_95_rad)
            ? fmt::format("known to {:.1f} mm and {:.2f} degrees at 95% confidence",
                          1000 * f.translation_95_m, Degrees(f.rotation_95_rad))
            : "not fixed by these shots",
        1000 * rig_.ToleranceM(*diagnosis_.subject.sensor),
        Degrees(rig_.ToleranceRad(*diagnosis_.subject.sensor)),
        is_free || (f.unconstrained && !f.under_way) ? "all but free" : "weakest",
        fmt::join(axes, " and "), reference(), remedy);
  }

  std::string operator()(const figures::RivalPose& f) const {
    return fmt::format(
        "Another pose of '{}', {} from this one, fits about as well. Give it a nominal pose, or "
        "add a shot {}",
        sensor(), Apart(f.difference),
        targets_.empty()
            ? "in another place."
            : "or points elsewhere. A box or a board whose edges all differ helps too.");
  }

  std::string operator()(const figures::UnguidedPose& f) const {
    return fmt::format(
        "'{}' was placed with no hints. {}, and the rest of the scene does not settle it. Add {} "
        "{}; or look at the overlay, and give the camera a nominal pose or corners_px.",
        sensor(),
        f.rival ? fmt::format("Another pose, {} away, fits about as well", Apart(*f.rival))
                : "It may have taken something else for the target",
        f.places_missing > 1 ? "two shots" : "a shot",
        IsFixed() ? "from another stop"
                  : fmt::format("with '{}' elsewhere and turned another way", target()));
  }

  std::string operator()(figures::NearestCorner) const {
    return fmt::format(
        "The walls fit in several ways, and '{}' is placed by the one that puts it nearest to the "
        "other sensors. If that may be wrong, give it a nominal pose.",
        sensor());
  }

  std::string operator()(figures::SideAssumed) const {
    return fmt::format(
        "'{}' is placed by one target, which looks the same from its far side. It is taken to see "
        "the side that the other sensors see. If it does not, give it a nominal pose.",
        sensor());
  }

  std::string operator()(figures::SideContradicted) const {
    return fmt::format(
        "'{}' was taken to see the side of the target that the other sensors see, but the rest of "
        "the scene does not bear that out. Look at the overlay, and give it a nominal pose.",
        sensor());
  }

  std::string operator()(const figures::CloudConflict& f) const {
    return fmt::format(
        "'{}' and '{}' see through {:.0f}% of each other's points, so one is placed wrongly. Give "
        "them nominal poses or more boxes, and check that the files are of the same moment.",
        sensor(), rig_.sensors[f.other_sensor].name, 100 * f.share);
  }

 private:
  const std::string& reference() const { return rig_.sensors[rig_.reference].name; }
  bool IsFixed() const {
    const auto own = std::ranges::find(rig_.targets, target(), &TargetModel::name);
    return own != rig_.targets.end() && own->is_fixed;
  }
  bool suspected() const { return diagnosis_.strength == Strength::kSuspected; }

  std::string SceneRemedy() const {
    return rig_.sensors[*diagnosis_.subject.sensor].is_camera
               ? "Add well-lit shots in other places, with posts, corners or road markings both "
                 "near and far."
               : "Add shots in other places, where both sensors see the ground and walls that face "
                 "several ways.";
  }

  static std::string Apart(const Vector6& difference) {
    return fmt::format("{:.2f} m and {:.0f} degrees", difference.head<3>().norm(),
                       Degrees(difference.tail<3>().norm()));
  }

  std::string TheView() const {
    return fmt::format("What '{}' saw of '{}'{}", sensor(), target(),
                       shot() == 0 ? "" : fmt::format(" in shot {}", shot()));
  }

  std::string LeftOut(std::string_view why) const {
    return fmt::format("{} was left out: {}. Nothing may move during a shot.", TheView(), why);
  }

  const Diagnosis& diagnosis_;
  const Rig& rig_;
  const Targets& targets_;
};

}  // namespace

std::vector<Finding> ToFindings(const Diagnoses& diagnoses, const Rig& rig, const Targets& targets,
                                const std::vector<Advice>& advice) {
  std::vector<Finding> findings;
  for (const Diagnosis& diagnosis : diagnoses) {
    const Wording wording(diagnosis, rig, targets);
    findings.push_back({std::string(NameOf(diagnosis.reason)),
                        std::visit(wording, diagnosis.figures), wording.sensor(), wording.target(),
                        wording.shot(), diagnosis.Blocks(),
                        diagnosis.strength == Strength::kSuspected});
  }
  const auto uncertain = std::ranges::find(diagnoses, Reason::kTooUncertain, &Diagnosis::reason);
  if (uncertain != diagnoses.end() && !advice.empty()) {
    findings[uncertain - diagnoses.begin()].message +=
        (advice[0].target.empty() ? " " : " The best next shot: ") + advice[0].message;
  }
  return findings;
}

}  // namespace boresight
