#include "core/features/colour_sampler.h"

#include <gtest/gtest.h>

#include "core/sim/random.h"

namespace boresight {
namespace {

TEST(ColourSampler, AgreesWithExactInterpolationUpToTheImagesCorners) {
  sim::Random random(1);
  Image image = {5, 4, std::vector<uint8_t>(size_t{3} * 5 * 4)};
  for (uint8_t& level : image.rgb) level = static_cast<uint8_t>(random.Uniform(0, 256));
  std::vector<Vector2> pixels = {{0, 0}, {3.9999, 0}, {0, 2.9999}, {3.9999, 2.9999}};
  for (int i = 0; i < 1000; ++i) pixels.emplace_back(random.Uniform(0, 4), random.Uniform(0, 3));
  const ColourSampler sample(image);
  for (const Vector2& pixel : pixels) {
    // A place is off by at most 1/512 of a pixel each way, and the steepest slope is 255.
    const Eigen::Vector3f off =
        ColourSampler::Rgb(sample(pixel.x(), pixel.y())) - image.Sample(pixel);
    ASSERT_LT(off.cwiseAbs().maxCoeff(), 1) << pixel.transpose();
  }
  EXPECT_EQ(ColourSampler::Rgb(sample(3, 2)), image.At(3, 2));
}

}  // namespace
}  // namespace boresight
