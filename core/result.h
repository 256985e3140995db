#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/geometry/pose.h"
#include "core/geometry/station_layout.h"
#include "core/sensors/cloud_window.h"
#include "core/sensors/intrinsics.h"
#include "core/sensors/lens_report.h"
#include "core/sensors/lidar_model.h"

namespace boresight {

enum class Verdict { kPass, kReview, kFail };

// Something wrong, or worth knowing, and what to do about it. See docs/findings.md.
struct Finding {
  std::string reason;  // A stable name, such as TARGET_NOT_FOUND.
  std::string message;
  std::string sensor = {};  // Empty when it concerns no single sensor.
  std::string target = {};  // Likewise.
  int shot = 0;             // Counted from 1; zero when it concerns no single shot.
  bool blocking = true;     // Whether it keeps the result from passing.
  bool suspected = false;   // The data only point this way, and fall short of showing it.
};

// How far a sensor's pose moves when the job is solved again without each shot in turn.
struct LeaveOneOut {
  // The jackknife's standard errors: what the scatter between shots says of the pose's own error.
  double translation_m = 0;
  double rotation_rad = 0;
  struct Shift {
    int shot = 0;  // Counted from 1.
    double translation_m = 0;
    double rotation_rad = 0;
  };
  std::vector<Shift> shifts = {};
};

// What the surroundings added to a sensor's pose.
struct SceneContribution {
  int shots = 0;
  int structures = 0;  // Separate pieces of edge or surface.
  // The shares of the variances that they removed. With no target both are 1.
  double translation_share = 0;
  double rotation_share = 0;
  // The part of the covariance that other captures with these sensors would have too.
  Matrix6 shared_covariance = Matrix6::Zero();
};

// Something that a result relies on, and its captures could not test. See docs/findings.md.
struct Assumption {
  std::string name;  // A stable one, such as FOCAL_LENGTH.
  std::string message;
  std::string sensor = {};
  std::string target = {};
  // If it is of a stated value, the standard deviation to which the data alone give that: in metres
  // for a length, as a share for a scale, and in focal lengths for a principal point. It may be
  // infinite.
  std::optional<double> sigma = {};
};

struct SensorResult {
  std::string name;
  Pose reference_from_sensor = Pose::Identity();
  // Over Difference(truth, reference_from_sensor). Zero for the reference.
  Matrix6 covariance = Matrix6::Zero();
  // The error stays within these with 95% confidence. The verdict holds them to the tolerance.
  double translation_95_m = 0;
  double rotation_95_rad = 0;
  std::optional<Pose> body_from_sensor;  // When the body was measured.

  // Cameras only. The matrix maps the reference frame to undistorted pixels.
  std::optional<Intrinsics> intrinsics;
  std::optional<Eigen::Matrix<double, 3, 4>> projection_matrix;
  // RMS, after the adjustment and before it.
  std::optional<double> residual_px;
  std::optional<double> initial_residual_px;

  // Range sensors only. RMS distance of the returns from their faces, after the adjustment and
  // before it.
  std::optional<double> residual_m;
  std::optional<double> initial_residual_m;
  std::optional<double> range_noise_m;  // Along the rays, as estimated.
  // How much too long it reads, and within what at 95% confidence. Only where the data show it.
  std::optional<double> range_offset_m;
  std::optional<double> range_offset_95_m;

  // When two or more shots bear on it. The reference has none.
  std::optional<LeaveOneOut> leave_one_out = {};
  bool intrinsics_estimated = false;           // They are not those that the job states.
  std::optional<LidarModel> lidar_model = {};  // Range sensors only.
  std::optional<SceneContribution> scene = {};
  std::optional<LensReport> lens_report = {};  // For a lens that was estimated whole.
};

// The suitability test of Park et al. 2014, section 4.4, for one board in one cloud.
struct BoardTest {
  int shot = 0;  // Counted from 1.
  std::string sensor;
  std::string target;
  int scan_lines = 0;  // That cross the board.
  // The relative error of its sides' lengths. None when too few sides are crossed by two lines.
  std::optional<double> error = {};
  bool suitable = false;  // Whether that is within the paper's threshold.
  int attempts = 0;       // At fitting the plane.
};

// The vehicle's footprint. Each figure with 95 in its name bounds an error with that confidence.
struct BodyResult {
  double length_m = 0;
  double width_m = 0;
  double length_95_m = 0;
  double width_95_m = 0;
  // On the ground, x forward and z up: under the footprint's centre, or else under the rear axle.
  Pose reference_from_body = Pose::Identity();
  double translation_95_m = 0;
  double rotation_95_rad = 0;
  double centre_x_m = 0;  // Of the footprint, in the body frame.
  // Where each board was found, by name: the middle of the part seen, in the reference frame.
  std::map<std::string, Vector3> boards = {};
};

// One target in one capture.
struct Detection {
  int shot = 0;  // Counted from 1; zero for what belongs to no shot.
  std::string sensor;
  std::string target;
  int measurements = 0;  // Returns, edges and points.
  double distance_m = 0;
  // RMS: a camera's, and a range sensor's on the target's faces.
  std::optional<double> residual_px = {};
  std::optional<double> residual_m = {};
  bool rejected = false;
};

// One more shot that would make the result more certain.
struct Advice {
  std::string message;
  std::string target;
  Pose reference_from_target = Pose::Identity();
  // The least certain sensor's radii, expected after this shot and those before it.
  double translation_95_m = 0;
  double rotation_95_rad = 0;
};

// Where the vehicle stood among fixed targets.
struct Stop {
  int shot = 0;  // Counted from 1.
  Pose station_from_reference = Pose::Identity();
};

// A file that shows the result, such as an overlay.
struct Artifact {
  enum class Kind {
    kOverlay,
    kCloseUp,
    kFusedCloud,
    kBeams,
    kPlan,
    kImageDetection,
    kCloudView,
    kResiduals,
    kPhotograph,
    kComparison,
    kLens,
    kStationPlan,
    kPlanModel,
  };
  std::string name;  // Unique in its job; only letters, digits, '-', '_' and '.'.
  std::string media_type;
  std::string caption;
  std::string sensor;  // Empty when it concerns no single sensor.
  int shot = 0;        // Counted from 1; zero when it concerns no single shot.
  std::string bytes;
  Kind kind = Kind::kOverlay;
  std::optional<CloudWindow> window = {};  // Of a cloud view.
};

// Is given each artifact as soon as it is drawn, from any thread, and may take its bytes.
using ArtifactSink = std::function<void(Artifact&)>;

struct Result {
  Verdict verdict = Verdict::kFail;
  std::string reference;
  std::vector<SensorResult> sensors;  // Those that were solved, the reference among them.
  std::optional<BodyResult> body;
  std::vector<Finding> findings;
  std::vector<Artifact> artifacts;  // A failed job has them too.
  std::vector<BoardTest> board_tests = {};
  std::vector<Detection> detections = {};
  std::vector<Advice> advice = {};
  std::vector<Assumption> assumptions = {};
  std::vector<Stop> stops = {};
  std::optional<StationLayout> layout = {};  // Of a survey that did not fail.
  std::optional<StationVisit> visit = {};    // Of any other job that had a layout.
};

}  // namespace boresight
