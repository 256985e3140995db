// What is left after a server or a worker stops, kindly or not.

#include <csignal>
#include <future>

#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

using testing::ElementsAre;

class Recovery : public EndToEnd {
 protected:
  void Restart() { server.emplace(data_dir, Words{}, address); }
  pid_t Worker() const { return ChildrenOf(server->pid()).at(0); }

  std::optional<Server> server{std::in_place, data_dir};
  std::string address = server->address();
  client::Client client = server->Connect();
};

TEST_F(Recovery, AfterKillEveryAcknowledgedJobFinishesOnce) {
  const std::string finished = client.Watch(Submit(client)).job_id();
  HeldBlob held(data_dir, scene().cloud());
  const std::string running = Submit(client);
  held.AwaitReader();
  const pid_t worker = Worker();
  const std::string queued = Submit(client);

  server->Stop(SIGKILL);
  Await("the worker to follow its server", [&] { return !IsRunning(worker); });
  held.Release();
  Restart();

  EXPECT_THAT(Life(client, finished), ElementsAre(kQueued, kRunning, kSucceeded));
  EXPECT_THAT(Life(client, running), ElementsAre(kQueued, kRunning, kQueued, kRunning, kSucceeded));
  EXPECT_THAT(Life(client, queued), ElementsAre(kQueued, kRunning, kSucceeded));
  EXPECT_EQ(client.GetCalibration("simulated", 2).job_id(), running);
  EXPECT_EQ(client.GetActiveCalibration("simulated").version(), 3);
}

TEST_F(Recovery, AWatchCarriesOnAcrossARestart) {
  for (const int signal : {SIGTERM, SIGKILL}) {
    HeldBlob held(data_dir, scene().cloud());
    const std::string id = Submit(client);
    std::atomic<int> seen = 0;
    auto watch = std::async(std::launch::async, [&] {
      return client.Watch(id, {.on_event = [&](const v1::JobEvent& event) {
                            EXPECT_EQ(event.sequence(), ++seen);
                          }});
    });
    held.AwaitReader();
    Await("the watch's first events", [&] { return seen >= 2; });

    server->Stop(signal);
    held.Release();
    Restart();
    const v1::Job job = watch.get();
    EXPECT_EQ(job.state(), kSucceeded);
    EXPECT_EQ(job.last_event().sequence(), seen);
  }
}

TEST_F(Recovery, AWatchGivesUpOnAServerThatStaysAway) {
  const auto impatient =
      client::Client::Connect(address, {.reconnect_for = std::chrono::milliseconds(200)});
  const HeldBlob held(data_dir, scene().cloud());
  const std::string id = Submit(impatient);
  server->Stop(SIGKILL);
  EXPECT_THAT([&] { impatient.Watch(id); }, FailsWith(v1::ERROR_REASON_UNAVAILABLE, address));
}

TEST_F(Recovery, SigtermRequeuesTheRunningJobAndLeavesNothingBehind) {
  HeldBlob held(data_dir, scene().cloud());
  const std::string id = Submit(client);
  held.AwaitReader();
  const pid_t worker = Worker();

  EXPECT_THAT(server->Stop(SIGTERM), Exits(0, "stopped"));
  EXPECT_FALSE(IsRunning(worker));
  EXPECT_TRUE(std::filesystem::is_empty(data_dir / "servers"));
  const v1::Job job = client::Client::StartPrivateServer({BORESIGHT_SERVER, data_dir}).GetJob(id);
  EXPECT_EQ(job.last_event().message(), "Queued again: its server stopped");
}

TEST_F(Recovery, AJobSurvivesItsWorker) {
  HeldBlob held(data_dir, scene().cloud());
  const std::string id = Submit(client);
  held.AwaitReader();
  const pid_t worker = Worker();

  // Paused, the server cannot start the next attempt before the blob is back.
  kill(server->pid(), SIGSTOP);
  kill(worker, SIGKILL);
  held.Release();
  kill(server->pid(), SIGCONT);
  EXPECT_THAT(Life(client, id), ElementsAre(kQueued, kRunning, kQueued, kRunning, kSucceeded));
}

TEST_F(Recovery, AJobThatKeepsKillingWorkersFailsAlone) {
  HeldBlob held(data_dir, scene().cloud());
  const std::string id = Submit(client);
  for (int attempt = 0; attempt < 3; ++attempt) {
    held.AwaitReader();
    const pid_t worker = Worker();
    kill(worker, SIGKILL);
    Await("the worker to be reaped", [&] { return kill(worker, 0) != 0; });
  }
  const v1::Error error = client.Watch(id).error();
  EXPECT_EQ(error.reason(), v1::ERROR_REASON_WORKER_CRASHED);
  EXPECT_THAT(error.message(), testing::HasSubstr("SIGKILL"));

  held.Release();
  EXPECT_THAT(Life(client, Submit(client)), ElementsAre(kQueued, kRunning, kSucceeded));
}

TEST_F(Recovery, AJobWhoseResultCannotBeStoredFails) {
  HeldBlob held(data_dir, scene().cloud());
  const std::string id = Submit(client);
  held.AwaitReader();
  // Pictures are written there first.
  std::filesystem::remove_all(data_dir / "servers");
  held.Release();
  EXPECT_EQ(client.Watch(id).error().reason(), v1::ERROR_REASON_INTERNAL);
  EXPECT_THAT([&] { client.GetCalibration("simulated", 1); },
              FailsWith(v1::ERROR_REASON_NOT_FOUND));
}

TEST_F(Recovery, APortInUseIsAnError) {
  const Words flags = {"--listen", address, "--data-dir", dir / "other"};
  EXPECT_THAT(Program(BORESIGHT_SERVER, flags, {}).Finish(), Exits(1, "Cannot listen"));
}

TEST(ServerFlags, DefaultToLoopbackAndNeedAPort) {
  EXPECT_THAT(Program(BORESIGHT_SERVER, {"--help"}, {}).Finish().out,
              testing::HasSubstr("=127.0.0.1:50051"));
  EXPECT_THAT(Program(BORESIGHT_SERVER, {"--listen", "127.0.0.1"}, {}).Finish(),
              Exits(2, "HOST:PORT"));
}

}  // namespace
}  // namespace boresight::test
