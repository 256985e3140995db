#include "core/assess/station_messages.h"

#include <fmt/format.h>

namespace boresight {

std::string InWords(const figures::TargetShifted& f, const Subject& subject, const Rig& rig) {
  if (f.rival) {
    return fmt::format(
        "Either '{}' or '{}' is not in its place, and the captures do not show which. Both were "
        "left out. Add a shot from a stop at which a third target is in view beside them.",
        subject.target, rig.targets[*f.rival].name);
  }
  const std::string what =
      f.distance_m ? fmt::format("is up to {:.0f} mm from its place, or has another size",
                                 1000 * *f.distance_m)
      : subject.sensor
          ? fmt::format("is far from its place, or has a copy, where '{}' saw it in shot {}",
                        rig.sensors[*subject.sensor].name, subject.shot + 1)
          : "is not in the same place in every shot";
  return fmt::format(
      "'{}' {}, so no pose rests on that place. {}", subject.target, what,
      f.is_one_of_many
          ? "So many targets disagree that the fault may lie elsewhere: check that this is the "
            "right station, the stated poses, the intrinsics and the clouds' axes, or survey the "
            "station again."
          : "Fasten it, and then survey the station again or correct its pose.");
}

std::string InWords(const figures::MayBeACopy& /*f*/, const Subject& subject, const Rig& rig) {
  return fmt::format(
      "Nothing shows that the '{0}' which '{1}' saw is the one that the other sensors saw, and not "
      "another like it. Hold it in a second place, give '{1}' a nominal pose, or say that it is "
      "the "
      "same with `targets: {{{0}: {{}}}}` in each capture. Sensors that share no view need fixed, "
      "coded targets and several stops, or a surveyed station.",
      subject.target, rig.sensors[*subject.sensor].name);
}

std::string InWords(const figures::DoubtfulStop& /*f*/, const Subject& subject,
                    const Rig& /*rig*/) {
  return fmt::format(
      "The targets in shot {} look the same from another place in the station, so it is not "
      "certain "
      "which is which. Use coded boards, or put one in view from that stop.",
      subject.shot + 1);
}

std::string InWords(const figures::FrameLost& /*f*/, const Subject& /*subject*/,
                    const Rig& /*rig*/) {
  return "This layout does not have the frame of the active one: too few targets are where they "
         "were, or they fit in two ways. State the pose of a target, or else register the "
         "stopping place again in the new frame as you approve it.";
}

std::string InWords(const figures::NotSurveyed& /*f*/, const Subject& subject, const Rig& /*rig*/) {
  return fmt::format(
      "'{}' is not in the layout, because no shot shows it together with a target that is. Add "
      "shots that do.",
      subject.target);
}

std::string InWords(const figures::PlaceUncertain& f, const Subject& subject, const Rig& /*rig*/) {
  return fmt::format(
      "The place of '{}' is known only to {:.0f} mm at 95% confidence. Add shots that show it from "
      "other sides, together with other targets.",
      subject.target, 1000 * f.translation_95_m);
}

}  // namespace boresight
