#include <gtest/gtest.h>

#include <opencv2/core.hpp>

#include "core/formats/decode.h"
#include "core/formats/inspect.h"
#include "core/sensors/camera.h"
#include "tests/core/formats/bytes.h"
#include "tests/core/formats/samples/samples.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

using samples::CameraFile;
using samples::CameraFiles;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

auto Tied(const Intrinsics& k) {
  return std::tuple(k.model, k.width, k.height, k.fx, k.fy, k.cx, k.cy, k.distortion);
}

std::string Sample(const std::string& how) {
  const std::vector<CameraFile> files = CameraFiles();
  return std::ranges::find(files, how, &CameraFile::how)->text;
}

std::string Replaced(std::string text, const std::string& from, const std::string& to) {
  for (size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

auto Reading(const std::string& text, const CameraChoice& choice = {}) {
  return [=] { return DecodeIntrinsics(File(text, "lens.txt"), choice); };
}

TEST(CameraFiles, AreReadExactlyHoweverTheyWereSaved) {
  for (const CameraFile& file : CameraFiles()) {
    SCOPED_TRACE(file.how);
    EXPECT_EQ(Inspect(File(file.text)).format, file.format);
    if (file.format == "ray table") continue;
    for (const std::string& text :
         {file.text, "\xEF\xBB\xBF" + file.text, Utf16(Replaced(file.text, "\n", "\r\n")),
          Replaced(file.text, "\n", "\r")}) {
      EXPECT_EQ(Tied(Reading(text, {file.camera})()), Tied(file.lens));
    }
    if (file.lens.width == 0) continue;
    EXPECT_NO_THROW(Camera{file.lens});
  }
}

// Only a cut in the digits of a file's last number can go unseen.
TEST(CameraFiles, CutShortAreRefusedOrStillRight) {
  for (const CameraFile& file : CameraFiles()) {
    if (file.format == "ray table") continue;
    for (size_t size = 1; size < file.text.size(); ++size) {
      if (std::isspace(file.text[size]) == 0) continue;
      try {
        const Intrinsics read = Reading(file.text.substr(0, size), {file.camera})();
        ASSERT_EQ(Tied(read), Tied(file.lens)) << file.how << " cut to " << size;
      } catch (const InputError& error) {
        ASSERT_THAT(error.what(), HasSubstr("lens.txt"));
      }
    }
  }
}

TEST(CameraFiles, AreReadAsOpenCvWritesThem) {
  const Intrinsics lens{"pinhole", 1280,  720,   1000.0 / 3,
                        334,       641.1, 359.9, {-0.1, 1e-7, 0, 2e-3, 0, 1, 2, 3}};
  for (const char* name : {".yml", ".xml", ".json"}) {
    cv::FileStorage storage(name, cv::FileStorage::WRITE | cv::FileStorage::MEMORY);
    storage << "calibration_time" << "Mon 3 May: noon" << "imageSize"
            << cv::Size(lens.width, lens.height);
    storage.writeComment("flags: +rational");
    storage << "cameraMatrix"
            << cv::Mat(cv::Matx33d(lens.fx, 0, lens.cx, 0, lens.fy, lens.cy, 0, 0, 1));
    storage << "distCoeffs" << cv::Mat(lens.distortion);
    EXPECT_EQ(Tied(Inspect(File(storage.releaseAndGetString())).cameras.at(0)), Tied(lens)) << name;
  }
}

TEST(CameraChoice, IsByNameOrElseByTheSensorsName) {
  const std::string chain = Sample("kalibr_omni");
  EXPECT_THAT(Inspect(File(chain)).camera_names, ElementsAre("cam0", "cam1"));
  EXPECT_EQ(Reading(chain, {"", "Cam1"})().model, "omni");
  EXPECT_EQ(Reading(chain, {"cam0", "cam1"})().model, "pinhole");
  EXPECT_THAT(Reading(chain, {"", "front"}), Refuses("lens.txt", "2 cameras", "'cam0', 'cam1'"));
  EXPECT_THAT(Reading(chain, {"cam2"}), Refuses("no camera 'cam2'", "'cam0', 'cam1'"));
  EXPECT_THAT(Reading(Sample("ros"), {"rear"}), Refuses("no camera 'rear'"));
  const std::string echo = Sample("ros2_echo");
  EXPECT_THAT(Reading(echo + Replaced(echo, "500.5", "600"), {"front"}),
              Refuses("2 different cameras"));
}

TEST(CameraChoice, PassesOverAModelThatIsNotHere) {
  const std::string chain = Replaced(Sample("kalibr_radtan"), "radtan", "fov");
  EXPECT_EQ(Reading(chain, {"cam0"})().fx, 500.5);
  EXPECT_THAT(Reading(chain, {"cam1"}), Refuses("pinhole-fov"));
  EXPECT_THAT(Inspect(File(chain)).notes, Contains(HasSubstr("pinhole-fov")));
}

TEST(CameraChoice, OfRectifiedImagesIsTheProjectionWithNoDistortion) {
  Intrinsics expected{"pinhole", 640, 480, 450.5, 451.5, 318, 241};
  EXPECT_EQ(Tied(Reading(Sample("ros"), {.rectified = true})()), Tied(expected));
  EXPECT_EQ(Tied(Reading(Sample("ros1_echo"), {.rectified = true})()), Tied(expected));
  EXPECT_EQ(Tied(Reading(Sample("ost"), {"stereo/left", "", true})()), Tied(expected));
  std::tie(expected.width, expected.height) = std::pair(600, 400);
  EXPECT_EQ(Tied(Reading(Sample("kitti_raw"), {"image_02", "", true})()), Tied(expected));
  EXPECT_EQ(Tied(Reading(Sample("kitti_raw"), {"image_02_rect"})()), Tied(expected));
  EXPECT_THAT(Reading(Sample("opencv"), {.rectified = true}), Refuses("no projection"));
}

TEST(CameraInfo, DescribesTheWindowAndBinningOfItsImages) {
  const std::string binned = Replaced(Replaced(Sample("ros1_echo"), "binning_x: 0", "binning_x: 2"),
                                      "binning_y: 0", "binning_y: 2");
  const Intrinsics k = Reading(Replaced(binned, "x_offset: 0, y_offset: 0, height: 0, width: 0",
                                        "x_offset: 100, y_offset: 40, height: 400, width: 500"))();
  // Binned pixel 0 lies between the window's pixels 0 and 1.
  EXPECT_EQ(std::tie(k.width, k.height, k.fx, k.cx, k.cy),
            std::tuple(250, 200, 250.25, 110.5, 99.375));
}

TEST(CameraInfo, MayHaveAWindowThatMissesThePrincipalPoint) {
  const Intrinsics whole = Reading(Sample("ros"))();
  for (const auto& [x, y] : {std::pair(0, 0), std::pair(400, 300), std::pair(200, 300)}) {
    const std::string text = Sample("ros") + "roi: {x_offset: " + std::to_string(x) +
                             ", y_offset: " + std::to_string(y) + ", width: 200, height: 150}\n";
    Intrinsics window = Reading(text)();
    EXPECT_TRUE(
        Camera(window).Unproject({10, 20})->isApprox(*Camera(whole).Unproject({10 + x, 20 + y})));
    EXPECT_THAT(Inspect(File(text)).notes, testing::Each(testing::Not(HasSubstr("suits"))));
    window.cropped = false;
    EXPECT_THAT([&] { Camera{window}; }, Refuses("principal point", "roi"));
  }
}

TEST(CameraInfo, OfAStereoPairSaysWhosePoseItGives) {
  const std::string right =
      Sample("ros") + "rectification_matrix: {data: [0.96, 0, 0.28, 0, 1, 0, -0.28, 0, 0.96]}\n";
  for (const bool rectified : {false, true}) {
    const Stereo stereo = Reading(right, {.rectified = rectified})().stereo.value();
    EXPECT_EQ(stereo.images_are_rectified, rectified);
    EXPECT_EQ(stereo.rectified_from_physical.at(2), 0.28);
    EXPECT_THAT(stereo.baseline, ElementsAre(45 / 450.5, 0, 0));
  }
  EXPECT_THAT(Inspect(File(right)).notes, Contains(HasSubstr("the physical camera's")));
  EXPECT_FALSE(Reading(Replaced(Sample("ros"), "-45", "0"))().stereo);
  EXPECT_TRUE(Reading(Sample("kitti_object"), {"P2"})().stereo.value().images_are_rectified);
  EXPECT_THAT(Reading(Replaced(right, "0.96", "2"), {.rectified = true}), Refuses("no projection"));
}

TEST(Fisheyes, MayHaveTheSkewThatRosFitsByDefault) {
  const std::string fisheye = Replaced(Sample("ros"), "plumb_bob", "equidistant");
  const std::string skewed = Replaced(fisheye, ".5, 0, 3", ".5, -0.3, 3");
  EXPECT_EQ(Tied(Reading(skewed)()), Tied(Reading(fisheye)()));
  EXPECT_EQ(Reading(skewed, {.rectified = true})().fx, 450.5);
  EXPECT_THAT(Inspect(File(skewed)).notes, Contains(HasSubstr("skew of -0.30 px")));
  EXPECT_THAT(Reading(Replaced(skewed, "-0.3", "2")), Refuses("--fisheye-fix-skew"));
}

TEST(Fisheyes, AreNeverTakenForPinholes) {
  const std::string five = Replaced(Sample("opencv"), "0.01 ]", "0. ]");
  for (const char* keys : {"DistModel: equidistant", "camera_model: KANNALA_BRANDT",
                           "camera_model: pinhole\ndistortion_type: equi"}) {
    const Intrinsics lens = Camera(Reading(five + keys)()).intrinsics();
    EXPECT_EQ(lens.model, "fisheye") << keys;
    EXPECT_THAT(lens.distortion, ElementsAre(-0.25, 0.125, 0.001, -0.002));
  }
  EXPECT_THAT(Reading(five + "lens_type: fisheye"), Refuses("lens_type", "distortion_model"));
}

TEST(Colmap, HasOneFocalLengthInItsSimpleModels) {
  EXPECT_EQ(Tied(Reading("7 SIMPLE_RADIAL 640 480 500 320 240 -0.1\n")()),
            Tied({"pinhole", 640, 480, 500, 500, 319.5, 239.5, {-0.1, 0, 0, 0}}));
  EXPECT_THAT(Reading(Sample("colmap"), {"1"}), Refuses("FOV"));
}

TEST(OtherYaml, IsNotTakenForADamagedCloud) {
  const Source kit = File(
      "kit:\n  top:\n    x: 1\n    y: 2\n    z: 3\n    roll: 0\n    pitch: 0.5\n    yaw: -1\n");
  EXPECT_THAT(Inspect(kit).notes, Contains(HasSubstr("'top' is at (1, 2, 3) m in 'kit'")));
  EXPECT_THAT([&] { DecodeCloud(kit); }, Refuses("Autoware", "boresight import"));
  EXPECT_THAT([&] { DecodeIntrinsics(kit); }, Refuses("Autoware", "boresight import"));
  EXPECT_THAT([] { Inspect(File("rate: 10\nlimits: [1, 2, 3]\n")); }, Refuses("YAML or JSON"));
}

TEST(CameraFiles, SayWhatIsWrongInsteadOfGuessing) {
  const std::string opencv = Sample("opencv");
  const std::string ros = Sample("ros");
  EXPECT_THAT(Reading(Replaced(opencv, ", 0.01 ]", " ]")),
              Refuses("DistCoeff", "line 9", "fisheye"));
  EXPECT_THAT(Reading(Replaced(Sample("ost"), " 0.01\n", "\n")), Refuses("four coefficients"));
  EXPECT_THAT(Reading(Replaced(opencv, "DistCoeff", "Verzerrung")),
              Refuses("distortion_coefficients"));
  EXPECT_THAT(Reading(Replaced(ros, "500.5, 0,", "500.5, 3,")), Refuses("line 4", "skew"));
  EXPECT_THAT(
      Reading(Replaced(ros, "321.5, 0, 501.5, 239.25, 0, 0,", "0, 0, 501.5, 0, 321.5, 239.25,")),
      Refuses("row by row"));
  EXPECT_THAT(
      Reading(Replaced(ros, "-0.25, 0.125, 0.001, -0.002, 0.01", "-0,25, 0,125, 0,001, 0,002")),
      Refuses("decimals"));
  EXPECT_THAT(Reading(Replaced(ros, "0.125, ", ", ")), Refuses("not a finite number"));
  EXPECT_THAT(Reading(Replaced(Replaced(ros, "500.5", "0"), "501.5", "0")),
              Refuses("no focal length"));
  EXPECT_THAT(Reading(ros + "image_width: 1280\n"), Refuses("line 17", "line 1 too"));
  EXPECT_THAT(Reading(Replaced(Sample("kitti_object"), "500.5", "500,5")),
              Refuses("P2", "line 2", "with a point"));
  EXPECT_THAT(Reading(Replaced(Sample("kalibr_ds"), "-0.2, ", "")), Refuses("5 numbers where 6"));
  EXPECT_THAT(Reading("camera_matrix: &a [*a, *a]\n"), Refuses("aliases"));
}

}  // namespace
}  // namespace boresight
