#pragma once

// Findings as data. The checks make these, the verdict and the advice read them, and
// messages.cc turns them into prose. A kind of target words those that are particular to it.

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/formats/orientation.h"
#include "core/search/scene_outcome.h"
#include "core/sensors/intrinsics.h"
#include "core/sensors/lens_report.h"
#include "core/sensors/lidar_model.h"
#include "core/targets/target_finding.h"

namespace boresight {

// The figures of each way in which a job can go wrong. A sigma is one standard deviation.
namespace figures {

// From a kind of target, which words its own findings.
struct Worded {
  std::string message;
};
struct Objection {
  std::string why;
};

// Of what was, or was not, detected.
struct NotDetected {
  std::string why;
};
struct TargetUnused {};
struct SimilarObject {
  double distance_m = 0;
  std::vector<double> apparent_m;
  std::vector<double> stated_m;
};
struct SeenElsewhere {};
struct OnlyClutter {};
struct NoCommonEdge {
  int range_sensor = 0;
  std::string remedy;
};
struct ExifRotation {
  std::string file;
  Orientation orientation;
  bool read_as_shown = false;
  bool lens_is_stated = false;
};

struct OtherFrame {
  RayOrigin origin;
};

// Of mistakes in handling the captures. `views` agree once the mistake is undone.
struct Mirrored {
  int other_sensor = 0;
  bool either = false;  // Mirroring the other sensor would do as well.
  int views = 0;
};
struct Mispaired {
  int other_sensor = 0;
  int shots_later = 0;  // Than the other sensor's capture, which its own is listed with.
  int views = 0;
};
struct Swapped {
  int other_sensor = 0;
};
struct UpsideDown {
  int camera = 0;
};

// Of the adjustment.
struct SensorNotLinked {
  std::optional<SceneOutcome::Miss> scene = {};  // If the surroundings were tried.
};
struct ReferenceNotLinked {};
struct LensUnknown {};
struct LensNotConverged {};
struct NotConverged {};
struct NotFinite {};
struct Outlier {};
struct Disputed {};
struct PoorFit {
  double noise_px = 0;
};

// Of stated values.
struct SizeError {
  int target = 0;
  Vector3 errors;  // Relative, like the sigmas.
  Vector3 sigmas;
};
struct SizeUnchecked {};
struct FocalError {
  double error = 0;  // Relative, like the sigma.
  double sigma = 0;
  double stated_fx = 0;
  bool replaced = false;  // The result has the fitted focal lengths.
};
struct DistortionError {
  double k1 = 0;  // What the data add to the stated k1.
  double sigma = 0;
};
struct LensError {
  Intrinsics stated;
  std::optional<Intrinsics> fitted;
  double shift_m = 0;  // The most that believing the stated lens moves a sensor.
  double shift_rad = 0;
  bool replaced = false;  // The result has the fitted lens.
};
struct MatrixError {
  Intrinsics stated;
  Vector3 fitted;  // fy / fx, cx and cy.
  Vector3 sigmas;
  double shift_m = 0;  // As in a LensError.
  double shift_rad = 0;
};
struct CentreError {
  Vector2 stated_px;  // The principal point.
  Vector2 error_px;   // What the data would add to it.
  Vector2 sigmas_px;
  double shift_m = 0;  // As in a LensError.
  double shift_rad = 0;
};
struct RangeOffset {
  double offset_m = 0;
  double sigma_m = 0;
};
struct MountingError {
  Vector6 difference;  // From the pose prior.
};

// Of an estimated lens.
struct LensRegion {
  double valid_share = 0;
  double limit_px = 0;
  // The parts of the image in which it is not all valid, and those in which it folds over.
  std::vector<std::string> unknown = {};
  std::vector<std::string> folded = {};
};
struct ModelChosen {
  std::vector<ModelScore> scores;  // The chosen model's is first. None if a pinhole was assumed.
};
struct WrongModel {
  ModelScore named;
  ModelScore best;
};

// Of a pose.
struct Uncertainty {
  double translation_95_m = 0;
  double rotation_95_rad = 0;
  // The reference's weakest axes, for whichever of the two is beyond the tolerance.
  std::optional<char> along;
  std::optional<char> about;
  bool unconstrained = false;
  std::optional<int> target;  // One that the sensor saw.
  // Every axis of the reference along which, and about which, it is unconstrained.
  std::string free_along = {};
  std::string free_about = {};
  bool under_way = false;
};
struct RivalPose {
  Vector6 difference;
};
struct UnguidedPose {
  std::optional<Vector6> rival;
  int places_missing = 0;
};
struct NearestCorner {};
struct SideAssumed {};
struct SideContradicted {};
struct CloudConflict {
  int other_sensor = 0;
  double share = 0;
};
struct SceneUnmatched {};
struct SceneAtOdds {};
struct SceneConflict {
  int other_sensor = 0;
  Vector6 shift;
  int placements = 0;  // That the two sensors' poses rest on.
  int structures = 0;
};

// Of a station. station_messages.cc words these.
struct OfStation {};
struct TargetShifted : OfStation {
  std::optional<double> distance_m;  // None if it moved between shots, or far.
  std::optional<int> rival;
  bool is_one_of_many = false;
};
struct MayBeACopy : OfStation {};
struct DoubtfulStop : OfStation {};
struct FrameLost : OfStation {};
struct NotSurveyed : OfStation {};
struct PlaceUncertain : OfStation {
  double translation_95_m = 0;
};

using Any =
    std::variant<Worded, Objection, NotDetected, TargetUnused, SimilarObject, SeenElsewhere,
                 OnlyClutter, NoCommonEdge, ExifRotation, SensorNotLinked, ReferenceNotLinked,
                 LensUnknown, LensNotConverged, NotConverged, NotFinite, Outlier, Disputed, PoorFit,
                 SizeError, SizeUnchecked, FocalError, DistortionError, RangeOffset, MountingError,
                 Uncertainty, RivalPose, UnguidedPose, NearestCorner, SideAssumed, SideContradicted,
                 CloudConflict, OtherFrame, Mirrored, Mispaired, Swapped, UpsideDown,
                 SceneUnmatched, SceneAtOdds, SceneConflict, LensError, MatrixError, CentreError,
                 LensRegion, ModelChosen, WrongModel, TargetShifted, MayBeACopy, DoubtfulStop,
                 FrameLost, NotSurveyed, PlaceUncertain>;

}  // namespace figures

struct Diagnosis {
  Reason reason;
  Strength strength;
  Subject subject;
  figures::Any figures;

  bool Blocks() const { return strength != Strength::kNote; }
};

using Diagnoses = std::vector<Diagnosis>;

inline void AddWorded(const std::vector<TargetFinding>& findings, Diagnoses& diagnoses) {
  for (const auto& [reason, strength, subject, message] : findings)
    diagnoses.push_back({reason, strength, subject, figures::Worded{message}});
}

}  // namespace boresight
