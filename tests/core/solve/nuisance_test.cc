#include "core/solve/nuisance.h"

#include <gmock/gmock.h>

#include "core/solve/priors.h"
#include "tests/core/solve/box_model.h"

namespace boresight {
namespace {

constexpr BlockId kOffset{Quantity::kRangeOffsetM, 0};
constexpr BlockId kFocal{Quantity::kFocalScale, 1};

NuisanceParameters OfALidarAndACamera(const EstimatedLenses& lenses = {}) {
  return MakeNuisanceParameters({{{"lidar"}, {"camera", true}}, {BoxModel({0.75, 0.5, 0.3})}},
                                lenses);
}

TEST(NuisanceParameters, GiveASensorOnlyTheQuantitiesOfItsKind) {
  const NuisanceParameters nuisance = OfALidarAndACamera();
  EXPECT_TRUE(nuisance.Has(kOffset));
  EXPECT_TRUE(nuisance.Has(kFocal));
  EXPECT_THROW(nuisance.Value({Quantity::kFocalScale, 0}), std::out_of_range);
  EXPECT_THROW(nuisance.Value({Quantity::kRangeOffsetM, 1}), std::out_of_range);
}

TEST(NuisanceParameters, HoldAStatedValueUntilItIsRejected) {
  const NuisanceParameters nuisance = OfALidarAndACamera();
  EXPECT_EQ(nuisance.PriorSigmas({})[nuisance.First(kOffset)], kRangeOffsetSigmaM);
  EXPECT_EQ(nuisance.HeldSigmas({})[nuisance.First(kOffset)], 0);
  const Eigen::VectorXd sigmas = nuisance.HeldSigmas({kOffset});
  EXPECT_EQ(sigmas[nuisance.First(kOffset)], nuisance.FreeSigmas()[nuisance.First(kOffset)]);
  EXPECT_GT(sigmas[nuisance.First(kOffset)], 5 * kRangeOffsetSigmaM);
  EXPECT_EQ(sigmas[nuisance.First(kFocal)], 0);
}

TEST(NuisanceParameters, HoldOnlyTheUnsupportedTermsOfAnEstimatedLens) {
  const Intrinsics lens = {.distortion = {0, 0, 0, 0, 0}};
  const NuisanceParameters nuisance =
      OfALidarAndACamera({{1, LensPriors(lens, {false, true, true, true})}});
  const Eigen::VectorXd sigmas = nuisance.HeldSigmas({});
  std::vector<bool> free;
  for (const double sigma : sigmas(nuisance.Span({Quantity::kLens, 1}))) free.push_back(sigma > 0);
  EXPECT_THAT(free, testing::ElementsAre(false, true, true, true, false, false, false, false, false,
                                         false, false));
  EXPECT_GT(sigmas[nuisance.First(kFocal)], 0);
}

TEST(NuisanceParameters, KeepTheirValuesWhenABlockIsAddedOrGetsNewPriors) {
  NuisanceParameters nuisance = OfALidarAndACamera();
  *nuisance.Data(kFocal) = 0.02;
  nuisance.SetBlock({Quantity::kBeamApertureM, 0}, {{0.004}});
  nuisance.SetBlock(kFocal, {{0.3}});
  EXPECT_EQ(nuisance.Value(kFocal), 0.02);
  EXPECT_EQ(nuisance.Value({Quantity::kBeamApertureM, 0}), 0);
  EXPECT_EQ(nuisance.PriorSigmas({})[nuisance.First(kFocal)], 0.3);
}

}  // namespace
}  // namespace boresight
