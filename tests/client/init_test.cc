// The job files that `boresight init` drafts.

#include <fmt/format.h>

#include <regex>

#include "client/cli/init/draft.h"
#include "client/job_file/job_file.h"
#include "tests/recording/bag_writer.h"
#include "tests/support/protos.h"
#include "tests/support/temp_dir.h"

namespace boresight::cli {
namespace {

using test::FailsWith;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using Words = std::vector<std::string>;

constexpr const char* kLens = "camera_matrix: {}";

class Init : public testing::Test {
 protected:
  void Put(const Words& names, const std::string& content = "x") {
    for (const std::string& name : names) dir.Write(folder / name, content);
  }

  Draft Drafted(const std::string& kind = "box") const {
    return DraftJob({.kind = kind, .folder = folder, .home = home, .vehicle = "van: 'é'"});
  }

  // With something of the right form in each blank.
  v1::JobSpec Loaded(std::string text) const {
    const std::string any = dir.Write("any", "x");
    for (const auto& [key, value] : std::vector<std::pair<std::string, std::string>>{
             {"(intrinsics|points|pairs|lidar|scanner|camera): ", any},
             {"(unit): ", "m"},
             {"(handedness): ", "left"}})
      text = std::regex_replace(text, std::regex(key + "FILL_IN"), "$1: " + value);
    text = std::regex_replace(text, std::regex("FILL_IN"), "2");
    return client::ReadJobFile(dir.Write(home / "job.yaml", text)).spec;
  }

  // Each shot as `sensor=file,file sensor=file`.
  Words Shots() const {
    const v1::JobSpec spec = Loaded(Drafted().text);
    Words shots;
    for (const v1::Shot& shot : spec.shots()) {
      Words captures;
      for (const v1::Capture& capture : shot.captures()) {
        Words names;
        for (const v1::Input& input : capture.inputs()) names.push_back(input.name());
        captures.push_back(fmt::format("{}={}", capture.sensor(), fmt::join(names, ",")));
      }
      shots.push_back(fmt::to_string(fmt::join(captures, " ")));
    }
    return shots;
  }

  test::TempDir dir;
  std::filesystem::path folder = dir / "bay [1] 'é'";
  std::filesystem::path home = folder;
};

TEST_F(Init, ARecordingGivesASensorForEachDeviceAndAJobThatIsRead) {
  Put({"notes"});
  const auto bag = test::BagWriter::Open(folder, {"run.mcap", "zstd"});
  const test::Driver driver = {.frame = "base_link"};
  const std::string pixels(80 * 60, 'z');
  bag->Write("/tf_static", 0, driver.Transforms({{"base_link", "top", {{0, 0, 2}}, ""}}));
  for (int tick = 0; tick < 30; ++tick) {
    bag->Write("/velodyne_points", 0.1 * tick, driver.Points({600, {5, 0, 0}}));
    for (const char* topic :
         {"/front/image_raw", "/front/image_rect", "/front/depth/image_raw", "/rear/image_raw"})
      bag->Write(topic, 0.1 * tick, driver.Image({60, 80, "mono8", false, 80, pixels}));
    bag->Write("/front/camera_info", 0.1 * tick,
               driver.Info({60, 80, "", {}, {90, 0, 40, 0, 90, 30}}));
  }
  bag->Close();
  EXPECT_EQ(UsualHome(folder / "run.mcap"), folder);
  home = dir / "jobs";
  folder /= "run.mcap";

  const Draft draft = Drafted();
  EXPECT_THAT(draft.text, testing::AllOf(HasSubstr("# origin_frame:"), HasSubstr("# nominals:")));
  EXPECT_THAT(draft.notes, Contains(HasSubstr("/front/depth/image_raw, /front/image_rect.")));
  const v1::JobSpec spec = Loaded(draft.text);
  ASSERT_EQ(spec.shots_size(), 1);
  Words sources;
  for (const v1::Capture& capture : spec.shots(0).captures()) {
    const std::string& name = capture.inputs(0).name();
    sources.push_back(capture.sensor() +
                      name.substr(name.find(':'), name.find('@') - name.find(':')));
  }
  EXPECT_THAT(sources, ElementsAre("velodyne:/velodyne_points", "front:/front/image_raw",
                                   "rear:/rear/image_raw"));
  EXPECT_EQ(spec.sensors(1).intrinsics().fx(), 90);
  EXPECT_TRUE(spec.sensors(2).has_intrinsics_file()) << "it is not given the other's CameraInfo";
}

TEST_F(Init, TheSceneGivesAJobWithNoTargets) {
  Put({"1/roof.pcd", "1/front.jpg", "2/roof.pcd", "2/front.jpg"});
  const std::string text = Drafted("scene").text;
  EXPECT_THAT(text, testing::AllOf(HasSubstr("# nominal:"), HasSubstr("# moving: true")));
  const v1::JobSpec spec = Loaded(text);
  EXPECT_EQ(spec.targets_size(), 0);
  EXPECT_EQ(spec.shots_size(), 2);
}

TEST_F(Init, EveryKindIsRefusedUntilItIsFilledIn) {
  for (const char* kind :
       {"box", "board", "checkerboard", "charuco", "aprilgrid", "markers", "holes", "control_field",
        "laser_spots", "point_pairs", "body_board", "slit_box", "wall_corners"}) {
    const std::string text = DraftJob({.kind = kind}).text;
    EXPECT_THAT([&] { client::ReadJobFile(dir.Write("job.yaml", text)); },
                FailsWith(v1::ERROR_REASON_INVALID_INPUT, "FILL_IN"))
        << kind;
    const v1::JobSpec spec = Loaded(text);
    EXPECT_EQ(spec.vehicle(), "");
    EXPECT_THAT(spec.targets().at(0).DebugString(), HasSubstr(std::string(kind) + " {"));
  }
  EXPECT_THAT([] { DraftJob({.kind = "boxes"}); },
              FailsWith(v1::ERROR_REASON_INVALID_REQUEST, "Did you mean 'box'"));
  EXPECT_THAT([&] { DraftJob({.kind = "box", .folder = dir / "absent"}); },
              FailsWith(v1::ERROR_REASON_INVALID_INPUT, "cannot look through"));
}

TEST_F(Init, AFolderForEachShot) {
  Put({"2/roof.pcd", "2/front.jpg", "10/roof-0.pcd", "10/roof-1.pcd", "10/rear.PNG",
       "11/roof/1700000000.1.pcd", "11/roof/1700000000.2.pcd", "11/front_11.jpg"});
  EXPECT_THAT(Shots(), ElementsAre("roof=2/roof.pcd front=2/front.jpg",
                                   "roof=10/roof-0.pcd,10/roof-1.pcd rear=10/rear.PNG",
                                   "roof=11/roof/1700000000.1.pcd,11/roof/1700000000.2.pcd "
                                   "front=11/front_11.jpg"));
}

TEST_F(Init, AFolderForEachSensor) {
  Put({"cam0/data/7.png", "cam0/data/12.png", "cam1/data/7.png", "cam1/data/12.png",
       "clouds/pose7_full.pcd", "clouds/pose12_full.pcd"});
  EXPECT_THAT(Drafted().text, HasSubstr("\nsequence:\n  lidar: 'clouds/pose*_full.pcd'\n"));
  EXPECT_THAT(Shots(),
              ElementsAre("lidar=clouds/pose7_full.pcd cam0=cam0/data/7.png cam1=cam1/data/7.png",
                          HasSubstr("cam1=cam1/data/12.png")));
}

TEST_F(Init, AFolderForEachSensorWithWordsForShots) {
  Put({"roof/ahead.pcd", "roof/behind.pcd", "front/ahead.jpg", "rear/behind.jpg"});
  EXPECT_THAT(Shots(), ElementsAre("roof=roof/ahead.pcd front=front/ahead.jpg",
                                   "roof=roof/behind.pcd rear=rear/behind.jpg"));
}

TEST_F(Init, FlatNamesWithNumbers) {
  Put({"1.pcd", "2.pcd", "cam0_001.jpg", "cam0_002.jpg", "cam1_001.jpg", "cam1_002.jpg"});
  EXPECT_THAT(Shots(), ElementsAre("lidar=1.pcd cam0=cam0_001.jpg cam1=cam1_001.jpg",
                                   "lidar=2.pcd cam0=cam0_002.jpg cam1=cam1_002.jpg"));
}

TEST_F(Init, FlatNamesWithShotsAndFrames) {
  Put({"shot1-lidar-1.pcd", "shot1-lidar-2.pcd", "shot1-camera.jpg", "shot2-lidar-1.pcd",
       "shot2-camera.jpg"});
  EXPECT_THAT(Shots(),
              ElementsAre("lidar=shot1-lidar-1.pcd,shot1-lidar-2.pcd camera=shot1-camera.jpg",
                          "lidar=shot2-lidar-1.pcd camera=shot2-camera.jpg"));
}

TEST_F(Init, FlatNamesOfOneShot) {
  Put({"lidar1.pcd", "lidar2.pcd", "cam_1.jpg", "cam_2.jpg", "rear.jpg"});
  EXPECT_THAT(Shots(), ElementsAre("lidar1=lidar1.pcd lidar2=lidar2.pcd cam_1=cam_1.jpg "
                                   "cam_2=cam_2.jpg rear=rear.jpg"));
}

TEST_F(Init, OddNamesSurviveFromAnotherFolder) {
  Put({"it's #1: [a]*/1.pcd", "it's #1: [a]*/2.pcd", "null/1.jpg", "null/2.jpg", "null/a\nb.jpg",
       ".hidden/1.jpg", "null/._1.jpg", "pictures/plan.svg", "pictures/shot1-null.jpg"});
  home = dir.path();
  EXPECT_THAT(Shots(), ElementsAre("it_s_1_a=bay [1] 'é'/it's #1: [a]*/1.pcd "
                                   "null=bay [1] 'é'/null/1.jpg",
                                   testing::_));
  EXPECT_EQ(Loaded(Drafted().text).vehicle(), "van: 'é'");
  EXPECT_THAT(Drafted().notes, Contains(HasSubstr("'null/a\\x0ab.jpg' has a name")));
  EXPECT_THAT(Drafted().notes, Contains(HasSubstr("'pictures' is passed over")));
}

TEST_F(Init, ACameraGetsOnlyIntrinsicsThatAreClearlyItsOwn) {
  Put({"roof.pcd", "front.jpg", "front_left.jpg", "rear.jpg"});
  Put({"front_left_info.yaml", "calib/front.yaml", "ost.yaml"}, kLens);
  Put({"old.yaml"}, "sensors: {rear: {intrinsics: {fx: 1}}}\ntargets: {}");
  const std::string text = Drafted().text;
  EXPECT_THAT(text, HasSubstr("  front:\n    kind: camera\n    intrinsics: calib/front.yaml\n"));
  EXPECT_THAT(text, HasSubstr("front_left:\n    kind: camera\n    intrinsics: front_left_info"));
  EXPECT_THAT(text, HasSubstr("  rear:\n    kind: camera\n    intrinsics: FILL_IN\n"));
  EXPECT_THAT(text, HasSubstr("#   ost.yaml\n"));
  EXPECT_THAT(text, testing::Not(HasSubstr("old.yaml")));
}

TEST_F(Init, TextFilesAreToldApartByTheirContent) {
  std::string scan = "angle_deg;range_m\n";
  std::string cloud = "x,y,z\n";
  for (int i = 0; i < 60; ++i) {
    scan += "1,5;2,5\n";
    cloud += "-1.5,2,3\n";
  }
  Put({"bumper.csv"}, scan);
  Put({"roof.txt"}, cloud);
  Put({"few.csv"}, "X, Y, Z, Amplitude\n1, 2, 3, 4\n");
  Put({"README.txt"}, "1 box\n");
  const v1::JobSpec spec = Loaded(Drafted().text);
  ASSERT_EQ(spec.sensors_size(), 3);
  EXPECT_EQ(spec.sensors(0).name(), "roof");
  EXPECT_EQ(spec.sensors(0).kind(), v1::SENSOR_KIND_LIDAR);
  EXPECT_EQ(spec.sensors(2).kind(), v1::SENSOR_KIND_SCANNER);
  EXPECT_THAT(Drafted().notes, Contains(HasSubstr("'README.txt'")));
}

TEST_F(Init, FilesThatDoNotPairAreLeftToFillIn) {
  Put({"roof/1.pcd", "roof/2.pcd", "front/8.jpg", "front/9.jpg"});
  EXPECT_THAT(Drafted().notes, Contains(HasSubstr("do not make shots")));
  EXPECT_THAT(Drafted().text, HasSubstr("  - roof: FILL_IN\n    front: FILL_IN\n"));
}

}  // namespace
}  // namespace boresight::cli
