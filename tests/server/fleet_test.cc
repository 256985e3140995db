// The store's rules for a fleet: activations, turns in the queue, and tokens.

#include <atomic>
#include <thread>

#include "server/store/query.h"
#include "server/store/store.h"
#include "tests/support/protos.h"
#include "tests/support/temp_dir.h"

namespace boresight::server {
namespace {

using test::FailsWith;
using test::FromText;

class Fleet : public testing::Test {
 protected:
  std::string Submit(const std::string& vehicle,
                     const SubmitOptions& options = {.submitter = "bay"}) {
    return store.jobs.Submit(FromText<v1::JobSpec>("vehicle: '" + vehicle + "'"), "", options)
        .job_id();
  }

  void Finish(const ClaimedJob& job, v1::Verdict verdict = v1::VERDICT_PASS,
              const Queue::Amend& amend = {}) {
    v1::Calibration result;
    result.set_verdict(verdict);
    store.queue.Finish(job, result, amend);
  }

  void Complete(v1::Verdict verdict = v1::VERDICT_PASS) {
    Finish(store.queue.Claim(Submit("van")).value(), verdict);
  }
  int Active() const { return store.calibrations.GetActive("van").version(); }
  int RollBack() {
    return store.activations.Change({"van", {}, Active(), "alice", "drift"}).version();
  }

  test::TempDir dir;
  Store store{dir.path()};
};

TEST_F(Fleet, TheTrailSaysWhoWhenAndWhy) {
  Complete();
  Complete(v1::VERDICT_REVIEW);
  store.activations.Change({"van", 2, 1, "alice", "overlays checked"});
  EXPECT_EQ(Active(), 2);
  const std::vector<v1::Activation> trail = store.activations.List("van", {}).items;
  ASSERT_EQ(trail.size(), 2);
  EXPECT_EQ(trail[0].actor() + ", " + trail[0].reason(), "alice, overlays checked");
  EXPECT_EQ(trail[0].previous_version(), 1);
  EXPECT_GE(trail[0].create_time().seconds(),
            store.calibrations.Get("van", 2).provenance().create_time().seconds());
  EXPECT_EQ(trail[1].kind(), v1::ACTIVATION_KIND_PASSED);
  EXPECT_EQ(trail[1].actor(), "bay");
  for (const char* sql : {"DELETE FROM activations", "UPDATE activations SET actor = ''"})
    EXPECT_THROW(store.database.Write([&](Connection& db) { db.exec(sql); }), SQLite::Exception);
}

TEST_F(Fleet, RollbacksGoFurtherBackEachTime) {
  Complete();
  Complete();
  Complete(v1::VERDICT_REVIEW);
  Complete();
  store.activations.Change({"van", 1, 4, "alice", "a trial"});
  EXPECT_EQ(RollBack(), 4);
  EXPECT_EQ(RollBack(), 2);
  Complete();
  EXPECT_EQ(RollBack(), 2);
  EXPECT_EQ(RollBack(), 1);
  EXPECT_THAT([&] { RollBack(); }, FailsWith(v1::ERROR_REASON_NOT_FOUND, "no earlier"));
}

TEST_F(Fleet, ARepeatedRollbackGoesBackOnce) {
  for (int i = 0; i < 3; ++i) Complete();
  for (int i = 0; i < 2; ++i)
    EXPECT_EQ(store.activations.Change({"van", {}, 3, "alice", "drift"}).version(), 2);
  EXPECT_THAT([&] { store.activations.Change({"van", {}, 3, "bob", "drift"}); },
              FailsWith(v1::ERROR_REASON_CONFLICT, "version 2 active"));
  EXPECT_EQ(Active(), 2);
}

TEST_F(Fleet, OfRacingActivationsOneWins) {
  constexpr int kVersions = 6;
  for (int i = 0; i < kVersions; ++i) Complete(v1::VERDICT_REVIEW);
  std::atomic<int> conflicts = 0;
  std::vector<std::jthread> operators;
  for (int version = 1; version <= kVersions; ++version) {
    operators.emplace_back([&, version] {
      try {
        Store(dir.path()).activations.Change({"van", version, 0, "alice", "approved"});
      } catch (const base::Error& error) {
        conflicts += error.reason() == v1::ERROR_REASON_CONFLICT ? 1 : 0;
      }
    });
  }
  operators.clear();
  EXPECT_EQ(conflicts, kVersions - 1);
  EXPECT_EQ(store.activations.List("van", {}).items.size(), 1);
}

TEST_F(Fleet, AResultIsAmendedAgainstTheVersionThatIsActiveAsItEnds) {
  Complete();
  const ClaimedJob slow = store.queue.Claim(Submit("van")).value();
  Complete();
  Finish(slow, v1::VERDICT_PASS,
         [](const std::optional<v1::Calibration>& active, v1::Calibration& result) {
           EXPECT_EQ(active.value().version(), 2);
           result.set_verdict(v1::VERDICT_REVIEW);
         });
  EXPECT_EQ(store.jobs.Get(slow.id).verdict(), v1::VERDICT_REVIEW);
  EXPECT_EQ(Active(), 2);
}

TEST_F(Fleet, ApprovingOneSensorDoesNotUndoALaterJobForAnother) {
  for (const std::string text :
       {"verdict: VERDICT_PASS sensors { key: 'rear' }",
        "verdict: VERDICT_REVIEW sensors { key: 'rear' value { carried_from { version: 1 } } }",
        "verdict: VERDICT_PASS sensors { key: 'rear' }"})
    store.queue.Finish(store.queue.Claim(Submit("van")).value(), FromText<v1::Calibration>(text));
  EXPECT_THAT([&] { store.activations.Change({"van", 2, 3, "alice", "approved"}); },
              FailsWith(v1::ERROR_REASON_CONFLICT, "'rear'"));
  RollBack();
  EXPECT_EQ(store.activations.Change({"van", 2, 1, "alice", "approved"}).version(), 2);
}

TEST_F(Fleet, AHistoryLeavesOutOnlyPicturesAndSpecs) {
  store.queue.Finish(
      store.queue.Claim(Submit("van")).value(),
      FromText<v1::Calibration>("verdict: VERDICT_PASS sensors { key: 'a' } artifacts { name: 'b' "
                                "} provenance { spec { vehicle: 'van' } }"));
  v1::Calibration expected = store.calibrations.Get("van", 1);
  expected.clear_artifacts();
  expected.mutable_provenance()->clear_spec();
  EXPECT_EQ(store.calibrations.List("van", {}).page.items.at(0).DebugString(),
            expected.DebugString());
}

TEST_F(Fleet, VehiclesTakeTurns) {
  for (int i = 0; i < 5; ++i) Submit("a");
  for (const char* vehicle : {"b", "b", "c"}) Submit(vehicle);
  std::string order;
  while (const auto job = store.queue.ClaimNext()) {
    order += job->spec.vehicle();
    Finish(*job);
  }
  EXPECT_EQ(order, "aabcabaa");
}

TEST_F(Fleet, AVehicleWithNoJobRunningGoesFirst) {
  for (const char* vehicle : {"a", "a", "a", "b"}) Submit(vehicle);
  std::string order;
  while (const auto job = store.queue.ClaimNext()) order += job->spec.vehicle();
  EXPECT_EQ(order, "abaa");
}

TEST_F(Fleet, AFullQueueRefusesOnlyNewJobs) {
  const SubmitOptions small = {.limits = {.jobs = 3, .jobs_of_a_vehicle = 2}};
  const auto spec = FromText<v1::JobSpec>("vehicle: 'a'");
  const std::string first = store.jobs.Submit(spec, "r", small).job_id();
  Submit("a", small);
  EXPECT_THAT([&] { Submit("a", small); },
              FailsWith(v1::ERROR_REASON_QUEUE_FULL, "--max-queued-per-vehicle"));
  Submit("b", small);
  EXPECT_THAT([&] { Submit("c", small); }, FailsWith(v1::ERROR_REASON_QUEUE_FULL, "queue is full"));
  EXPECT_EQ(store.jobs.Submit(spec, "r", small).job_id(), first);
  store.jobs.Cancel(first);
  Submit("c", small);
  EXPECT_EQ(store.jobs.Size().queued, 3);
}

TEST_F(Fleet, ATokenIsStoredHashedAndCanBeRevoked) {
  const auto wanted = FromText<v1::Token>("name: 'alice' role: ROLE_OPERATOR");
  const std::string secret = store.tokens.Create(wanted, "bob").secret();
  EXPECT_EQ(store.tokens.Find(secret).value().name(), "alice");
  const std::string files =
      base::ReadFile(dir / "boresight.db") + base::ReadFile(dir / "boresight.db-wal");
  EXPECT_NE(files.find(base::Sha256Of(secret)), std::string::npos);
  EXPECT_EQ(files.find(secret.substr(secret.size() - 20)), std::string::npos);
  EXPECT_FALSE(store.tokens.Find(base::Sha256Of(secret)));
  EXPECT_THAT([&] { store.tokens.Create(wanted, "bob"); }, FailsWith(v1::ERROR_REASON_CONFLICT));

  EXPECT_EQ(store.tokens.Revoke("alice", "bob").revoker(), "bob");
  EXPECT_EQ(store.tokens.Revoke("alice", "carol").revoker(), "bob");
  const std::string successor = store.tokens.Create(wanted, "bob").secret();
  EXPECT_FALSE(store.tokens.Find(secret));
  EXPECT_TRUE(store.tokens.Find(successor));
}

}  // namespace
}  // namespace boresight::server
