// The client library against a running server.

#include <cstring>
#include <set>

#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

using testing::ElementsAre;

constexpr size_t kGrpcMessageLimit = 4 << 20;

// Points at (1, 2, 3).
v1::PointCloud CloudOf(int points) {
  auto cloud = FromText<v1::PointCloud>(R"(
      point_step: 12
      fields { name: "z" offset: 8 datatype: SCALAR_TYPE_FLOAT32 }
      fields { name: "y" offset: 4 datatype: SCALAR_TYPE_FLOAT32 }
      fields { name: "x" offset: 0 datatype: SCALAR_TYPE_FLOAT32 })");
  const float xyz[] = {1, 2, 3};
  cloud.set_width(points);
  for (int i = 0; i < points; ++i) {
    cloud.mutable_data()->append(reinterpret_cast<const char*>(xyz), sizeof xyz);
  }
  return cloud;
}

class Library : public EndToEnd {
 protected:
  Server server{data_dir};
  client::Client client = server.Connect();
};

TEST_F(Library, UploadsACloudLargerThanAGrpcMessage) {
  const v1::PointCloud cloud = CloudOf(500'000);
  ASSERT_GT(cloud.ByteSizeLong(), kGrpcMessageLimit);
  const v1::CloudSummary summary = client.Inspect(client.Upload(cloud, "roof")).cloud();
  EXPECT_EQ(summary.points(), 500'000);
  EXPECT_NEAR(summary.centroid_m().z(), 3, 1e-6);
}

TEST_F(Library, UploadsAnImageLargerThanAGrpcMessage) {
  auto image = FromText<v1::Image>("width: 1920 height: 1080 encoding: 'rgb8'");
  image.mutable_data()->resize(1920 * 1080 * 3);
  ASSERT_GT(image.ByteSizeLong(), kGrpcMessageLimit);
  EXPECT_EQ(client.Inspect(client.Upload(image, "front")).image().height(), 1080);
}

TEST_F(Library, UploadsAScan) {
  const auto scan = FromText<v1::LaserScan>(
      "angle_increment_rad: 1.5707963268 range_max_m: inf ranges_m: [2, 4, nan]");
  const v1::CloudSummary summary = client.Inspect(client.Upload(scan, "bumper")).cloud();
  EXPECT_EQ(summary.points(), 2);
  EXPECT_NEAR(summary.centroid_m().x(), 1, 1e-6);
  EXPECT_NEAR(summary.centroid_m().y(), 2, 1e-6);
}

TEST_F(Library, ABadTypedMessageIsNamed) {
  v1::PointCloud cut = CloudOf(10);
  cut.mutable_data()->resize(50);
  v1::Input input = client.Upload(cut, "roof");
  EXPECT_THAT([&] { client.Inspect(input); }, FailsWith(v1::ERROR_REASON_INVALID_INPUT, "roof"));
  input.set_type(v1::INPUT_TYPE_LASER_SCAN);
  EXPECT_THAT([&] { client.Inspect(input); },
              FailsWith(v1::ERROR_REASON_INVALID_INPUT, "not a serialized boresight.v1.LaserScan"));
}

TEST_F(Library, CalibratesFromATypedCloud) {
  // The scene's PCD file is a text header, then packed points that start with x, y and z.
  const std::string pcd = base::ReadFile(scene().cloud().path);
  const std::string data = pcd.substr(pcd.find("DATA binary\n") + std::strlen("DATA binary\n"));
  v1::PointCloud cloud = CloudOf(0);
  cloud.set_width(std::stoi(pcd.substr(pcd.find("POINTS ") + std::strlen("POINTS "), 12)));
  cloud.set_point_step(data.size() / cloud.width());
  cloud.set_data(data);

  v1::JobSpec spec = scene().job().spec;
  for (v1::Capture& capture : *spec.mutable_shots(0)->mutable_captures()) {
    if (capture.sensor() == "lidar") *capture.mutable_inputs(0) = client.Upload(cloud, "roof");
  }
  client.Upload({&scene().image(), 1});
  EXPECT_TRUE(scene().IsAccurate(client.Watch(client.Submit(spec).job_id()).result()));
}

TEST_F(Library, SendsOnlyWhatTheServerLacks) {
  int64_t sent = 0;
  const auto count = [&](int64_t sent_bytes, int64_t) { sent = sent_bytes; };
  client.Upload({&scene().cloud(), 1});
  client.Upload(std::vector{scene().cloud(), scene().image(), scene().image()}, count);
  EXPECT_EQ(sent, scene().image().size_bytes);
}

TEST_F(Library, AFileThatChangesBeforeItsUploadIsRefused) {
  const client::LocalFile file = client::DescribeFile(dir.Write("a.pcd", "before"), "a.pcd");
  for (const char* bytes : {"after!", "short", "too long"}) {
    dir.Write("a.pcd", bytes);
    EXPECT_THAT([&] { client.Upload({&file, 1}); },
                FailsWith(v1::ERROR_REASON_BLOB_MISMATCH, "a.pcd"));
  }
  EXPECT_EQ(CountFiles(data_dir / "blobs") + CountFiles(data_dir / "servers"), 0);
}

TEST_F(Library, SubmitRefusesWhatCannotRun) {
  v1::JobSpec spec = scene().job().spec;
  const auto submit = [&] { client.Submit(spec); };
  EXPECT_THAT(submit, FailsWith(v1::ERROR_REASON_BLOB_MISSING, "Upload it first"));
  client.Upload(scene().job().files);
  spec.set_reference("nobody");
  EXPECT_THAT(submit, FailsWith(v1::ERROR_REASON_INVALID_INPUT, "nobody"));
  EXPECT_EQ(client.ListJobs().jobs_size(), 0);
}

TEST_F(Library, AWatchGivesEveryStageInOrderAndResumesAnywhere) {
  const std::string id = Submit(client);
  std::vector<v1::JobEvent> events;
  const auto keep = [&](const v1::JobEvent& event) { events.push_back(event); };
  client.Watch(id, {.on_event = keep});

  std::set<v1::Stage> stages;
  for (size_t i = 1; i < events.size(); ++i) {
    EXPECT_EQ(events[i].sequence(), i + 1);
    EXPECT_GE(events[i].fraction(), events[i - 1].fraction());
    stages.insert(events[i].stage());
  }
  EXPECT_EQ(stages.size(), v1::Stage_ARRAYSIZE);
  EXPECT_EQ(events.back().state(), kSucceeded);

  const int count = std::ssize(events);
  for (int after = 0; after <= count; ++after) {
    events.clear();
    client.Watch(id, {.on_event = keep, .after_sequence = after});
    EXPECT_EQ(events.size(), count - after);
  }
}

TEST_F(Library, CancelKillsTheWorkerAndTheQueueMovesOn) {
  HeldBlob held(data_dir, scene().cloud());
  const std::string running = Submit(client);
  const std::string queued = Submit(client);
  held.AwaitReader();
  const pid_t worker = ChildrenOf(server.pid()).at(0);

  client.Cancel(queued);
  EXPECT_TRUE(IsRunning(worker));
  client.Cancel(running);
  Await("the worker's death", [&] { return !IsRunning(worker); });
  held.Release();
  EXPECT_THAT(Life(client, queued), ElementsAre(kQueued, kCancelled));
  EXPECT_THAT(Life(client, running), ElementsAre(kQueued, kRunning, kCancelled));
  EXPECT_EQ(client.Watch(Submit(client)).version(), 1);
}

TEST_F(Library, AnInspectionDoesNotWaitBehindAJob) {
  HeldBlob held(data_dir, scene().cloud());
  const std::string id = Submit(client);
  held.AwaitReader();
  EXPECT_TRUE(client.Inspect(scene().image().input).has_image());
  EXPECT_EQ(client.GetJob(id).state(), kRunning);
}

TEST_F(Library, OneWorkerServesJobAfterJobAndListsGiveEveryPage) {
  client.Watch(Submit(client));
  const std::vector<pid_t> workers = ChildrenOf(server.pid());
  Submit(client);
  client.Watch(Submit(client));
  EXPECT_EQ(ChildrenOf(server.pid()), workers);

  EXPECT_EQ(client.ListJobs(FromText<v1::ListJobsRequest>("page_size: 2")).jobs_size(), 3);
  const auto history = client.ListCalibrations(
      FromText<v1::ListCalibrationsRequest>("vehicle: 'simulated' page_size: 1"));
  std::vector<int> versions;
  for (const v1::Calibration& each : history.calibrations()) versions.push_back(each.version());
  EXPECT_THAT(versions, ElementsAre(3, 2, 1));
  EXPECT_EQ(history.active_version(), 3);
}

TEST_F(Library, TheServersLimitsRefuseClearly) {
  const Server small(dir / "small", {"--max-upload-mb", "80", "--worker-memory-mb", "64"});
  const client::Client limited = small.Connect();
  EXPECT_THAT([&] { limited.Upload(CloudOf(8'000'000), "huge"); },
              FailsWith(v1::ERROR_REASON_LIMIT_EXCEEDED, "--max-upload-mb"));
  EXPECT_THAT([&] { limited.Inspect(limited.Upload(CloudOf(6'000'000), "large")); },
              FailsWith(v1::ERROR_REASON_LIMIT_EXCEEDED, "--worker-memory-mb"));
  EXPECT_EQ(limited.Inspect(limited.Upload(CloudOf(10), "small")).cloud().points(), 10);
}

}  // namespace
}  // namespace boresight::test
