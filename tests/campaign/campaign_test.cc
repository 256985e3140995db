#include <gmock/gmock.h>

#include <map>
#include <ranges>

#include "core/pipeline.h"
#include "core/sensors/input_error.h"
#include "core/sim/point_pairs.h"
#include "tests/campaign/run.h"
#include "tests/campaign/tally.h"

namespace boresight::campaign {
namespace {

using testing::HasSubstr;

class CampaignSlice : public testing::TestWithParam<uint32_t> {};

TEST_P(CampaignSlice, HasNoWrongPassAndNoFalseWrong) {
  const auto [outcome, explanation] = RunSeed(GetParam());
  SCOPED_TRACE(ToLine(outcome) + "\n" + explanation);
  EXPECT_NE(outcome.answer, Answer::kThrew);
  EXPECT_FALSE(outcome.IsWrongPass());
  EXPECT_FALSE(outcome.IsFalseWrong());
}

INSTANTIATE_TEST_SUITE_P(Seed, CampaignSlice, testing::Range(1U, 29U),
                         testing::PrintToStringParamName());

// Each of these has shown a fault.
const std::map<uint32_t, std::string> kTraps = {
    {87, "NeighboursSwapped"},
    {127, "NudgeInOneOfThreeShotsLikeALens"},
    {152, "ScannerHardlyFixed"},
    {10058, "WrongFocalLengthMakesOutliersOfThePairsThatShowIt"},
    {10390, "SoundBoardsFitAnotherFocalLength"},
    {20279, "MispairedSpotsFitAnotherLens"},
    {21688, "EitherOfTwoTargetsMayHaveMoved"},
    {22327, "RangesInYardsAndOnlyTheSurroundingsMatch"},
    {22396, "SixPairsFitWellByChance"},
    {22505, "OneShotOfABoxFromTwoMoments"},
    {22572, "WeakScanMagnifiesAMisstatedWall"},
    {41238, "SwappedCamerasAtTheEdgeOfTheirNominalsSlack"},
    {41586, "OneShotOfASceneHasAFalseOptimum"},
    {42261, "MirroredCloudBlamesTheTargetsOfASymmetricBay"},
    {60736, "OneShotOfABoardFromTwoMoments"},
    {62889, "OneViewOfASoundBoardFitsOtherDistortion"},
};

std::vector<uint32_t> TrapSeeds() {
  const auto seeds = std::views::keys(kTraps);
  return {seeds.begin(), seeds.end()};
}

INSTANTIATE_TEST_SUITE_P(Trap, CampaignSlice, testing::ValuesIn(TrapSeeds()),
                         [](const auto& trap) { return kTraps.at(trap.param); });

TEST(CampaignCheck, TakesNoMisprintedBoardForAnotherLens) {
  const std::vector<Mistake> mistakes = AllMistakes();
  const Mistake& squares = *std::ranges::find(mistakes, "squares", &Mistake::name);
  const Outcome outcome =
      RunSeed(7083, [&](uint32_t seed) { return DrawMistaken(seed, squares); }).outcome;
  ASSERT_THAT(outcome.reasons, HasSubstr("INTRINSICS_MISMATCH"));
  EXPECT_EQ(outcome.answer, Answer::kUndecided);
}

// The scanner alone would put one stop in the wrong corner, and the second camera with it.
TEST(CampaignBay, PlacesACameraByItsCodesAndNotFromAStopThatAScannerGuessed) {
  const Outcome outcome = RunSeed(42920).outcome;
  EXPECT_EQ(outcome.answer, Answer::kPass);
  EXPECT_LT(outcome.error, 0.5);
}

TEST(CampaignBay, CallsNoScannerMirroredWhoseOrientationIsFree) {
  EXPECT_EQ(RunSeed(42996).outcome.reasons, "AMBIGUOUS TOO_UNCERTAIN");
}

Trial OfPointPairs(Role role = Role::kCalibration) {
  Trial trial = {{sim::RecordPointPairs(), "point pairs", true}, role};
  trial.checked = trial.draft.recording.truth;
  return trial;
}

Outcome OutcomeOf(const Trial& trial) {
  return RunSeed(7, [&](uint32_t) { return trial; }).outcome;
}

void Shift(double tolerances, Pose& pose) {
  pose.translation().x() += tolerances * Tolerance().translation_m;
}

TEST(CampaignTally, CountsAPassThatIsFarFromTheTruth) {
  EXPECT_TRUE(TallyOf({OutcomeOf(OfPointPairs())}).MeetsLimits());

  Trial shifted = OfPointPairs();
  Shift(1.5, shifted.draft.recording.truth.at("camera"));
  Trial turned = OfPointPairs();
  turned.draft.recording.truth.at("camera").rotate(RotationFromVector({0, 0, Radians(0.75)}));
  const std::vector<Outcome> outcomes = {OutcomeOf(shifted), OutcomeOf(turned)};
  const Tally tally = TallyOf(outcomes);
  EXPECT_EQ(tally.wrong_passes, 2);
  EXPECT_EQ(tally.positions_covered.some, 1);
  EXPECT_EQ(tally.rotations_covered.some, 1);
  EXPECT_FALSE(tally.MeetsLimits());
  EXPECT_THAT(Summarise(outcomes), testing::ContainsRegex("\\| 7 \\|.*Wrong PASS, by 1\\.[45]"));
}

TEST(CampaignTally, CountsAPassThatLacksASensorAndNoReview) {
  const Trial trial = OfPointPairs();
  Result result = Calibrate(trial.draft.recording.job, {}, Detail::kNumbersOnly);
  result.sensors.pop_back();
  EXPECT_TRUE(Score(trial, result).outcome.IsWrongPass());
  result.verdict = Verdict::kReview;
  EXPECT_FALSE(Score(trial, result).outcome.IsWrongPass());
}

TEST(CampaignTally, CountsChecksThatTheTruthBelies) {
  EXPECT_EQ(OutcomeOf(OfPointPairs(Role::kCheckOfTrue)).answer, Answer::kRight);

  Trial fits = OfPointPairs(Role::kCheckOfWrong);
  Shift(2, fits.draft.recording.truth.at("camera"));
  EXPECT_EQ(TallyOf({OutcomeOf(fits)}).wrong_passes, 1);

  Trial misfits = OfPointPairs(Role::kCheckOfTrue);
  Shift(3, misfits.draft.recording.truth.at("camera"));
  misfits.checked = misfits.draft.recording.truth;
  const Tally tally = TallyOf({OutcomeOf(misfits)});
  EXPECT_EQ(tally.false_wrong.some, 1);
  EXPECT_FALSE(tally.MeetsLimits());
}

TEST(CampaignTally, ExcusesOnlyAMistakeThatIsNamedAndWithinTheNoise) {
  const auto meets_limits = [](std::optional<double> sigmas) {
    return TallyOf({{.answer = Answer::kPass, .error = 2, .assumed_sigmas = sigmas}}).MeetsLimits();
  };
  EXPECT_TRUE(meets_limits(2.5));
  EXPECT_FALSE(meets_limits(3.5));
  EXPECT_FALSE(meets_limits(std::nullopt));
}

TEST(CampaignTally, AsksNineInTenToPassOfTheSoundJobsWhoseDataSuffice) {
  std::vector<Outcome> outcomes(9, {.suffices = true, .answer = Answer::kPass});
  outcomes.push_back({.suffices = false, .answer = Answer::kReview});
  outcomes.push_back({.mistake = "size", .suffices = true, .answer = Answer::kReview});
  outcomes.push_back({.suffices = true, .answer = Answer::kReview});
  EXPECT_TRUE(TallyOf(outcomes).MeetsLimits());
  outcomes.push_back({.suffices = true, .answer = Answer::kRefused});
  EXPECT_FALSE(TallyOf(outcomes).MeetsLimits());
}

TEST(CampaignTally, TellsARefusalFromAFault) {
  Trial unreadable = OfPointPairs();
  unreadable.draft.recording.job.point_pairs[0].pairs = sim::TextFile("pairs.txt", "none");
  EXPECT_EQ(OutcomeOf(unreadable).answer, Answer::kRefused);

  const Outcome fault = RunSeed(7, [](uint32_t) -> Trial { throw InputError("no job"); }).outcome;
  EXPECT_EQ(fault.answer, Answer::kThrew);
  EXPECT_FALSE(TallyOf({fault}).MeetsLimits());
  EXPECT_THAT(Summarise({fault}), HasSubstr("Threw: no job"));
}

TEST(CampaignLine, IsReadBackUnlessItIsCutShort) {
  const Outcome outcome = {9,        "van", Role::kCheckOfWrong,
                           "size",   true,  Answer::kRight,
                           INFINITY, 6,     5,
                           4,        0.25,  1.5,
                           "a\tb",   ""};
  const std::string line = ToLine(outcome);
  EXPECT_EQ(ToLine(FromLine(line)), line);
  EXPECT_TRUE(FromLine(line).IsWrongPass());
  EXPECT_THROW(FromLine(line.substr(0, 30)), std::invalid_argument);
}

}  // namespace
}  // namespace boresight::campaign
