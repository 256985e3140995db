// Past a limit comes a clear refusal, and nobody else suffers.

#include <csignal>
#include <map>

#include "boresight/v1/calibration_service.grpc.pb.h"
#include "boresight/v1/job_service.grpc.pb.h"
#include "tests/e2e/depot.h"
#include "tests/e2e/direct_channel.h"
#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

using testing::HasSubstr;

class Limits : public EndToEnd {
 protected:
  // It takes in next to nothing of a stream until that is read.
  static std::shared_ptr<grpc::Channel> NarrowChannel(const Server& server) {
    grpc::ChannelArguments arguments;
    arguments.SetInt(GRPC_ARG_HTTP2_BDP_PROBE, 0);
    arguments.SetInt(GRPC_ARG_HTTP2_STREAM_LOOKAHEAD_BYTES, 5);
    return DirectChannel(server.address(), arguments);
  }

  // A watch that the server has taken up, and that nobody reads.
  struct Stalled {
    Stalled(const Server& server, const std::string& secret) : stub(NarrowChannel(server)) {
      context.AddMetadata("authorization", "Bearer " + secret);
      stream = stub.WatchActiveCalibration(
          &context, FromText<v1::WatchActiveCalibrationRequest>("vehicle: 'van'"));
      stream->WaitForInitialMetadata();
    }

    v1::CalibrationService::Stub stub;
    grpc::ClientContext context;
    std::unique_ptr<grpc::ClientReader<v1::WatchActiveCalibrationResponse>> stream;
  };

  client::LocalFile Filler(char letter) const {
    return client::DescribeFile(dir.Write(std::string(1, letter), std::string(700'000, letter)),
                                "filler");
  }

  client::JobFile quick = client::ReadJobFile(WriteQuickJob(dir / "quick"));
};

TEST_F(Limits, OfShotsAndOfTheQueue) {
  const Server server(data_dir, {"--max-shots", "2", "--max-queued", "1"});
  const client::Client client = server.Connect();
  v1::JobSpec spec = quick.spec;
  for (int i = 0; i < 3; ++i) spec.add_shots();
  EXPECT_THAT([&] { client.Submit(spec); },
              FailsWith(v1::ERROR_REASON_LIMIT_EXCEEDED, "--max-shots"));

  HeldBlob held(data_dir, quick.files.at(0));
  SubmitAs(client, quick, "a");
  held.AwaitReader();
  SubmitAs(client, quick, "b");
  EXPECT_THAT(Program(BORESIGHT_CLI,
                      {"calibrate", dir / "quick/job.yaml", "--server", server.address()}, {})
                  .Finish(),
              Exits(4, "--max-queued"));
}

TEST_F(Limits, AJobThatTakesTooLongFailsAlone) {
  const Server server(data_dir, {"--max-job-seconds", "1"});
  const client::Client client = server.Connect();
  HeldBlob held(data_dir, quick.files.at(0));
  const std::string stuck = SubmitAs(client, quick, "van");
  held.AwaitReader();
  const pid_t worker = ChildrenOf(server.pid()).at(0);
  const v1::Error error = client.Watch(stuck).error();
  EXPECT_EQ(error.reason(), v1::ERROR_REASON_LIMIT_EXCEEDED);
  EXPECT_THAT(error.message(), HasSubstr("--max-job-seconds"));
  EXPECT_FALSE(IsRunning(worker));
}

// With its memory capped, a worker that believed a header would fail for that instead.
TEST_F(Limits, AHeaderThatClaimsABillionAllocatesNothing) {
  const Server server(data_dir, {"--worker-memory-mb", "64"});
  const client::Client client = server.Connect();
  const std::string pcd =
      "VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH 1000000000\nHEIGHT 1\nPOINTS "
      "1000000000\nDATA ";
  const std::string ply =
      " 1.0\nelement vertex 1000000000\nproperty float x\nproperty float y\nproperty float "
      "z\nend_header\n1 2 3\n";
  const std::string png(
      "\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x9c\x40\0\0\x9c\x40\x08\0\0\0\0\x74\x67\x51\xd9\0\0\0\0IDA"
      "T",
      41);
  for (const auto& [bytes, cause] :
       std::map<std::string, std::string>{{pcd + "binary\n123456789012", "truncated"},
                                          {pcd + "ascii\n1 2 3\n", "truncated"},
                                          {"ply\nformat ascii" + ply, "truncated"},
                                          {"ply\nformat binary_little_endian" + ply, "truncated"},
                                          {png, "120 megapixels"}}) {
    const client::LocalFile file = client::DescribeFile(dir.Write("claim", bytes), "claim");
    client.Upload({&file, 1});
    EXPECT_THAT([&] { client.Inspect(file.input); },
                FailsWith(v1::ERROR_REASON_INVALID_INPUT, cause))
        << bytes;
  }
}

TEST_F(Limits, OfAVehiclesUploadsAndOfTheDisk) {
  const Server server(data_dir, {"--require-tokens", "--max-vehicle-mb-a-day", "1"});
  const auto as = [&](const std::string& vehicle) {
    return client::Client::Connect(server.address(),
                                   {.token = MakeToken(data_dir, vehicle, "vehicle", vehicle)});
  };
  const client::Client van = as("van");
  van.Upload(std::vector{Filler('a')});
  EXPECT_THAT([&] { van.Upload(std::vector{Filler('b')}); },
              FailsWith(v1::ERROR_REASON_LIMIT_EXCEEDED, "in a day"));
  as("bus").Upload(std::vector{Filler('b')});

  const Server full(dir / "full", {"--min-free-mb", "1000000000"});
  EXPECT_THAT([&] { full.Connect().Upload(std::vector{Filler('a')}); },
              FailsWith(v1::ERROR_REASON_LIMIT_EXCEEDED, "--min-free-mb"));
}

TEST_F(Limits, AVehicleWithTooManyCallsWaitsAlone) {
  const Server server(data_dir, {"--require-tokens", "--max-vehicle-calls", "1"});
  const std::string secret = MakeToken(data_dir, "van", "vehicle", "van");
  Stalled stalled(server, secret);
  const auto impatient = client::Client::Connect(
      server.address(), {.reconnect_for = std::chrono::milliseconds(0), .token = secret});
  EXPECT_THAT([&] { impatient.ListJobs(); },
              FailsWith(v1::ERROR_REASON_BUSY, "calls of vehicle 'van'"));
  client::Client::Connect(server.address(), {.token = MakeToken(data_dir, "bus", "vehicle", "bus")})
      .ListJobs();

  stalled.context.TryCancel();
  EXPECT_EQ(client::Client::Connect(server.address(), {.token = secret}).ListJobs().jobs_size(), 0);
}

TEST_F(Limits, StalledWatchersHoldUpNeitherJobsNorAStop) {
  Server server(data_dir);
  const client::Client client = server.Connect();
  const Stalled stalled(server, "none");
  HeldBlob held(data_dir, quick.files.at(0));
  const std::string id = SubmitAs(client, quick, "van");
  grpc::ClientContext context;
  v1::JobService::Stub stub(NarrowChannel(server));
  const auto unread =
      stub.WatchJob(&context, FromText<v1::WatchJobRequest>("job_id: '" + id + "'"));
  unread->WaitForInitialMetadata();
  held.AwaitReader();
  held.Release();
  EXPECT_EQ(client.Watch(id).version(), 1);
  EXPECT_EQ(client.Watch(SubmitAs(client, quick, "van")).version(), 2);
  EXPECT_THAT(server.Stop(SIGTERM), Exits(0, "stopped"));
}

}  // namespace
}  // namespace boresight::test
