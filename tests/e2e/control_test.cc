// What an operator controls, through the command: units, models, approval and archiving.

#include <fmt/core.h>

#include <fstream>

#include "core/sim/point_pairs.h"
#include "tests/e2e/depot.h"
#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

class Control : public EndToEnd {
 protected:
  // The principal point's column tells the cameras apart.
  static constexpr double kOld = 320;
  static constexpr double kNew = 326;

  Outcome Run(const Words& arguments) const {
    return Program(BORESIGHT_CLI, arguments, {"BORESIGHT_SERVER=" + server->address()}).Finish();
  }

  // A whole job file of new captures through a camera with that principal point.
  std::string WithSensors(double cx) {
    ++visits_;
    return sim::WriteRecording(
        sim::RecordPointPairs(
            {.pairs = 40 + visits_, .lens = {"pinhole", 640, 400, 400, 400, cx, 200}}),
        dir / std::to_string(visits_));
  }

  // The same for a vehicle that has a rig.
  std::string Visit(double cx) {
    WithSensors(cx);
    return dir.Write(
        fmt::format("{}/visit.yaml", visits_),
        "vehicle: simulated\n"
        "targets: {pairs: {kind: point_pairs, pairs: pairs.txt, between: [lidar, camera]}}");
  }

  std::string LensFile(double cx) const {
    return dir.Write(
        fmt::format("{}.yaml", cx),
        fmt::format("image_width: 640\nimage_height: 400\ndistortion_model: plumb_bob\n"
                    "camera_matrix: {{data: [400, 0, {}, 0, 400, 200, 0, 0, 1]}}\n"
                    "distortion_coefficients: {{data: [0, 0, 0, 0, 0]}}\n",
                    cx));
  }

  // The principal point that a calibration which passes was solved with.
  double SolvedWith(Words arguments) const {
    arguments.insert(arguments.begin(), {"calibrate", "--json"});
    const Outcome outcome = Run(arguments);
    EXPECT_THAT(outcome, Exits(0, ""));
    return outcome.Json<v1::Calibration>().sensors().at("camera").intrinsics().cx();
  }

  std::optional<Server> server{std::in_place, data_dir, Words{"--http", "127.0.0.1:0"}};

 private:
  int visits_ = 0;
};

TEST_F(Control, AReplacedCamerasIntrinsicsAreUsedFromThenOn) {
  const std::string original = WithSensors(kOld);
  Run({"register-vehicle", original});
  EXPECT_EQ(SolvedWith({Visit(kOld)}), kOld);
  EXPECT_EQ(SolvedWith({WithSensors(kNew), "--changed", "camera"}), kNew);
  EXPECT_EQ(SolvedWith({Visit(kNew)}), kNew);

  // Neither the same registration again nor a rollback puts the old camera back.
  Run({"register-vehicle", original});
  for (const std::string to : {"2", "1"})
    Run({"rollback", "simulated", "--to", to, "--reason", "x"});
  EXPECT_THAT(Run({"standing", "simulated"}).out, HasSubstr("Version 1 is refuted"));
  EXPECT_EQ(SolvedWith({Visit(kNew)}), kNew);

  EXPECT_THAT(Run({"calibrate", WithSensors(kOld)}).out,
              ContainsRegex("^REVIEW .*STALE_INTRINSICS"));
  EXPECT_EQ(SolvedWith({WithSensors(kOld), "--changed", "camera"}), kOld);
  EXPECT_EQ(SolvedWith({Visit(kOld)}), kOld);
}

TEST_F(Control, IntrinsicsThatAnOperatorTurnsDownAreNotUsedAgain) {
  Run({"register-vehicle", WithSensors(kOld)});
  SolvedWith({Visit(kOld)});
  SolvedWith({WithSensors(kNew), "--changed", "camera", "--no-activate"});
  ASSERT_THAT(Run({"reject", "simulated", "2", "--reason", "the wrong van"}), Exits(0, ""));
  EXPECT_EQ(SolvedWith({Visit(kOld)}), kOld);
}

TEST_F(Control, VehiclesShareAModelAndIntrinsicsFollowAUnit) {
  ASSERT_THAT(Run({"register-model", WithSensors(kOld), "--model", "mk2"}), Exits(0, ""));
  ASSERT_THAT(Run({"register-unit", "B", LensFile(kNew)}), Exits(0, ""));
  EXPECT_THAT(Run({"register-unit", "C", dir.Write("c.yaml", "no: lens")}), Exits(2, "c.yaml"));
  for (const std::string unit : {"A", "B"}) {
    ASSERT_THAT(Run({"register-vehicle", "--vehicle", "van-" + unit, "--model", "mk2", "--unit",
                     "camera=" + unit}),
                Exits(0, ""));
  }
  EXPECT_EQ(SolvedWith({Visit(kOld), "--vehicle", "van-A"}), kOld);
  EXPECT_EQ(SolvedWith({Visit(kNew), "--vehicle", "van-B"}), kNew);

  EXPECT_EQ(SolvedWith({Visit(kNew), "--vehicle", "van-A", "--unit", "camera=B"}), kNew);
  EXPECT_EQ(SolvedWith({Visit(kNew), "--vehicle", "van-A"}), kNew);
  EXPECT_THAT(Run({"vehicles", "van-A"}).out, HasSubstr("camera: B"));

  // Unit B needed intrinsics of its own, so the model's are not assumed for its successor.
  const Words swap = {"register-vehicle", "--vehicle", "van-B", "--model", "mk2",
                      "--unit",           "camera=A"};
  EXPECT_THAT(Run(swap), Exits(2, "register-unit"));
  EXPECT_THAT(Run({"calibrate", Visit(kOld), "--vehicle", "van-B", "--unit", "camera=A"}),
              Exits(2, "register-unit"));
  Run({"register-unit", "A", LensFile(kOld)});
  Run(swap);
  EXPECT_THAT(Run({"standing", "van-B"}), Exits(3, ""));
  EXPECT_EQ(SolvedWith({Visit(kOld), "--vehicle", "van-B"}), kOld);
  EXPECT_THAT(Run({"standing", "van-B"}), Exits(0, ""));
  EXPECT_THAT(Run({"forget-model", "mk2"}), Exits(2, "is a 'mk2'"));
}

TEST_F(Control, AnUnknownUnitDoesNotGetTheLastOnesIntrinsics) {
  Run({"register-vehicle", WithSensors(kOld), "--unit", "camera=A"});
  EXPECT_THAT(Run({"calibrate", Visit(kNew), "--unit", "camera=B"}), Exits(2, "register-unit"));
  EXPECT_THAT(Run({"register-vehicle", WithSensors(kOld), "--unit", "camera=B"}),
              Exits(2, "has the intrinsics of unit 'A'"));
  EXPECT_THAT(Run({"calibrate", WithSensors(kOld), "--unit", "camera=B"}),
              Exits(2, "has the intrinsics that it had before"));
}

TEST_F(Control, ASwapIsRememberedThoughItsJobFailsOrItsVersionIsWithdrawn) {
  Run({"register-vehicle", WithSensors(kOld)});
  SolvedWith({Visit(kOld)});
  const std::filesystem::path failing = WithSensors(kNew);
  std::ofstream pairs(failing.parent_path() / "pairs.txt");
  for (int i = 0; i < 20; ++i)  // No pose fits these.
    pairs << fmt::format("{} {} {} {} {}\n", 2 + i % 5, i % 3, i * i % 4, i * 337 % 640,
                         i * i * 91 % 400);
  pairs.close();
  ASSERT_THAT(Run({"calibrate", failing, "--changed", "camera"}).out, StartsWith("FAIL"));
  EXPECT_THAT(Run({"standing", "simulated"}).out, HasSubstr("Version 1 is refuted"));
  EXPECT_THAT(Run({"calibrate", WithSensors(kOld)}).out, HasSubstr("STALE_INTRINSICS"));
  EXPECT_EQ(SolvedWith({Visit(kNew)}), kNew);

  EXPECT_EQ(SolvedWith({WithSensors(kOld), "--changed", "camera"}), kOld);
  ASSERT_THAT(Run({"withdraw", "simulated", "4", "--reason", "a collision"}), Exits(0, ""));
  EXPECT_EQ(SolvedWith({Visit(kOld)}), kOld);
}

TEST_F(Control, OneVehicleCannotChangeTheIntrinsicsOfAnothersUnit) {
  Run({"register-vehicle", WithSensors(kOld), "--vehicle", "own", "--unit", "camera=A"});
  SolvedWith({WithSensors(kNew), "--vehicle", "other", "--unit", "camera=A"});
  EXPECT_EQ(SolvedWith({Visit(kOld), "--vehicle", "own"}), kOld);
}

TEST_F(Control, ANewUnitRefutesAVersionFromBeforeSerialNumbers) {
  SolvedWith({WithSensors(kOld)});
  Run({"register-vehicle", WithSensors(kOld), "--unit", "camera=A"});
  EXPECT_THAT(Run({"standing", "simulated"}), Exits(0, ""));
  Run({"register-vehicle", WithSensors(kNew), "--unit", "camera=B"});
  EXPECT_THAT(Run({"standing", "simulated"}), Exits(3, ""));
  EXPECT_THAT(Run({"calibrate", WithSensors(kOld)}), Exits(2, "that it had before"));
}

TEST_F(Control, APassWaitsForApprovalAndMayBeWithdrawn) {
  server.emplace(dir / "strict", Words{"--require-approval"});
  EXPECT_THAT(Run({"calibrate", WithSensors(kOld)}).out,
              ContainsRegex("^PASS .*waits for an operator"));
  EXPECT_THAT(Run({"show", "simulated"}), Exits(2, "no active calibration"));
  EXPECT_THAT(Run({"withdraw", "simulated", "1", "--reason", "x"}), Exits(2, "no version active"));
  Run({"activate", "simulated", "1", "--reason", "seen"});
  EXPECT_THAT(Run({"standing", "simulated"}), Exits(0, ""));
  EXPECT_THAT(Run({"withdraw", "simulated", "1", "--reason", "a collision"}), Exits(0, ""));
  EXPECT_THAT(Run({"show", "simulated", "--version", "1"}).out, StartsWith("WITHDRAWN"));
  EXPECT_THAT(Run({"audit", "simulated"}).out, ContainsRegex("1 +- +withdrawn .* a collision"));
}

TEST_F(Control, AMistypedVehicleIsNotedAndArchived) {
  const std::string job = WithSensors(kOld);
  Run({"calibrate", job, "--vehicle", "van-42"});
  const Outcome again = Run({"calibrate", job, "--vehicle", "van-042"});
  EXPECT_THAT(again.out, ContainsRegex("^PASS .*CAPTURES_REUSED"));
  ASSERT_THAT(Run({"archive", "van-42", "--reason", "mistyped"}), Exits(0, ""));
  EXPECT_THAT(Run({"vehicles"}).out, Not(HasSubstr("van-42")));
  EXPECT_THAT(Run({"vehicles", "--archived"}).out, ContainsRegex("van-42 .*mistyped"));
  EXPECT_THAT(Run({"calibrate", job, "--vehicle", "van-42"}), Exits(2, "was archived"));
  EXPECT_THAT(Run({"calibrate", job, "--vehicle", "van-042"}).out, Not(HasSubstr("REUSED")));
  Run({"unarchive", "van-42", "--reason", "it exists"});
  EXPECT_THAT(Run({"standing", "van-42"}), Exits(0, ""));
}

TEST_F(Control, EverySurfaceShowsARefutation) {
  const std::string first =
      Run({"calibrate", WriteQuickJob(dir / "a"), "--json"}).Json<v1::Calibration>().job_id();
  ASSERT_THAT(Run({"check", WriteQuickJob(dir / "b", 2)}), Exits(3, ""));
  for (const Words& command : {Words{"vehicles"},
                               {"vehicles", "--csv"},
                               {"history", "simulated"},
                               {"jobs"},
                               {"show", "simulated"},
                               {"show", "--job", first},
                               {"events"},
                               {"export", "simulated", "--format", "urdf"},
                               {"report", "simulated", "-o", "-"}}) {
    EXPECT_THAT(Run(command).out,
                testing::AllOf(HasSubstr("refuted"), Not(HasSubstr("is within tolerance"))))
        << command[0];
  }
  EXPECT_THAT(Run({"show", "simulated", "--json"}), Exits(0, "should not drive on it"));
  EXPECT_THAT(Curl("http://" + HttpAddress(*server) + "/metrics").body.out,
              testing::AllOf(HasSubstr("boresight_vehicles{attention=\"out_of_calibration\"} 1"),
                             HasSubstr("boresight_active_versions{standing=\"good\"} 0")));
}

TEST_F(Control, TheFleetsStreamGivesEachEventOnceAcrossARestart) {
  Run({"calibrate", WithSensors(kOld)});
  const std::string address = server->address();
  Words heard;
  server->Connect().WatchFleet(0, [&](const v1::FleetEvent& event) {
    heard.push_back(
        fmt::format("{} {}", event.sequence(), event.has_job_ended() ? "job" : "other"));
    if (heard.size() == 2) {
      server->Stop(SIGKILL);
      server.emplace(data_dir, Words{}, address);
      Run({"withdraw", "simulated", "1", "--reason", "a collision"});
    }
    return !event.has_attention_changed();
  });
  EXPECT_THAT(heard, testing::ElementsAre("1 job", "2 other", "3 other", "4 other"));
}

}  // namespace
}  // namespace boresight::test
