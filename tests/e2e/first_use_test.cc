// From a folder of captures to a report and an export, and the help on the way.

#include <fmt/format.h>

#include <regex>
#include <set>
#include <sstream>

#include "core/sim/box_pair.h"
#include "tests/e2e/depot.h"
#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

namespace fs = std::filesystem;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

class FirstUse : public EndToEnd {
 protected:
  // A command line, as typed in the test's folder.
  Outcome Type(const std::string& line) {
    const std::string path = fs::path(BORESIGHT_CLI).parent_path();
    return Program("/bin/sh", {"-c", "cd \"$0\" && " + line, dir.path()},
                   {"BORESIGHT_SERVER=" + server.address(), "PATH=" + path})
        .Finish();
  }

  Words CommandsOf(const std::string& program) {
    const std::string help = Type(program + " --help").out;
    EXPECT_THAT(help, HasSubstr("\nExample: " + program + " "));
    std::istringstream lines(help.substr(help.find("\nSubcommands:\n") + 1));
    Words commands;
    for (std::string line; std::getline(lines, line) && !line.empty();) {
      if (std::smatch name; std::regex_search(line, name, std::regex("^  ([a-z-]+) ")))
        commands.push_back(name[1]);
    }
    return commands;
  }

  std::string ExampleOf(const std::string& command) {
    const std::string help = Type(command + " --help").out;
    std::smatch example;
    EXPECT_TRUE(std::regex_search(help, example, std::regex("\nExample: (" + command + " .*)")))
        << help;
    return example[1];
  }

  Server server{data_dir};
};

// Poppler stands in for the printer, at one pixel to the millimetre.
TEST_F(FirstUse, APrintedTargetIsDetected) {
  for (const auto& [arguments, shown] : std::vector<std::pair<std::string, std::string>>{
           {"checkerboard", "checkerboard: {inner_corners: [8, 5]}"},
           {"charuco 'squares=[6, 4]' first_id=20 legacy=true inverted=true",
            "charuco: {squares: [6, 4], dictionary: 4x4_50, first_id: 20, legacy: true, inverted: "
            "true}"},
           {"aprilgrid", "aprilgrid: {tags: [6, 6], spacing: 0.3, first_id: 0}"},
           {"markers", "markers: {dictionary: apriltag_36h11, at_m: {0: [x, y]}}"},
           {"holes", "markers: {dictionary: 6x6_50, at_m: {1: [x, y], 2: [x, y], 3: [x, y], 4:"}}) {
    const Outcome outcome =
        Type("boresight target " + arguments +
             " --force > lines.yaml && /usr/bin/pdftoppm -r 25.4 -png -singlefile "
             "target.pdf page && boresight inspect page.png");
    EXPECT_THAT(outcome.out, HasSubstr(shown)) << outcome.err;
    EXPECT_EQ(Type("boresight target lines.yaml --force").out, Type("/bin/cat lines.yaml").out);
  }
  // The last board is 1.4 m wide, and the page has a margin of 10 mm.
  EXPECT_THAT(Type("boresight inspect page.png").out, ContainsRegex("142[01] x "));
  EXPECT_THAT(Type("/usr/bin/pdftotext target.pdf -").out, HasSubstr("diameter_m: 0.24"));
  const std::string svg = Type("boresight target holes --name '<b>' --format svg -o -").out;
  EXPECT_THAT(svg, testing::AllOf(HasSubstr("width=\"1420.000mm\""), Not(HasSubstr("<b>"))));
  EXPECT_THAT(Type("boresight target holes"), Exits(2, "--force"));
  EXPECT_THAT(Type("boresight target charuco square_m=140 --force"), Exits(2, "millimetres"));
  EXPECT_THAT(Type("boresight target charucco"), Exits(2, "Did you mean 'charuco'"));
}

TEST_F(FirstUse, EveryCommandHasAnExampleThatItAccepts) {
  const Words commands = CommandsOf("boresight");
  EXPECT_THAT(commands, testing::IsSupersetOf({"init", "add", "export", "report", "revoke-token"}));
  for (const std::string& command : commands) {
    const Outcome outcome = Type(ExampleOf("boresight " + command));
    EXPECT_THAT(outcome.status, testing::AnyOf(0, 2)) << command << outcome.err;
    EXPECT_THAT(outcome.err, Not(HasSubstr("See --help"))) << command;
  }
  // These name the system's folders, so they are not run.
  const Words chores = CommandsOf("boresight-server");
  EXPECT_THAT(chores, testing::IsSupersetOf({"token", "prune"}));
  for (const std::string& chore : chores) ExampleOf("boresight-server " + chore);
}

TEST_F(FirstUse, AFolderBecomesAJobThatPassesOnceItIsFilledIn) {
  const sim::Recording recording = sim::RecordBoxPair({.frames = 2, .shots = 2, .clicks = 0});
  fs::remove(sim::WriteRecording(recording, dir / "my bay"));
  const Intrinsics& k = *recording.job.sensors.at(1).intrinsics;
  dir.Write(
      "my bay/camera.yaml",
      fmt::format("{{width: {}, height: {}, fx: {}, fy: {}, cx: {}, cy: {}, distortion: [{}]}}",
                  k.width, k.height, k.fx, k.fy, k.cx, k.cy, fmt::join(k.distortion, ", ")));
  const Outcome init = Type("boresight init box 'my bay' --vehicle van");
  ASSERT_THAT(init, Exits(0, "2 shots of lidar (lidar), camera (camera)"));
  const std::string calibrate = "boresight calibrate 'my bay/job.yaml'";
  EXPECT_THAT(init.err, HasSubstr(calibrate));
  EXPECT_THAT(Type(calibrate), Exits(2, "size_m[1]: found 'FILL_IN'"));

  std::string text = base::ReadFile(dir / "my bay/job.yaml");
  text = std::regex_replace(text, std::regex("FILL_IN, FILL_IN, FILL_IN"), "0.75, 0.55, 0.4");
  dir.Write("my bay/job.yaml", text);
  EXPECT_THAT(Type("boresight init box 'my bay'"), Exits(2, "--force"));
  EXPECT_EQ(base::ReadFile(dir / "my bay/job.yaml"), text);
  EXPECT_THAT(Type(calibrate), Exits(0, ""));
}

TEST_F(FirstUse, AnExportIsPrintedOrSavedAndItsNotesKeptApart) {
  WriteQuickJob(dir.path());
  EXPECT_THAT(Type("boresight export simulated --format urdf"), Exits(2, "no active calibration"));
  ASSERT_THAT(Type("boresight calibrate job.yaml && boresight calibrate job.yaml"), Exits(0, ""));
  const std::string command = "boresight export simulated --format ";
  const Outcome urdf = Type(command + "urdf --version 1");
  EXPECT_THAT(urdf, Exits(0, "Note: Version 1 is not active"));
  EXPECT_THAT(urdf.out,
              ContainsRegex("^<\\?xml.*not active.*<child link=\"camera\"/>.*</robot>\n$"));
  EXPECT_THAT(Type(command + "kitti").out, ContainsRegex("\nP_rect_02: .*\nR: .*\nT: "));
  EXPECT_THAT(Type(command + "urdf --frame body"), Exits(2, "no body frame"));

  const Outcome printed = Type(command + "nuscenes");
  EXPECT_THAT(printed, Exits(0, "sensor.json is a file of its own"));
  const Outcome saved = Type(command + "nuscenes --out out --json");
  EXPECT_EQ(saved.Json<v1::ExportCalibrationResponse>().version(), 2);
  EXPECT_EQ(base::ReadFile(dir / "out/calibrated_sensor.json"), printed.out);
  EXPECT_EQ(CountFiles(dir / "out"), 2);
}

TEST_F(FirstUse, ReportsOfDifferentVehiclesDoNotOverwriteEachOther) {
  const client::Client client = server.Connect();
  const client::JobFile job = client::ReadJobFile(WriteQuickJob(dir / "job"));
  std::set<std::string> names;
  for (const std::string vehicle : {"Фургон", "Пикапы", "van 7", "van/7"}) {
    client.Watch(SubmitAs(client, job, vehicle));
    for (int i = 0; i < 2; ++i) names.insert(Type("boresight report '" + vehicle + "'").out);
  }
  EXPECT_THAT(names, testing::AllOf(testing::SizeIs(4), testing::Contains("Фургон-v1.html\n")));
}

TEST_F(FirstUse, AReportHoldsItsPicturesAndItsProvenance) {
  const client::Client client = server.Connect();
  const v1::Job job = client.Watch(SubmitAs(client, scene().job(), "../van 7"));
  EXPECT_EQ(Type("boresight report '../van 7'").out, "___van_7-v1.html\n");
  const std::string page = base::ReadFile(dir / "___van_7-v1.html");
  for (const std::string& part :
       Words{"<b>PASS</b>", "<strong>Version 1 is active", "lidar_from_camera",
             "data:image/jpeg;base64,/9j/", "data:image/svg+xml;base64,",
             scene().cloud().input.sha256(), job.job_id() + " passed"})
    EXPECT_NE(page.find(part), std::string::npos) << part;
  EXPECT_TRUE(page.ends_with("</html>\n"));
  EXPECT_THAT(Type("boresight report '../van 7' -o -").out.substr(0, 20), StartsWith("<!DOCTYPE"));
  EXPECT_THAT(Type("boresight report '../van 7' --version 2"), Exits(2, "no version 2"));
  EXPECT_THAT(Type("boresight report '../van 7' -o no/such.html"), Exits(2, "cannot write"));
}

}  // namespace
}  // namespace boresight::test
