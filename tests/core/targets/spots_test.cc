// The steps of Graeter et al. 2016.

#include <gtest/gtest.h>

#include "core/features/camera_rays.h"
#include "core/sim/laser_spots.h"
#include "core/targets/spots/fan.h"
#include "core/targets/spots/paper_errors.h"
#include "core/targets/spots/spot_image.h"
#include "tests/core/matchers.h"

namespace boresight::spots {
namespace {

constexpr int kBeams = 21;

Pose CameraFromScanner() {
  return (PoseFromXyzRpy({0.05, 0.1, -0.3}, {0.03, -0.05, 0.02}) * sim::BodyFromOptical())
      .inverse();
}

// Every beam has a spot in every frame, in the beams' order, and each has its true point.
std::vector<Frame> Frames(const Camera& camera, double noise_px) {
  sim::Random random(1);
  std::vector<Frame> frames(30);
  for (Frame& frame : frames) {
    for (const Vector3& ray : sim::Sweep{Radians(20), Radians(2)}.Rays()) {
      const Return& sample = frame.returns.emplace_back(Return{ray, random.Uniform(1, 4)});
      const Vector2 pixel = camera.Project(CameraFromScanner() * sample.Point()).value() +
                            random.InCube(noise_px).head<2>();
      frame.spots.push_back(ObservePoint(camera, sample.Point(), pixel, 0.1).value());
    }
  }
  return frames;
}

TEST(FindFan, PointsAtTheScannerAndHasALineForEachBeam) {
  const Fan fan = FindFan(Frames(Camera(sim::SmallPinholeLens()), 0.1)).value();
  EXPECT_LT(fan.epipole.cross(CameraFromScanner().translation().normalized()).norm(), Radians(2));
  EXPECT_EQ(fan.lines.size(), kBeams);
  for (const std::vector<Fan::Member>& line : fan.lines)
    EXPECT_THAT(line, testing::Each(testing::Field(&Fan::Member::spot, line.at(0).spot)));
}

TEST(FindFan, GivesNothingFromOneFrame) {
  std::vector<Frame> frames = Frames(Camera(sim::SmallPinholeLens()), 0.1);
  frames.resize(1);
  EXPECT_FALSE(FindFan(frames));
}

TEST(PointToRayError, IsTheDistanceFromARayThatStartsAnywhere) {
  RayAtPoint spot{{0.03, 0.04, 5}, Vector3::UnitZ()};
  EXPECT_NEAR(PointToRayError(spot, Pose::Identity()).norm(), 0.05, 1e-12);
  spot.origin_m = {0.03, 0, 0.2};
  EXPECT_NEAR(PointToRayError(spot, Pose::Identity()).norm(), 0.04, 1e-12);
  EXPECT_NEAR(PointToRayError(spot, PoseFromXyzRpy({0, -0.04, 1}, Vector3::Zero())).norm(), 0,
              1e-12);
}

TEST(BackProjectionError, IsFromTheSpotToThePointsImage) {
  const Camera camera({"pinhole", 640, 400, 500, 500, 320, 200});
  const RayAtPoint spot = ObservePoint(camera, {0.1, 0, 2}, {342, 204}, 1).value();
  EXPECT_LT((BackProjectionError(camera, spot, Pose::Identity()) - Vector2(3, -4)).norm(), 1e-6);
}

TEST(FitAsInThePaper, FindsThePoseByEitherError) {
  Vector6 off;
  off << 0.03, -0.02, 0.04, 0.02, 0.01, -0.02;
  for (const Intrinsics& lens : {sim::SmallPinholeLens(), sim::SmallFisheyeLens()}) {
    const Camera camera(lens);
    std::vector<RayAtPoint> spots;
    for (const Frame& frame : Frames(camera, 0.1))
      spots.insert(spots.end(), frame.spots.begin(), frame.spots.end());
    EXPECT_TRUE(PoseNear(FitAsInThePaper(camera, spots, Perturb(CameraFromScanner(), off)),
                         CameraFromScanner(), 0.001, 0.03))
        << lens.model;
  }
}

// With a lamp and a hot pixel, which the background has too.
SpotImage Showing(std::vector<sim::Glow> glows) {
  const std::vector<sim::Glow> steady = {{{90, 20}, 600, 5}, {{15, 60}, 200, 0.2}};
  sim::Random random(1);
  std::vector<Grey> empty(7);
  for (Grey& frame : empty) frame = ToGrey(sim::DarkImage(120, 80, steady, random));
  glows.insert(glows.end(), steady.begin(), steady.end());
  return {ToGrey(sim::DarkImage(120, 80, glows, random)), Background(empty)};
}

void ExpectAt(const std::vector<Spot>& spots, const std::vector<sim::Glow>& glows,
              double within_px) {
  ASSERT_EQ(spots.size(), glows.size());
  for (const sim::Glow& glow : glows) {
    const auto is_it = [&](const Spot& spot) {
      return (spot.pixel - glow.pixel).norm() < within_px;
    };
    EXPECT_TRUE(std::ranges::any_of(spots, is_it)) << glow.pixel.transpose();
  }
}

TEST(SpotImage, CentresFaintAndClippedSpotsAndNothingElse) {
  const std::vector<sim::Glow> glows = {{{30.3, 40.6}, 80, 1.2}, {{60.8, 50.25}, 900, 1.4}};
  const SpotImage image = Showing(glows);
  ExpectAt(image.Fit(image.Peaks()), glows, 0.1);
}

TEST(SpotImage, PartsMeldedSpotsFromTheirSeeds) {
  std::vector<sim::Glow> glows;
  std::vector<Vector2> seeds;
  for (int i = 0; i < 6; ++i) {
    glows.push_back({{30.2 + 3.6 * i, 50.4 + 0.2 * i}, 150, 1.5});
    seeds.emplace_back(glows.back().pixel + Vector2(0.4, -0.5));
  }
  ExpectAt(Showing(glows).Fit(seeds), glows, 0.25);
}

}  // namespace
}  // namespace boresight::spots
