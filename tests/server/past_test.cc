// Which reruns, and which jobs with added shots, may become active.

#include "server/jobs/past.h"

#include "base/exclusion.h"
#include "base/text.h"
#include "tests/support/protos.h"
#include "tests/support/temp_dir.h"

namespace boresight::server {
namespace {

constexpr v1::Verdict kPass = v1::VERDICT_PASS;
constexpr v1::Verdict kReview = v1::VERDICT_REVIEW;
constexpr v1::Verdict kFail = v1::VERDICT_FAIL;

class Reruns : public testing::Test {
 protected:
  // Runs a job that has a shot for each letter, and to which the solver gives this verdict. A
  // capital is the same shot, excluded.
  v1::Job Run(const std::string& shots, v1::Verdict verdict, const v1::Job& earlier = {}) {
    v1::Calibration result;
    result.set_verdict(verdict);
    v1::JobSpec& spec = *result.mutable_provenance()->mutable_spec();
    spec.set_vehicle("van");
    for (const char shot : shots) {
      const std::string hash = base::Lowercase(std::string(64, shot));
      spec.add_shots()->add_captures()->add_inputs()->set_sha256(hash);
      if (hash[0] != shot) spec.add_exclude(spec.shots_size());
    }
    base::SetAsideExcluded(spec);
    const std::string id = store.jobs.Submit(spec, "", {.rerun_of = earlier.job_id()}).job_id();
    store.queue.Finish(store.queue.Claim(id).value(), result,
                       [&](const auto& active, v1::Calibration& stored) {
                         if (active)
                           RelateToActive(active, stored, ReadPast(store, *active, stored));
                       });
    return store.jobs.Get(id);
  }

  int Active() const { return store.calibrations.GetActive("van").version(); }
  void Activate(const v1::Job& job) {
    store.activations.Change({"van", job.version(), Active(), "alice", "checked"});
  }
  void RollBack() { store.activations.Change({"van", {}, Active(), "alice", "drift"}); }

  bool BecomesActive(const std::string& shots, const v1::Job& earlier) {
    const v1::Job job = Run(shots, kPass, earlier);
    EXPECT_EQ(job.verdict() == kPass, job.version() == Active());
    if (job.verdict() == kPass) return true;
    EXPECT_EQ(job.result().findings().at(0).reason(), "SUPERSEDED");
    return false;
  }

  test::TempDir dir;
  Store store{dir.path()};
  v1::Job last_year = Run("0", kPass);
};

TEST_F(Reruns, TheBayAddsShotsUntilItPassesAndBeyond) {
  const v1::Job second = Run("ab", kReview, Run("a", kFail));
  EXPECT_TRUE(BecomesActive("abc", second));
  EXPECT_TRUE(BecomesActive("abc", second));
  EXPECT_TRUE(BecomesActive("abcd", second));
}

TEST_F(Reruns, ARollbackHoldsThoughTheFirstJobFailed) {
  const v1::Job first = Run("a", kFail);
  ASSERT_TRUE(BecomesActive("a", first));
  RollBack();
  EXPECT_FALSE(BecomesActive("a", first));
  EXPECT_FALSE(BecomesActive("ab", first));
}

TEST_F(Reruns, ARollbackOfAnApprovedReviewHolds) {
  const v1::Job first = Run("a", kReview);
  Activate(first);
  RollBack();
  EXPECT_FALSE(BecomesActive("a", first));
}

TEST_F(Reruns, FewerShotsDoNotDisplaceMore) {
  const v1::Job first = Run("a", kPass);
  ASSERT_TRUE(BecomesActive("ab", first));
  EXPECT_FALSE(BecomesActive("a", first));
  EXPECT_FALSE(BecomesActive("ac", first));
}

TEST_F(Reruns, GoingBackToFewerShotsTurnsDownOnlyTheAddedOnes) {
  const v1::Job first = Run("a", kPass);
  ASSERT_TRUE(BecomesActive("ab", first));
  RollBack();
  EXPECT_TRUE(BecomesActive("a", first));
  EXPECT_FALSE(BecomesActive("ab", first));
  EXPECT_TRUE(BecomesActive("ac", first));
}

TEST_F(Reruns, ANewShotDoesNotMakeOldCapturesNew) {
  const v1::Job old = Run("a", kReview);
  Run("x", kPass);
  EXPECT_FALSE(BecomesActive("ab", old));
}

TEST_F(Reruns, AnActiveVersionIsAsNewAsItsLastShot) {
  const v1::Job first = Run("a", kReview);
  const v1::Job between = Run("x", kReview);
  ASSERT_TRUE(BecomesActive("ab", first));
  EXPECT_FALSE(BecomesActive("x", between));
}

TEST_F(Reruns, ADeliberateExclusionTakesThePlaceOfMoreShots) {
  const v1::Job first = Run("abc", kPass);
  EXPECT_TRUE(BecomesActive("aBc", first));
  EXPECT_TRUE(BecomesActive("ABc", first));
  EXPECT_TRUE(BecomesActive("abc", first));
}

TEST_F(Reruns, AnExclusionDoesNotCoverShotsThatTheJobNeverHad) {
  const v1::Job first = Run("ab", kPass);
  ASSERT_TRUE(BecomesActive("abc", first));
  EXPECT_FALSE(BecomesActive("aB", first));
  EXPECT_TRUE(BecomesActive("abC", first));
}

TEST_F(Reruns, GoingBackToMoreShotsTurnsDownOnlyTheExclusion) {
  const v1::Job first = Run("abc", kPass);
  ASSERT_TRUE(BecomesActive("aBc", first));
  RollBack();
  EXPECT_FALSE(BecomesActive("aBc", first));
  EXPECT_TRUE(BecomesActive("abc", first));
}

TEST_F(Reruns, AnExclusionDoesNotUndoARollbackOrOutrunLaterCaptures) {
  const v1::Job first = Run("ab", kPass);
  RollBack();
  EXPECT_FALSE(BecomesActive("aB", first));

  const v1::Job old = Run("cd", kReview);
  Run("x", kPass);
  EXPECT_FALSE(BecomesActive("cD", old));
}

TEST_F(Reruns, AnExcludedCaptureIsAsOldAsTheJobThatExcludedIt) {
  const v1::Job old = Run("aB", kReview);
  Run("x", kPass);
  EXPECT_FALSE(BecomesActive("Ab", old));
}

TEST_F(Reruns, ANewShotThatIsExcludedDoesNotClearARejection) {
  const v1::Job rejected = Run("a", kReview);
  store.activations.Dismiss(v1::ACTIVATION_KIND_REJECTED, "van", rejected.version(), "alice",
                            "wrong box");
  EXPECT_FALSE(BecomesActive("aB", rejected));
}

TEST_F(Reruns, AnOperatorMayThinkAgain) {
  const v1::Job first = Run("a", kPass);
  RollBack();
  Activate(Run("a", kPass, first));
  EXPECT_TRUE(BecomesActive("ab", first));

  Run("x", kPass);
  RollBack();
  EXPECT_TRUE(BecomesActive("abc", first));
}

}  // namespace
}  // namespace boresight::server
