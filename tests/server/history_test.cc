// A new result beside the active version: what moved, what is carried over, and checks.

#include "server/convert/geometry.h"
#include "server/convert/mountings.h"
#include "server/history/pixel_errors.h"
#include "server/history/relate.h"
#include "tests/core/matchers.h"
#include "tests/support/protos.h"

namespace boresight::server {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Names = std::vector<std::string>;

class History : public testing::Test {
 protected:
  History() {
    active = Measure({"roof", "front", "left", "rear"});
    active.set_version(1);
    active.set_job_id("first");
    *active.mutable_body()->mutable_reference_from_body() = PoseToProto(truth.at("roof").inverse());
  }

  // What a solver would give, against the first of the sensors. Each is a camera whose lens is the
  // identity.
  v1::Calibration Measure(const Names& sensors, const std::string& spec = "",
                          double sigma_m = 0.002) const {
    auto result = test::FromText<v1::Calibration>(
        "verdict: VERDICT_PASS provenance { spec { tolerance { translation_m: 0.03 rotation_deg: "
        "0.5 } " +
        spec + "} }");
    result.set_reference(sensors[0]);
    for (const std::string& name : sensors) {
      result.mutable_provenance()->mutable_spec()->add_sensors()->set_name(name);
      v1::SensorCalibration& sensor = (*result.mutable_sensors())[name];
      *sensor.mutable_reference_from_sensor() = PoseToProto(Pose::Identity());
      for (int i = 0; i < 12; ++i) sensor.add_projection_matrix(i % 5 == 0 ? 1 : 0);
      UncertainPose mounting = {truth.at(sensors[0]).inverse() * truth.at(name)};
      if (name != sensors[0])
        mounting.covariance.diagonal() << Vector3::Constant(sigma_m * sigma_m),
            Vector3::Constant(sigma_m * sigma_m / 16);
      Remount(mounting, sensor);
    }
    return result;
  }

  v1::Calibration Relate(v1::Calibration result, const Past& past = {}) const {
    RelateToActive(active, result, past);
    return result;
  }

  void Knock(const std::string& name, double angle_deg = 2) {
    truth.at(name) = truth.at(name) * PoseFromXyzRpy(Vector3::Zero(), {0, Radians(angle_deg), 0});
  }

  void ExpectWholeAndTrue(const v1::Calibration& result) const {
    EXPECT_EQ(result.verdict(), v1::VERDICT_PASS);
    EXPECT_EQ(result.sensors().size(), truth.size());
    const Pose reference_from_body = truth.at(result.reference()).inverse();
    EXPECT_TRUE(
        PoseNear(ToPose(result.body().reference_from_body()), reference_from_body, 1e-9, 1e-6));
    for (const auto& [name, sensor] : result.sensors()) {
      const Pose expected = reference_from_body * truth.at(name);
      EXPECT_TRUE(PoseNear(ToPose(sensor.reference_from_sensor()), expected, 1e-9, 1e-6)) << name;
      EXPECT_TRUE(PoseNear(ToPose(sensor.body_from_sensor()), truth.at(name), 1e-9, 1e-6)) << name;
      const Eigen::Matrix<double, 3, 4, Eigen::RowMajor> matrix(sensor.projection_matrix().data());
      EXPECT_TRUE(matrix.isApprox(expected.inverse().affine(), 1e-9)) << name;
    }
  }

  static Names Findings(const v1::Calibration& result) {
    Names found;
    for (const v1::Finding& finding : result.findings())
      found.push_back(finding.reason() + (finding.sensor().empty() ? "" : " " + finding.sensor()));
    return found;
  }

  // body_from_sensor.
  std::map<std::string, Pose> truth = {{"roof", PoseFromXyzRpy({0, 0, 2}, {0, 0.1, 0.2})},
                                       {"front", PoseFromXyzRpy({2, 0, 1}, {-1.6, 0, -1.6})},
                                       {"left", PoseFromXyzRpy({1, 1, 1}, {0.1, 0.3, 0.8})},
                                       {"rear", PoseFromXyzRpy({-2, 0, 1}, {-1.6, 0, 1.6})}};
  v1::Calibration active;
};

TEST_F(History, AWholeResultNamesWhatMovedAndStillPasses) {
  EXPECT_THAT(Findings(Relate(Measure({"roof", "front", "left", "rear"}))), IsEmpty());
  Knock("roof");
  const v1::Calibration result = Relate(Measure({"roof", "front", "left", "rear"}));
  EXPECT_EQ(result.verdict(), v1::VERDICT_PASS);
  EXPECT_THAT(Findings(result), ElementsAre("SENSOR_MOVED roof", "NOT_CARRIED_OVER"));
  EXPECT_THAT(result.findings(0).message(), HasSubstr("0.0 mm and 2.00 degrees since version 1"));
}

TEST_F(History, AReplacedCameraLeavesTheOthersExactlyAsTheyWere) {
  Knock("front");
  const v1::Calibration result = Relate(Measure({"roof", "front"}, "changed: 'front'"));
  ExpectWholeAndTrue(result);
  EXPECT_THAT(Findings(result), ElementsAre("SENSOR_MOVED front", "CARRIED_OVER"));
  EXPECT_FALSE(result.sensors().at("front").has_carried_from());
  EXPECT_EQ(result.sensors().at("rear").carried_from().job_id(), "first");
  EXPECT_THAT(result.sensors().at("rear").covariance(),
              testing::ElementsAreArray(active.sensors().at("rear").covariance()));
  EXPECT_THAT(result.comparison().removed(), IsEmpty());
}

TEST_F(History, AReplacedReferenceMovesTheFrameAndWidensTheOthers) {
  Knock("roof");
  const v1::Calibration result = Relate(Measure({"roof", "front"}, "changed: 'roof'"));
  ExpectWholeAndTrue(result);
  EXPECT_GT(result.sensors().at("rear").translation_95_m(),
            1.7 * active.sensors().at("rear").translation_95_m());
}

TEST_F(History, TheReferenceMayBeCarriedOverOrBeAnother) {
  Knock("front");
  const v1::Calibration kept =
      Relate(Measure({"left", "front"}, "changed: 'front' reference: 'roof'"));
  EXPECT_EQ(kept.reference(), "roof");
  ExpectWholeAndTrue(kept);
  const v1::Calibration other = Relate(Measure({"left", "front"}, "changed: 'front'"));
  EXPECT_EQ(other.reference(), "left");
  EXPECT_THAT(Findings(other), testing::Contains("REFERENCE_CHANGED"));
  ExpectWholeAndTrue(other);
}

TEST_F(History, AnOriginOutlastsSeveralVersions) {
  active = Relate(Measure({"roof", "front"}));
  active.set_version(2);
  const v1::Calibration result = Relate(Measure({"roof", "left"}));
  EXPECT_EQ(result.sensors().at("rear").carried_from().version(), 1);
  EXPECT_EQ(result.sensors().at("front").carried_from().version(), 2);
}

TEST_F(History, NothingIsCarriedOverOnAGuess) {
  Knock("roof");
  EXPECT_EQ(Relate(Measure({"roof", "front"})).verdict(), v1::VERDICT_REVIEW);
  EXPECT_EQ(Relate(Measure({"roof", "front"}, "changed: ['roof', 'front']")).verdict(),
            v1::VERDICT_REVIEW);
  // The other two could as well have moved together.
  EXPECT_THAT(Findings(Relate(Measure({"roof", "front", "left"}))),
              ElementsAre("SENSOR_MOVED roof", HasSubstr("AMBIGUOUS")));
  EXPECT_EQ(Relate(Measure({"roof", "front", "left"}, "changed: 'front'")).verdict(),
            v1::VERDICT_REVIEW);
}

TEST_F(History, ACameraWithNewIntrinsicsCarriesNothingOver) {
  v1::Calibration result = Measure({"roof", "front"}, "changed: 'roof'");
  result.mutable_sensors()->at("front").mutable_intrinsics()->set_cx(330);
  EXPECT_EQ(Relate(result).verdict(), v1::VERDICT_REVIEW);
  result.mutable_provenance()->mutable_spec()->clear_changed();
  ExpectWholeAndTrue(Relate(result));
}

TEST_F(History, AJobThatWaitedDoesNotUndoALaterVisit) {
  const Past past = {.active_is_later = true, .later_sensors = {"roof", "front", "left", "rear"}};
  EXPECT_EQ(Relate(Measure({"roof", "front", "left", "rear"}), past).verdict(), v1::VERDICT_PASS);
  Knock("rear");
  EXPECT_THAT(Findings(Relate(Measure({"roof", "front", "left", "rear"}), past)),
              testing::Contains("SUPERSEDED"));
}

TEST_F(History, ErrorsThatAddUpPastTheToleranceDoNotPass) {
  Knock("roof", 5);
  const v1::Calibration result = Relate(Measure({"roof", "front"}, "changed: 'roof'", 0.009));
  EXPECT_EQ(result.verdict(), v1::VERDICT_REVIEW);
  EXPECT_THAT(Findings(result), testing::Contains("TOO_UNCERTAIN rear"));
}

TEST_F(History, ARetiredSensorIsDropped) {
  const v1::Calibration result = Relate(Measure({"roof", "front"}, "retired: 'rear'"));
  truth.erase("rear");
  ExpectWholeAndTrue(result);
  EXPECT_THAT(result.comparison().removed(), ElementsAre("rear"));
  EXPECT_THAT(Findings(Relate(Measure({"roof", "front"}, "retired: 'raer'"))),
              testing::Contains("NOTHING_RETIRED"));
}

TEST_F(History, AnotherRigAltogetherCarriesNothingAndSaysSo) {
  truth["a"] = truth["b"] = Pose::Identity();
  const v1::Calibration result = Relate(Measure({"a", "b"}));
  EXPECT_EQ(result.sensors().size(), 2);
  EXPECT_THAT(Findings(result), ElementsAre("NOT_CARRIED_OVER"));
  EXPECT_EQ(Relate(Measure({"a", "b"}, "reference: 'roof'")).verdict(), v1::VERDICT_REVIEW);
}

TEST_F(History, ARerunDoesNotReplaceAVersionFromLaterCaptures) {
  v1::Calibration rerun = Measure({"roof", "front", "left", "rear"});
  rerun.mutable_provenance()->set_rerun_of("older");
  EXPECT_THAT(Findings(Relate(rerun, {.active_is_later = true})), ElementsAre("SUPERSEDED"));
  EXPECT_EQ(Relate(rerun, {.active_is_later = true}).verdict(), v1::VERDICT_REVIEW);
  EXPECT_EQ(Relate(rerun).verdict(), v1::VERDICT_PASS);
}

TEST_F(History, ACheckPassesOnlyWhatItCanVouchFor) {
  const auto check = [&](double sigma_m) {
    return Relate(Measure({"left", "front"}, "check_only: true", sigma_m));
  };
  EXPECT_EQ(check(0.002).check(), v1::CHECK_OUTCOME_RIGHT);
  EXPECT_EQ(check(0.002).verdict(), v1::VERDICT_PASS);
  EXPECT_THAT(Findings(check(0.002)), ElementsAre("NOT_CHECKED"));

  Knock("front", 0.35);
  EXPECT_EQ(check(0.002).check(), v1::CHECK_OUTCOME_RIGHT);
  EXPECT_EQ(check(0.009).check(), v1::CHECK_OUTCOME_UNDECIDED);
  EXPECT_EQ(check(0.009).verdict(), v1::VERDICT_REVIEW);

  Knock("front", 0.35);
  EXPECT_EQ(check(0.002).check(), v1::CHECK_OUTCOME_WRONG);
  EXPECT_THAT(Findings(check(0.002)), testing::Contains("OUT_OF_TOLERANCE front"));
}

TEST_F(History, AFocalLengthThatIsOnlySuspectedLeavesACheckUndecided) {
  v1::Calibration result = Measure({"roof", "front"}, "check_only: true");
  result.set_verdict(v1::VERDICT_REVIEW);
  v1::Finding& finding = *result.add_findings() =
      test::FromText<v1::Finding>("reason: 'INTRINSICS_MISMATCH' sensor: 'front' blocking: true");
  EXPECT_EQ(Relate(result).check(), v1::CHECK_OUTCOME_WRONG);
  finding.set_suspected(true);
  EXPECT_EQ(Relate(result).check(), v1::CHECK_OUTCOME_UNDECIDED);
}

TEST_F(History, ALensRefutesNothingBesideATargetOfAnotherSize) {
  v1::Calibration result = Measure({"roof", "front"}, "check_only: true");
  result.set_verdict(v1::VERDICT_REVIEW);
  for (const std::string reason : {"INTRINSICS_MISMATCH", "TARGET_SIZE_MISMATCH"})
    *result.add_findings() = test::FromText<v1::Finding>("reason: '" + reason + "' blocking: true");
  EXPECT_EQ(Relate(result).check(), v1::CHECK_OUTCOME_UNDECIDED);
}

TEST_F(History, APoseThatIsAllButFreeRefutesNothing) {
  Knock("front", 60);
  EXPECT_EQ(Relate(Measure({"roof", "front"}, "check_only: true", 0.05)).check(),
            v1::CHECK_OUTCOME_WRONG);
  EXPECT_EQ(Relate(Measure({"roof", "front"}, "check_only: true", 0.2)).check(),
            v1::CHECK_OUTCOME_UNDECIDED);
}

TEST_F(History, CamerasThatAllSeemFurtherApartBlameTheTargetsSize) {
  const auto relate = [&](const std::string& spec) {
    v1::Calibration result = Measure({"roof", "front", "left", "rear"}, spec);
    for (auto& [name, sensor] : *result.mutable_sensors()) sensor.mutable_intrinsics();
    result.add_assumptions()->set_name("TARGET_SIZE");
    return Relate(result);
  };
  EXPECT_EQ(relate("").verdict(), v1::VERDICT_PASS);
  for (auto& [name, pose] : truth) pose.translation() *= 1.04;
  EXPECT_EQ(relate("").verdict(), v1::VERDICT_REVIEW);
  EXPECT_THAT(relate("").DebugString(), HasSubstr("1.040 times as far apart"));
  EXPECT_EQ(relate("check_only: true").check(), v1::CHECK_OUTCOME_UNDECIDED);
  EXPECT_EQ(relate("changed: 'front'").verdict(), v1::VERDICT_PASS);

  Knock("rear");
  EXPECT_EQ(relate("check_only: true").check(), v1::CHECK_OUTCOME_WRONG);
}

TEST_F(History, ACheckHoldsASensorToItsOwnTolerance) {
  Knock("front", 0.35);
  v1::Calibration result = Measure({"roof", "front"}, "check_only: true", 0.001);
  EXPECT_EQ(Relate(result).check(), v1::CHECK_OUTCOME_RIGHT);
  *result.mutable_sensors()->at("front").mutable_tolerance() =
      test::FromText<v1::Tolerance>("translation_m: 0.03 rotation_deg: 0.2");
  EXPECT_EQ(Relate(result).check(), v1::CHECK_OUTCOME_WRONG);
}

TEST_F(History, ACheckNoticesANewRangeOffset) {
  v1::Calibration result = Measure({"roof", "front"}, "check_only: true");
  result.mutable_sensors()->at("roof").set_range_offset_m(0.08);
  EXPECT_EQ(Relate(result).check(), v1::CHECK_OUTCOME_WRONG);
  active.mutable_sensors()->at("roof").set_range_offset_m(0.075);
  EXPECT_EQ(Relate(result).check(), v1::CHECK_OUTCOME_RIGHT);
}

// Position errors fade with distance, and errors of orientation do not.
TEST_F(History, PixelErrorsFollowFromTheCovariance) {
  constexpr double kFocalPx = 1000;
  truth.at("front") = truth.at("roof") * PoseFromXyzRpy(Vector3::Zero(), {0.3, -1, 2});
  v1::Calibration result = Measure({"roof", "front"}, "", 0.02);
  result.mutable_sensors()->at("roof").clear_projection_matrix();
  v1::SensorCalibration& camera = result.mutable_sensors()->at("front");
  camera.mutable_intrinsics()->set_fx(kFocalPx);
  for (int i = 0; i < 8; ++i)
    camera.set_projection_matrix(i, kFocalPx * camera.projection_matrix(i));
  StatePixelErrors(result);
  std::vector<double> distances_m;
  for (const v1::PixelError& error : result.pixel_errors()) {
    EXPECT_EQ(error.camera() + " " + error.range_sensor(), "front roof");
    distances_m.push_back(error.distance_m());
    const double expected_px =
        kFocalPx * std::sqrt(2) * std::hypot(0.02 / error.distance_m(), 0.005);
    EXPECT_NEAR(error.rms_px(), expected_px, 0.01 * expected_px);
  }
  EXPECT_THAT(distances_m, ElementsAre(5, 20, 50));
}

}  // namespace
}  // namespace boresight::server
