// Jobs whose pictures are drawn on demand.

#include <google/protobuf/util/message_differencer.h>

#include <csignal>
#include <future>
#include <map>

#include "server/store/query.h"
#include "server/store/store.h"
#include "tests/e2e/depot.h"
#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

// The hash of each, by its name.
using Hashes = std::map<std::string, std::string>;

Hashes HashesOf(const google::protobuf::RepeatedPtrField<v1::Artifact>& artifacts) {
  Hashes hashes;
  for (const v1::Artifact& artifact : artifacts) hashes[artifact.name()] = artifact.sha256();
  return hashes;
}

Hashes HashesIn(const fs::path& folder) {
  Hashes hashes;
  for (const fs::path& file : fs::directory_iterator(folder))
    hashes[file.filename()] = base::Sha256Of(base::ReadFile(file));
  return hashes;
}

class PicturesLater : public EndToEnd {
 protected:
  // With a private server.
  Outcome Run(const Words& arguments, const std::string& pictures = "later") const {
    return Program(BORESIGHT_CLI, arguments,
                   {"BORESIGHT_DATA_DIR=" + data_dir.string(), "BORESIGHT_PICTURES=" + pictures})
        .Finish();
  }

  v1::Calibration Solve(Words arguments, const std::string& pictures = "later") const {
    arguments.emplace_back("--json");
    return Run(arguments, pictures).Json<v1::Calibration>();
  }

  v1::Job JobOf(const v1::Calibration& result) const {
    return Run({"show", "--job", result.job_id(), "--json"}).Json<v1::Job>();
  }

  Outcome Save(const v1::Calibration& result) const {
    fs::remove_all(out);
    return Run({"show", "--job", result.job_id(), "--out", out});
  }

  size_t StoredBlobs() const {
    size_t count = 0;
    server::ForEachBlob(data_dir / "blobs", [&](const std::string&) { return ++count > 0; });
    return count;
  }

  // As if all of these days had passed.
  void Prune(Words flags) const {
    flags.insert(flags.begin(), {"prune", "--data-dir", data_dir});
    for (const fs::path& file : fs::recursive_directory_iterator(data_dir / "blobs"))
      fs::last_write_time(file, fs::file_time_type::clock::now() - std::chrono::days(9));
    ASSERT_THAT(Program(BORESIGHT_SERVER, flags, {}).Finish(), Exits(0, ""));
  }

  static size_t DrawingsBy(const Server& server) {
    const std::string log = server.Err();
    size_t count = 0;
    for (size_t at = 0; (at = log.find("drawing its pictures", at + 1)) != std::string::npos;)
      ++count;
    return count;
  }

  fs::path out = dir / "pictures";
};

TEST_F(PicturesLater, TheResultAndThenThePicturesAreThoseOfAJobThatDrawsAtOnce) {
  const fs::path strict = scene().Edited("translation_m: 0.03", "translation_m: 0.005");
  v1::Calibration later = Solve({"calibrate", strict});
  EXPECT_THAT(later.artifacts(), IsEmpty());
  EXPECT_EQ(StoredBlobs(), scene().job().files.size());
  EXPECT_TRUE(JobOf(later).pictures_pending());
  EXPECT_THAT(Run({"watch", later.job_id()}), Exits(3, "show --job " + later.job_id() + " --out"));
  EXPECT_THAT(Save(later), Exits(0, "Drawing the pictures"));
  const v1::Job drawn = JobOf(later);
  EXPECT_FALSE(drawn.pictures_pending());
  EXPECT_TRUE(google::protobuf::util::MessageDifferencer::Equals(drawn.result(), later));
  EXPECT_THAT(Save(later).err, Not(HasSubstr("Drawing")));

  data_dir = dir / "other";
  v1::Calibration now = Solve({"calibrate", strict, "--pictures", "now"});
  ASSERT_THAT(now.artifacts(), Not(IsEmpty()));
  ASSERT_THAT(now.advice(), Not(IsEmpty()));
  ASSERT_THAT(now.detections(), Not(IsEmpty()));
  EXPECT_EQ(HashesIn(out), HashesOf(now.artifacts()));
  *later.mutable_artifacts() = drawn.later_artifacts();
  for (v1::Calibration* result : {&now, &later}) {
    result->clear_job_id();
    result->clear_provenance();
  }
  EXPECT_EQ(later.DebugString(), now.DebugString());
}

TEST_F(PicturesLater, EachCommandAsksForItselfAndOutGetsThemAtOnce) {
  const fs::path job = WriteQuickJob(dir / "quick");
  const Words calibrate = {"calibrate", job, "--request-id", "once"};
  EXPECT_THAT(Run(calibrate, "soon"), Exits(2, "is 'soon'. Say now or later"));
  EXPECT_THAT(Run({"check", job, "--pictures", "Later"}), Exits(2, "is 'Later'"));
  EXPECT_FALSE(fs::exists(data_dir));

  const v1::Calibration first = Solve(calibrate);
  EXPECT_THAT(Run({"rerun", first.job_id()}, "1"), Exits(2, "Say now or later"));
  EXPECT_TRUE(JobOf(Solve({"check", job})).pictures_pending());
  EXPECT_TRUE(JobOf(Solve({"rerun", first.job_id(), "--pictures=later"}, "")).pictures_pending());
  EXPECT_THAT(Solve({"rerun", first.job_id()}, "").artifacts(), Not(IsEmpty()));

  const v1::Calibration saved = Solve({"calibrate", job, "--out", out});
  ASSERT_THAT(saved.artifacts(), Not(IsEmpty()));
  EXPECT_EQ(HashesIn(out), HashesOf(saved.artifacts()));

  const fs::path again = dir / "again";
  EXPECT_EQ(Solve({"calibrate", job, "--request-id", "once", "--out", again}).job_id(),
            first.job_id());
  EXPECT_EQ(HashesIn(again).size(), HashesIn(out).size());
}

TEST_F(PicturesLater, ACheckShowsTheVersionThatItCheckedWhateverIsActiveSince) {
  const fs::path knocked = WriteQuickJob(dir / "knocked", 2);
  Solve({"calibrate", WriteQuickJob(dir / "quick")});
  const v1::Calibration later = Solve({"check", knocked});
  const v1::Calibration now = Solve({"check", knocked}, "now");
  ASSERT_EQ(later.check(), v1::CHECK_OUTCOME_WRONG);
  ASSERT_EQ(Solve({"calibrate", WriteQuickJob(dir / "third", 3)}).version(), 2);

  ASSERT_THAT(Save(later), Exits(0, ""));
  EXPECT_EQ(HashesIn(out), HashesOf(now.artifacts()));
}

TEST_F(PicturesLater, AVisitShowsTheLayoutThatItTookWhateverIsActiveSince) {
  const fs::path fixed = scene().Edited("kind: box", "kind: box\n    fixed: true");
  const v1::Calibration survey = Solve({"survey", fixed, "--station", "bay"});
  ASSERT_EQ(survey.layout().number(), 1);
  const fs::path bare =
      scene().Edited("targets:\n  box:\n    kind: box\n    size_m: [0.75, 0.55, 0.4]\n", "");
  const Words visit = {"calibrate", bare, "--station", "bay", "--no-activate"};
  const v1::Calibration later = Solve(visit);
  const v1::Calibration now = Solve(visit, "now");
  ASSERT_EQ(later.provenance().spec().layout().number(), 1);
  ASSERT_THAT(Run({"forget-station", "bay"}), Exits(0, ""));

  ASSERT_THAT(Save(later), Exits(0, "station-plan.svg"));
  EXPECT_EQ(HashesIn(out), HashesOf(now.artifacts()));
  EXPECT_THAT(Save(survey), Exits(0, "station-plan.svg"));
}

TEST_F(PicturesLater, RequestsShareOneDrawingThatOutlastsARestartAndHoldsUpNoJob) {
  const std::string id = Solve({"calibrate", scene().job_path()}).job_id();
  HeldBlob held(data_dir, scene().cloud());
  std::optional<Server> server(std::in_place, data_dir);
  const client::Client client = server->Connect();
  ASSERT_TRUE(client.GetJob(id).pictures_pending());
  auto list = std::async(std::launch::async, [&] { return client.DrawPictures(id); });
  auto plan =
      std::async(std::launch::async, [&] { return client.DownloadArtifact(id, "plan.svg"); });
  held.AwaitReader();
  const client::JobFile quick = client::ReadJobFile(WriteQuickJob(dir / "quick"));
  EXPECT_EQ(client.Watch(SubmitAs(client, quick, "bus")).verdict(), v1::VERDICT_PASS);

  const std::string address = server->address();
  server->Stop(SIGKILL);
  held.Release();
  server.emplace(data_dir, Words(), address);
  EXPECT_EQ(HashesOf(list.get().artifacts()).at("plan.svg"), base::Sha256Of(plan.get()));
  EXPECT_EQ(DrawingsBy(*server), 1);
  EXPECT_THAT([&] { client.DownloadArtifact(id, "none.jpg"); },
              FailsWith(v1::ERROR_REASON_NOT_FOUND, "no artifact 'none.jpg'"));
}

TEST_F(PicturesLater, AViewerGetsThemByHttpAndInTheReport) {
  const v1::Calibration first = Solve({"calibrate", scene().job_path(), "--vehicle", "van"});
  const v1::Calibration check = Solve({"check", scene().job_path(), "--vehicle", "van"});
  const v1::Calibration other = Solve({"calibrate", WriteQuickJob(dir / "quick")});
  const Words viewer = {"--oauth2-bearer", MakeToken(data_dir, "screen", "viewer")};
  Server server(data_dir, {"--require-tokens", "--http", "127.0.0.1:0"});
  const std::string api = "http://" + HttpAddress(server) + "/api/v1/";

  const std::string plan = api + "jobs/" + other.job_id() + "/artifacts/plan.svg";
  EXPECT_EQ(Curl(plan, {"--oauth2-bearer", MakeToken(data_dir, "van", "vehicle", "van")}).status,
            403);
  EXPECT_EQ(DrawingsBy(server), 0);
  EXPECT_THAT(Curl(plan, viewer).body.out, HasSubstr("<svg"));

  const std::string report = Curl(api + "vehicles/van/report", viewer).body.out;
  EXPECT_THAT(report, HasSubstr("Close-ups"));
  EXPECT_THAT(report, HasSubstr("Its captures with this version, and with a fresh fit"));
  EXPECT_FALSE(JobOf(first).pictures_pending() || JobOf(check).pictures_pending());
}

TEST_F(PicturesLater, ASolverThatHasChangedDrawsNoOtherResult) {
  const v1::Calibration result = Solve({"calibrate", WriteQuickJob(dir / "quick")});
  // As if the earlier release had put the camera so much further.
  const auto shift = [&](double by_m) {
    server::Store store(data_dir);
    v1::Calibration depicted = store.later_pictures.DepictedBy(result.job_id());
    v1::Vector3& position = *depicted.mutable_sensors()
                                 ->at("camera")
                                 .mutable_reference_from_sensor()
                                 ->mutable_translation_m();
    position.set_x(position.x() + by_m);
    store.database.Write([&](server::Connection& db) {
      server::Query(db, "UPDATE later_pictures SET depicted = ?", depicted).Run();
    });
  };
  shift(1e-3);
  {
    const Server server(data_dir);
    const client::Client client = server.Connect();
    const auto refuses = FailsWith(v1::ERROR_REASON_CONFLICT, "the solver has changed");
    EXPECT_THAT([&] { client.DrawPictures(result.job_id()); }, refuses);
    EXPECT_THAT([&] { client.DownloadArtifact(result.job_id(), "plan.svg"); }, refuses);
    const std::string report = client.DownloadReport(result.vehicle());
    EXPECT_THAT(report, HasSubstr("the solver has changed"));
    EXPECT_THAT(report, Not(HasSubstr("<img")));
    EXPECT_EQ(DrawingsBy(server), 1);
  }
  shift(-1e-3 + 1e-7);
  EXPECT_THAT(Save(result), Exits(0, "plan.svg"));
}

TEST_F(PicturesLater, TheyAreKeptLikeOthersAndNeedTheCapturesToBeDrawn) {
  const v1::Calibration old = Solve({"calibrate", WriteQuickJob(dir / "old", 1)});
  const v1::Calibration unseen = Solve({"calibrate", WriteQuickJob(dir / "unseen", 2)});
  const v1::Calibration active = Solve({"calibrate", WriteQuickJob(dir / "active", 3)});
  ASSERT_THAT(Save(active), Exits(0, ""));
  ASSERT_THAT(Save(old), Exits(0, ""));
  const Hashes first = HashesIn(out);

  Prune({"--keep-pictures-days", "1"});
  EXPECT_FALSE(JobOf(active).pictures_pending());
  EXPECT_THAT(Save(old), Exits(0, "Drawing the pictures"));
  EXPECT_EQ(HashesIn(out), first);

  Prune({"--keep-captures-days", "1e-9"});
  EXPECT_THAT(Save(unseen), Exits(2, "no longer has its captures"));
  const fs::path backup = dir / "backup";
  ASSERT_THAT(Program(BORESIGHT_SERVER, {"backup", backup, "--data-dir", data_dir}, {}).Finish(),
              Exits(0, ""));
  data_dir = dir / "restored";
  ASSERT_THAT(Program(BORESIGHT_SERVER, {"restore", backup, "--data-dir", data_dir}, {}).Finish(),
              Exits(0, ""));
  EXPECT_TRUE(JobOf(old).captures_removed());
  ASSERT_THAT(Save(old), Exits(0, ""));
  EXPECT_EQ(HashesIn(out), first);
}

}  // namespace
}  // namespace boresight::test
