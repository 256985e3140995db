// Adding shots, targets and hints to a stored job.

#include <set>

#include "base/descriptor.h"
#include "core/sim/box_pair.h"
#include "tests/e2e/depot.h"
#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

class Add : public EndToEnd {
 protected:
  Outcome Run(const Words& arguments) {
    return Program(BORESIGHT_CLI, arguments, {"BORESIGHT_SERVER=" + server.address()}).Finish();
  }

  v1::RerunJobRequest Request(const std::string& job_id, const std::string& text) const {
    return FromText<v1::RerunJobRequest>("job_id: '" + job_id + "' " + text);
  }

  Server server{data_dir, {"--max-shots", "3"}};
  client::Client client = server.Connect();
};

TEST_F(Add, TheBayCapturesUntilItPasses) {
  const fs::path bay = dir / "bay";
  client::JobFile job =
      client::ReadJobFile(sim::WriteRecording(sim::RecordBoxPair({.shots = 3, .clicks = 0}), bay));
  job.spec.mutable_shots()->DeleteSubrange(1, 2);
  const v1::Calibration alone = client.Watch(SubmitAs(client, job, "another")).result();
  job.spec.mutable_tolerance()->set_rotation_deg(0.9 *
                                                 alone.sensors().at("camera").rotation_95_deg());
  const v1::Job first = client.Watch(SubmitAs(client, job, "van"));
  ASSERT_EQ(first.verdict(), v1::VERDICT_REVIEW);
  fs::remove(bay / "shot1-lidar-1.pcd");
  fs::remove(bay / "shot1-camera.jpg");

  const std::string cloud = "lidar=" + (bay / "shot2-lidar-*.pcd").string();
  const std::string image = "camera=" + (bay / "shot2-camera.jpg").string();
  const Words add = {"add", first.job_id(), cloud, image, "--json", "--request-id", "once"};
  const auto second = Run(add).Json<v1::Calibration>();
  EXPECT_EQ(second.version(), 2);
  EXPECT_EQ(Run(add).Json<v1::Calibration>().job_id(), second.job_id());
  EXPECT_THAT(Run({"add", second.job_id(), cloud, image}), Exits(2, "all its captures already"));

  const auto more = dir.Write("bay/more.yaml",
                              "shots:\n  - lidar: {file: shot3-lidar-1.pcd, targets: {box: {}}}\n"
                              "    camera: shot3-camera.jpg\n");
  EXPECT_THAT(Run({"add", first.job_id(), "--from", more, "--request-id", "once"}),
              Exits(2, "Use a new request id"));
  ASSERT_THAT(Run({"add", second.job_id(), "--from", more}), Exits(0, ""));
  const v1::Calibration active = client.GetActiveCalibration("van");
  EXPECT_EQ(active.version(), 3);
  EXPECT_EQ(active.provenance().rerun_of(), first.job_id());
  ASSERT_EQ(active.provenance().spec().shots_size(), 3);
  EXPECT_EQ(active.provenance().spec().shots(2).captures(0).hints(0).target(), "box");
  EXPECT_THAT(Run({"add", active.job_id(), "lidar=" + more.string()}), Exits(2, "--max-shots"));
}

TEST_F(Add, AnExcludedShotIsLeftOutAndTheOthersKeepTheirNumbers) {
  const fs::path bay = dir / "bay";
  const fs::path path = sim::WriteRecording(sim::RecordBoxPair({.shots = 3, .clicks = 0}), bay);
  fs::remove(bay / "shot1-camera.jpg");
  dir.Write(path, base::ReadFile(path) + "exclude: [1]\n");
  const auto shots_in = [](const auto& items) {
    std::set<int> shots;
    for (const auto& item : items) shots.insert(item.shot());
    shots.erase(0);
    return shots;
  };
  const auto first = Run({"calibrate", path, "--json"}).Json<v1::Calibration>();
  EXPECT_EQ(first.verdict(), v1::VERDICT_PASS);
  EXPECT_EQ(shots_in(first.detections()), (std::set{2, 3}));

  const auto second =
      Run({"rerun", first.job_id(), "--exclude", "2", "--full-resolution", "--json"})
          .Json<v1::Calibration>();
  EXPECT_EQ(second.verdict(), v1::VERDICT_PASS);
  EXPECT_EQ(client.GetActiveVersion(second.vehicle()), 2);
  EXPECT_EQ(shots_in(second.detections()), std::set{3});
  EXPECT_EQ(shots_in(second.artifacts()), std::set{3});
  EXPECT_TRUE(second.provenance().spec().full_resolution());
  EXPECT_THAT(second.findings(),
              testing::Contains(testing::Property(&v1::Finding::message,
                                                  "Shots 1, 2 were left out, as the job asks.")));
  EXPECT_THAT(Run({"rerun", second.job_id(), "--exclude", "3"}), Exits(2, "Every shot"));
  EXPECT_THAT(Run({"rerun", second.job_id(), "--exclude", "1,4"}), Exits(2, "no shot 4"));
  EXPECT_THAT(
      [&] {
        client.AddToJob(Request(second.job_id(), "hints { shot: 2 sensor: 'lidar' hint {} }"));
      },
      FailsWith(v1::ERROR_REASON_INVALID_INPUT, "shot 2 is excluded"));
}

TEST_F(Add, TheServerSetsAsideExcludedCapturesThatItWasNeverSent) {
  client::JobFile job = scene().job();
  *job.spec.add_shots() = FromText<v1::Shot>("captures { sensor: 'lidar' inputs { sha256: '" +
                                             base::Sha256Of("absent") + "' } }");
  job.spec.add_exclude(2);
  const v1::Job ended = client.Watch(SubmitAs(client, job, "van"));
  EXPECT_TRUE(scene().IsAccurate(ended.result()));
  EXPECT_EQ(ended.spec().shots(1).captures_size(), 0);
  EXPECT_EQ(ended.spec().shots(1).excluded_captures_size(), 1);
}

TEST_F(Add, NewClicksTakeThePlaceOfWrongOnes) {
  client::JobFile job = scene().job();
  auto& captures = *job.spec.mutable_shots(0)->mutable_captures();
  v1::Hint& hint = *std::ranges::find(captures, "camera", &v1::Capture::sensor)->mutable_hints(0);
  const std::string right = hint.ShortDebugString();
  for (v1::Pixel& corner : *hint.mutable_corners_px()) corner.set_u(corner.u() / 20);
  const v1::Job wrong = client.Watch(SubmitAs(client, job, "van"));
  const v1::Job mended =
      client.Watch(client
                       .AddToJob(Request(wrong.job_id(),
                                         "hints { shot: 1 sensor: 'camera' hint {" + right + "}}"))
                       .job_id());
  EXPECT_EQ(mended.spec().shots(0).DebugString(), scene().job().spec.shots(0).DebugString());
  EXPECT_TRUE(scene().IsAccurate(mended.result()));
  EXPECT_EQ(client.GetActiveVersion("van"), mended.version());
}

TEST_F(Add, IsCheckedLikeASubmission) {
  const std::string id = Submit(client);
  const std::string absent =
      "inputs { type: INPUT_TYPE_FILE sha256: '" + base::Sha256Of("") + "' }";
  const std::string present = "inputs { " + scene().cloud().input.ShortDebugString() + " }";
  const std::string hint = "hints { shot: 1 sensor: 'lidar' hint { target: 'box' } }";
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"more_shots { captures { sensor: 'lidar' " + absent + " } }", "Upload it first"},
           {"more_shots { captures { sensor: 'radar' " + present + " } }", "radar"},
           {"more_shots {}", "no captures"},
           {"more_targets { name: 'box' box { size_m: [1, 1, 1] } }", "box"},
           {"more_targets { name: 'big' box { size_m: [1, nan, 1] } }", "size_m"},
           {"more_targets { name: 'corners' wall_corners {} }", "only evaluates"},
           {"hints { shot: 2 sensor: 'lidar' hint { target: 'box' } }", "no shot 2"},
           {"hints { shot: 1 sensor: 'radar' hint { target: 'box' } }", "no capture by 'radar'"},
           {"hints { shot: 1 sensor: 'lidar' hint { target: 'crate' } }", "crate"},
           {hint + hint, "two are for"}}) {
    const v1::RerunJobRequest request = Request(id, text);
    EXPECT_THAT([&] { client.AddToJob(request); },
                testing::ThrowsMessage<base::Error>(HasSubstr(message)));
  }
  EXPECT_EQ(client.ListJobs().jobs_size(), 1);

  EXPECT_THAT(Run({"add", id}), Exits(2, "SENSOR=FILE"));
  EXPECT_THAT(Run({"add", id, "a.pcd"}), Exits(2, "is not SENSOR=FILE"));
  EXPECT_THAT(Run({"add", id, "lidr=a.pcd"}), Exits(2, "Did you mean 'lidar'"));
  EXPECT_THAT(Run({"add", id, "lidar=a.pcd"}), Exits(2, "does not exist"));
  EXPECT_THAT(Run({"add", id, "--from", scene().job_path()}), Exits(2, "all its captures already"));
  EXPECT_THAT(Run({"add", id, "--from", scene().Edited("0.75", "0.85")}),
              Exits(2, "targets.box: this is not as in the job"));
  EXPECT_THAT(Run({"add", id, "--from", scene().Edited("kind: lidar", "kind: scanner")}),
              Exits(2, "sensors.lidar: this is not as in the job"));
}

TEST_F(Add, AVehicleAddsOnlyWhatItHasUploaded) {
  const fs::path guarded = dir / "guarded";
  const std::string van_secret = MakeToken(guarded, "van", "vehicle", "van");
  const std::string staff_secret = MakeToken(guarded, "alice", "operator");
  const Server depot(guarded, {"--require-tokens"});
  const auto van = client::Client::Connect(depot.address(), {.token = van_secret});
  const auto staff = client::Client::Connect(depot.address(), {.token = staff_secret});
  const std::string id = SubmitAs(staff, client::ReadJobFile(WriteQuickJob(dir / "first")), "van");
  const client::JobFile other = client::ReadJobFile(WriteQuickJob(dir / "other", 2));
  staff.Upload(other.files);

  v1::RerunJobRequest request = Request(id, "");
  *request.add_more_targets() = other.spec.targets(0);
  request.mutable_more_targets(0)->set_name("more");
  EXPECT_THAT([&] { van.AddToJob(request); }, FailsWith(v1::ERROR_REASON_BLOB_MISSING));
  van.Upload(other.files);
  EXPECT_EQ(van.AddToJob(request).spec().targets_size(), 2);
}

}  // namespace
}  // namespace boresight::test
