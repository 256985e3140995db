// The boresight command with no server named.

#include <grpc/grpc.h>

#include <csignal>

#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;

class PrivateServer : public EndToEnd {
 protected:
  Program Start(const Words& arguments) {
    return {BORESIGHT_CLI, arguments, {"BORESIGHT_DATA_DIR=" + data_dir.string()}};
  }
  Outcome Run(const Words& arguments) { return Start(arguments).Finish(); }

  v1::Job LatestJob() { return Run({"jobs", "--json"}).Json<v1::ListJobsResponse>().jobs().at(0); }

  std::vector<v1::JobState> LifeOf(const std::string& job_id) {
    return Life(client::Client::StartPrivateServer({BORESIGHT_SERVER, data_dir}), job_id);
  }
};

TEST_F(PrivateServer, CommandsThatStartTogetherOnANewFolderAllWork) {
  const Words calibrate = {"calibrate", scene().job_path(), "--json"};
  Program commands[] = {Start(calibrate), Start(calibrate), Start(calibrate)};
  std::vector<int> versions;
  for (Program& command : commands) {
    const auto result = command.Finish().Json<v1::Calibration>();
    EXPECT_TRUE(scene().IsAccurate(result));
    EXPECT_THAT(LifeOf(result.job_id()), ElementsAre(kQueued, kRunning, kSucceeded));
    versions.push_back(result.version());
  }
  EXPECT_THAT(versions, testing::UnorderedElementsAre(1, 2, 3));
}

TEST_F(PrivateServer, OtherServersLeaveItsJobAloneAndItEndsWithItsCommand) {
  HeldBlob held(data_dir, scene().cloud());
  Program calibrate = Start({"calibrate", scene().job_path()});
  held.AwaitReader();
  const pid_t server = ChildrenOf(calibrate.pid()).at(0);
  const pid_t worker = ChildrenOf(server).at(0);

  const Server long_running(data_dir);
  const std::string id = LatestJob().job_id();
  Program watch = Start({"watch", id});
  watch.AwaitErr("Started");
  held.Release();

  const Outcome outcome = calibrate.Finish();
  EXPECT_THAT(outcome, Exits(0, ""));
  EXPECT_FALSE(IsRunning(server) || IsRunning(worker));
  EXPECT_EQ(watch.Finish().out, outcome.out);
  EXPECT_THAT(Life(long_running.Connect(), id), ElementsAre(kQueued, kRunning, kSucceeded));
}

// Shutting gRPC down can take 10 s, which a command would spend after its last output.
TEST_F(PrivateServer, AClientThatEndsDoesNotShutGrpcDown) {
  client::Client::StartPrivateServer({BORESIGHT_SERVER, data_dir}).ListJobs();
  EXPECT_NE(grpc_is_initialized(), 0);
}

TEST_F(PrivateServer, ADetachedJobWaitsUntilItIsWatched) {
  const Outcome detached = Run({"calibrate", scene().job_path(), "--detach", "--json"});
  EXPECT_THAT(detached, Exits(0, "waits until"));
  const std::string id = detached.Json<v1::Job>().job_id();
  EXPECT_EQ(Run({"calibrate", scene().job_path(), "--json"}).Json<v1::Calibration>().version(), 1);
  EXPECT_EQ(Run({"watch", id, "--json"}).Json<v1::Calibration>().version(), 2);
  EXPECT_THAT(LifeOf(id), ElementsAre(kQueued, kRunning, kSucceeded));
}

TEST_F(PrivateServer, ALongRunningServerTakesUpADetachedJob) {
  const Server server(data_dir);
  const auto job = Run({"calibrate", scene().job_path(), "--detach", "--json"}).Json<v1::Job>();
  EXPECT_EQ(server.Connect().Watch(job.job_id()).state(), kSucceeded);
}

TEST_F(PrivateServer, AnotherCommandCanCancelItsJob) {
  HeldBlob held(data_dir, scene().cloud());
  Program calibrate = Start({"calibrate", scene().job_path()});
  held.AwaitReader();
  EXPECT_THAT(Run({"cancel", LatestJob().job_id()}), Exits(0, ""));
  EXPECT_THAT(calibrate.Finish(), Exits(1, "was cancelled"));
}

TEST_F(PrivateServer, CtrlCCancelsTheJob) {
  HeldBlob held(data_dir, scene().cloud());
  Program calibrate = Start({"calibrate", scene().job_path()});
  held.AwaitReader();
  EXPECT_THAT(calibrate.Stop(SIGINT), Exits(130, "was cancelled"));
  EXPECT_EQ(LatestJob().state(), kCancelled);
}

TEST_F(PrivateServer, ItDoesNotOutliveAKilledCommandAndTheJobCanBeTakenUp) {
  HeldBlob held(data_dir, scene().cloud());
  Program calibrate = Start({"calibrate", scene().job_path()});
  held.AwaitReader();
  const pid_t server = ChildrenOf(calibrate.pid()).at(0);
  const pid_t worker = ChildrenOf(server).at(0);
  calibrate.Stop(SIGKILL);
  Await("the server and its worker to end",
        [&] { return !IsRunning(server) && !IsRunning(worker); });
  held.Release();
  EXPECT_THAT(Run({"watch", LatestJob().job_id()}), Exits(0, ""));
}

TEST_F(PrivateServer, DataGoesToTheXdgFolderByDefault) {
  Program(BORESIGHT_CLI, {"jobs"}, {"HOME=" + dir.path().string()}).Finish();
  EXPECT_TRUE(fs::exists(dir / ".local/share/boresight/boresight.db"));
  Program(BORESIGHT_CLI, {"jobs"}, {"XDG_DATA_HOME=" + (dir / "xdg").string()}).Finish();
  EXPECT_TRUE(fs::exists(dir / "xdg/boresight/boresight.db"));
}

TEST_F(PrivateServer, WhyItCannotStartIsShown) {
  dir.Write("data", "a file, not a folder");
  EXPECT_THAT(Run({"jobs"}), Exits(4, "Cannot use the data folder"));
}

TEST_F(PrivateServer, ItIsLookedForOnThePathToo) {
  fs::copy_file(BORESIGHT_CLI, dir / "boresight");
  const auto run_with_path = [&](const fs::path& path) {
    const Words environment = {"PATH=" + path.string(), "BORESIGHT_DATA_DIR=" + data_dir.string()};
    return Program(dir / "boresight", {"jobs"}, environment).Finish();
  };
  EXPECT_THAT(run_with_path(fs::path(BORESIGHT_SERVER).parent_path()), Exits(0, ""));
  EXPECT_THAT(run_with_path(dir.path()), Exits(4, "cannot start boresight-server"));
}

}  // namespace
}  // namespace boresight::test
