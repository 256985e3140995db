// Whole jobs whose intrinsics come from a file, or whose images have 16 bits or an EXIF rotation.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "core/formats/decode.h"
#include "core/formats/image_codecs.h"
#include "core/inputs/inputs.h"
#include "core/sim/box_pair.h"
#include "tests/core/formats/bytes.h"
#include "tests/core/formats/samples/samples.h"
#include "tests/core/verdicts.h"

namespace boresight {
namespace {

using testing::AllOf;
using testing::HasSubstr;

// Stores the camera's image as tag `stored` would show it, and gives it the tag `tag`.
sim::Recording Tagged(int stored, int tag) {
  static const sim::Recording plain = sim::RecordBoxPair();
  sim::Recording recording = plain;
  Source& image = recording.job.shots[0]["camera"].sources[0];
  image = File(samples::WithOrientation(WriteJpeg(AsShown(DecodeImage(image), {stored})), tag),
               "front.jpg");
  return recording;
}

TEST(ExifRotation, ByAQuarterIsSettledByTheIntrinsicsSize) {
  for (const auto& [stored, words] :
       {std::pair(1, "read as it is stored"), std::pair(8, "read as it is shown")}) {
    const sim::Recording recording = Tagged(stored, 6);
    const Result result = Calibrate(recording.job);
    ExpectPass(result, recording, {"IMAGE_ORIENTATION", "SAME_SIDE_ASSUMED"}, kWeakScene);
    EXPECT_THAT(FindingFor(result, "IMAGE_ORIENTATION").message,
                AllOf(HasSubstr("front.jpg"), HasSubstr(words)));
  }
}

TEST(ExifRotation, ByAHalfOrInAMirrorNeverPasses) {
  for (const auto& [stored, tag, words] :
       {std::tuple(1, 3, "180 degrees"), std::tuple(3, 3, "180 degrees"),
        std::tuple(1, 2, "mirrored")}) {
    const Result result = Calibrate(Tagged(stored, tag).job);
    EXPECT_NE(result.verdict, Verdict::kPass);
    const Finding finding = FindingFor(result, "IMAGE_ORIENTATION");
    EXPECT_TRUE(finding.blocking);
    EXPECT_THAT(finding.message, AllOf(HasSubstr("front.jpg"), HasSubstr(words)));
  }
}

TEST(SixteenBitImages, OfOneCameraShareOneScaleWhicheverIsReadFirst) {
  Job job;
  job.sensors = {{.name = "camera", .kind = SensorKind::kCamera}};
  for (const int warmest : {20'510, 21'020}) {
    PackedImage packed{32, 32, "mono16", false, 0, ""};
    for (int i = 0; i < 32 * 32; ++i)
      packed.data += samples::LittleEndian(i % 32 < 16 ? 20'000 : warmest, 2);
    job.shots.emplace_back()["camera"].sources = {Message(packed)};
  }
  for (const int first : {0, 1}) {
    const Inputs inputs(job, {});
    inputs.captures().GetImage(first, 0);
    EXPECT_EQ(inputs.captures().GetImage(0, 0)->At(0, 0).x(), 0);
    EXPECT_EQ(inputs.captures().GetImage(0, 0)->At(31, 0).x(), 128);
    EXPECT_EQ(inputs.captures().GetImage(1, 0)->At(31, 0).x(), 255);
  }
}

TEST(IntrinsicsFromAFile, AreChosenAndTakeTheImagesSizeIfThatSuitsThem) {
  Intrinsics lens = sim::PinholeLens();
  lens.distortion.clear();
  sim::Recording recording = sim::RecordBoxPair({.lens = lens});
  Sensor& camera = recording.job.sensors[1];
  camera.rectified = true;
  const auto solving = [&] { return Calibrate(recording.job); };
  EXPECT_THAT(solving, Refuses("sensors.camera.intrinsics", "calibration file"));

  camera.intrinsics.reset();
  camera.intrinsics_file =
      File(fmt::format("left: {{K: [440, 0, 320, 0, 440, 200, 0, 0, 1], D: []}}\n"
                       "right: {{K: [760, 0, 500, 0, 760, 300, 0, 0, 1], D: [-0.3, 0.1, 0, 0, 0],\n"
                       "        P: [{}, 0, {}, -80, 0, {}, {}, 0, 0, 0, 1, 0]}}\n",
                       lens.fx, lens.cx, lens.fy, lens.cy),
           "pair.yaml");
  EXPECT_THAT(solving, Refuses("pair.yaml", "'left', 'right'"));
  camera.intrinsics_camera = "left";
  EXPECT_THAT(solving, Refuses("pair.yaml", "about 640x400", "1024x640"));
  camera.intrinsics_camera = "right";
  const Result result = solving();
  ExpectPass(result, recording, {"SAME_SIDE_ASSUMED"}, kWeakScene);
  EXPECT_TRUE(result.sensors.at(1).intrinsics.value().stereo.value().images_are_rectified);
  recording.job.shots[0]["camera"].sources.clear();
  EXPECT_THAT(solving, Refuses("pair.yaml", "no image size"));
}

}  // namespace
}  // namespace boresight
