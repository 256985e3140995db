// A kind of target that the solver has never heard of, from detection to pictures.

#include <gtest/gtest.h>

#include "core/assess/assess.h"
#include "core/features/camera_rays.h"
#include "core/geometry/registration.h"
#include "core/render/pictures.h"
#include "core/sim/instruments.h"
#include "tests/core/results.h"

namespace boresight {
namespace {

const std::vector<Pose> first_from_cameras = {Pose::Identity(),
                                              PoseFromXyzRpy({0.3, 0.02, 0}, {0.01, -0.05, 0.02})};
const Pose first_from_lamps = PoseFromXyzRpy({0.1, 0, 2}, {0.4, 0.5, 0.1});

// It stands in for one that reads the images, and starts a little way from the truth.
class LampDetector : public Detector {
 public:
  using Detector::Detector;

  Detections InImage(const SearchState& /*state*/, ImageCapture& capture) override {
    const Pose truth = first_from_cameras[capture.camera()].inverse() * first_from_lamps;
    Hypothesis hypothesis{.target = first(),
                          .sensor_from_target = Perturb(truth, Vector6::Constant(0.01))};
    for (const Vector3& lamp : BoxCorners(Vector3::Constant(0.6), Pose::Identity())) {
      const Vector2 pixel = capture.lens().Project(truth * lamp).value();
      hypothesis.evidence.points.push_back(ObservePoint(capture.lens(), lamp, pixel, 0.2).value());
    }
    Detections found;
    found.Add(capture.shot(), capture.camera(), {hypothesis});
    return found;
  }
};

class Lamps : public Target {
 public:
  Lamps() : Target("lamps", {}) {}

  TargetModel Model() const override { return {.name = name(), .kind = "lamps"}; }
  const TargetShape* shape() const override { return nullptr; }
  std::unique_ptr<Detector> MakeDetector(const Inputs& inputs, int first) const override {
    return std::make_unique<LampDetector>(inputs, first, 1);
  }
  std::string Remedy(std::optional<char> /*weak_axis*/) const override {
    return "Light more lamps.";
  }
};

Result CalibrateByLamps(const Tolerance& tolerance) {
  Job job;
  job.tolerance = tolerance;
  for (const char* name : {"left", "right"})
    job.sensors.push_back({name, SensorKind::kCamera, sim::PinholeLens()});
  job.shots = {{{"left", {}}, {"right", {}}}};
  const Inputs inputs(job, {});
  const Solution solution = AdjustJointly(
      DetectAndAssociate(inputs, {std::make_shared<Lamps>()}, [](double, const std::string&) {}));
  Result result = Assess(solution, {});
  result.artifacts = RenderPictures(solution, result, [](Artifact&) {});
  return result;
}

TEST(NewKind, NeedsOnlyATargetAndADetector) {
  const Result result = CalibrateByLamps({});
  EXPECT_EQ(result.verdict, Verdict::kPass);
  EXPECT_TRUE(
      PoseNear(result.sensors.at(1).reference_from_sensor, first_from_cameras[1], 1e-4, 0.01));
  EXPECT_THAT(result.artifacts, testing::Contains(testing::Field(&Artifact::name, "plan.svg")));
}

TEST(NewKind, GivesItsOwnRemedy) {
  const Result result = CalibrateByLamps({.translation_m = 1e-4});
  EXPECT_EQ(result.verdict, Verdict::kReview);
  EXPECT_THAT(FindingFor(result, "TOO_UNCERTAIN").message, testing::HasSubstr("Light more lamps."));
}

}  // namespace
}  // namespace boresight
