#include "tests/core/station/ideal_station.h"

#include <fmt/format.h>

#include "core/assess/assess.h"
#include "core/features/camera_rays.h"
#include "core/sim/random.h"

namespace boresight {
namespace {

const Vector3 board_size_m(1.2, 0.9, 1.2);
const Matrix3 half_turn = Vector3(-1, -1, 1).asDiagonal();

// An upright frame whose z is level and points along the heading, and whose y points up or down.
Pose Facing(const Vector3& place_m, double heading_rad, double up) {
  const Vector3 z(std::cos(heading_rad), std::sin(heading_rad), 0);
  const Vector3 y = up * Vector3::UnitZ();
  return MakePose((Matrix3() << y.cross(z), y, z).finished(), place_m);
}

class IdealDetector : public Detector {
 public:
  IdealDetector(const Inputs& inputs, const IdealStation& station, size_t count)
      : Detector(inputs, 0, count), station_(station) {}

  Detections InImage(const SearchState& /*state*/, ImageCapture& capture) override {
    sim::Random random(1000003 * station_.seed + 101 * capture.shot() + capture.camera());
    const Pose camera_from_body = station_.body_from_cameras[capture.camera()].inverse();
    const int fixed = static_cast<int>(station_.station_from_boards.size());
    Detections found;
    for (int board = 0; board < count(); ++board) {
      const auto move = station_.moves.find(board);
      const bool has_moved = move != station_.moves.end() && capture.shot() >= move->second.first;
      const Pose body_from_board =
          board == fixed
              ? *station_.body_from_carried
              : station_.station_from_bodies[capture.shot()].inverse() *
                    (has_moved ? move->second.second : station_.station_from_boards[board]);
      auto seen = See(capture, camera_from_body * body_from_board, random);
      if (!seen) continue;
      std::vector<Hypothesis> hypotheses;
      for (seen->target = 0; seen->target < count(); ++seen->target) {
        if (seen->target == board || !station_.coded) hypotheses.push_back(*seen);
      }
      found.Add(capture.shot(), capture.camera(), std::move(hypotheses));
    }
    return found;
  }

 private:
  std::optional<Hypothesis> See(const ImageCapture& capture, const Pose& truth,
                                sim::Random& random) const {
    const Intrinsics& lens = capture.lens().intrinsics();
    const Vector2 centre(lens.cx, lens.cy);
    const double zoom = 1 + (capture.camera() + 1 == inputs().sensors() ? station_.focal_error : 0);
    if (truth.translation().norm() > 9 ||
        truth.linear().col(2).dot(truth.translation().normalized()) > -0.3)
      return std::nullopt;
    Hypothesis hypothesis;
    for (int i = 0; i < 24; ++i) {
      const Vector3 corner(0.2 * (i % 6) - 0.5, 0.2 * std::floor(i / 6.0) - 0.3, 0);
      const auto pixel = capture.lens().Project(truth * corner);
      if (!pixel || ((*pixel - centre).cwiseAbs().array() > centre.array()).any())
        return std::nullopt;
      // Compilers evaluate arguments in different orders.
      const double down_px = random.Normal(station_.noise_px);
      const Vector2 noise(random.Normal(station_.noise_px), down_px);
      RayAtPoint point =
          ObservePoint(capture.lens(), corner, centre + zoom * (*pixel - centre) + noise, 0.03)
              .value();
      point.printed = true;
      hypothesis.evidence.points.push_back(point);
    }
    Vector6 error;
    error << random.InCube(0.005), random.InCube(0.005);
    hypothesis.sensor_from_target = Perturb(truth, error);
    // Nothing says which way up an uncoded board is.
    if (!station_.coded && random.Uniform(0, 1) < 0.5) {
      hypothesis.sensor_from_target =
          hypothesis.sensor_from_target * MakePose(half_turn, Vector3::Zero());
      hypothesis.evidence = Turned(hypothesis.evidence, half_turn);
    }
    return hypothesis;
  }

  const IdealStation& station_;
};

class IdealBoard : public Target, TargetShape {
 public:
  IdealBoard(const std::string& name, const IdealStation& station, size_t count)
      : Target(name, {}), station_(station), count_(count) {}

  TargetModel Model() const override {
    TargetModel model{name(), "ideal", board_size_m, Vector3::UnitZ(), {1.2, 0.9, 0}};
    if (!station_.coded) model.symmetries.push_back(half_turn);
    model.may_have_copies = true;
    model.is_coded = station_.coded;
    return model;
  }
  const TargetShape* shape() const override { return this; }
  std::unique_ptr<Detector> MakeDetector(const Inputs& inputs, int /*first*/) const override {
    return std::make_unique<IdealDetector>(inputs, station_, count_);
  }
  std::string Remedy(std::optional<char> /*weak_axis*/) const override { return ""; }

 private:
  // Nothing is drawn or advised.
  std::vector<Vector3> Corners() const override { return {}; }
  std::vector<Segment3> Wireframe(const Pose& /*pose*/, const Vector3& /*size_m*/) const override {
    return {};
  }
  std::vector<Attitude> Attitudes(const Vector3& /*centre_m*/) const override { return {}; }
  std::vector<RaysOnEdge> PlannedEdges(const Pose& /*pose*/) const override { return {}; }
  Evidence PlannedRanges(const Pose& /*pose*/,
                         const std::vector<Return>& /*returns*/) const override {
    return {};
  }
  std::string DescribeSizeError(const Vector3& /*errors*/, const Vector3& /*sigmas*/,
                                std::string_view /*verb*/) const override {
    return name();
  }

  const IdealStation& station_;
  size_t count_;
};

}  // namespace

IdealStation::IdealStation(int boards, bool symmetric) {
  sim::Random random(7);
  for (int i = 0; i < boards; ++i) {
    const Vector3 off = symmetric ? Vector3::Zero() : random.InCube(1);
    const double bearing = Radians(360) * (i + 0.15 * off.x()) / boards;
    const double radius_m = std::max(5.0, boards / 4.0) + 0.5 * off.y();
    station_from_boards.push_back(
        Facing({radius_m * std::cos(bearing), radius_m * std::sin(bearing), 1.3 + 0.5 * off.z()},
               bearing + Radians(180), 1));
    job.fixed_targets.push_back({fmt::format("board{}", i)});
  }
  MountCameras(1);
}

void IdealStation::MountCameras(uint32_t own_seed) {
  sim::Random random(seed = own_seed);
  job.sensors.clear();
  body_from_cameras.clear();
  for (const char* name : {"front", "left", "rear", "right"}) {
    const double heading = Radians(90) * static_cast<double>(job.sensors.size());
    job.sensors.push_back({name, SensorKind::kCamera,
                           Intrinsics{"pinhole", 1281, 801, 660, 660, 640, 400, {0, 0, 0, 0}}});
    Vector6 error;
    error << random.InCube(0.03), random.InCube(0.02);
    body_from_cameras.push_back(Perturb(
        Facing({0.6 * std::cos(heading), 0.4 * std::sin(heading), 1.3}, heading, -1), error));
  }
}

void IdealStation::GiveNominals() {
  sim::Random random(seed);
  for (size_t i = 0; i < job.sensors.size(); ++i) {
    Vector6 error;
    error << random.InCube(0.06), random.InCube(0.03);
    job.sensors[i].nominal = Perturb(body_from_cameras[i], error);
  }
}

void IdealStation::StatePoses() {
  sim::Random random(seed + 5000);
  for (size_t i = 0; i < job.fixed_targets.size(); ++i) {
    Vector6 error;
    for (double& value : error) value = random.Normal(0.0006);
    job.fixed_targets[i].station_from_target = Perturb(station_from_boards[i], error);
  }
}

void IdealStation::Stop(double x_m, double y_m, double heading_deg, double pitch_deg) {
  station_from_bodies.push_back(
      PoseFromXyzRpy({x_m, y_m, 0}, {0, Radians(pitch_deg), Radians(heading_deg)}));
}

void IdealStation::Turn(int stops) {
  sim::Random random(seed);
  for (int i = 0; i < stops; ++i) {
    const Vector3 off = random.InCube(0.25);
    Stop(off.x(), off.y(), 360.0 * i / stops + 8 * off.z());
  }
}

Result IdealStation::Solve() const {
  Job whole = job;
  Shot shot;
  for (const Sensor& sensor : job.sensors) shot[sensor.name];
  whole.shots.assign(station_from_bodies.size(), shot);
  const size_t count = station_from_boards.size() + (body_from_carried ? 1 : 0);
  Targets targets;
  for (size_t i = 0; i < count; ++i)
    targets.push_back(std::make_shared<IdealBoard>(fmt::format("board{}", i), *this, count));
  const Inputs inputs(whole, {});
  return Assess(
      AdjustJointly(DetectAndAssociate(inputs, targets, [](double, const std::string&) {})),
      {{}, {}, true});
}

Vector6 IdealStation::ErrorOf(const Result& result, int camera) const {
  return Difference(body_from_cameras[0].inverse() * body_from_cameras[camera],
                    result.sensors.at(camera).reference_from_sensor);
}

}  // namespace boresight
