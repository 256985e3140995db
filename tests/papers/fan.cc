// Fan et al. 2019, section 3.1: tables 1 and 2, and figures 7 and 9 to 11.

#include <fmt/format.h>

#include <cmath>

#include "core/features/camera_rays.h"
#include "core/targets/board/shape.h"
#include "tests/papers/baselines.h"
#include "tests/papers/trials.h"

namespace boresight::papers {
namespace {

constexpr double kRoomM = 5.5;

struct Noise {
  double sigma = 0;
  bool outliers = false;  // Section 3.1.3.

  double Draw(sim::Random& random) const {
    return (outliers && random.Uniform(0, 1) < 0.03 ? 3 * sigma : 0) + random.Normal(sigma);
  }
  Vector2 DrawPair(sim::Random& random) const {
    const double first = Draw(random);
    return {first, Draw(random)};
  }
  Vector3 AlongRay(const Vector3& point_m, sim::Random& random) const {
    return point_m + Draw(random) * point_m.normalized();
  }
};

// The paper's rig, facing the corner of a room with a lattice of control points in it.
struct Bench {
  Bench();

  Camera camera{{"pinhole", 4608, 3456, 3200, 3200, 2304, 1728}};
  Pose field_from_camera =
      PoseFromXyzRpy({3.25, 3.25, 1.45}, {0, 0, Radians(225)}) * sim::BodyFromOptical();
  // Eq. 22.
  Pose scanner_from_camera =
      (sim::BodyFromOptical().inverse() *
       PoseFromXyzRpy({0.02, -0.01, -0.6}, {Radians(0.1), Radians(15), Radians(2)}))
          .inverse();
  std::vector<Plane> walls = {{Vector3::UnitX(), 0},
                              {Vector3::UnitY(), 0},
                              {Vector3::UnitZ(), 0},
                              {-Vector3::UnitX(), -kRoomM},
                              {-Vector3::UnitY(), -kRoomM}};
  std::vector<Correspondence> marks;               // Those in view.
  std::vector<std::pair<int, Vector3>> returns_m;  // Each with its wall.

  Pose FieldFromScanner() const { return field_from_camera * scanner_from_camera.inverse(); }
};

Bench::Bench() {
  for (int i = 0; i < 360; ++i) {
    const Eigen::Vector3i cell(i % 6, i / 6 % 6, i / 36);
    const Vector3 point_m = cell.cast<double>().cwiseProduct(Vector3(0.5, 0.5, 0.3));
    const auto pixel = camera.Project(field_from_camera.inverse() * point_m);
    if (pixel && camera.Contains(*pixel, 50)) marks.push_back({point_m, *pixel});
  }
  sim::Scene room;
  for (const Plane& wall : walls) room.push_back(sim::Wall(wall, Vector3::Ones()));
  const sim::Viewpoint viewpoint(room, FieldFromScanner());
  for (const Vector3& ray : sim::Sweep().Rays()) {
    const auto hit = viewpoint.Cast(ray).value();
    returns_m.emplace_back(hit.block, hit.range_m * ray);
  }
}

// Eq. 23. The paper's scanner has x to the right, y down and z forward.
Values PaperErrors(const Bench& bench, const std::optional<Pose>& scanner_from_camera) {
  if (!scanner_from_camera) return {};
  const Pose truth = bench.scanner_from_camera.inverse();
  const Pose estimate = scanner_from_camera->inverse();
  const auto apart_deg = [&](int axis) {
    return Degrees(2 * std::asin((truth.linear() - estimate.linear()).col(axis).norm() / 2));
  };
  return {{"r1", apart_deg(1)},
          {"r2", apart_deg(2)},
          {"r3", apart_deg(0)},
          {"t", 1000 * (truth.translation() - estimate.translation()).norm()}};
}

// Like the paper's method, the job is given no intrinsics.
sim::Recording AsJob(const Bench& bench, const std::vector<Correspondence>& marks,
                     const PointCloud& scan, sim::Random& random) {
  std::string survey;
  std::string pixels;
  for (size_t i = 0; i < marks.size(); ++i) {
    survey += fmt::format("{} {:.4f}\n", i + 1000, fmt::join(marks[i].point, " "));
    pixels += fmt::format("{} {:.3f}\n", i + 1000, fmt::join(marks[i].pixel, " "));
  }
  Intrinsics size;
  size.width = bench.camera.intrinsics().width;
  size.height = bench.camera.intrinsics().height;
  Vector6 off;
  off.head<3>() = random.InCube(0.1);
  off.tail<3>() = random.InCube(Radians(3));

  sim::Recording recording;
  recording.truth["camera"] = bench.scanner_from_camera;
  Job& job = recording.job;
  job.sensors = {{"scanner", SensorKind::kScanner}, {"camera", SensorKind::kCamera, size}};
  job.sensors[1].nominal = Perturb(bench.scanner_from_camera, off);
  job.control_fields = {{"field", sim::TextFile("survey.txt", survey)}};
  Shot& shot = job.shots.emplace_back();
  shot["scanner"].sources = {sim::AsFile("scan", scan)};
  shot["camera"].hints["field"].points_px = sim::TextFile("pixels.txt", pixels);
  return recording;
}

// The paper does not give its checkerboard. This is ten poses of 10 x 10 corners on a 1 m board.
std::optional<Pose> Checkerboard(const Bench& bench, const Noise& image, const Noise& range,
                                 sim::Random& random) {
  std::vector<PatternView> views(10);
  for (PatternView& view : views) {
    const double distance_m = random.Uniform(2, 3);
    const Vector3 centre_m = distance_m * Vector3(1, random.Uniform(-0.3, 0.3), 0.1);
    const Pose scanner_from_board = MakePose(
        RotationFromVector(random.InCube(Radians(45))) * sim::BodyFromOptical().linear(), centre_m);
    for (int i = 0; i < 100; ++i) {
      const Vector2 cell = Eigen::Vector2i(i % 10, i / 10).cast<double>();
      const Vector3 corner_m = board::OnBoard(0.09 * (cell - Vector2::Constant(4.5)));
      const Vector2 pixel =
          bench.camera.Project(bench.scanner_from_camera.inverse() * scanner_from_board * corner_m)
              .value();
      view.corners.push_back(
          ObservePoint(bench.camera, corner_m, pixel + image.DrawPair(random), image.sigma)
              .value());
    }
    const sim::Viewpoint viewpoint(
        {sim::Sheet(scanner_from_board, Polygon::Rectangle({1, 1}), Vector3::Ones())},
        Pose::Identity());
    for (const Vector3& ray : sim::Sweep().Rays()) {
      if (const auto hit = viewpoint.Cast(ray))
        view.returns_m.push_back(range.AlongRay(hit->range_m * ray, random));
    }
  }
  return CheckerboardAsZhang(views, bench.scanner_from_camera);
}

void CompareInField(const std::string& experiment, const Bench& bench, const Noise& image,
                    const Noise& range, uint32_t seed) {
  sim::Random random(seed);
  std::vector<Correspondence> marks = bench.marks;
  for (Correspondence& mark : marks) mark.pixel += image.DrawPair(random);
  PointCloud scan;
  std::array<std::vector<Vector3>, 3> on_walls_m;
  for (const auto& [wall, point_m] : bench.returns_m) {
    scan.Add(range.AlongRay(point_m, random));
    if (wall < 3) on_walls_m[wall].push_back(scan.points.back());
  }
  const Values setting = {{"px", image.sigma}, {"mm", 1000 * range.sigma}};
  Record(experiment, "paper", setting,
         PaperErrors(bench, FieldAsFan(marks, on_walls_m, bench.FieldFromScanner().inverse())));
  Record(experiment, "checkerboard", setting,
         PaperErrors(bench, Checkerboard(bench, image, range, random)));

  sim::Recording recording = AsJob(bench, marks, scan, random);
  for (const std::string method : {"boresight", "five walls"}) {
    Outcome outcome = Solve(recording);
    outcome.values.merge(PaperErrors(bench, outcome.pose()));
    Record(experiment, method, setting, outcome.values);
    recording.job.control_fields[0].walls = bench.walls;
  }
}

}  // namespace

void Fan(const Trials& trials) {
  constexpr int kTableTrials = 1000;
  constexpr int kSweepTrials = 100;
  const Bench bench;
  uint32_t rows = 0;
  const auto run = [&](const std::string& experiment, int count, Noise image, Noise range) {
    const uint32_t first_seed = ++rows * 100'000;
    trials.Run(count, [&](uint32_t seed) {
      CompareInField(experiment, bench, image, range, first_seed + seed);
    });
  };
  for (const double px : {1, 5, 10}) {
    for (const double mm : {1, 15, 30}) run("fan table", kTableTrials, {px}, {mm / 1000});
  }
  for (const bool outliers : {false, true}) {
    const std::string errors = outliers ? "outliers" : "noise";
    for (const double px : {1, 4, 7, 10})
      run("fan image " + errors, kSweepTrials, {px, outliers}, {0.003});
    for (const double mm : {1, 10, 20, 30})
      run("fan range " + errors, kSweepTrials, {1}, {mm / 1000, outliers});
  }
}

}  // namespace boresight::papers
