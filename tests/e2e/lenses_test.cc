// The commands on a stereo pair whose lens is misstated, and then adopted.

#include "core/sim/lens_boards.h"
#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

using testing::HasSubstr;

class LensCommands : public EndToEnd {
 protected:
  Outcome Run(const Words& arguments) {
    return Program(BORESIGHT_CLI, arguments, {"BORESIGHT_SERVER=" + server.address()}).Finish();
  }

  Server server{data_dir};
};

TEST_F(LensCommands, AdoptTheLensThatFitsAndCompareItInPixels) {
  sim::Recording recording = sim::RecordLensBoards({.stereo = true, .shots = 8});
  const Intrinsics truth = *recording.job.sensors[1].intrinsics;
  const std::string right = sim::WriteRecording(recording, dir / "right");
  ASSERT_THAT(Run({"calibrate", right}), Exits(0, ""));

  recording.job.sensors[1].intrinsics->cx += 12;
  const std::string wrong = sim::WriteRecording(recording, dir / "wrong");
  ASSERT_THAT(Run({"calibrate", wrong}), Exits(3, "--reason 'fitted intrinsics' simulated 2"));
  const auto comparison = Run({"diff", "simulated", "--json"}).Json<v1::Comparison>();
  EXPECT_FALSE(comparison.shifts(0).has_lens_difference());
  EXPECT_THAT(comparison.shifts(1).lens_difference().rms_px(),
              testing::AllOf(testing::Gt(0), testing::Lt(0.4)));
  EXPECT_THAT(Run({"diff", "simulated"}).out, HasSubstr("The lenses of right differ by"));

  ASSERT_THAT(Run({"activate", "--reason", "fitted intrinsics", "simulated", "2"}), Exits(0, ""));
  const auto active = Run({"show", "simulated", "--json"}).Json<v1::Calibration>();
  EXPECT_NEAR(active.sensors().at("right").intrinsics().cx(), truth.cx, 1.5);
  EXPECT_THAT(Run({"report", "simulated", "-o", "-"}).out,
              HasSubstr("right: how well its lens is known"));
  EXPECT_THAT(Run({"export", "simulated", "--format", "camera_info", "--stereo", "right,camera"}),
              Exits(2, "no stereo pair"));
  EXPECT_THAT(Run({"export", "simulated", "--format", "camera_info"}),
              Exits(0, "left and right of a stereo pair"));
}

TEST_F(LensCommands, CalibrateOneCameraAlone) {
  const auto folder =
      sim::WriteRecording(sim::RecordLensBoards({.shots = 8}), dir / "alone").parent_path();
  const auto job_with = [&](const std::string& intrinsics) {
    return dir.Write("job.yaml",
                     "vehicle: alone\nsensors: {camera: {kind: camera, intrinsics: " + intrinsics +
                         "}}\ntargets: {board: {kind: board, checkerboard: {inner_corners: [7, 5], "
                         "square_m: 0.1}}}\n"
                         "sequence: {camera: '" +
                         (folder / "*.jpg").string() + "'}\n");
  };
  const std::string rough = "width: 640, height: 400, fx: 400, fy: 400, cx: 320, cy: 200";
  EXPECT_THAT(Run({"calibrate", job_with("{" + rough + "}")}), Exits(2, "estimated or refined"));
  for (const std::string& intrinsics :
       {std::string("{model: auto}"), "{refine: true, " + rough + "}"}) {
    const Outcome outcome = Run({"calibrate", job_with(intrinsics), "--json"});
    ASSERT_THAT(outcome, Exits(0, ""));
    const v1::SensorCalibration camera = outcome.Json<v1::Calibration>().sensors().at("camera");
    EXPECT_NEAR(camera.intrinsics().fx(), sim::SmallPinholeLens().fx, 2);
    EXPECT_EQ(camera.lens_report().uncertainty_95_px_size(), 32 * 20);
  }
}

}  // namespace
}  // namespace boresight::test
