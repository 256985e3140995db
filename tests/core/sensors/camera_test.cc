#include "core/sensors/camera.h"

#include <gtest/gtest.h>

#include <opencv2/calib3d.hpp>

#include "core/sim/random.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

Intrinsics Lens(const std::string& model, const std::vector<double>& distortion,
                double focal = 700) {
  return {model, 1280, 800, focal, 1.01 * focal, 645.5, 391.25, distortion};
}

void ExpectRoundTrip(const Camera& camera, const Vector3& point) {
  const auto pixel = camera.Project(point);
  ASSERT_TRUE(pixel) << point.transpose();
  const auto ray = camera.Unproject(*pixel);
  ASSERT_TRUE(ray) << point.transpose();
  EXPECT_LT((*ray - point.normalized()).norm(), 1e-9) << point.transpose();
}

void ExpectSameAsOpenCv(const Intrinsics& k) {
  const Camera camera(k);
  const cv::Matx33d matrix(k.fx, 0, k.cx, 0, k.fy, k.cy, 0, 0, 1);
  sim::Random random(1);
  for (int i = 0; i < 100; ++i) {
    const Vector3 point = Vector3(0, 0, 3) + random.InCube(1.2);
    const std::vector<cv::Point3d> points = {{point.x(), point.y(), point.z()}};
    std::vector<cv::Point2d> pixels;
    if (k.model == "fisheye") {
      cv::fisheye::projectPoints(points, pixels, cv::Vec3d(), cv::Vec3d(), matrix, k.distortion);
    } else {
      cv::projectPoints(points, cv::Vec3d(), cv::Vec3d(), matrix, k.distortion, pixels);
    }
    ExpectRoundTrip(camera, point);
    EXPECT_LT((camera.Project(point).value() - Vector2(pixels[0].x, pixels[0].y)).norm(), 1e-8);
  }
}

TEST(Camera, PinholeIsOpenCvsWithEveryNumberOfCoefficients) {
  const std::vector<double> all = {-0.25, 0.08,  0.001,   -0.002, -0.01,  0.05, 0.01,
                                   0.002, 0.001, -0.0005, 0.0007, 0.0002, 0.02, -0.03};
  for (const int count : {0, 4, 5, 8, 12, 14}) {
    SCOPED_TRACE(count);
    ExpectSameAsOpenCv(Lens("pinhole", {all.begin(), all.begin() + count}));
  }
}

TEST(Camera, FisheyeIsOpenCvs) {
  ExpectSameAsOpenCv(Lens("fisheye", {-0.03, 0.006, -0.001, 0.0001}));
}

TEST(Camera, FisheyeSeesBeyondAHalfSphere) {
  const Camera camera(Lens("fisheye", {0, 0, 0, 0}, 300));
  const Vector3 behind(std::sin(Radians(110)), 0, std::cos(Radians(110)));
  EXPECT_NEAR(camera.Project(behind).value().x(), 645.5 + 300 * Radians(110), 1e-9);
  ExpectRoundTrip(camera, behind);
  ExpectRoundTrip(camera, Vector3::UnitZ());
}

// The expected radii are each model's published formula, worked out separately for a ray that is
// 60 degrees off the axis.
TEST(Camera, WideModelsMatchTheirFormulasAndRoundTripBeyondAHalfSphere) {
  const double s = std::sin(Radians(60));
  const double c = 0.5;
  const double omni = s / (c + 1.7);
  const std::vector<std::pair<Intrinsics, double>> models = {
      {Lens("omni", {1.7, -0.1, 0, 0, 0}), omni * (1 - 0.1 * omni * omni)},
      {Lens("mei", {0.9}), s / (c + 0.9)},
      {Lens("double_sphere", {-0.2, 0.6}), s / (0.6 * std::hypot(s, c - 0.2) + 0.4 * (c - 0.2))},
      {Lens("eucm", {0.62, 1.05}), s / (0.62 * std::sqrt(1.05 * s * s + c * c) + 0.38 * c)}};
  for (const auto& [lens, radius] : models) {
    SCOPED_TRACE(lens.model);
    const Camera camera(lens);
    EXPECT_NEAR(camera.Project({0, s, c}).value().y(), lens.cy + lens.fy * radius, 1e-9);
    for (int degrees = 0; degrees <= 105; degrees += 5) {
      ExpectRoundTrip(camera, RotationFromVector(Radians(degrees) * Vector3(0.6, -0.8, 0)).col(2));
    }
    EXPECT_FALSE(camera.Project({0.01, 0, -1}));
  }
  EXPECT_FALSE(Camera(models[0].first).Unproject({5000, 400}));
  EXPECT_THAT([] { return Camera(Lens("eucm", {1.05, 0.62})); }, Refuses("alpha"));
}

TEST(Camera, ScaramuzzaFollowsOcamCalibsRowsAndColumns) {
  const double c = 1.01;
  const double d = 0.02;
  const double e = -0.03;
  const Camera camera(Lens("ocam", {c, d, e, -300, 0, 1.2e-3, -1e-6, 3e-9}, 0));
  EXPECT_EQ(camera.intrinsics().fx, 300);
  // On the sensor: 200 px down and 100 px across.
  const double r = std::hypot(200, 100);
  const Vector3 ray(100, 200, 300 - 1.2e-3 * r * r + 1e-6 * r * r * r - 3e-9 * r * r * r * r);
  EXPECT_LT(
      (camera.Project(ray).value() - Vector2(645.5 + e * 200 + 100, 391.25 + c * 200 + d * 100))
          .norm(),
      1e-6);
  for (const Vector3& point : {ray, Vector3(0, 0, 1), Vector3(1, -0.3, -0.2)})
    ExpectRoundTrip(camera, point);
  EXPECT_THAT([] { return Camera(Lens("ocam", {1, 0, 0, -300, 0, 1e-3})); },
              Refuses("leave fx and fy out"));
}

TEST(Camera, PointsBehindOrPastTheFoldDoNotLandInTheImage) {
  const Camera camera(Lens("pinhole", {-0.3, 0, 0, 0}));
  EXPECT_FALSE(camera.Project({0, 0, -1}));
  EXPECT_FALSE(camera.Project({1.8, 0, 1}));  // The bare formula puts this near the centre.
  EXPECT_FALSE(camera.Unproject({1279, 799}));
}

TEST(Camera, KnowsOtherToolsNames) {
  for (const char* name : {"equidistant", "kannala_brandt", "Fisheye"}) {
    EXPECT_EQ(Camera(Lens(name, {0, 0, 0, 0})).intrinsics().model, "fisheye");
  }
  for (const char* name : {"plumb_bob", "radtan", "rational_polynomial"}) {
    EXPECT_EQ(Camera(Lens(name, {0, 0, 0, 0})).intrinsics().model, "pinhole");
  }
}

TEST(Camera, RefusesWhatCannotBeALens) {
  EXPECT_THAT([] { return Camera(Lens("fishy", {})); }, Refuses("fishy", "fisheye"));
  EXPECT_THAT([] { return Camera(Lens("fisheye", {0, 0, 0, 0, 0})); },
              Refuses("5 coefficients", "4"));
  EXPECT_THAT([] { return Camera(Lens("pinhole", {}, 4.5)); }, Refuses("millimetres"));
  EXPECT_THAT([] { return Camera(Lens("pinhole", {NAN, 0, 0, 0})); }, Refuses("finite"));
}

TEST(Camera, DerivativesMatchAnIdealPinhole) {
  const Camera camera(Lens("pinhole", {}));
  EXPECT_NEAR(camera.PixelsPerRadian(Vector3(1, 0, 1).normalized(), Vector3(1, 0, -1).normalized()),
              1400, 0.1);
  EXPECT_TRUE(
      camera.RayPerFocal({645.5 + 700, 391.25}).isApprox(Vector3(-1, 0, 1).normalized() / 2, 1e-4));
}

}  // namespace
}  // namespace boresight
