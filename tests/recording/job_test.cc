// The keys of a job file that name recordings, their intrinsics and their frames.

#include <numbers>

#include "client/job_file/job_file.h"
#include "client/job_file/more_shots.h"
#include "client/rotation.h"
#include "tests/recording/bag_writer.h"
#include "tests/support/protos.h"
#include "tests/support/temp_dir.h"

namespace boresight::client {
namespace {

using testing::Contains;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr const char* kJob = R"(sensors:
  roof: {kind: lidar}
  front: {kind: camera, intrinsics: {topic: /front/info}}
targets: {crate: {kind: box, size_m: [0.8, 0.6, 0.45]}}
nominals: {topic: /tf_static}
recording:
  file: run.mcap
  topics: {roof: points, front: /front/image}
)";

constexpr const char* kUrdf = R"(<robot>
<joint name="a" type="fixed"><parent link="base"/><child link="roof_link"/><origin xyz="0 0 2"/></joint>
<joint name="b" type="fixed"><parent link="base"/><child link="front_link"/><origin xyz="3 0 1"/></joint>
</robot>)";

class RecordedJob : public testing::Test {
 protected:
  // A bright bar stands at three places for 2 s each, and takes 1 s to go from one to the next.
  RecordedJob() {
    const auto bag = test::BagWriter::Open(dir.path(), {"run.mcap", "zstd"});
    const test::Driver lidar = {.frame = "roof_link"};
    const test::Driver camera = {.frame = "front_optical"};
    bag->Write("/tf_static", 0,
               lidar.Transforms({{"base", "roof_link", {{0, 0, 2}}, ""},
                                 {"base", "front_link", {{3, 0, 1}}, ""}}));
    bag->Write(
        "/tf_static", 0,
        lidar.Transforms({{"front_link", "front_optical", {{}, {-0.5, 0.5, -0.5, 0.5}}, ""}}));
    for (int tick = 0; tick < 80; ++tick) {
      const int left = 20 * (tick / 30) + 2 * std::max(tick % 30 - 20, 0);
      std::string pixels;
      for (int i = 0; i < 80 * 60; ++i) pixels += i % 80 >= left && i % 80 < left + 10 ? 'z' : ' ';
      for (const char* topic : {"/front/image", "/front/image_rect"})
        bag->Write(topic, 0.1 * tick, camera.Image({60, 80, "mono8", false, 80, pixels}));
      bag->Write("/front/info", 0.1 * tick,
                 camera.Info({60,
                              80,
                              "plumb_bob",
                              {0.1, 0, 0, 0, 0},
                              {70, 0, 40, 0, 70, 30},
                              {},
                              {65, 0, 40, 0, 0, 65, 30}}));
      bag->Write("/zoom/info", 0.1 * tick, camera.Info({60, 80, "", {}, {70.0 + tick}}));
      bag->Write("/points", 0.1 * tick + 0.03,
                 lidar.Points({6000, {5, 0, 1e-4F * static_cast<float>(tick)}}));
      bag->Write("/late/points", 0.1 * tick + 500, lidar.Points({{5, 0, 0}}));
      bag->Write("/packets", 0.1 * tick, {"velodyne_msgs/VelodyneScan", ""});
    }
    bag->Close();
    dir.Write("robot.urdf", kUrdf);
  }

  using Edits = std::vector<std::pair<std::string, std::string>>;

  std::filesystem::path Write(const Edits& edits) {
    std::string text = kJob;
    for (const auto& [from, to] : edits) text.replace(text.find(from), from.size(), to);
    return dir.Write("job.yaml", text);
  }

  JobFile Read(const Edits& edits = {}) { return ReadJobFile(Write(edits)); }

  // Where a point 1 m along the camera's view is.
  static void ExpectViewAt(const v1::Sensor& camera, const Triple& point_m) {
    EXPECT_THAT(Transform(camera.nominal_rig_from_sensor(), {0, 0, 1}),
                testing::Pointwise(DoubleNear(1e-9), point_m));
  }

  test::TempDir dir;
};

TEST_F(RecordedJob, GivesAShotOfEachPoseAndUploadsOnlyThose) {
  const JobFile job =
      Read({{"roof: points", "roof: {topic: points, frames: 2, targets: {crate: {}}}"}});
  ASSERT_EQ(job.spec.shots_size(), 3);
  const v1::RecordingUse& use = job.spec.recordings(0);
  EXPECT_EQ(use.first_shot(), 1);
  EXPECT_FALSE(use.cut_off());
  EXPECT_NEAR(use.moments(1).start_s(), 3, 0.25);
  EXPECT_NEAR(use.moments(1).end_s(), 5, 0.25);
  EXPECT_EQ(job.spec.shots(1).captures(0).hints(0).target(), "crate");
  EXPECT_EQ(job.spec.shots(1).captures(1).inputs(0).name(), "run.mcap:/front/image@4.000s");
  ASSERT_EQ(job.files.size(), 9);
  for (const LocalFile& file : job.files)
    EXPECT_EQ(base::Sha256Of(file.load()), file.input.sha256());
  v1::Image image;
  ASSERT_TRUE(image.ParseFromString(job.files.back().load()));
  EXPECT_EQ(image.data().find('z'), 40);
  EXPECT_GT(Read().spec.shots(1).captures(0).inputs_size(), 2);
}

TEST_F(RecordedJob, TakesTheTimesThatItIsGiven) {
  const auto with = [&](const std::string& keys) {
    return Read({{"  topics:", "  " + keys + "\n  topics:"}}).spec;
  };
  EXPECT_EQ(with("from_s: 2.5\n  to_s: 5.5").shots_size(), 1);
  EXPECT_EQ(with("at_s: [2.5]").shots(0).captures(0).inputs(0).name(), "run.mcap:/points@2.530s");
  EXPECT_EQ(with("every_s: 0.5").shots_size(), 16);
  const v1::JobSpec capped = with("max_shots: 2");
  EXPECT_EQ(capped.shots_size(), 2);
  EXPECT_THAT(capped.recordings(0).notes(), Contains(HasSubstr("beyond max_shots")));
}

TEST_F(RecordedJob, SeveralRecordingsFollowTheShots) {
  dir.Write("a.pcd", "cloud");
  const std::string whole = base::ReadFile(dir / "run.mcap");
  dir.Write("cut.mcap", whole.substr(0, whole.size() / 2));
  const v1::JobSpec spec =
      Read({{"  file: run.mcap\n  topics:",
             "- {file: cut.mcap, topics: {front: /front/image}}\n- file: run.mcap\n  topics:"},
            {"nominals:", "shots: [{roof: a.pcd}]\nnominals:"}})
          .spec;
  EXPECT_TRUE(spec.recordings(0).cut_off());
  EXPECT_EQ(spec.recordings(0).first_shot(), 2);
  EXPECT_EQ(spec.recordings(1).first_shot(), spec.shots_size() - 2);
}

TEST_F(RecordedJob, CanBeAddedToAJobByAJobFileOrByItsTopics) {
  v1::Job job;
  *job.mutable_spec() = Read({{"  topics:", "  to_s: 2\n  topics:"}}).spec;
  ASSERT_EQ(job.spec().shots_size(), 1);
  const MoreShots later = ReadMoreShots(Write({{"  topics:", "  from_s: 3\n  topics:"}}), job);
  EXPECT_EQ(later.request.more_shots_size(), 2);
  ASSERT_EQ(later.request.more_recordings_size(), 1);
  EXPECT_EQ(later.request.more_recordings(0).first_shot(), 2);
  EXPECT_NEAR(later.request.more_recordings(0).moments(0).start_s(), 3, 0.25);

  const auto image_of = [&](const std::map<std::string, std::string>& topics) {
    const v1::Shot shot =
        ReadMoreShotsFromRecording(dir / "run.mcap", topics, job).request.more_shots(1);
    return std::ranges::find(shot.captures(), "front", &v1::Capture::sensor)->inputs(0).name();
  };
  EXPECT_THAT(image_of({}), testing::EndsWith("run.mcap:/front/image@4.000s"));
  EXPECT_THAT(image_of({{"roof", "/points"}, {"front", "/front/image_rect"}}),
              testing::EndsWith("run.mcap:/front/image_rect@4.000s"));
  job.mutable_spec()->clear_recordings();
  EXPECT_THAT([&] { image_of({}); },
              test::FailsWith(v1::ERROR_REASON_INVALID_REQUEST, "Give SENSOR=TOPIC"));
}

TEST_F(RecordedJob, AnExcludedMomentIsNotUploaded) {
  const JobFile job = Read({{"nominals:", "exclude: [2]\nnominals:"},
                            {"roof: points", "roof: {topic: points, frames: 1}"}});
  ASSERT_EQ(job.spec.shots_size(), 3);
  EXPECT_EQ(job.spec.shots(1).captures_size(), 0);
  EXPECT_EQ(job.files.size(), 4);
}

TEST_F(RecordedJob, AddedShotsMayRepeatTheNominalsOfAUrdf) {
  dir.Write("a.pcd", "cloud");
  dir.Write("b.pcd", "another cloud");
  const auto write = [&](const std::string& base_frame, const std::string& cloud) {
    const std::string rig = R"(sensors: {roof_link: {kind: lidar}, front_link: {kind: lidar}}
targets: {crate: {kind: box, size_m: [0.8, 0.6, 0.45]}}
nominals: {urdf: robot.urdf, base: )";
    return dir.Write("job.yaml", rig + base_frame + "}\nshots: [{roof_link: " + cloud + "}]\n");
  };
  v1::Job job;
  *job.mutable_spec() = ReadJobFile(write("base", "a.pcd")).spec;
  EXPECT_EQ(ReadMoreShots(write("base", "b.pcd"), job).request.more_shots_size(), 1);
  EXPECT_THAT([&] { ReadMoreShots(write("front_link", "b.pcd"), job); },
              test::FailsWith(v1::ERROR_REASON_INVALID_INPUT, "this is not as in the job"));
}

TEST_F(RecordedJob, TakesIntrinsicsForRawOrRectifiedImages) {
  EXPECT_EQ(
      Read().spec.sensors(1).intrinsics().ShortDebugString(),
      R"(model: "plumb_bob" width: 80 height: 60 fx: 70 fy: 70 cx: 40 cy: 30 distortion: 0.1 )"
      "distortion: 0 distortion: 0 distortion: 0 distortion: 0");
  const v1::JobSpec named = Read({{"/front/image", "/front/image_rect"}}).spec;
  EXPECT_EQ(named.sensors(1).intrinsics().fx(), 65);
  EXPECT_THAT(named.recordings(0).notes(), ElementsAre(HasSubstr("has rectified images")));
  EXPECT_EQ(Read({{"/info}", "/info, rectified: true}"}}).spec.sensors(1).intrinsics().fx(), 65);
  EXPECT_EQ(ReadRigFile(Write({})).rig.sensors(1).intrinsics().fx(), 70);
}

TEST_F(RecordedJob, TakesIntrinsicsFromTheRecordingThatHasTheImages) {
  const auto bag = test::BagWriter::Open(dir.path(), {"rear.mcap", "zstd"});
  const test::Driver camera = {.frame = "front_optical"};
  const std::string pixels(80 * 60, 'z');
  bag->Write("/front/image", 0, camera.Image({60, 80, "mono8", false, 80, pixels}));
  bag->Write("/front/info", 0, camera.Info({60, 80, "", {}, {90, 0, 40, 0, 90, 30}}));
  bag->Close();
  const auto with_images_of = [&](const std::string& sensor) {
    const auto path = dir.Write("two.yaml", R"(sensors:
  front: {kind: camera, intrinsics: {topic: /front/info}}
  rear: {kind: camera, intrinsics: {topic: /front/info}}
recording:
- {file: run.mcap, topics: {front: /front/image}}
- {file: rear.mcap, topics: {)" + sensor + ": /front/image}}\n");
    return ReadRigFile(path).rig;
  };
  const v1::Rig rig = with_images_of("rear");
  EXPECT_EQ(rig.sensors(0).intrinsics().fx(), 70);
  EXPECT_EQ(rig.sensors(1).intrinsics().fx(), 90);
  EXPECT_THAT([&] { with_images_of("front"); },
              test::FailsWith(v1::ERROR_REASON_INVALID_INPUT, "'rear.mcap' has other intrinsics"));
}

TEST_F(RecordedJob, TakesNominalsFromStaticTransformsOrAUrdf) {
  EXPECT_EQ(Read().spec.sensors(0).nominal_rig_from_sensor().translation_m().z(), 2);
  ExpectViewAt(Read().spec.sensors(1), {4, 0, 1});
  ExpectViewAt(Read({{"/tf_static", "/tf_static, base: roof_link"}}).spec.sensors(1), {4, 0, -1});
  const auto from_urdf = [&](const std::string& nominal) {
    return Read({{"topic: /tf_static", "urdf: robot.urdf"},
                 {"camera,", "camera, nominal: " + nominal + ","}})
        .spec.sensors(1);
  };
  ExpectViewAt(from_urdf("{frame: front_link, optical: false}"), {4, 0, 1});
  ExpectViewAt(from_urdf("{frame: front_link, optical: true}"), {3, 0, 2});
  EXPECT_FALSE(from_urdf("none").has_nominal_rig_from_sensor());
}

TEST_F(RecordedJob, TakesANominalFromTheRecordingsThatHaveTheSensor) {
  const auto bag = test::BagWriter::Open(dir.path(), {"rear.mcap", "zstd"});
  const test::Driver lidar = {.frame = "roof_link"};
  bag->Write("/tf_static", 0, lidar.Transforms({{"base", "roof_link", {{0, 0, 1}}, ""}}));
  bag->Write("/points", 0, lidar.Points({{5, 0, 0}}));
  bag->Close();
  const auto with_clouds_of = [&](const std::string& sensor) {
    const auto path = dir.Write("two.yaml", R"(sensors:
  roof: {kind: lidar}
  rear: {kind: lidar}
nominals: {topic: /tf_static}
recording:
- {file: run.mcap, topics: {roof: /points}}
- {file: rear.mcap, topics: {)" + sensor + ": /points}}\n");
    return ReadRigFile(path).rig;
  };
  const v1::Rig rig = with_clouds_of("rear");
  EXPECT_EQ(rig.sensors(0).nominal_rig_from_sensor().translation_m().z(), 2);
  EXPECT_EQ(rig.sensors(1).nominal_rig_from_sensor().translation_m().z(), 1);
  EXPECT_THAT([&] { with_clouds_of("roof"); },
              test::FailsWith(v1::ERROR_REASON_INVALID_INPUT,
                              "'run.mcap' and 'rear.mcap' put the frame 'roof_link'"));
}

TEST_F(RecordedJob, TakesAnOriginFromTheFrameThatIsNamedAndGuessesNone) {
  const auto bag = test::BagWriter::Open(dir.path(), {"base.mcap", "zstd"});
  const test::Driver lidar = {.frame = "base_link"};
  // The vehicle's frame is a quarter turn to the left of its parent's.
  const recording::Transform turned =
      recording::FromXyzRpy({1, 0, 0}, {0, 0, std::numbers::pi / 2});
  bag->Write("/tf_static", 0,
             lidar.Transforms({{"footprint", "base_link", turned, ""},
                               {"footprint", "roof", {{1.5, 0, 2}}, ""}}));
  bag->Write("/points", 0, lidar.Points({{5, 0, 0}}));
  bag->Close();
  const auto with = [&](const std::string& keys) {
    const auto path = dir.Write("base.yaml", "sensors: {roof: {kind: lidar" + keys + R"(}}
recording: {file: base.mcap, topics: {roof: /points}})");
    return ReadRigFile(path).rig.sensors(0);
  };
  const v1::Vector3 origin_m = with(", origin_frame: roof").origin_m();
  EXPECT_THAT((Triple{origin_m.x(), origin_m.y(), origin_m.z()}),
              testing::Pointwise(DoubleNear(1e-9), Triple{0, -0.5, 2}));
  EXPECT_FALSE(with("").has_origin_m());
  EXPECT_THAT([&] { with(", origin_frame: rof"); },
              test::FailsWith(v1::ERROR_REASON_INVALID_INPUT, "origin_frame: unknown frame 'rof'"));
}

TEST_F(RecordedJob, TakesAnOriginFromAUrdf) {
  const auto path = dir.Write("rig.yaml", R"(nominals: {urdf: robot.urdf}
sensors: {roof: {kind: lidar, nominal: {frame: base}, origin_frame: front_link}})");
  EXPECT_EQ(ReadRigFile(path).rig.sensors(0).origin_m().ShortDebugString(), "x: 3 z: 1");
}

TEST_F(RecordedJob, EachMistakeGetsItsFieldAndRemedy) {
  const std::pair<Edits, const char*> cases[] = {
      {{{"roof: points", "roof: /velodyne"}},
       "recording.topics.roof: the recording has no topic '/velodyne'. These have clouds: "
       "/late/points, /points."},
      {{{"front: /front/image", "front: /front/info"}},
       "holds sensor_msgs/CameraInfo, not images. These have images: /front/image, "
       "/front/image_rect."},
      {{{"roof: points", "roof: /packets"}}, "Have the driver publish standard messages"},
      {{{"roof: points", "roof: /front/image"}}, "another sensor has the topic"},
      {{{"roof: points", "roof: /late/points"}},
       "'roof' from 500.0 to 507.8 s, 'front' from 0.0 to 7.8 s"},
      {{{"roof: points", "rof: points"}}, "Did you mean 'roof'?"},
      {{{"/front/info", "/front/image"}}, "These have intrinsics: /front/info, /zoom/info."},
      {{{"/front/info", "/zoom/info"}}, "the intrinsics change"},
      {{{"{topic: /front/info}", "robot.urdf"}, {"/front/image", "/front/image_rect"}},
       "rectified: true"},
      {{{"  topics:", "  still_s: 4\n  topics:"}}, "never stood still for 4 s"},
      {{{"  topics:", "  at_s: [50]\n  topics:"}}, "at_s[1]: too few sensors"},
      {{{"  topics:", "  at_s: [1, 1.01]\n  topics:"}}, "the same frame"},
      {{{"  topics:", "  from_s: 50\n  topics:"}}, "no frames between"},
      {{{"run.mcap", "robot.urdf"}}, "is not a ROS 1 bag"},
      {{{"run.mcap", "absent.bag"}}, "does not exist"},
      {{{"nominals:", "shots: [{roof: run.mcap}]\nnominals:"}}, "is a recording. Name it under"},
      {{{"camera,", "camera, nominal: {frame: front_link},"}},
       "for x forward and z up. Or name 'front_optical'."},
      {{{"camera,", "camera, nominal: {frame: front_lnk},"}}, "Did you mean 'front_link'?"},
      {{{"camera,", "camera, nominal: {xyz_m: [0, 0, 0], rpy_deg: [0, 0, 0]},"}}, "add 'base'"},
      {{{"lidar}", "lidar, nominal: none}"}}, "relative to the reference"},
      {{{"lidar}", "lidar, nominal: {frame: a}}"}, {"nominals: {topic: /tf_static}", ""}},
       "a frame needs a source"},
      {{{"topic: /tf_static", "urdf: robot.urdf"}}, "sensors.front: unknown frame 'front_optical'"},
  };
  for (const auto& mistake : cases)
    EXPECT_THAT([&] { Read(mistake.first); },
                test::FailsWith(v1::ERROR_REASON_INVALID_INPUT, mistake.second));
}

}  // namespace
}  // namespace boresight::client
