#include "core/formats/levels.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "core/formats/decode.h"
#include "tests/core/formats/bytes.h"
#include "tests/core/formats/samples/samples.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

constexpr int kSide = 48;

// Squares of random greys, among them black and white.
std::vector<int> Chequers(uint32_t seed) {
  std::mt19937 random(seed);
  std::vector<int> squares = {0, 255};
  while (squares.size() < 64) squares.push_back(static_cast<int>(random() % 256));
  std::vector<int> greys(size_t{kSide} * kSide);
  for (int i = 0; i < kSide * kSide; ++i) greys[i] = squares[i / kSide / 6 * 8 + i % kSide / 6];
  return greys;
}

std::vector<int> GreysOf(const std::vector<int>& counts) {
  PackedImage packed{kSide, kSide, "mono16", false, 0, ""};
  for (const int count : counts) packed.data += samples::LittleEndian(count, 2);
  const Image image = DecodeImage(Message(packed));
  std::vector<int> greys;
  for (size_t i = 0; i < image.rgb.size(); i += 3) greys.push_back(image.rgb[i]);
  return greys;
}

TEST(SixteenBits, GiveTheEightBitPictureDespiteAPedestalOrFaultyPixels) {
  for (uint32_t seed = 1; seed <= 10; ++seed) {
    for (const auto& [pedestal, gain] : {std::pair(0, 16), std::pair(21'000, 3)}) {
      std::vector<int> expected = Chequers(seed);
      std::vector<int> counts = expected;
      for (int& count : counts) count = pedestal + gain * count;
      counts[500 + seed] = 0xFFFF;
      expected[500 + seed] = 255;
      for (size_t i = 20 + seed; i < counts.size(); i += kSide) counts[i] = expected[i] = 0;
      EXPECT_EQ(GreysOf(counts), expected);
    }
  }
}

TEST(SixteenBits, DoNotClipASmallSpotInTheDark) {
  std::vector<int> counts;
  for (int i = 0; i < kSide * kSide; ++i) {
    const double radius_px = std::hypot(i % kSide - 20, i / kSide - 30);
    counts.push_back(10 + i % 7 + static_cast<int>(3000 * std::exp(-radius_px * radius_px / 18)));
  }
  EXPECT_EQ(std::ranges::count(GreysOf(counts), 255), 1);
}

TEST(CommonLevels, CoverEveryFrameButABlankOrFlashedOneInAnyOrder) {
  std::vector<Levels> frames = {{7000, 7800}, {7100, 8100}, {6900, 7700}, {7050, 7900},
                                {7020, 7850}, {7010, 7750}, {0, 0},       {60'000, 65'535}};
  for (uint32_t seed = 1; seed <= 5; ++seed) {
    std::ranges::shuffle(frames, std::mt19937(seed));
    EXPECT_EQ(CommonLevels(frames), (Levels{6900, 8100}));
  }
}

}  // namespace
}  // namespace boresight
