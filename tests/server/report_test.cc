// A version's report, and the cautions of its exports.

#include "server/report/report.h"

#include <fmt/core.h>

#include "server/report/export.h"
#include "server/report/fleet_csv.h"
#include "tests/support/protos.h"
#include "tests/support/temp_dir.h"

namespace boresight::server {
namespace {

using test::FailsWith;
using test::FromText;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

// With <x> in every text.
constexpr const char* kVersion = R"(
  vehicle: "van<x>" version: 2 job_id: "j<x>" verdict: VERDICT_REVIEW reference: "roof<x>"
  sensors { key: "roof<x>" value { reference_from_sensor { rotation { w: 1 } }
    body_from_sensor { rotation { w: 1 } } range_offset_m: 0.04 } }
  sensors { key: "cam<x>" value {
    reference_from_sensor { translation_m { x: 1 y: -2 z: 3 }
      rotation { x: 0.064071348 y: -0.091157549 z: 0.153439302 w: 0.981856173 } }
    body_from_sensor { rotation { w: 1 } } translation_95_m: 0.045 rotation_95_deg: 0.25
    intrinsics { model: "pinhole" width: 640 height: 480 fx: 500 fy: 501 cx: 320 cy: 240 }
    carried_from { version: 1 job_id: "old<x>" } } }
  body { length_m: 4.54 width_m: 1.76 reference_from_body { rotation { w: 1 } } }
  findings { reason: "NOTE<x>" message: "a note<x>" sensor: "s<x>" target: "t<x>" }
  findings { reason: "TOO_UNCERTAIN" message: "{} too far<x>" shot: 30 blocking: true }
  advice { message: "a board on the left<x>" translation_95_m: 0.021 }
  comparison { from_version: 1 anchor: "a<x>" added: "b<x>" removed: "c<x>"
    shifts { sensor: "d<x>" movement: MOVEMENT_MOVED distance_m: 0.0777 } }
  detections { shot: 1 sensor: "s<x>" target: "t<x>" measurements: 4321 rejected: true }
  pixel_errors { camera: "cam<x>" range_sensor: "roof<x>" distance_m: 20 rms_px: 1.234 }
  provenance { submitter: "bay<x>" program_version: "9.9<x>" rerun_of: "first<x>"
    create_time { seconds: 1700000000 }
    spec { station: "s<x>" changed: "c<x>" tolerance { translation_m: 0.03 rotation_deg: 0.5 }
      sensors { name: "cam<x>" intrinsics_file { name: "k<x>" sha256: "1111" } }
      targets { name: "t<x>" control_field { points { name: "p<x>" sha256: "2222" } } }
      shots { captures { sensor: "cam<x>" inputs { name: "i<x>" sha256: "3333" }
        hints { points_px { name: "h<x>" sha256: "4444" } } } } } })";

class Report : public testing::Test {
 protected:
  std::string Page(const PictureLimits& limits = {}) {
    return WriteReport(GatherDossier(store, {version, standing}, limits));
  }

  v1::Artifact& AddPicture(const std::string& name, const std::string& sensor, int shot) {
    v1::Artifact& artifact = *version.add_artifacts();
    artifact.set_name(name);
    artifact.set_caption(name);
    artifact.set_media_type("image/jpeg");
    artifact.set_sensor(sensor);
    artifact.set_shot(shot);
    artifact.set_sha256(store.blobs.Put(name));
    artifact.set_size_bytes(100);
    return artifact;
  }

  std::vector<std::string> Shown(const PictureLimits& limits) {
    std::vector<std::string> names;
    for (const Picture& picture : GatherDossier(store, {version, standing}, limits).pictures)
      names.push_back(picture.bytes);
    return names;
  }

  test::TempDir dir;
  Store store{dir.path()};
  v1::Calibration version = FromText<v1::Calibration>(kVersion);
  v1::Standing standing = FromText<v1::Standing>(
      "version: 2 state: STANDING_STATE_INACTIVE summary: 'It is not active<x>. Version 1 is.'");
};

TEST_F(Report, HasARangeSensorsModelOnlyIfThereIsOne) {
  EXPECT_THAT(Page(), Not(HasSubstr("Range sensors")));
  version.mutable_sensors()->at("roof<x>").mutable_lidar_model()->set_dark_range_walk_m(0.012);
  EXPECT_THAT(Page(), HasSubstr("black reads 12 mm long"));
}

TEST_F(Report, SaysWhatTheSurroundingsAddedAndWhatIsTakenOnTrust) {
  EXPECT_THAT(Page(), Not(testing::AnyOf(HasSubstr("The surroundings"), HasSubstr("on trust"))));
  *version.mutable_sensors()->at("cam<x>").mutable_scene() =
      FromText<v1::SceneContribution>("structures: 417 translation_share: 0.83");
  *version.add_assumptions() = FromText<v1::Assumption>("name: 'LENS<x>' message: 'It is so<x>'");
  EXPECT_THAT(Page(),
              testing::AllOf(HasSubstr(">417<"), HasSubstr(">83<"), HasSubstr("Taken on trust"),
                             HasSubstr("It is so&#60;x&#62;"), Not(HasSubstr("<x>"))));
}

TEST_F(Report, GivesOnlyTheResidualAfterTheAdjustment) {
  v1::SensorCalibration& camera = version.mutable_sensors()->at("cam<x>");
  camera.set_initial_residual_px(0.17);
  camera.set_residual_px(0.83);
  EXPECT_THAT(Page(), testing::AllOf(HasSubstr("0.83 px"), Not(HasSubstr("0.17 px"))));
}

TEST_F(Report, TellsEverythingInOrder) {
  const std::string page = Page();
  size_t at = 0;
  for (const char* part : {"2023-11-14 22:13:20 UTC",
                           "<b>REVIEW</b>",
                           "It is not active",
                           "{} too far",
                           "a note",
                           "a board on the left",
                           "21.0",
                           "45.0",
                           "bar over",
                           "width:35.0%",
                           "_from_cam",
                           "−2000.0",
                           "5.730",
                           "−11.459",
                           "17.189",
                           "px at 20 m",
                           "1.23",
                           "77.7",
                           "4540",
                           "501.00",
                           "40.0 ±",
                           "4321",
                           "rejected",
                           "bay",
                           "9.9",
                           "Carried over",
                           "1111",
                           "2222",
                           "3333",
                           "4444"}) {
    at = page.find(part, at);
    ASSERT_NE(at, std::string::npos) << part;
  }
}

TEST_F(Report, TextStaysText) {
  AddPicture("\" onload=\"<x>", "cam", 1);
  Dossier dossier = GatherDossier(store, {version, standing});
  dossier.standing.set_active(true);
  dossier.trail = {FromText<v1::Activation>(
      "version: 2 kind: ACTIVATION_KIND_ACTIVATED actor: 'alice<x>' reason: 'fine<x>'")};
  const std::string page = WriteReport(dossier);
  EXPECT_THAT(page, HasSubstr("Chosen by alice&#60;x&#62;: <q>fine"));
  for (const char* part : {"<x>", "onload=\"", "<script", "http:", "https:", "href="})
    EXPECT_THAT(page, Not(HasSubstr(part)));
}

TEST_F(Report, SharesItsRoomAmongSensorsAndPrefersShotsWithFindings) {
  for (int shot = 1; shot <= 40; ++shot) {
    for (const char* camera : {"a", "b"})
      AddPicture(fmt::format("{}{}", camera, shot), camera, shot);
  }
  AddPicture("plan.svg", "", 0);
  AddPicture("cloud", "", 1).set_media_type("application/octet-stream");
  AddPicture("to click", "a", 1).set_kind(v1::ARTIFACT_KIND_PHOTOGRAPH);
  EXPECT_THAT(Shown({.of_a_kind = 4}), ElementsAre("a1", "b1", "a30", "b30", "plan.svg"));
  EXPECT_THAT(Shown({.bytes = 350}), ElementsAre("a30", "b30", "plan.svg"));
  EXPECT_THAT(Page({.of_a_kind = 4}), HasSubstr("76 pictures are left out"));
}

TEST_F(Report, SortsThePicturesOfOldVersionsAndDoesWithoutPrunedOnes) {
  AddPicture("Shot 1, a: close-up of box", "a", 1);
  AddPicture("Many", "a", 1);
  std::filesystem::remove(store.blobs.PathOf(AddPicture("gone", "a", 2).sha256()));
  EXPECT_THAT(Page(), testing::ContainsRegex("Overlays.*data:image/jpeg;base64,TWFueQ==\".*"
                                             "Close-ups.*close-up of box.*One picture is older"));
}

TEST_F(Report, AnExportSaysWhenItShouldNotBeDrivenOn) {
  const auto written = [&](const std::string& request) {
    return ExportVersion(version, standing, {}, FromText<v1::ExportCalibrationRequest>(request));
  };
  const auto cautions = [&] {
    const std::string text = written("format: 'urdf'").files(0).text();
    return text.substr(0, text.find("Note: Sensor"));
  };
  EXPECT_THAT(cautions(), HasSubstr("REVIEW (TOO_UNCERTAIN). Read its"));
  EXPECT_THAT(cautions(), HasSubstr("It is not active"));
  standing = FromText<v1::Standing>("state: STANDING_STATE_APPROVED active: true");
  EXPECT_THAT(cautions(), HasSubstr("An operator has made it"));
  version.set_verdict(v1::VERDICT_PASS);
  standing.set_state(v1::STANDING_STATE_GOOD);
  EXPECT_THAT(cautions(), Not(HasSubstr("Note")));
  EXPECT_THAT([&] { written("format: 'ros'"); },
              FailsWith(v1::ERROR_REASON_INVALID_REQUEST, "Did you mean 'ros2'"));
  EXPECT_THAT([&] { written("format: 'urdf' frame: 'base'"); },
              FailsWith(v1::ERROR_REASON_INVALID_REQUEST, "unknown frame"));
}

TEST(FleetCsv, KeepsTextFromBecomingAFormulaOrANumber) {
  EXPECT_EQ(CsvText("van \"7\", Фургон"), R"("van ""7"", Фургон")");
  for (const std::string text :
       {"=1+1", "+x", "-x", "@x", " =x", "'x", "0042", "1E5", "3/4", "TRUE"})
    EXPECT_EQ(CsvText(text), "\"'" + text + "\"");
  EXPECT_EQ(CsvText("a;=1"), R"("a;'=1")");
}

}  // namespace
}  // namespace boresight::server
