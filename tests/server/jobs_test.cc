// A job's life in the store, from submission to its calibration.

#include <optional>
#include <thread>

#include "server/store/query.h"
#include "server/store/store.h"
#include "tests/support/protos.h"
#include "tests/support/temp_dir.h"

namespace boresight::server {
namespace {

using test::FailsWith;
using testing::ElementsAre;

v1::JobSpec Spec(const std::string& vehicle) {
  v1::JobSpec spec;
  spec.set_vehicle(vehicle);
  return spec;
}

v1::Calibration ResultWith(v1::Verdict verdict) {
  v1::Calibration result;
  result.set_verdict(verdict);
  return result;
}

class StoredJobs : public testing::Test {
 protected:
  std::string Submit(const std::string& vehicle = "van") {
    return store.jobs.Submit(Spec(vehicle), "").job_id();
  }

  v1::Job Complete(const std::string& vehicle, v1::Verdict verdict) {
    const std::string id = Submit(vehicle);
    store.queue.Finish(store.queue.Claim(id).value(), ResultWith(verdict));
    return store.jobs.Get(id);
  }

  std::vector<v1::JobState> States(const std::string& id) {
    std::vector<v1::JobState> states;
    for (const v1::JobEvent& event : store.jobs.EventsAfter(id, 0).events) {
      states.push_back(event.state());
      EXPECT_EQ(event.sequence(), std::ssize(states));
    }
    return states;
  }

  std::vector<std::string> Ids(const JobFilter& filter, const PageRequest& page = {}) {
    std::vector<std::string> ids;
    for (const v1::Job& job : store.jobs.List(filter, page).items) ids.push_back(job.job_id());
    return ids;
  }

  void Execute(const std::string& sql) {
    store.database.Write([&](Connection& db) { db.exec(sql); });
  }

  test::TempDir dir;
  Store store{dir.path()};
};

TEST_F(StoredJobs, ARequestIdNamesOneJobWithOneSpec) {
  const std::string id = store.jobs.Submit(Spec("van"), "r1").job_id();
  EXPECT_EQ(store.jobs.Submit(Spec("van"), "r1").job_id(), id);
  EXPECT_THAT([&] { store.jobs.Submit(Spec("bus"), "r1"); },
              FailsWith(v1::ERROR_REASON_REQUEST_ID_REUSED, id));
  EXPECT_THAT(Ids({}), ElementsAre(id));
  EXPECT_NE(Submit(), Submit());
}

TEST_F(StoredJobs, ADamagedJobFailsAndHoldsUpNoOther) {
  const std::string damaged = Submit("van");
  Execute("UPDATE job_documents SET spec = x'ff'");
  const std::string sound = Submit("bus");
  EXPECT_EQ(store.queue.ClaimNext().value().id, sound);
  const v1::Job failed = store.jobs.List({}, {}).items.back();
  EXPECT_EQ(failed.job_id(), damaged);
  EXPECT_EQ(failed.state(), v1::JOB_STATE_FAILED);
  EXPECT_THAT(failed.error().message(), testing::HasSubstr("damaged"));
}

TEST_F(StoredJobs, VersionsCountPerVehicleAndOnlyAPassIsActive) {
  EXPECT_EQ(Complete("van", v1::VERDICT_REVIEW).version(), 1);
  EXPECT_THAT([&] { store.calibrations.GetActive("van"); }, FailsWith(v1::ERROR_REASON_NOT_FOUND));
  EXPECT_EQ(Complete("van", v1::VERDICT_PASS).version(), 2);
  EXPECT_EQ(Complete("bus", v1::VERDICT_PASS).version(), 1);
  EXPECT_FALSE(Complete("van", v1::VERDICT_FAIL).has_version());
  EXPECT_EQ(Complete("van", v1::VERDICT_REVIEW).version(), 3);
  EXPECT_EQ(store.calibrations.GetActive("van").version(), 2);
}

TEST_F(StoredJobs, AFailedVerdictStaysOnItsJob) {
  const v1::Job job = Complete("van", v1::VERDICT_FAIL);
  EXPECT_EQ(job.state(), v1::JOB_STATE_FAILED);
  EXPECT_EQ(job.error().reason(), v1::ERROR_REASON_NOT_SOLVED);
  EXPECT_EQ(job.result().verdict(), v1::VERDICT_FAIL);
  EXPECT_TRUE(store.calibrations.List("van", {}).page.items.empty());
}

TEST_F(StoredJobs, CalibrationsCannotBeChanged) {
  Complete("van", v1::VERDICT_REVIEW);
  EXPECT_THROW(Execute("UPDATE calibrations SET calibration = x''"), SQLite::Exception);
  EXPECT_THROW(Execute("DELETE FROM calibrations"), SQLite::Exception);
}

TEST_F(StoredJobs, AJobKeepsTheCalibrationThatWasActiveWhenItWasSubmitted) {
  const std::string before_any = Submit();
  Complete("van", v1::VERDICT_PASS);
  const std::string after_first = Submit();
  Complete("van", v1::VERDICT_PASS);
  EXPECT_FALSE(store.queue.Claim(before_any)->previous);
  EXPECT_EQ(store.queue.Claim(after_first)->previous.value().version(), 1);
}

TEST_F(StoredJobs, FinishingIsAllOrNothing) {
  const std::string id = Submit();
  const ClaimedJob job = store.queue.Claim(id).value();
  Execute(
      "CREATE TRIGGER full_disk BEFORE UPDATE ON job_documents"
      " BEGIN SELECT RAISE(ABORT, 'full'); END");
  EXPECT_THROW(store.queue.Finish(job, ResultWith(v1::VERDICT_PASS)), SQLite::Exception);
  EXPECT_THAT(States(id), ElementsAre(v1::JOB_STATE_QUEUED, v1::JOB_STATE_RUNNING));
  EXPECT_TRUE(store.calibrations.List("van", {}).page.items.empty());
}

TEST_F(StoredJobs, AResultThatArrivesAfterACancelIsDropped) {
  const std::string id = Submit();
  const ClaimedJob job = store.queue.Claim(id).value();
  store.jobs.Cancel(id);
  store.queue.Report(id, {});
  store.queue.Finish(job, ResultWith(v1::VERDICT_PASS));
  store.queue.RequeueAtShutdown(id);
  store.jobs.Cancel(id);
  EXPECT_THAT(States(id),
              ElementsAre(v1::JOB_STATE_QUEUED, v1::JOB_STATE_RUNNING, v1::JOB_STATE_CANCELLED));
  EXPECT_TRUE(store.calibrations.List("van", {}).page.items.empty());
}

TEST_F(StoredJobs, AFinishedJobCannotBeCancelled) {
  const std::string id = Complete("van", v1::VERDICT_PASS).job_id();
  EXPECT_THAT([&] { store.jobs.Cancel(id); }, FailsWith(v1::ERROR_REASON_JOB_FINISHED));
}

TEST_F(StoredJobs, AnotherServersJobIsRequeuedOnlyOnceThatServerIsGone) {
  const std::string id = Submit();
  std::optional<Store> other(std::in_place, dir.path());
  ASSERT_TRUE(other->queue.ClaimNext());
  store.queue.RequeueOrphans();
  EXPECT_FALSE(store.queue.ClaimNext());
  EXPECT_FALSE(store.queue.Holds(id));

  other.reset();
  store.queue.RequeueOrphans();
  EXPECT_EQ(store.queue.ClaimNext().value().id, id);
}

TEST_F(StoredJobs, RacingServersFinishEachJobOnce) {
  constexpr int kJobs = 40;
  for (int i = 0; i < kJobs; ++i) Submit();
  std::vector<std::jthread> servers(4);
  for (std::jthread& server : servers) {
    server = std::jthread([&] {
      Store own(dir.path());
      while (const auto job = own.queue.ClaimNext()) {
        own.queue.RequeueOrphans();
        own.queue.Finish(*job, ResultWith(v1::VERDICT_PASS));
      }
    });
  }
  servers.clear();

  EXPECT_EQ(store.calibrations.GetActive("van").version(), kJobs);
  for (const std::string& id : Ids({})) {
    EXPECT_THAT(States(id),
                ElementsAre(v1::JOB_STATE_QUEUED, v1::JOB_STATE_RUNNING, v1::JOB_STATE_SUCCEEDED));
  }
}

TEST_F(StoredJobs, TheOldestJobRunsFirst) {
  const std::string first = Submit("van");
  Submit("bus");
  EXPECT_EQ(store.queue.ClaimNext().value().id, first);
}

TEST_F(StoredJobs, ListsFilterAndNamesAreOnlyText) {
  const std::string odd = "x' OR '1'='1";
  const std::string queued = Submit(odd);
  const std::string passed = Complete(odd, v1::VERDICT_PASS).job_id();
  const std::string failed = Complete("van", v1::VERDICT_FAIL).job_id();
  EXPECT_THAT(Ids({.vehicle = odd}), ElementsAre(passed, queued));
  EXPECT_THAT(Ids({.states = {v1::JOB_STATE_FAILED, v1::JOB_STATE_QUEUED}}),
              ElementsAre(failed, queued));
  EXPECT_THAT(Ids({odd, {v1::JOB_STATE_FAILED}}), ElementsAre());
}

TEST_F(StoredJobs, NewJobsDoNotShiftLaterPages) {
  const std::vector<std::string> ids = {Submit(), Submit(), Submit(), Submit()};
  const PageRequest second = {2, store.jobs.List({}, {.size = 2}).next_below.value()};
  Submit();
  EXPECT_THAT(Ids({}, second), ElementsAre(ids[1], ids[0]));
  EXPECT_FALSE(store.jobs.List({}, second).next_below);
}

}  // namespace
}  // namespace boresight::server
