#include "core/targets/box/box_target.h"

#include <fmt/format.h>

#include "core/features/ideal_evidence.h"
#include "core/inputs/require.h"
#include "core/targets/box/box_detector.h"
#include "core/targets/box/cuboid.h"

namespace boresight::box {
namespace {

class Box : public Target, TargetShape {
 public:
  explicit Box(const BoxTarget& stated)
      : Target(stated.name, {.takes_corners_px = true, .often_out_of_view = true}),
        size_m_(stated.size_m) {
    const std::string field = fmt::format("targets.{}.size_m", name());
    CheckLength(size_m_.maxCoeff<Eigen::PropagateNaN>(), 5, field);
    Require(size_m_.minCoeff() >= 0.05, field, "give three edges in metres, each at least 0.05");
  }

  void CheckHint(const Sensor& /*sensor*/, const Hint& hint,
                 const std::string& field) const override {
    const size_t clicks = hint.corners_px.size();
    Require(clicks == 0 || (clicks >= 5 && clicks <= 7), field + ".corners_px",
            fmt::format("it has {} clicks; click the six or seven corners of the box that show",
                        clicks));
  }

  TargetModel Model() const override {
    return {.name = name(),
            .kind = "box",
            .size_m = size_m_,
            .measured_lengths = Vector3::Ones(),
            .extent_m = size_m_,
            .symmetries = Symmetries(),
            .imitation = TargetModel::Imitation::kAlways};
  }

  const TargetShape* shape() const override { return this; }

  std::unique_ptr<Detector> MakeDetector(const Inputs& inputs, int first) const override {
    return MakeBoxDetector(inputs, first);
  }

  std::string Remedy(std::optional<char> /*weak_axis*/) const override {
    return "Use a larger or nearer target, or add shots with it in other places.";
  }

 private:
  std::vector<Vector3> Corners() const override {
    std::vector<Vector3> corners;
    for (int i = 0; i < 8; ++i) corners.push_back(Cuboid{Pose::Identity(), size_m_}.Corner(i));
    return corners;
  }

  std::vector<Segment3> Wireframe(const Pose& sensor_from_target,
                                  const Vector3& size_m) const override {
    return Cuboid{sensor_from_target, size_m}.VisibleSegments();
  }

  std::vector<Attitude> Attitudes(const Vector3& centre_m) const override {
    return {{RotationWithZ(-centre_m.normalized()) *
                 RotationWithZ(Vector3::Ones().normalized()).transpose(),
             ", with a corner towards it"}};
  }

  std::vector<RaysOnEdge> PlannedEdges(const Pose& sensor_from_target) const override {
    const Cuboid cuboid{sensor_from_target, size_m_};
    std::vector<RaysOnEdge> edges;
    if (cuboid.FacesSeen().lpNorm<1>() < 2) return edges;
    for (const auto& [start, end, outward] : cuboid.VisibleEdges()) {
      edges.push_back(IdealEdge(sensor_from_target, cuboid.CornerInBox(start),
                                cuboid.CornerInBox(end), outward));
    }
    return edges;
  }

  Evidence PlannedRanges(const Pose& sensor_from_target,
                         const std::vector<Return>& returns) const override {
    const Vector3 seen = Cuboid{sensor_from_target, size_m_}.FacesSeen();
    std::vector<Plane> faces;
    for (int k = 0; k < 3; ++k) {
      if (seen[k] != 0) faces.push_back({seen[k] * Vector3::Unit(k), size_m_[k] / 2});
    }
    return IdealRangesOnPrism(faces, Polygon::Rectangle(size_m_.head<2>()), size_m_.z(),
                              sensor_from_target, returns);
  }

  std::string DescribeSizeError(const Vector3& errors, const Vector3& sigmas,
                                std::string_view verb) const override {
    const Vector3 fitted_m = size_m_.cwiseProduct(Vector3::Ones() + errors);
    return fmt::format(
        "'{}' is stated as {:.3f} m, but the data {} {:.3f} m (± {:.0f} mm). Measure its outside "
        "edges again, and check that it is square.",
        name(), fmt::join(size_m_, " x "), verb, fmt::join(fitted_m, " x "),
        2000 * size_m_.cwiseProduct(sigmas).maxCoeff());
  }

  Vector3 size_m_;
};

}  // namespace

void AddTargets(const Job& job, JobTargets& targets) {
  for (const BoxTarget& stated : job.boxes) targets.Add(std::make_shared<Box>(stated));
}

}  // namespace boresight::box
