// Checks with no targets: how they add up, and when they must not.

#include <random>

#include "server/history/check.h"
#include "server/history/relate.h"
#include "tests/server/road_checks.h"

namespace boresight::server {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Pooling : public testing::Test {
 protected:
  static constexpr v1::CheckOutcome kRight = v1::CHECK_OUTCOME_RIGHT;
  static constexpr v1::CheckOutcome kWrong = v1::CHECK_OUTCOME_WRONG;
  static constexpr v1::CheckOutcome kUndecided = v1::CHECK_OUTCOME_UNDECIDED;

  // Judges it against those so far, and does not keep it.
  v1::Calibration Judged(v1::Calibration result) const {
    RelateToActive(version, result, past);
    return result;
  }
  v1::Calibration Try(const RoadCheck& check) const { return Judged(SolvedOnRoad(check)); }

  v1::Calibration& Add(const RoadCheck& check) {
    return *past.earlier_checks.insert(past.earlier_checks.begin(), Try(check));
  }

  // So many days of two frames each.
  void AddDays(int days, RoadCheck check) {
    for (int day = 0; day < days; ++day) {
      check.frames = {next_frame_++, next_frame_++};
      Add(check);
    }
  }

  static std::vector<std::string> PooledWith(const v1::Calibration& result) {
    const auto& ids = result.checked_sensors().at(0).pooled_job_ids();
    return {ids.begin(), ids.end()};
  }

  static std::vector<std::string> Reasons(const v1::Calibration& result) {
    std::vector<std::string> reasons;
    for (const v1::Finding& finding : result.findings()) reasons.push_back(finding.reason());
    return reasons;
  }

  static std::string LastMessage(const v1::Calibration& result) {
    return result.findings().rbegin()->message();
  }

  static bool ReportsMovement(const v1::Calibration& result) {
    return std::ranges::any_of(result.comparison().shifts(), [](const v1::SensorShift& shift) {
      return shift.movement() != v1::MOVEMENT_STILL;
    });
  }

  v1::Calibration version = RoadVersion();
  Past past;

 private:
  char next_frame_ = 'A';
};

TEST_F(Pooling, WeakChecksAddUpToRight) {
  const v1::Calibration first = Add({"ab", 0.1});
  EXPECT_EQ(first.check(), kUndecided);
  EXPECT_THAT(LastMessage(first), HasSubstr("more frames from other places"));
  EXPECT_THAT(PooledWith(first), IsEmpty());
  EXPECT_EQ(Add({"cd", -0.1}).check(), kUndecided);

  const v1::Calibration third = Add({"ef", 0.15});
  EXPECT_EQ(third.check(), kRight);
  EXPECT_EQ(third.verdict(), v1::VERDICT_PASS);
  EXPECT_THAT(Reasons(third), ElementsAre("CHECKS_POOLED"));
  EXPECT_THAT(PooledWith(third), ElementsAre("cd", "ab"));
  const v1::CheckedSensor& front = third.checked_sensors(0);
  EXPECT_EQ(front.sensor(), "front");
  EXPECT_NEAR(front.own().angle_deg(), 0.15, 1e-6);
  EXPECT_NEAR(front.own().rotation_95_deg(), third.sensors().at("front").rotation_95_deg(), 1e-6);
  EXPECT_NEAR(front.pooled().angle_deg(), 0.05, 1e-6);
  const double sigma_deg = std::sqrt((0.25 * 0.25 - 0.05 * 0.05) / 3 + 0.05 * 0.05);
  EXPECT_NEAR(front.pooled().rotation_95_deg() / front.own().rotation_95_deg(), sigma_deg / 0.25,
              1e-6);
}

TEST_F(Pooling, WeakChecksAddUpToWrongAndNameTheMovement) {
  const v1::Calibration first = Add({"ab", 0.9});
  EXPECT_EQ(first.check(), kUndecided);
  EXPECT_FALSE(ReportsMovement(first));
  Add({"cd", 0.8});
  const v1::Calibration third = Add({"ef", 1.0});
  EXPECT_EQ(third.check(), kWrong);
  EXPECT_TRUE(ReportsMovement(third));
  EXPECT_THAT(LastMessage(third), HasSubstr("and 2 earlier checks put 'front' 0.0 mm and 0.90"));
}

TEST_F(Pooling, SharedErrorsNeverAverageOutAndEightChecksAreTheMost) {
  const RoadCheck check = {.frames = "ab", .shared_sigma_deg = 0.2};
  AddDays(10, check);
  const v1::Calibration result = Try(check);
  EXPECT_THAT(PooledWith(result), ElementsAre("ST", "QR", "OP", "MN", "KL", "IJ", "GH"));
  EXPECT_EQ(result.check(), kUndecided);
}

TEST_F(Pooling, NoFrameCountsTwice) {
  Add({"ab"});
  EXPECT_THAT(PooledWith(Add({"ab"})), IsEmpty());
  EXPECT_THAT(PooledWith(Add({"abc"})), IsEmpty());
  EXPECT_THAT(PooledWith(Try({"de"})), ElementsAre("abc"));
}

TEST_F(Pooling, OnlySoundChecksOfTheSameThingArePooled) {
  const auto objection = test::FromText<v1::Finding>("reason: 'AMBIGUOUS' blocking: true");
  Add({"ab"});
  Add({"cd"}).mutable_provenance()->set_previous_version(2);
  Add({"ef"}).set_reference("front");
  Add({"gh"}).mutable_provenance()->mutable_spec()->add_targets()->set_name("box");
  Add({"ij"}).set_verdict(v1::VERDICT_FAIL);
  *Add({"kl"}).add_findings() = objection;
  Add({"mn"}).mutable_sensors()->at("front").set_serial("another unit");
  Add({"op"}).mutable_sensors()->erase("front");
  EXPECT_THAT(PooledWith(Try({"qr"})), ElementsAre("ab"));

  v1::Calibration doubted = SolvedOnRoad({"qr"});
  *doubted.add_findings() = objection;
  EXPECT_THAT(PooledWith(Judged(doubted)), IsEmpty());
  v1::Calibration with_target = SolvedOnRoad({"qr"});
  with_target.mutable_provenance()->mutable_spec()->add_targets()->set_name("box");
  EXPECT_THAT(PooledWith(Judged(with_target)), IsEmpty());
}

TEST_F(Pooling, ASensorThatWasNotMatchedKeepsAPooledCheckUndecided) {
  AddDays(4, {});
  v1::Calibration result = SolvedOnRoad({"ab"});
  *result.add_findings() =
      test::FromText<v1::Finding>("reason: 'TOO_UNCERTAIN' sensor: 'rear' blocking: true");
  EXPECT_EQ(Judged(result).check(), kUndecided);
  EXPECT_EQ(Judged(result).verdict(), v1::VERDICT_REVIEW);
}

TEST_F(Pooling, ChecksFromBeforeAKnockDoNotDiluteIt) {
  AddDays(7, {});
  EXPECT_EQ(Try({"ab", 2}).check(), kWrong);
  // No one of them differs from this beyond chance, but together they do.
  EXPECT_THAT(PooledWith(Add({"ab", 1.05})), IsEmpty());
  const v1::Calibration next = Try({"cd", 1.05});
  EXPECT_THAT(PooledWith(next), ElementsAre("ab"));
  EXPECT_EQ(next.check(), kWrong);
}

TEST_F(Pooling, EarlierChecksDoNotVouchForCapturesThatCouldHideAKnock) {
  AddDays(7, {.frames = "", .sigma_deg = 0.1});
  EXPECT_EQ(Try({"ab", 0.2}).check(), kRight);
  for (const RoadCheck& doubtful : {RoadCheck{"ab", 0.55}, RoadCheck{"ab", 0, 0.45}}) {
    const v1::Calibration result = Try(doubtful);
    EXPECT_EQ(PooledWith(result).size(), 7);
    EXPECT_EQ(result.check(), kUndecided);
    EXPECT_THAT(LastMessage(result), HasSubstr("do not rule out a recent knock"));
  }
}

TEST_F(Pooling, AKnockOfTwiceTheToleranceIsNeverCalledRight) {
  AddDays(3, {.frames = "", .sigma_deg = 0.1});
  std::mt19937 random(1);
  std::normal_distribution<double> noise_deg(0, 0.2);
  std::map<double, int> right;
  for (int trial = 0; trial < 40; ++trial) {
    for (const double knock_deg : {0.0, 1.0})
      right[knock_deg] += Try({"ab", knock_deg + noise_deg(random), 0.2}).check() == kRight;
  }
  EXPECT_GE(right[0], 36);
  EXPECT_EQ(right[1], 0);
}

TEST_F(Pooling, OneShotDecidesNothingAndRaisesNoAlarm) {
  for (const char* frames : {"a", "aa"}) {
    for (const double turn_deg : {0, 3}) {
      const v1::Calibration result = Try({frames, turn_deg, 0.06});
      EXPECT_EQ(result.check(), kUndecided);
      EXPECT_EQ(result.verdict(), v1::VERDICT_REVIEW);
      EXPECT_THAT(Reasons(result), ElementsAre("TOO_UNCERTAIN"));
      EXPECT_THAT(LastMessage(result), HasSubstr("single shot"));
      EXPECT_FALSE(ReportsMovement(result));
    }
  }
  Add({"a", 3, 0.06});
  EXPECT_EQ(Try({"b", 3, 0.06}).check(), kWrong);
  Add({"c", 0, 0.06});
  EXPECT_EQ(Try({"d", 0, 0.06}).check(), kRight);
}

TEST_F(Pooling, ACheckThatSaysNothingDoesNotBearOneShotOut) {
  Add({"ab", 0, 5});
  for (const double turn_deg : {0, 3}) {
    const v1::Calibration result = Try({"c", turn_deg, 0.06});
    EXPECT_THAT(PooledWith(result), ElementsAre("ab"));
    EXPECT_EQ(result.check(), kUndecided);
    EXPECT_FALSE(ReportsMovement(result));
  }
}

TEST_F(Pooling, OneShotRefutesNeitherALensNorARangeOffset) {
  for (const auto& [frames, outcome] : {std::pair("a", kUndecided), std::pair("ab", kWrong)}) {
    v1::Calibration lens = SolvedOnRoad({frames, 0, 0.06});
    v1::Calibration ranges = lens;
    *lens.add_findings() =
        test::FromText<v1::Finding>("reason: 'INTRINSICS_MISMATCH' sensor: 'front' blocking: true");
    lens.set_verdict(v1::VERDICT_REVIEW);
    EXPECT_EQ(Judged(lens).check(), outcome);
    ranges.mutable_sensors()->at("roof").set_range_offset_m(0.08);
    EXPECT_EQ(Judged(ranges).check(), outcome);
  }
}

TEST_F(Pooling, ALagUnderWayIsNoShiftHoweverOftenItIsSeen) {
  const RoadCheck under_way = {"ab", 0, 0.16, 0.15, 0.4, 0.251, 0.25};
  AddDays(7, under_way);
  v1::Calibration result = SolvedOnRoad(under_way);
  result.mutable_provenance()->mutable_spec()->set_moving(true);
  result = Judged(result);
  EXPECT_EQ(PooledWith(result).size(), 7);
  EXPECT_EQ(result.check(), kUndecided);
  EXPECT_THAT(LastMessage(result), HasSubstr("stops are needed"));

  // Nor does it spoil a check at a stop.
  const v1::Calibration stop = Try({"cd", 0, 0.06});
  EXPECT_EQ(stop.check(), kRight);
  EXPECT_LT(stop.checked_sensors(0).pooled().translation_95_m(),
            1.05 * stop.checked_sensors(0).own().translation_95_m());
}

TEST_F(Pooling, ASlightTurnAndANoisyPositionAreNoAlarm) {
  EXPECT_EQ(Try({"ab", 0.2, 0.02, 0.01, 0.04, 0.03}).check(), kUndecided);
  EXPECT_EQ(Try({"ab", 0.2, 0.02, 0.01, 0.04, 0.005}).check(), kWrong);
}

TEST_F(Pooling, ACheckAloneIsJudgedOnItsOwnFigures) {
  v1::Calibration result = SolvedOnRoad({"ab", 1, 0.06});
  JudgeCheck(version, result);
  EXPECT_EQ(result.check(), kWrong);
  EXPECT_THAT(LastMessage(result), HasSubstr("where version 1 has it"));
  EXPECT_EQ(result.checked_sensors(0).pooled().SerializeAsString(),
            result.checked_sensors(0).own().SerializeAsString());
}

}  // namespace
}  // namespace boresight::server
