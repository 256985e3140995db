// The store as a system of record: whatever happens, in whatever order, it vouches for no pose that
// it knows to be wrong.

#include <random>

#include "base/standing.h"
#include "server/report/export.h"
#include "server/report/fleet_csv.h"
#include "server/report/report.h"
#include "server/store/upgrade.h"
#include "tests/server/simulated_van.h"

namespace boresight::server {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

std::vector<std::string> ReasonsOf(const v1::Job& job) {
  std::vector<std::string> reasons;
  for (const v1::Finding& finding : job.result().findings()) reasons.push_back(finding.reason());
  return reasons;
}

std::string StateOf(const v1::Job& job) { return base::StandingWord(job.standing().state()); }

class Record : public testing::Test, protected SimulatedVan {
 protected:
  std::string State(int version) const {
    return base::StandingWord(store.calibrations.GetStanding("van", version).state());
  }

  Visit first = Capture();
};

TEST_F(Record, OnlyNewCapturesShowThatASensorHasStoppedMoving) {
  Calibrate(first);
  Knock("rear");
  const Visit moved = Capture();
  const v1::Job job = Calibrate(moved);
  const auto expect_loose = [&](const char* after) {
    EXPECT_EQ(Line().attention(), v1::ATTENTION_SENSOR_MOVED) << after;
    EXPECT_THAT(Line().moved_sensors(), ElementsAre("rear")) << after;
  };
  Finish(Rerun(job.job_id()));
  expect_loose("a rerun");
  Calibrate(moved);
  expect_loose("the same files again");
  Calibrate(moved, "changed: 'rear'");
  expect_loose("the same files, said to be of a remounting");
  EXPECT_THAT(ReasonsOf(Check(moved)), Contains("OLD_CAPTURES"));
  expect_loose("a check with the same files");
  Calibrate(Capture({"roof", "front"}));
  expect_loose("new captures of other sensors");
  Check(Capture());
  EXPECT_EQ(Line().attention(), v1::ATTENTION_UNSPECIFIED);
}

TEST_F(Record, AClockThatWasAheadHidesNoRefutationAndBlocksNoRemedy) {
  const std::string id = Submit(first);
  StepClock(id, 2);
  Finish(id);
  Knock("front");
  const Visit later = Capture();
  EXPECT_EQ(StateOf(Check(later)), "refuted");
  EXPECT_EQ(StateOf(Calibrate(later)), "good");
}

TEST_F(Record, AnOlderJobDisplacesANewerOnlyIfTheyAgree) {
  const std::string before = Submit(first);
  Knock("left");
  const std::string alike = Submit(Capture());
  Calibrate(Capture());
  EXPECT_THAT(ReasonsOf(Finish(before)), Contains("SUPERSEDED"));
  EXPECT_EQ(Active(), 1);
  EXPECT_EQ(StateOf(Finish(alike)), "good");
}

TEST_F(Record, NothingPassesWithAPoseThatIsRefuted) {
  const v1::Job job = Calibrate(first);
  Knock("rear");
  Check(Capture());
  for (const v1::Job& again :
       {Finish(Rerun(job.job_id())), Calibrate(first), Calibrate(Capture({"roof", "front"})),
        Check(first), Check(Capture({"roof", "front"}))}) {
    EXPECT_EQ(again.verdict(), v1::VERDICT_REVIEW);
    EXPECT_THAT(ReasonsOf(again), Contains("REFUTED"));
  }
  EXPECT_EQ(StateOf(Import(first)), "refuted");
}

TEST_F(Record, AnImportIsUncheckedUntilACheckConfirmsIt) {
  EXPECT_EQ(StateOf(Import(first)), "unchecked");
  EXPECT_EQ(Line().attention(), v1::ATTENTION_UNCHECKED);
  EXPECT_THAT(ReasonsOf(Calibrate(Capture({"roof", "front"}))), Contains("CARRIED_UNCHECKED"));
  EXPECT_EQ(StateOf(Check(Capture({"roof", "left"}))), "unchecked");
  EXPECT_EQ(StateOf(Check(Capture())), "good");
  EXPECT_EQ(StateOf(Calibrate(Capture({"roof", "front"}))), "good");
  Activate({});
  EXPECT_EQ(State(1), "good");
}

TEST_F(Record, AWrongImportIsRefutedAndIsNoSignOfALooseBracket) {
  Import(first);
  Knock("front");
  const Visit visit = Capture();
  EXPECT_EQ(StateOf(Check(visit)), "refuted");
  EXPECT_EQ(StateOf(Calibrate(visit)), "good");
  EXPECT_EQ(Line().attention(), v1::ATTENTION_UNSPECIFIED);
}

TEST_F(Record, OnlyAnOperatorOrNewCapturesUndoADismissal) {
  const v1::Job job = Calibrate(first);
  Dismiss(1);
  EXPECT_EQ(State(1), "withdrawn");
  EXPECT_EQ(Line().attention(), v1::ATTENTION_UNCALIBRATED);
  EXPECT_THAT(ReasonsOf(Finish(Rerun(job.job_id()))), Contains("SUPERSEDED"));
  EXPECT_EQ(StateOf(Calibrate(Capture())), "good");

  const Visit doubted = Capture();
  EXPECT_EQ(StateOf(Calibrate(doubted, "no_activate: true")), "waiting");
  EXPECT_EQ(Line().attention(), v1::ATTENTION_AWAITING_REVIEW);
  Dismiss(4);
  EXPECT_EQ(Line().attention(), v1::ATTENTION_UNSPECIFIED);
  EXPECT_THAT(ReasonsOf(Calibrate(doubted)), Contains("SUPERSEDED"));
  EXPECT_EQ(store.calibrations.List("van", {}).rollback_version, 0);
  Activate(4);
  EXPECT_EQ(State(4), "good");
}

TEST_F(Record, SensorsThatMovedTogetherDoNotVouchForEachOther) {
  Calibrate(first);
  const Visit before = Capture({"left", "rear"});
  Knock("left");
  Knock("rear");
  Check(Capture());
  // New captures in which the two sit against each other as they did.
  const Visit together = {Capture().number, before.knocks};
  EXPECT_THAT(ReasonsOf(Calibrate(together)), Contains("REFUTED"));
  EXPECT_EQ(StateOf(Import(first)), "refuted");
  EXPECT_EQ(StateOf(Check(Capture({"roof", "front"}))), "refuted");
  EXPECT_EQ(StateOf(Check(together)), "refuted");
}

TEST_F(Record, ChecksThatShareNoSensorDoNotConfirmAnImport) {
  Import(first);
  Check(Capture({"roof", "front"}));
  const v1::Job apart = Check(Capture({"left", "rear"}));
  EXPECT_EQ(StateOf(apart), "unchecked");
  EXPECT_THAT(ReasonsOf(apart), Contains("NOT_CONFIRMED"));
  EXPECT_EQ(StateOf(Check(Capture({"front", "left", "rear"}))), "good");
}

TEST_F(Record, VersionsThatWereNeverComparedStillContradictEachOther) {
  Calibrate(first, "no_activate: true");
  Knock("rear");
  Calibrate(Capture());
  Activate(1);
  EXPECT_THAT(store.calibrations.GetStanding("van", 1).refuted_sensors(), ElementsAre("rear"));
  EXPECT_THAT(ReasonsOf(Calibrate(first)), Contains("REFUTED"));
  EXPECT_EQ(StateOf(Import(first)), "refuted");
  Activate(2);
  EXPECT_EQ(State(2), "good");
}

TEST_F(Record, AWithdrawalIsMendedOnlyByNewCapturesOfEverySensor) {
  Calibrate(first);
  Dismiss(1);
  EXPECT_THAT(ReasonsOf(Calibrate(Capture({"roof", "front"}))), Contains("NOT_CARRIED_OVER"));
  EXPECT_EQ(Active(), 0);
  Import(first);
  EXPECT_EQ(StateOf(Check(first)), "unchecked");
  EXPECT_EQ(StateOf(Check(Capture())), "good");
}

// Release 0.1.0 passed the third visit. Here it takes an operator to make it active.
TEST_F(Record, AnUpgradeRefutesAVersionThatWentBackToAReplacedLens) {
  const auto with_lens = [&](double fx) { return Visit{Capture().number, first.knocks, fx}; };
  Calibrate(with_lens(500));
  Calibrate(with_lens(520), "changed: 'front'");
  Calibrate(with_lens(500));
  Activate(3);
  store.database.Write([](Connection& db) {
    for (const std::string derived : {"versions", "poses", "pose_evidence", "sensor_evidence"})
      Query(db, "DELETE FROM " + derived).Run();
    Query(db, "INSERT INTO unassessed VALUES ('van')").Run();
  });
  AssessOldVehicles(store.database);
  EXPECT_THAT((std::vector{State(1), State(2), State(3)}),
              ElementsAre("refuted", "inactive", "refuted"));
}

TEST_F(Record, ARollbackGoesOnlyWhereItsRequestSays) {
  for (int i = 0; i < 3; ++i) Calibrate(Capture());
  Dismiss(2);
  EXPECT_THAT([&] { store.activations.Change({"van", {}, 3, "alice", "drift", 2}); },
              test::FailsWith(v1::ERROR_REASON_CONFLICT, "now leads to version 1"));
  EXPECT_EQ(store.activations.Change({"van", {}, 3, "alice", "drift", 1}).version(), 1);
}

// The oracle shares nothing with the store's rules. A sensor never returns to an earlier pose, so
// once a check has called a version wrong, every pose from before that knock is refuted.
class RandomHistory : public testing::TestWithParam<uint32_t>, protected SimulatedVan {
 protected:
  int Below(size_t count) { return static_cast<int>(random_() % count); }

  bool IsRefuted(const v1::Calibration& result) {
    return std::ranges::any_of(
        KnocksIn(result), [&](const auto& entry) { return entry.second < known_[entry.first]; });
  }

  void FinishOne() {
    const auto place = queued_.begin() + Below(queued_.size());
    const v1::Job job = Finish(*place);
    ended_.push_back(job.job_id());
    queued_.erase(place);
    const v1::Calibration& result = job.result();
    if (!job.check_only()) {
      versions_ = job.version();
      if (IsRefuted(result)) {
        EXPECT_NE(job.verdict(), v1::VERDICT_PASS);
      }
      return;
    }
    const v1::Calibration checked = store.calibrations.Get("van", job.standing().version());
    if (result.check() == v1::CHECK_OUTCOME_RIGHT) {
      EXPECT_FALSE(IsRefuted(checked));
    }
    for (const auto& [name, knocks] : KnocksIn(result)) {
      if (result.check() == v1::CHECK_OUTCOME_WRONG && knocks > KnocksIn(checked).at(name))
        known_[name] = std::max(known_[name], knocks);
    }
  }

  // Mostly new captures, some of them of two sensors, and now and then files that were sent before.
  Visit SomeVisit() {
    if (Below(4) == 0) return visits_[Below(visits_.size())];
    return visits_.emplace_back(
        Below(3) == 0 && Active() != 0 ? Capture({"roof", kSensors[1 + Below(3)]}) : Capture());
  }

  // The server refuses a check of sensors that the active version lacks.
  bool CanCheck() const {
    return Active() != 0 &&
           store.calibrations.Get("van", Active()).sensors().size() == kSensors.size();
  }

  void Step() {
    const int choice = Below(20);
    if (choice < 2) {
      Knock(kSensors[1 + Below(3)]);
    } else if (choice < 5) {
      queued_.push_back(Submit(SomeVisit(), Below(4) == 0 ? "no_activate: true" : ""));
    } else if (choice < 8) {
      if (CanCheck()) queued_.push_back(Submit(SomeVisit(), "check_only: true"));
    } else if (choice < 9) {
      if (CanCheck()) queued_.push_back(Rerun(ended_[Below(ended_.size())]));
    } else if (choice < 10) {
      if (!queued_.empty()) StepClock(queued_.back(), Below(9) - 4);
    } else if (choice < 11) {
      versions_ =
          Import({0, KnocksIn(store.calibrations.Get("van", 1 + Below(versions_)))}).version();
    } else if (choice < 14) {
      Decide(choice);
    } else if (!queued_.empty()) {
      FinishOne();
    }
  }

  void Decide(int choice) {
    try {
      if (choice == 11) Activate(1 + Below(versions_));
      if (choice == 12) Activate({});
      if (choice == 13) Dismiss(1 + Below(versions_));
    } catch (const base::Error& refusal) {
      EXPECT_THAT(refusal.reason(),
                  testing::AnyOf(v1::ERROR_REASON_CONFLICT, v1::ERROR_REASON_NOT_FOUND));
    }
  }

  void ExpectNoSurfaceVouchesFor(const StandingVersion& version) {
    EXPECT_TRUE(base::IsOverruled(version.standing));
    EXPECT_TRUE(base::IsOverruled(store.jobs.Get(version.calibration.job_id()).standing()));
    EXPECT_THAT(WriteReport(GatherDossier(store, version)), HasSubstr("verdict overruled"));
    const auto request = test::FromText<v1::ExportCalibrationRequest>("format: 'urdf'");
    EXPECT_THAT(ExportVersion(version.calibration, version.standing, {}, request).notes(),
                Contains(HasSubstr("should not drive on it")));
    if (!version.standing.active()) return;
    EXPECT_EQ(Line().attention(), v1::ATTENTION_OUT_OF_CALIBRATION);
    EXPECT_EQ(Line().standing().state(), v1::STANDING_STATE_REFUTED);
    EXPECT_EQ(CountFleet(store.database).by_attention[v1::ATTENTION_OUT_OF_CALIBRATION], 1);
    EXPECT_EQ(CountFleet(store.database).by_standing[v1::STANDING_STATE_REFUTED], 1);
    EXPECT_THAT(WriteFleetCsv(store), testing::Not(HasSubstr(",good,")));
  }

  // Whoever follows only the events must not be left believing in a refuted version either.
  void ExpectHonestSurfaces() {
    for (const v1::FleetEvent& event : store.events.After(heard_, 1000)) {
      heard_ = event.sequence();
      if (event.has_standing_changed())
        announced_[event.standing_changed().version()] = event.standing_changed();
    }
    const int sampled = 1 + Below(versions_);
    const History history = store.calibrations.List("van", {.size = 1000});
    for (size_t i = 0; i < history.standings.size(); ++i) {
      if (!IsRefuted(history.page.items[i])) continue;
      const int version = history.standings[i].version();
      EXPECT_TRUE(base::IsOverruled(history.standings[i])) << "version " << version;
      EXPECT_FALSE(base::IsSound(announced_.at(version))) << "version " << version;
      if (version == sampled || version == history.active_version)
        ExpectNoSurfaceVouchesFor(store.calibrations.GetWithStanding("van", version));
    }
  }

  std::mt19937 random_{GetParam()};
  std::vector<Visit> visits_ = {Capture()};
  std::vector<std::string> queued_;
  std::vector<std::string> ended_ = {Calibrate(visits_[0]).job_id()};
  int versions_ = 1;
  Knocks known_;
  int64_t heard_ = 0;
  std::map<int, v1::Standing> announced_;
};

TEST_P(RandomHistory, NeverCallsARefutedPoseGood) {
  // Every history has a refutation, so none holds for want of one.
  Knock("front");
  queued_.push_back(Submit(Capture(), "check_only: true"));
  FinishOne();
  ASSERT_EQ(known_["front"], 1);
  for (int step = 0; step < 120 && !HasFailure(); ++step) {
    SCOPED_TRACE(step);
    Step();
    ExpectHonestSurfaces();
  }
  // Nor does it hold because nothing is ever good: new captures always mend the van.
  while (!queued_.empty()) FinishOne();
  EXPECT_EQ(StateOf(Calibrate(Capture())), "good");
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomHistory, testing::Range(1U, 13U));

}  // namespace
}  // namespace boresight::server
