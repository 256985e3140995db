#include <fmt/format.h>

#include <algorithm>

#include "core/features/camera_rays.h"
#include "core/features/lens_resection.h"
#include "core/features/resection.h"
#include "core/formats/point_tables.h"
#include "core/inputs/require.h"
#include "core/parallel.h"
#include "core/targets/detector.h"
#include "core/targets/field/photograph.h"
#include "core/targets/field/walls.h"

namespace boresight {
namespace {

constexpr size_t kLeastPoints = 6;

// A control field in metres, right-handed, and about its points' centroid: its own origin may be on
// the other side of a country.
struct Field {
  explicit Field(const ControlField& stated) {
    const Vector3 mirror(1, stated.left_handed ? -1 : 1, 1);
    for (const SurveyedPoint& point : ReadSurveyInUnit(stated.points, stated.metres_per_unit)) {
      indices[point.id] = ids.size();
      ids.push_back(point.id);
      points_m.emplace_back(stated.metres_per_unit * mirror.cwiseProduct(point.position));
    }
    Require(points_m.size() >= kLeastPoints, stated.points.name,
            fmt::format("it has {} points; give at least {}", points_m.size(), kLeastPoints));
    const PlaneFit spread = FitPlane(points_m);
    Require(spread.spread_m[2] < 100, stated.points.name,
            "its points spread over hundreds of metres, so they are probably in millimetres; give "
            "the target `unit: mm`");
    Require(spread.spread_m[2] > 0.02, stated.points.name,
            "its points are all within centimetres of each other; if they are in metres, give the "
            "target `unit: m`");
    Require(spread.spread_m[1] > 0.01 * spread.spread_m[2], stated.points.name,
            "its points lie along one line; survey some away from it");
    for (Vector3& point : points_m) point -= spread.centroid;
    walls = stated.walls;
    if (walls.empty())
      walls = {{Vector3::UnitX(), 0}, {Vector3::UnitY(), 0}, {Vector3::UnitZ(), 0}};
    for (Plane& wall : walls) {
      const double length = wall.normal.norm();
      wall.normal = mirror.cwiseProduct(wall.normal) / length;
      wall.offset_m = wall.offset_m / length - wall.normal.dot(spread.centroid);
    }
  }

  std::vector<std::string> ids;
  std::map<std::string, size_t> indices;
  std::vector<Vector3> points_m;
  std::vector<Plane> walls;
};

// Fan et al. 2019, section 2.3, on rays, so that any lens will do. A plain resection would only fit
// badly.
bool LooksMirrored(const Camera& camera, std::vector<Correspondence> pairs) {
  std::erase_if(pairs, [&](const Correspondence& pair) {
    return camera.Unproject(pair.pixel).value_or(Vector3::Zero()).z() < 0.2;
  });
  for (Correspondence& pair : pairs)
    pair.pixel = (camera.Matrix() * *camera.Unproject(pair.pixel)).hnormalized();
  const auto matrix = FitProjection(pairs);
  return matrix && IsMirrored(*matrix, pairs) &&
         PinholeOf(*matrix, camera.intrinsics().width, camera.intrinsics().height);
}

class FieldFinder : public Finder {
 public:
  FieldFinder(const Inputs& inputs, FindsByShot& finds, int first)
      : Finder(inputs, finds, first), measured_(inputs.shots() * inputs.sensors()) {
    for (const ControlField& stated : inputs.job().control_fields) fields_.emplace_back(stated);
  }

  std::optional<Intrinsics> GuessLens(int camera) override;
  void LookInImage(int shot, int camera, LazyImage& image) override;

  // The walls wait for the cameras, which say where to expect them.
  void LookAcrossShots(const Association& so_far) override {
    InParallel(inputs().shots(), [&](int shot) {
      for (const int sensor : inputs().Lidars(shot)) LookForWalls(shot, sensor, so_far);
    });
  }

 private:
  void LookForWalls(int shot, int sensor, const Association& so_far);
  const field::Marks* Measure(int shot, int camera, int index, LazyImage& image);
  void NameWrongPoints(const std::vector<std::string>& wrong, size_t all,
                       Hypothesis& hypothesis) const;

  std::vector<Field> fields_;
  // By capture, and then by field. None where the survey looks mirrored.
  std::vector<std::map<int, std::optional<field::Marks>>> measured_;
};

void FieldFinder::LookForWalls(int shot, int sensor, const Association& so_far) {
  const RangeView view(*inputs().ShareCloud(shot, sensor));
  for (int index = 0; index < std::ssize(fields_); ++index) {
    const std::vector<Plane>& walls = fields_[index].walls;
    const auto inside =
        std::ranges::count_if(walls, [](const Plane& wall) { return wall.offset_m < 0.05; });
    Require(inside >= 3, fmt::format("targets.{}.walls", rig().targets[first() + index].name),
            "the control points are behind the walls; give each as [nx, ny, nz, d_m] in the "
            "survey's frame, with n into the room");
    finds(shot, sensor).excuses[{shot, sensor, first() + index}] =
        "its ranges do not show three walls that meet. Face a corner of the room with nothing in "
        "it, and tilt a 2D scanner so that it crosses both walls and the floor";
    std::optional<Pose> expected;
    for (const Hypothesis& seen : finds(shot).hypotheses) {
      if (expected || seen.target != first() + index || !rig().sensors[seen.sensor].is_camera)
        continue;
      if (const auto mounting = ExpectVia(rig(), so_far, seen.sensor, sensor))
        expected = mounting->a_from_b.inverse() * seen.sensor_from_target;
    }
    std::vector<Hypothesis> hypotheses = field::FindWalls(view, walls, expected);
    for (Hypothesis& hypothesis : hypotheses) {
      hypothesis.target = first() + index;
      hypothesis.evidence.min_range_noise_m =
          inputs().job().sensors[sensor].range_noise_m.value_or(0);
    }
    finds(shot, sensor).Keep(shot, sensor, std::move(hypotheses));
  }
}

// Null if the capture has no points of the field, or none that can be used.
const field::Marks* FieldFinder::Measure(int shot, int camera, int index, LazyImage& image) {
  const Field& field = fields_[index];
  const std::string& name = rig().targets[first() + index].name;
  const auto [entry, is_new] = measured_[shot * inputs().sensors() + camera].try_emplace(index);
  if (!is_new) return entry->second ? &*entry->second : nullptr;
  std::string& excuse = finds(shot, camera).excuses[{shot, camera, first() + index}];
  const Hint* hint = inputs().FindHint(shot, camera, name);
  if (hint == nullptr || !hint->points_px) {
    excuse = "nothing says which marker is which. Give points_px, with six or more clicks";
    return nullptr;
  }
  const Camera& lens = inputs().camera(camera);
  field::Marks marks;
  for (const auto& [id, pixel] : ReadImagePoints(inputs().OneAtATime(*hint->points_px))) {
    if (field.indices.contains(id)) marks[field.indices.at(id)] = pixel;
  }
  Require(
      marks.size() >= kLeastPoints, hint->points_px->name,
      fmt::format("{} of its ids are in the survey; give at least {}", marks.size(), kLeastPoints));
  Require(2 * std::ranges::count_if(
                  marks, [&](const auto& mark) { return lens.Contains(mark.second, -10); }) >
              std::ssize(marks),
          hint->points_px->name,
          fmt::format("most of its points are outside the {}x{} image; give id, column and row, in "
                      "pixels from the top left",
                      lens.intrinsics().width, lens.intrinsics().height));
  if (LooksMirrored(lens, field::PairUp(field.points_m, marks))) {
    const bool left = inputs().job().control_fields[index].left_handed;
    excuse = "its points fit only a mirror image of the survey";
    finds(shot, camera)
        .findings.push_back(
            {"WRONG_HANDEDNESS",
             fmt::format("'{}' sees the mirror image of '{}', so the survey is {}-handed: give the "
                         "target `handedness: {}`. If that is "
                         "not so, the image is flipped, or its rows are counted from the bottom.",
                         rig().sensors[camera].name, name, left ? "right" : "left",
                         left ? "right" : "left"),
             rig().sensors[camera].name, name, shot + 1});
    return nullptr;
  }
  excuse =
      "no pose fits most of its points. Check their ids, the survey's handedness and the "
      "intrinsics";
  if (image.Get() != nullptr) {
    marks = field::MeasureMarkers(*image.Get(),
                                  inputs().HasLens(camera) ? std::optional(lens) : std::nullopt,
                                  field.points_m, marks);
    if (marks.size() < kLeastPoints)
      excuse =
          "the image shows no markers where the clicks put them. Check that they belong to this "
          "image";
  }
  return &entry->second.emplace(marks);
}

std::optional<Intrinsics> FieldFinder::GuessLens(int camera) {
  const Intrinsics& rough = inputs().camera(camera).intrinsics();
  for (int shot = 0; shot < inputs().shots(); ++shot) {
    LazyImage image(inputs(), shot, camera);
    for (int index = 0;
         index < std::ssize(fields_) && inputs().FindCapture(shot, camera) != nullptr; ++index) {
      const field::Marks* marks = Measure(shot, camera, index, image);
      if (marks == nullptr) continue;
      const std::vector<Correspondence> pairs = field::PairUp(fields_[index].points_m, *marks);
      if (auto lens = ResectLens(pairs, rough.width, rough.height)) return lens;
    }
  }
  return std::nullopt;
}

void FieldFinder::NameWrongPoints(const std::vector<std::string>& wrong, size_t all,
                                  Hypothesis& hypothesis) const {
  if (wrong.empty()) return;
  const bool many = 3 * wrong.size() > all || all - wrong.size() < kLeastPoints;
  hypothesis.findings.push_back(
      {"POINT_REJECTED",
       fmt::format(
           "These control points are not where the survey puts them, and were left out: {}. {}",
           fmt::join(wrong, ", "),
           many ? "Too few remain to trust: check the ids and the intrinsics."
                : "If other images say the same of one, it has moved: survey it again."),
       rig().sensors[hypothesis.sensor].name, rig().targets[hypothesis.target].name,
       hypothesis.shot + 1, many});
}

void FieldFinder::LookInImage(int shot, int camera, LazyImage& image) {
  const Camera& lens = inputs().camera(camera);
  for (int index = 0; index < std::ssize(fields_); ++index) {
    const field::Marks* marks = Measure(shot, camera, index, image);
    if (marks == nullptr || marks->size() < kLeastPoints) continue;
    std::vector<RayAtPoint> points;
    std::vector<std::string> ids;
    for (const auto& [point, pixel] : *marks) {
      const auto ray = SeePoint(lens, fields_[index].points_m[point], pixel, 1);
      if (!ray) continue;
      points.push_back(*ray);
      ids.push_back(fields_[index].ids[point]);
    }
    std::vector<Hypothesis> readings;
    for (const Resection& resection : Resect(points)) {
      if (resection.sigma_px > 0.02 * lens.intrinsics().width) continue;
      Hypothesis& hypothesis = readings.emplace_back(Hypothesis{camera,
                                                                shot,
                                                                first() + index,
                                                                0,
                                                                resection.camera_from_points,
                                                                resection.cost,
                                                                false,
                                                                {}});
      std::vector<std::string> wrong;
      for (size_t i = 0; i < points.size(); ++i) {
        // The solver estimates the rest of the noise, with the focal length free.
        points[i].sigma = 0.05;
        if (resection.fits[i]) hypothesis.evidence.points.push_back(points[i]);
        if (!resection.fits[i]) wrong.push_back(ids[i]);
      }
      NameWrongPoints(wrong, points.size(), hypothesis);
    }
    finds(shot, camera).Keep(shot, camera, std::move(readings));
  }
}

}  // namespace

std::unique_ptr<Finder> MakeFieldFinder(const Inputs& inputs, FindsByShot& finds, int first) {
  return std::make_unique<FieldFinder>(inputs, finds, first);
}

}  // namespace boresight
