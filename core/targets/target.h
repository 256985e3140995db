#pragma once

// What the rest of the solver may ask of a target. Each kind implements this in a folder of its
// own, and kinds.cc lists them. A target's constructor validates what the job states of it, and
// throws InputError.

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/job.h"
#include "core/sensors/camera.h"
#include "core/sensors/image.h"
#include "core/sensors/range_view.h"
#include "core/solve/evidence.h"
#include "core/solve/target_model.h"

namespace boresight {

class Detector;
class Inputs;

// What a kind of target allows in a job.
struct TargetTraits {
  bool serves_scanners = false;   // A 2D scanner can measure it.
  bool gives_intrinsics = false;  // A camera's intrinsics can be estimated from it.
  bool takes_corners_px = false;
  bool takes_points_px = false;
  // Several are spread about the bay, so it is normal for a sensor to miss some of them.
  bool often_out_of_view = false;
  // Its shots are the many frames of a film. A cloud may be empty, and the frames get one picture.
  bool is_filmed = false;
};

// Anything that is listed under a job's targets.
class StatedTarget {
 public:
  StatedTarget(std::string name, const TargetTraits& traits)
      : name_(std::move(name)), traits_(traits) {}
  virtual ~StatedTarget() = default;

  const std::string& name() const { return name_; }
  const TargetTraits& traits() const { return traits_; }

  // Throws InputError for a hint that breaks a rule of this kind's own. `field` names the hint.
  virtual void CheckHint(const Sensor& /*sensor*/, const Hint& /*hint*/,
                         const std::string& /*field*/) const {}

 private:
  std::string name_;
  TargetTraits traits_;
};

using Segment3 = std::array<Vector3, 2>;

// The geometry of a target that has a stated size and is carried from shot to shot.
class TargetShape {
 public:
  // A way to hold it, in a level frame at the sensor, and the words that describe that.
  struct Attitude {
    Matrix3 rotation;
    std::string words;
  };

  virtual ~TargetShape() = default;

  // In its own frame, at the stated size.
  virtual std::vector<Vector3> Corners() const = 0;

  // The edges that a sensor sees, in the sensor's frame, if TargetModel::size_m were `size_m`.
  virtual std::vector<Segment3> Wireframe(const Pose& sensor_from_target,
                                          const Vector3& size_m) const = 0;

  // The ways worth trying to hold it with its centre at a point of that level frame.
  virtual std::vector<Attitude> Attitudes(const Vector3& centre_m) const = 0;

  // The evidence that a planned view would give with no noise. There are no edges if too little of
  // the target would show for it to be found. The ranges lie along the rays of `returns`.
  virtual std::vector<RaysOnEdge> PlannedEdges(const Pose& sensor_from_target) const = 0;
  virtual Evidence PlannedRanges(const Pose& sensor_from_target,
                                 const std::vector<Return>& returns) const = 0;

  // Tells the user what size the data give, and what to measure again. The errors of
  // TargetModel::size_m are relative. `verb` completes "the data ...", as in "the data fit".
  virtual std::string DescribeSizeError(const Vector3& errors, const Vector3& sigmas,
                                        std::string_view verb) const = 0;
};

// A target that links sensors to each other.
class Target : public StatedTarget {
 public:
  using StatedTarget::StatedTarget;

  virtual TargetModel Model() const = 0;

  // Null unless the model has a stated size.
  virtual const TargetShape* shape() const = 0;

  // One detector serves all the job's targets of a kind, which have consecutive indices in the rig.
  // This is called on the first of them, with its index.
  virtual std::unique_ptr<Detector> MakeDetector(const Inputs& inputs, int first) const = 0;

  // What to capture next when a sensor that saw this target is too uncertain. If its position is,
  // `weak_axis` names the reference's axis along which it is weakest.
  virtual std::string Remedy(std::optional<char> weak_axis) const = 0;
};

using Targets = std::vector<std::shared_ptr<const Target>>;

// How far an edge that a range sensor found lands from the same edge in an image.
struct MeasuredEdge {
  double distance_m = 0;
  double error_px = 0;
};

// A target that is used only to evaluate a stored calibration. It takes no part in the adjustment.
class EvaluationTarget : public StatedTarget {
 public:
  explicit EvaluationTarget(std::string name)
      : StatedTarget(std::move(name), {.serves_scanners = true}) {}

  virtual std::vector<MeasuredEdge> MeasureEdges(const RangeView& view, const Image& image,
                                                 const Camera& camera,
                                                 const Pose& camera_from_sensor) const = 0;

  // What to do when it gives no edge.
  virtual std::string Remedy() const = 0;
};

// A job's targets, kind by kind. Those in `all` alone, such as the body's boards, have a stage of
// the pipeline to themselves.
struct JobTargets {
  void Add(const std::shared_ptr<const Target>& target) {
    all.push_back(calibration.emplace_back(target));
  }
  void Add(const std::shared_ptr<const EvaluationTarget>& target) {
    all.push_back(evaluation.emplace_back(target));
  }

  std::vector<std::shared_ptr<const StatedTarget>> all;
  Targets calibration;
  std::vector<std::shared_ptr<const EvaluationTarget>> evaluation;
};

}  // namespace boresight
