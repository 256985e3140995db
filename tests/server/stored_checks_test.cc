// Which of the store's checks a new one is pooled with, and what follows for the vehicle.

#include "server/jobs/run_job.h"
#include "server/report/report.h"
#include "server/store/check_results.h"
#include "server/store/fleet_list.h"
#include "tests/server/road_checks.h"
#include "tests/support/temp_dir.h"

namespace boresight::server {
namespace {

class StoredChecks : public testing::Test {
 protected:
  using Ids = std::vector<std::string>;

  StoredChecks() { Keep(RoadVersion()); }

  v1::Calibration Keep(v1::Calibration result) {
    result.clear_version();
    const std::string id = store.jobs.Submit(result.provenance().spec(), "").job_id();
    FinishJob(store, store.queue.Claim(id).value(), result);
    return store.jobs.Get(id).result();
  }
  v1::Calibration Check(const RoadCheck& check) { return Keep(SolvedOnRoad(check)); }

  static Ids PooledWith(const v1::Calibration& result) {
    const auto& ids = result.checked_sensors().at(0).pooled_job_ids();
    return {ids.begin(), ids.end()};
  }

  v1::Attention Attention() { return GetVehicle(store.database, "van").attention(); }

  test::TempDir dir;
  Store store{dir.path()};
};

TEST_F(StoredChecks, AreOrderedByTheirCapturesAndLeaveOutTheVersionsOwn) {
  Check({"YZ"});
  Check({"ab"});
  const std::string second = Check({"cd"}).job_id();
  const v1::Calibration again = Check({"ab"});
  EXPECT_EQ(PooledWith(again), Ids());
  const v1::Calibration last = Check({"ef"});
  EXPECT_EQ(PooledWith(last), Ids({second, again.job_id()}));
  EXPECT_EQ(last.check(), v1::CHECK_OUTCOME_RIGHT);
  EXPECT_THAT(store.calibrations.ActiveStanding("van").confirmed_sensors(),
              testing::Contains("front"));
}

TEST_F(StoredChecks, FromBeforeAWithdrawalAreLeftOut) {
  Check({"ab"});
  store.activations.Dismiss(v1::ACTIVATION_KIND_WITHDRAWN, "van", 1, "alice", "a collision");
  store.activations.Change({"van", 1, 0, "alice", "no damage"});
  EXPECT_EQ(PooledWith(Check({"cd"})), Ids());
}

TEST_F(StoredChecks, OneFrameLeavesTheVehicleInOrderAndASecondRefutesIt) {
  Check({"a", 2, 0.06});
  EXPECT_EQ(Attention(), v1::ATTENTION_UNSPECIFIED);
  EXPECT_THAT(GetVehicle(store.database, "van").moved_sensors(), testing::IsEmpty());
  Check({"b", 2, 0.06});
  EXPECT_EQ(Attention(), v1::ATTENTION_OUT_OF_CALIBRATION);
}

TEST_F(StoredChecks, AreListedNewestFirstIfTheyWereSolved) {
  const std::string first = Check({"ab"}).job_id();
  v1::Calibration failed = SolvedOnRoad({"cd"});
  failed.set_verdict(v1::VERDICT_FAIL);
  Keep(failed);
  const std::string last = Check({"ef", 3}).job_id();
  const v1::ListChecksResponse list = ListLatestChecks(store.database, "van");
  ASSERT_EQ(list.checks_size(), 2);
  EXPECT_EQ(list.checks(0).job_id(), last);
  EXPECT_EQ(list.checks(0).version(), 1);
  EXPECT_EQ(list.checks(0).outcome(), v1::CHECK_OUTCOME_WRONG);
  EXPECT_GT(list.checks(0).create_time().seconds(), 0);
  EXPECT_NEAR(list.checks(0).sensors().at(0).own().angle_deg(), 3, 1e-6);
  EXPECT_EQ(list.checks(1).job_id(), first);
  EXPECT_EQ(ListLatestChecks(store.database, "bus").checks_size(), 0);
}

TEST_F(StoredChecks, AreInTheirVersionsReportWithTheLatestsPictures) {
  Check({"ab", 0.1});
  v1::Calibration pictured = SolvedOnRoad({"cd", 0.3});
  v1::Artifact& picture = *pictured.add_artifacts() = test::FromText<v1::Artifact>(
      "kind: ARTIFACT_KIND_COMPARISON media_type: 'image/jpeg' caption: 'Side by side<x>'");
  picture.set_sha256(store.blobs.Put("abc"));
  Keep(pictured);
  Keep(RoadVersion());
  const auto report = [&](int version) {
    return WriteReport(GatherDossier(store, store.calibrations.GetWithStanding("van", version)));
  };
  for (const char* part : {"Latest checks", "UNDECIDED", "0.30 ± 0.70°", "0.20 ± 0.50°",
                           "of 2 checks", "Side by side&#60;x&#62;", "base64,YWJj"}) {
    EXPECT_THAT(report(1), testing::HasSubstr(part));
    EXPECT_THAT(report(2), testing::Not(testing::HasSubstr(part)));
  }
}

}  // namespace
}  // namespace boresight::server
