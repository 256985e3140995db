#include "client/job_file/job_file.h"

#include <regex>

#include "tests/support/protos.h"
#include "tests/support/temp_dir.h"

namespace boresight::client {
namespace {

using test::FailsWith;
using testing::ElementsAre;

constexpr const char* kJob = R"(vehicle: van
reference: roof
tolerance: {rotation_deg: 0.25}
sensors:
  roof: {kind: lidar, range_noise_m: 0.02}
  front:
    kind: camera
    intrinsics: {model: fisheye, width: 64, height: 48, fx: 50, fy: 51, cx: 32, cy: 24,
                 distortion: [-0.1, 1e-2]}
    nominal: {xyz_m: [2, 0, -1], rpy_deg: [0, 0, 0]}
  back: {kind: camera, intrinsics: back.yaml}
targets:
  crate: {kind: box, size_m: [0.8, 0.6, 0.45]}
shots:
  - roof: a.pcd
  - roof:
      file: a.pcd
      targets: {crate: {crop_m: {min: [2, -1, -1], max: [4, 1, 1]}}}
    front:
      targets: {crate: {corners_px: [[8, 4], [5.5, 3]]}}
)";

constexpr const char* kBox = "kind: box, size_m: [0.8, 0.6, 0.45]";

std::string Replaced(const std::string& from, const std::string& to) {
  std::string text = kJob;
  return text.replace(text.find(from), from.size(), to);
}

class JobFileTest : public testing::Test {
 protected:
  JobFileTest() {
    Write("a.pcd", "cloud");
    Write("back.yaml", "lens");
  }

  // The folder's name would match something else, were it read as a pattern.
  std::filesystem::path Write(const std::string& name, const std::string& bytes) {
    return dir.Write("bay [1] é*/" + name, bytes);
  }

  v1::JobSpec Read(const std::string& text) { return ReadJobFile(Write("job.yaml", text)).spec; }

  std::vector<std::string> NamesFor(const std::string& path) {
    const v1::JobSpec spec = Read(Replaced("roof: a.pcd", "roof: '" + path + "'"));
    std::vector<std::string> names;
    for (const v1::Input& input : spec.shots(0).captures(0).inputs()) names.push_back(input.name());
    return names;
  }

  test::TempDir dir;
};

TEST_F(JobFileTest, ReadsEveryKeyInOrder) {
  const auto input = [](const std::string& name, const std::string& bytes) {
    return "{ sha256: '" + base::Sha256Of(bytes) + "' type: INPUT_TYPE_FILE name: '" + name + "' }";
  };
  const std::string cloud = input("a.pcd", "cloud");
  const auto expected = test::FromText<v1::JobSpec>(R"(
      vehicle: "van" reference: "roof" tolerance { rotation_deg: 0.25 }
      sensors { name: "roof" kind: SENSOR_KIND_LIDAR range_noise_m: 0.02 }
      sensors { name: "front" kind: SENSOR_KIND_CAMERA
                intrinsics { model: "fisheye" width: 64 height: 48 fx: 50 fy: 51 cx: 32 cy: 24
                             distortion: [-0.1, 0.01] }
                nominal_rig_from_sensor { translation_m { x: 2 z: -1 } rotation { w: 1 } } }
      sensors { name: "back" kind: SENSOR_KIND_CAMERA intrinsics_file )" +
                                                    input("back.yaml", "lens") + R"( }
      targets { name: "crate" box { size_m: [0.8, 0.6, 0.45] } }
      shots { captures { sensor: "roof" inputs )" + cloud +
                                                    R"( } }
      shots {
        captures { sensor: "roof" inputs )" + cloud +
                                                    R"(
                   hints { target: "crate"
                           crop_m { min { x: 2 y: -1 z: -1 } max { x: 4 y: 1 z: 1 } } } }
        captures { sensor: "front"
                   hints { target: "crate" corners_px { u: 8 v: 4 } corners_px { u: 5.5 v: 3 } } }
      })");
  EXPECT_EQ(Read(kJob).DebugString(), expected.DebugString());
}

TEST_F(JobFileTest, ChoosesACameraOfAFileAndItsRectifiedProjection) {
  const v1::Sensor sensor =
      Read(Replaced("back.yaml", "{file: back.yaml, camera: cam1, rectified: Yes}")).sensors(2);
  EXPECT_EQ(sensor.intrinsics_file().name(), "back.yaml");
  EXPECT_EQ(sensor.intrinsics_camera(), "cam1");
  EXPECT_TRUE(sensor.rectified());
  EXPECT_THAT([&] { Read(Replaced("back.yaml", "{file: back.yaml, rectified: maybe}")); },
              FailsWith(v1::ERROR_REASON_INVALID_INPUT, "Give true or false"));
}

TEST_F(JobFileTest, ReadsARangeSensorsOriginForAJobOrARig) {
  const std::string text = Replaced("kind: lidar,", "kind: lidar, origin_m: [1.2, 0, 1.8],");
  EXPECT_EQ(Read(text).sensors(0).origin_m().ShortDebugString(), "x: 1.2 z: 1.8");
  EXPECT_EQ(ReadRigFile(Write("rig.yaml", text)).rig.sensors(0).origin_m().z(), 1.8);
  EXPECT_FALSE(Read(kJob).sensors(0).has_origin_m());
}

TEST_F(JobFileTest, ReadsBodyBoards) {
  const v1::JobSpec spec =
      Read(Replaced("shots:",
                    "  back: {kind: body_board, side: rear, standoff_m: 0.5, size_m: [1.2, 1]}\n"
                    "body: {rear_overhang_m: 0.9}\nshots:"));
  EXPECT_EQ(spec.targets(1).body_board().side(), v1::SIDE_REAR);
  EXPECT_EQ(spec.targets(1).body_board().standoff_m(), 0.5);
  EXPECT_THAT(spec.targets(1).body_board().size_m(), ElementsAre(1.2, 1));
  EXPECT_EQ(spec.body().rear_overhang_m(), 0.9);
}

TEST_F(JobFileTest, ReadsEveryOtherKindOfTarget) {
  const std::string table =
      "{ sha256: '" + base::Sha256Of("cloud") + "' type: INPUT_TYPE_FILE name: 'a.pcd' }";
  const std::pair<std::string, std::string> cases[] = {
      {"kind: board, vertices_m: [[0, 0], [1, 0], [0, 2]]",
       "board { vertices_m {} vertices_m { x: 1 } vertices_m { y: 2 } }"},
      {"kind: board, size_m: [1, 2], checkerboard: {inner_corners: [8, 6], square_m: 0.1, "
       "offset_m: [0, 0.2]}",
       "board { size_m: [1, 2] checkerboard { inner_corners: [8, 6] square_m: 0.1 offset_m { y: "
       "0.2 } } }"},
      {"kind: point_pairs, pairs: a.pcd, between: [front, roof]",
       "point_pairs { between: ['front', 'roof'] pairs " + table + " }"},
      {"kind: control_field, points: a.pcd, unit: mm, handedness: left, walls: [[0, -1, 0, -4]]",
       "control_field { unit: LENGTH_UNIT_MILLIMETRE left_handed: true walls { normal { y: -1 } "
       "offset_m: -4 } points " +
           table + " }"},
      {"kind: laser_spots", "laser_spots {}"},
      {"kind: slit_box, width_m: 0.3, depth_m: 0.2", "slit_box { width_m: 0.3 depth_m: 0.2 }"},
      {"kind: wall_corners", "wall_corners {}"}};
  for (const auto& [yaml, expected] : cases) {
    EXPECT_EQ(Read(Replaced(kBox, yaml)).targets(0).DebugString(),
              test::FromText<v1::Target>("name: 'crate' " + expected).DebugString());
  }
}

TEST_F(JobFileTest, TablesAreUploadedAndIntrinsicsMayBeLeftOut) {
  for (const char* name : {"survey.txt", "pixels.txt"}) Write(name, name);
  const JobFile job = ReadJobFile(Write("job.yaml", R"(
sensors: {left: {kind: camera}, right: {kind: camera, intrinsics: {width: 64, height: 48}}}
targets: {field: {kind: control_field, points: survey.txt}}
shots: [{left: {targets: {field: {points_px: pixels.txt}}}}])"));
  ASSERT_EQ(job.files.size(), 2);
  EXPECT_EQ(job.files[0].input.name(), "survey.txt");
  EXPECT_EQ(job.files[1].input.sha256(),
            job.spec.shots(0).captures(0).hints(0).points_px().sha256());
  EXPECT_FALSE(job.spec.sensors(0).has_intrinsics());
  EXPECT_EQ(job.spec.sensors(1).intrinsics().ShortDebugString(), "width: 64 height: 48");
}

TEST_F(JobFileTest, OnlyPointPairsNeedNoShots) {
  const std::string sensors = "sensors: {s: {kind: scanner}, c: {kind: camera}}\n";
  EXPECT_EQ(Read(sensors + "targets: {t: {kind: point_pairs, pairs: a.pcd, between: [s, c]}}")
                .shots_size(),
            0);
  EXPECT_THAT([&] { Read(sensors + "targets: {t: {kind: laser_spots}}"); },
              FailsWith(v1::ERROR_REASON_INVALID_INPUT, "'shots' is missing"));
}

TEST_F(JobFileTest, ASequenceFollowsTheShotsAndOnlyItsPairedFilesAreUploaded) {
  for (const char* name : {"s/2.pcd", "s/10.pcd", "s/2.png", "s/10.png"}) Write(name, name);
  Write("s/11.png", "");
  const JobFile job = ReadJobFile(Write(
      "job.yaml",
      Replaced("shots:",
               "sequence: {roof: {file: s/*.pcd, targets: {crate: {}}}, front: s/*.png}\nshots:")));
  ASSERT_EQ(job.spec.shots_size(), 4);
  EXPECT_EQ(job.spec.shots(2).captures(1).inputs(0).name(), "s/2.png");
  EXPECT_EQ(job.spec.shots(3).captures(0).inputs(0).name(), "s/10.pcd");
  EXPECT_EQ(job.spec.shots(3).captures(0).hints(0).target(), "crate");
  EXPECT_EQ(job.spec.sequence().ShortDebugString(),
            R"(first_shot: 3 unpaired { sensor: "front" names: "s/11.png" })");
  EXPECT_EQ(job.files.back().input.name(), "s/10.png");
}

TEST_F(JobFileTest, ExcludedShotsKeepTheirNumbersAndAreNeitherNeededNorUploaded) {
  for (const char* name : {"s/1.pcd", "s/2.pcd", "s/3.pcd", "s/1.png", "s/3.png"})
    Write(name, name);
  Write("s/2.png", "");
  const JobFile job = ReadJobFile(Write("job.yaml", R"(
sensors: {roof: {kind: lidar}, front: {kind: camera}}
targets: {crate: {kind: box, size_m: [0.8, 0.6, 0.45]}}
shots: [{roof: lost.pcd}, {roof: a.pcd}]
sequence: {roof: s/*.pcd, front: s/*.png}
exclude: [4, 1, 4])"));
  EXPECT_THAT(job.spec.exclude(), ElementsAre(1, 4));
  std::vector<int> captures;
  for (const v1::Shot& shot : job.spec.shots()) captures.push_back(shot.captures_size());
  EXPECT_THAT(captures, ElementsAre(0, 1, 2, 0, 2));
  ASSERT_EQ(job.spec.shots(3).excluded_captures_size(), 1);
  EXPECT_EQ(job.spec.shots(3).excluded_captures(0).inputs(0).sha256(), base::Sha256Of("s/2.pcd"));
  std::vector<std::string> uploaded;
  for (const LocalFile& file : job.files) uploaded.push_back(file.input.name());
  EXPECT_THAT(uploaded, ElementsAre("a.pcd", "s/1.pcd", "s/1.png", "s/3.pcd", "s/3.png"));
}

TEST_F(JobFileTest, AsksForPicturesAtFullResolution) {
  EXPECT_TRUE(Read(Replaced("shots:", "full_resolution: true\nshots:")).full_resolution());
}

TEST_F(JobFileTest, TheSceneIsEvidenceAndStillUnlessTheJobSaysOtherwise) {
  EXPECT_FALSE(Read(kJob).has_scene());
  EXPECT_FALSE(Read(kJob).moving());
  const v1::JobSpec spec = Read(std::string(kJob) + "scene: false\nmoving: true\n");
  EXPECT_TRUE(spec.has_scene() && !spec.scene());
  EXPECT_TRUE(spec.moving());
  EXPECT_THAT([&] { Read(std::string(kJob) + "moving: slowly\n"); },
              FailsWith(v1::ERROR_REASON_INVALID_INPUT, "moving"));
}

TEST_F(JobFileTest, AJobNeedsTargetsOnlyWithoutTheScene) {
  const std::string job = "sensors: {roof: {kind: lidar}}\nshots: [{roof: a.pcd}]\n";
  EXPECT_EQ(Read(job).shots_size(), 1);
  EXPECT_THAT([&] { Read(job + "scene: false"); },
              FailsWith(v1::ERROR_REASON_INVALID_INPUT, "'scene' is false"));
  EXPECT_THAT([&] { Read("sensors: {roof: {kind: lidar}}"); },
              FailsWith(v1::ERROR_REASON_INVALID_INPUT, "'shots' is missing"));
}

TEST_F(JobFileTest, ANoBreakSpaceInANameOrACommentIsTheUsersText) {
  EXPECT_EQ(Read(Replaced("vehicle: van", "vehicle: van\u00a042 #\u00a0note:\u00a0")).vehicle(),
            "van\u00a042");
  EXPECT_EQ(Read(Replaced("vehicle: van", "vehicle: 'van\u00a0'")).vehicle(), "van\u00a0");
}

TEST_F(JobFileTest, ReadsWhatWindowsSaves) {
  const std::string expected = Read(kJob).DebugString();
  const std::string crlf = std::regex_replace(kJob, std::regex("\n"), "\r\n");
  std::string little_endian = "\xff\xfe";
  std::string big_endian = "\xfe\xff";
  for (const char c : crlf) {
    little_endian += {c, '\0'};
    big_endian += {'\0', c};
  }
  for (const std::string& text : {crlf, "\xef\xbb\xbf" + crlf, little_endian, big_endian}) {
    EXPECT_EQ(Read(text).DebugString(), expected);
  }
}

TEST_F(JobFileTest, ReadsOldLineEndsAndACommentInAnyCodePage) {
  EXPECT_EQ(Read("# Cami\xf3n\r" + std::regex_replace(kJob, std::regex("\n"), "\r")).DebugString(),
            Read(kJob).DebugString());
}

TEST_F(JobFileTest, BackslashesPartFoldersUnlessAFileHasThem) {
  Write("day 1/a.pcd", "1");
  EXPECT_THAT(NamesFor(R"(day 1\a.pcd)"), ElementsAre("day 1/a.pcd"));
  EXPECT_THAT(NamesFor(R"(.\day 1\*.pcd)"), ElementsAre("./day 1/a.pcd"));
  Write(R"(day 1\a.pcd)", "2");
  EXPECT_THAT(NamesFor(R"(day 1\a.pcd)"), ElementsAre(R"(day 1\a.pcd)"));
}

TEST_F(JobFileTest, ListsWithoutBlanksAreStillRead) {
  EXPECT_THAT(Read(Replaced("[-0.1, 1e-2]", "[-0.1,0,1,0]")).sensors(1).intrinsics().distortion(),
              ElementsAre(-0.1, 0, 1, 0));
  EXPECT_THAT(Read(Replaced("[-0.1, 1e-2]", "[0,0,0,0]")).sensors(1).intrinsics().distortion(),
              ElementsAre(0, 0, 0, 0));
  EXPECT_THAT(Read(Replaced("0.8, 0.6, 0.45", "1,2,3")).targets(0).box().size_m(),
              ElementsAre(1, 2, 3));
}

TEST_F(JobFileTest, ReadsJson) {
  const v1::JobSpec spec = Read(R"({"sensors": {"roof": {"kind": "lidar"}}, "targets": {},
                                    "shots": [{"roof": "a.pcd"}]})");
  EXPECT_EQ(spec.shots(0).captures(0).inputs(0).name(), "a.pcd");
}

TEST_F(JobFileTest, APatternGivesItsFilesInOrder) {
  for (const char* name : {"día 1/2.pcd", "día 1/1.pcd", "día 1/1.txt", "día 1/old.pcd/3.pcd"}) {
    Write(name, name);
  }
  EXPECT_THAT(NamesFor("día 1/*.pcd"), ElementsAre("día 1/1.pcd", "día 1/2.pcd"));
}

TEST_F(JobFileTest, APathThatExistsIsNotAPattern) {
  Write("scan1.pcd", "1");
  EXPECT_THAT(NamesFor("scan[1].pcd"), ElementsAre("scan1.pcd"));
  Write("scan[1].pcd", "2");
  EXPECT_THAT(NamesFor("scan[1].pcd"), ElementsAre("scan[1].pcd"));
}

TEST_F(JobFileTest, AMatchedNameThatIsNotUtf8IsEscaped) {
  Write("old/\xe9.pcd", "1");
  EXPECT_THAT(NamesFor("old/*.pcd"), ElementsAre(R"(old/\xe9.pcd)"));
}

TEST_F(JobFileTest, EachMistakeGetsItsLineFieldAndRemedy) {
  Write("empty.pcd", "");
  const struct {
    const char* from;
    const char* to;
    const char* message;
  } cases[] = {
      {"shots:", "shoots:", "job.yaml:14: unknown key 'shoots'. Did you mean 'shots'?"},
      {"nominal", "nomnal", ":10: sensors.front: unknown key 'nomnal'. Did you mean 'nominal'?"},
      {"size_m", "size", ":13: targets.crate: unknown key 'size'. Did you mean 'size_m'?"},
      {"kind: lidar", "kind: LiDAR",
       ":5: sensors.roof.kind: unknown kind 'LiDAR'. Did you mean 'lidar'"},
      {"kind: lidar, ", "", ":5: sensors.roof: 'kind' is missing. Add it."},
      {"camera, intr", "camera, origin_m: [0, 0, 1], intr",
       ":11: sensors.back.origin_m: this is for a lidar or a scanner"},
      {"lidar,", "lidar, origin_m: [0, 1],", "origin_m: found a list of 2"},
      {"lidar,", "lidar, origin_m: [0, 0, 1], origin_frame: top,", "gives the origin too"},
      {"lidar,", "lidar, origin_frame: top,", "origin_frame: a frame needs a source"},
      {"shots:", "exclude: [3]\nshots:",
       ":14: exclude: There is no shot 3 to exclude. The job has 2"},
      {"shots:", "exclude: [0]\nshots:", "no shot 0 to exclude"},
      {"shots:", "exclude: [1, 2]\nshots:", "Every shot of the job is excluded"},
      {"shots:", "exclude: [1.5]\nshots:", "Give a whole number"},
      {"vehicle: van", "vehicle:\u00a0van", ":1: this line has a no-break space"},
      {"vehicle: van", "vehicle: van\u00a0", ":1: this line has a no-break space"},
      {"kind: lidar", "kind:\u00a0lidar", ":5: this line has a no-break space"},
      {"  back:", "\u00a0\u00a0back:", ":11: this line has a no-break space"},
      {"    nominal", "\u00a0 \u00a0 nominal", ":10: this line has a no-break space"},
      {"0.8, 0.6", "0.8,\u202f0.6", ":13: this line has a no-break space"},
      {"- roof: a", "-\u00a0roof: a", ":15: this line has a no-break space"},
      {"width: 64", "width: 1 280",
       "found '1 280'. Give a number without spaces between its thousands"},
      {"fx: 50", "fx: 1\u202f050.5", "without spaces between its thousands"},
      {"fx: 50", "fx: 50 51", "found '50 51'. Give a number such as"},
      {"vehicle: van", "```yaml\nvehicle: van", ":1: ``` marks code in Markdown"},
      {"    nominal", "\tnominal", ":10: this line is indented with a tab"},
      {"cx: 32, ", "", ":8: sensors.front.intrinsics: 'cx' is missing"},
      {"- roof: a", "- rof: a", ":15: shots[1]: unknown sensor 'rof'. Did you mean 'roof'?"},
      {"{crate: {crop", "{crat: {crop", ":18: shots[2].roof.targets: unknown target 'crat'"},
      {"reference: roof", "reference: top", ":2: reference: unknown sensor 'top'"},
      {"  back:", "  roof:", ":11: sensors: 'roof' is given twice. Keep one."},
      {"0.02", "2cm", ":5: sensors.roof.range_noise_m: found '2cm'. Give a number"},
      {"0.02", ".nan", "found '.nan'. Give a number"},
      {"0.02", "inf", "found 'inf'. Give a number"},
      {"width: 64", "width: 6.4", "width: found '6.4'. Give a whole number."},
      {"0.8, 0.6", "0,8, 0,6", "size_m: found a list of 5. Give a list of 3 numbers"},
      {"0.8, 0.6", "0,8, 0,6", "Write decimals with a point"},
      {"[-0.1, 1e-2]", "[-0,2, 0,07]", "distortion: this can be read two ways. Write decimals"},
      {"0.25", "0,25", ":3: tolerance: '25' stands alone. Write decimals"},
      {"{rotation_deg: 0.25}", "\n  rotation_deg: 0,25", "Write decimals with a point"},
      {"roof: a.pcd", "roof: A.PCD", "Letter case matters: there is 'a.pcd'."},
      {"roof: a.pcd", R"(roof: "1\roof.pcd")", "a backslash starts an escape"},
      {"    kind: camera", "\tkind: camera", "tab"},
      {"vehicle: van", "vehicle: [van]", ":1: vehicle: found a list of 1. Give text."},
      {"vehicle: van", "vehicle:", ":1: vehicle: found nothing. Give text."},
      {"vehicle: van", "vehicle: cami\xf3n",
       R"('cami\xf3n' is not UTF-8. Save the file as UTF-8.)"},
      {"0.45]}", "0.45}", ":13: this is not valid YAML"},
      {"targets:\n", "---\ntargets:\n", "a second document"},
      {"roof: a.pcd", "roof: b.pcd", "b.pcd' does not exist. Check the path."},
      {"roof: a.pcd", "roof: 1\\a.pcd", "Separate folders with /"},
      {"roof: a.pcd", "roof: empty.pcd", "empty.pcd' is empty. Record or copy it again."},
      {"roof: a.pcd", "roof: .", ":15: shots[1].roof: '.' is a folder"},
      {"roof: a.pcd", "roof: x*.pcd", ":15: shots[1].roof: no file matches"},
      {"roof: a.pcd", "roof: *.pcd", ":15: YAML reads a leading * as a reference"},
      {"shots:", "sequence: {}\nshots:", ":14: sequence: it names no files"},
      {"shots:", "sequence: {rof: a.pcd}\nshots:", "Did you mean 'roof'?"},
      {"shots:", "sequence: {roof: a.pcd, back: ./a.*}\nshots:", "both match './a.pcd'"},
      {"shots:", "sequence: {roof: a.pcd, back: back.yaml}\nshots:",
       ":14: sequence: the files of 'roof'"},
      {"kind: box", "knid: box", "Did you mean 'kind'?"},
      {"kind: box", "kind: board, vertices_m: []", "gives the outline too"},
      {"kind: box", "kind: laser_spots", "unknown key 'size_m'"},
      {kBox, "kind: board", "has no shape"},
      {kBox, "kind: board, vertices_m: [[0, 0], [1, 0]]", "three vertices"},
      {kBox, "kind: board, checkerboard: {inner_corners: [8, 6.5], square_m: 1}", "a whole number"},
      {kBox, "kind: point_pairs, pairs: a.pcd, between: [roof]", "name two sensors"},
      {kBox, "kind: point_pairs, pairs: a.pcd, between: [roof, frnt]", "Did you mean 'front'?"},
      {kBox, "kind: control_field, points: b.txt", "b.txt' does not exist"},
      {kBox, "kind: control_field, points: a.pcd, unit: cm", "unknown unit 'cm'"},
      {kBox, "kind: control_field, points: a.pcd, walls: [[1, 0, 0]]", "a list of 4 numbers"},
  };
  for (const auto& mistake : cases) {
    EXPECT_THAT([&] { Read(Replaced(mistake.from, mistake.to)); },
                FailsWith(v1::ERROR_REASON_INVALID_INPUT, mistake.message));
  }
}

TEST_F(JobFileTest, AFileThatIsNoJobIsRefused) {
  const auto refused = [](const std::string& message) {
    return FailsWith(v1::ERROR_REASON_INVALID_INPUT, message);
  };
  EXPECT_THAT([&] { ReadJobFile(dir / "absent.yaml"); }, refused("absent.yaml' does not exist"));
  EXPECT_THAT([&] { ReadJobFile(dir.path()); }, refused("is a folder"));
  EXPECT_THAT([&] { Read(""); }, refused("is empty"));
  EXPECT_THAT([&] { Read("# Only a comment.\n"); }, refused("holds no job"));
  EXPECT_THAT([&] { Read("VERSION 0.7\nFIELDS x y z\n"); }, refused("not a job file"));
  EXPECT_THAT([&] { Read("{\"vehicle\": \"van\"}\n,\n"); },
              refused("job.yaml:2: the job has ended"));
  EXPECT_THAT([&] { Read(std::string(100'000, '[')); }, refused("not valid YAML"));
}

}  // namespace
}  // namespace boresight::client
