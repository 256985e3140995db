// The fleet's list: which vehicles need attention, and its pages.

#include <fmt/format.h>

#include "server/store/fleet_list.h"
#include "server/store/query.h"
#include "server/store/store.h"
#include "server/store/upgrade.h"
#include "tests/support/protos.h"
#include "tests/support/temp_dir.h"

namespace boresight::server {
namespace {

using test::FromText;
using testing::ElementsAre;
using testing::IsEmpty;

constexpr auto kFine = v1::ATTENTION_UNSPECIFIED;
constexpr auto kWrong = v1::ATTENTION_OUT_OF_CALIBRATION;
constexpr const char* kPass = "verdict: VERDICT_PASS ";
constexpr const char* kReview = "verdict: VERDICT_REVIEW ";

// Against that version, 'roof' is still and 'front' is `distance_m` away.
std::string Shifted(int from_version, double distance_m) {
  return fmt::format(
      "comparison {{ from_version: {} shifts {{ sensor: 'roof' movement: MOVEMENT_STILL }} shifts "
      "{{ sensor: 'front' movement: MOVEMENT_{} distance_m: {} }} }} ",
      from_version, distance_m > 0 ? "MOVED" : "STILL", distance_m);
}

class Standings : public testing::Test {
 protected:
  // Each test's history is also assessed as that of an upgraded store, which must come to the same.
  void TearDown() override {
    const std::string kept = Everything();
    store.database.Write([](Connection& db) {
      db.exec(
          "DELETE FROM pose_evidence; DELETE FROM sensor_evidence; DELETE FROM poses;"
          "DELETE FROM versions; DELETE FROM captures; INSERT INTO unassessed SELECT name FROM "
          "vehicles;"
          "UPDATE vehicles SET standing = x'', urgency = 99, calibrate_time_us = 0, "
          "waiting_version = 0");
    });
    AssessOldVehicles(store.database);
    EXPECT_EQ(Everything(), kept);
  }

  std::string Everything() {
    std::string text;
    for (const v1::Vehicle& vehicle :
         ListFleet(store.database, {.order = v1::VEHICLE_ORDER_ATTENTION}, {}).page.items)
      text += vehicle.DebugString();
    return text;
  }

  // Ends a job with this result, in text format, and returns its id.
  std::string End(const std::string& text, const std::string& vehicle = "van",
                  const std::string& rerun_of = "") {
    auto result = FromText<v1::Calibration>(text);
    for (const char* name : {"roof", "front"}) (*result.mutable_sensors())[name];
    v1::JobSpec& spec = *result.mutable_provenance()->mutable_spec();
    spec.set_vehicle(vehicle);
    spec.set_check_only(result.check() != v1::CHECK_OUTCOME_UNSPECIFIED);
    *spec.mutable_tolerance() = FromText<v1::Tolerance>("translation_m: 0.03 rotation_deg: 0.5");
    std::string id = store.jobs.Submit(spec, "", {.rerun_of = rerun_of}).job_id();
    store.queue.Finish(store.queue.Claim(id).value(), result);
    return id;
  }

  std::string Refute(int version, const std::string& vehicle = "van") {
    return End(kReview + Shifted(version, 0.1) + "check: CHECK_OUTCOME_WRONG", vehicle);
  }
  void Confirm(int version) { End(kPass + Shifted(version, 0) + "check: CHECK_OUTCOME_RIGHT"); }

  // With no version, it rolls back.
  void Activate(std::optional<int> version) {
    store.activations.Change({"van", version, Van().active_version(), "alice", "a test"});
  }

  v1::Vehicle Van() { return GetVehicle(store.database, "van"); }

  // From pages of two.
  std::vector<std::string> Names(const VehicleFilter& filter,
                                 const std::function<void()>& between_pages = {}) {
    std::vector<std::string> names;
    for (FleetPage fleet = ListFleet(store.database, filter, {.size = 2});;
         fleet = ListFleet(store.database, filter, {2, *fleet.page.next_below}, fleet.next_key)) {
      for (const v1::Vehicle& vehicle : fleet.page.items) names.push_back(vehicle.name());
      if (!fleet.page.next_below) return names;
      if (between_pages) between_pages();
    }
  }

  test::TempDir dir;
  Store store{dir.path()};
};

TEST_F(Standings, FollowAVehicleThroughItsLife) {
  store.registry.PutRig(FromText<v1::Rig>("vehicle: 'van'"));
  EXPECT_EQ(Van().attention(), v1::ATTENTION_UNCALIBRATED);
  EXPECT_FALSE(Van().has_calibrate_time());
  const std::string first = End(kPass);
  EXPECT_EQ(Van().attention(), kFine);
  EXPECT_EQ(Van().calibrate_time().DebugString(),
            store.jobs.Get(first).create_time().DebugString());

  End(kReview + Shifted(1, 0));
  EXPECT_EQ(Van().attention(), v1::ATTENTION_AWAITING_REVIEW);
  EXPECT_EQ(Van().active_verdict(), v1::VERDICT_PASS);
  EXPECT_EQ(Van().latest_verdict(), v1::VERDICT_REVIEW);
  Activate(2);
  EXPECT_EQ(Van().active_verdict(), v1::VERDICT_REVIEW);
  Activate({});
  EXPECT_EQ(Van().attention(), kFine);

  const std::string crashed =
      store.jobs.Submit(FromText<v1::JobSpec>("vehicle: 'van'"), "").job_id();
  store.queue.Fail(store.queue.Claim(crashed).value().id, {});
  store.jobs.Cancel(store.jobs.Submit(FromText<v1::JobSpec>("vehicle: 'van'"), "").job_id());
  EXPECT_EQ(Van().attention(), v1::ATTENTION_JOB_FAILED);
  EXPECT_EQ(Van().last_job_id(), crashed);
}

TEST_F(Standings, OnlyNewCapturesOfTheSensorClearAFailedCheck) {
  End(kPass);
  const std::string second = End(kPass + Shifted(1, 0));
  Refute(2);
  const auto expect_flagged = [&](const char* after) {
    EXPECT_EQ(Van().attention(), kWrong) << after;
    EXPECT_THAT(Van().moved_sensors(), ElementsAre("front")) << after;
  };
  expect_flagged("the check");
  End("verdict: VERDICT_FAIL");
  expect_flagged("a failed job");
  Confirm(2);
  expect_flagged("a luckier check");
  End(kPass + Shifted(2, 0), "van", second);
  expect_flagged("a rerun of the old captures");
  End(std::string(kPass) + "sensors { key: 'front' value { carried_from { version: 2 } } }");
  expect_flagged("a job for the other sensor");
  Activate(1);
  expect_flagged("going back to an older version");

  End(kPass + Shifted(1, 0.1) + "provenance { spec { changed: 'front' } }");
  EXPECT_EQ(Van().attention(), kFine);
  Activate({});
  expect_flagged("undoing the remedy");
}

TEST_F(Standings, ACheckClearsAVersionThatWasNotItselfRefuted) {
  End(kPass);
  End(kPass + Shifted(1, 0));
  Refute(2);
  Activate({});
  Confirm(1);
  EXPECT_EQ(Van().attention(), kFine);
  EXPECT_THAT(Van().moved_sensors(), IsEmpty());
}

TEST_F(Standings, OldCapturesSayNothingOfANewerVersion) {
  End(kPass);
  const std::string check = Refute(1);
  End(kPass + Shifted(1, 0.1) + "provenance { spec { changed: 'front' } }");
  End(kReview + Shifted(2, 0.1) + "check: CHECK_OUTCOME_WRONG", "van", check);
  EXPECT_NE(Van().attention(), kWrong);
}

TEST_F(Standings, AReviewShowsTheActiveVersionWrongUnlessItIsItselfInDoubt) {
  End(kPass);
  End(kReview + Shifted(1, 0.1) + "findings { reason: 'AMBIGUOUS' blocking: true }");
  EXPECT_EQ(Van().attention(), v1::ATTENTION_AWAITING_REVIEW);
  End(kReview + Shifted(1, 0.02) + "findings { reason: 'TOO_UNCERTAIN' blocking: true }");
  EXPECT_EQ(Van().attention(), v1::ATTENTION_AWAITING_REVIEW);
  End(kReview + Shifted(1, 0.1) + "findings { reason: 'TOO_UNCERTAIN' blocking: true }");
  EXPECT_EQ(Van().attention(), kWrong);
  Activate(4);
  EXPECT_EQ(Van().attention(), v1::ATTENTION_SENSOR_MOVED);
  Confirm(4);
  EXPECT_EQ(Van().attention(), kFine);
}

TEST_F(Standings, AWrongLensIsFlaggedThoughNothingMoved) {
  End(kPass);
  End(kReview + Shifted(1, 0) +
      "check: CHECK_OUTCOME_WRONG findings { reason: 'INTRINSICS_MISMATCH' sensor: 'front' "
      "blocking: true }");
  EXPECT_EQ(Van().attention(), kWrong);
}

// These are the words of release 0.1.0, which called such a check wrong.
TEST_F(Standings, AnOldCheckThatOnlyLeanedToAnotherFocalLengthRefutesNothing) {
  End(kPass);
  End(kReview + Shifted(1, 0) +
      R"(check: CHECK_OUTCOME_WRONG findings { reason: 'INTRINSICS_MISMATCH' sensor: 'front'
      blocking: true message: "The images of 'front' lean towards focal lengths 1.02 times" })");
  EXPECT_EQ(Van().standing().state(), v1::STANDING_STATE_GOOD);
}

TEST_F(Standings, AreFilteredOrderedAndPaged) {
  for (const char* name : {"b_1", "B%1", "a/1", "ba1", "b%1", "10", "9"}) End(kPass, name);
  End("verdict: VERDICT_FAIL", "a/1");
  Refute(1, "9");
  Refute(1, "ba1");
  store.registry.PutRig(FromText<v1::Rig>("vehicle: 'new'"));

  EXPECT_THAT(Names({}), ElementsAre("new", "9", "10", "b%1", "ba1", "a/1", "B%1", "b_1"));
  EXPECT_THAT(Names({.order = v1::VEHICLE_ORDER_NAME}),
              ElementsAre("10", "9", "a/1", "B%1", "b%1", "b_1", "ba1", "new"));
  EXPECT_THAT(Names({.order = v1::VEHICLE_ORDER_AGE}),
              ElementsAre("new", "b_1", "B%1", "a/1", "ba1", "b%1", "10", "9"));
  EXPECT_THAT(Names({.order = v1::VEHICLE_ORDER_ATTENTION}),
              ElementsAre("ba1", "9", "new", "a/1", "b_1", "B%1", "b%1", "10"));
  EXPECT_THAT(Names({.only_attention = true}), ElementsAre("new", "9", "ba1", "a/1"));
  EXPECT_THAT(Names({.query = "b%"}), ElementsAre("b%1", "B%1"));
  const FleetPage some = ListFleet(store.database, {"B", true}, {.size = 1});
  EXPECT_EQ(some.total, 4);
  EXPECT_EQ(some.needing_attention, 1);

  // The last vehicle of the first page goes to the end, and takes no other with it.
  EXPECT_THAT(Names({.only_attention = true, .order = v1::VEHICLE_ORDER_ATTENTION},
                    [&] { End(kPass, "9"); }),
              ElementsAre("ba1", "9", "new", "a/1"));
}

}  // namespace
}  // namespace boresight::server
