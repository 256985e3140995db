// The commands on captures of a bay in which there is no target.

#include "base/descriptor.h"
#include "base/digest.h"
#include "core/sim/surroundings.h"
#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

class NoTarget : public EndToEnd {
 protected:
  Outcome Run(const Words& arguments) {
    return Program(BORESIGHT_CLI, arguments, {"BORESIGHT_SERVER=" + server.address()}).Finish();
  }

  // Makes the mountings before the knock the active version. Returns the job file of the captures.
  std::string Deliver(const sim::SurroundingsOptions& options) {
    const sim::Recording recording = sim::RecordSurroundings(options);
    sim::Recording delivered = recording;
    for (Sensor& sensor : delivered.job.sensors) sensor.nominal = sensor.previous;
    EXPECT_THAT(Run({"import", sim::WriteRecording(delivered, dir / "factory"), "--vehicle",
                     "simulated", "--reason", "factory values"}),
                Exits(0, ""));
    return sim::WriteRecording(recording, dir / "road");
  }

  Server server{data_dir};
};

TEST_F(NoTarget, EvaluateGivesAVerdictAndPicturesAndChangesNothing) {
  const std::string job = Deliver({.knock_rad = Radians(1.5)});
  const Outcome outcome = Run({"evaluate", job, "--json", "--out", dir / "pictures"});
  ASSERT_THAT(outcome, Exits(0, "comparison-shot1-camera.jpg"));
  const auto evaluation = outcome.Json<v1::Evaluation>();
  EXPECT_EQ(evaluation.check(), v1::CHECK_OUTCOME_WRONG);
  EXPECT_GT(evaluation.edges_size(), 100);
  EXPECT_TRUE(evaluation.pictures().empty()) << "they are saved, and not printed";
  int64_t size_bytes = 0;
  for (const v1::Artifact& artifact : evaluation.fit().artifacts()) {
    EXPECT_EQ(base::Sha256Of(base::ReadFile(dir / "pictures" / artifact.name())),
              artifact.sha256());
    size_bytes += artifact.size_bytes();
  }
  EXPECT_THAT(size_bytes, testing::AllOf(testing::Gt(0), testing::Le(3'000'000)));

  EXPECT_THAT(Run({"evaluate", job}).out,
              testing::AllOf(testing::HasSubstr("WRONG for camera"),
                             testing::HasSubstr("The surroundings: from lidar into camera")));
  EXPECT_THAT(Run({"standing", "simulated"}).out, testing::HasSubstr("not yet checked"));
  EXPECT_THAT(Run({"checks", "simulated"}).out, testing::HasSubstr("has no checks"));
}

TEST_F(NoTarget, EvaluateConfirmsTwoLidarsAndDrawsNothingUnasked) {
  const Outcome outcome =
      Run({"evaluate", Deliver({.sensors = sim::SensorSet::kTwoLidars, .knock_rad = 0}), "--json"});
  ASSERT_THAT(outcome, Exits(0, ""));
  EXPECT_EQ(outcome.Json<v1::Evaluation>().check(), v1::CHECK_OUTCOME_RIGHT);
  EXPECT_TRUE(outcome.Json<v1::Evaluation>().fit().artifacts().empty());
}

TEST_F(NoTarget, EvaluateMeasuresNothingInAnEmptyYard) {
  const Outcome outcome =
      Run({"evaluate", Deliver({.place = sim::Place::kYard, .shots = 1, .knock_rad = 0})});
  EXPECT_THAT(outcome, Exits(1, ""));
  EXPECT_THAT(outcome.out, testing::HasSubstr("UNDECIDED"));
}

TEST_F(NoTarget, ACheckNamesTheKnockedSensorAndIsListed) {
  const Outcome outcome = Run({"check", Deliver({.knock_rad = Radians(1.5)})});
  ASSERT_THAT(outcome, Exits(3, ""));
  EXPECT_THAT(outcome.out, testing::AllOf(testing::HasSubstr("Check: WRONG for camera"),
                                          testing::HasSubstr("From the surroundings")));
  const auto listed = Run({"checks", "simulated", "--json"}).Json<v1::ListChecksResponse>();
  ASSERT_EQ(listed.checks_size(), 1);
  EXPECT_NEAR(listed.checks(0).sensors(0).own().angle_deg(), 1.5, 0.1);
  EXPECT_THAT(Run({"checks", "simulated"}).out, testing::ContainsRegex("WRONG +camera"));
}

}  // namespace
}  // namespace boresight::test
