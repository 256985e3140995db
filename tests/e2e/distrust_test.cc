// A disk that damages or runs out, and clients that hold on to what they have.

#include <arpa/inet.h>
#include <fmt/core.h>
#include <grpcpp/grpcpp.h>
#include <sys/resource.h>

#include <deque>

#include "base/digest.h"
#include "boresight/v1/capture_service.grpc.pb.h"
#include "grpc/reflection/v1alpha/reflection.grpc.pb.h"
#include "tests/e2e/depot.h"
#include "tests/e2e/direct_channel.h"
#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

class Distrust : public EndToEnd {
 protected:
  void FlipABit(const std::string& sha256) const {
    std::string bytes = base::ReadFile(BlobFile(data_dir, sha256));
    bytes[bytes.size() / 2] ^= 1;
    base::WriteFile(BlobFile(data_dir, sha256), bytes);
  }

  std::filesystem::path job_path = WriteQuickJob(dir / "job");
  client::JobFile quick = client::ReadJobFile(job_path);
  std::string table = quick.files.at(0).input.sha256();
};

TEST_F(Distrust, ADamagedInputIsNeverSolvedAndIsSentAgain) {
  const Server server(data_dir);
  const client::Client client = server.Connect();
  client.Upload(quick.files);
  FlipABit(table);
  const v1::Job failed = client.Watch(client.Submit(quick.spec).job_id());
  EXPECT_EQ(failed.error().reason(), v1::ERROR_REASON_BLOB_MISSING);
  EXPECT_THAT(failed.error().message(),
              testing::HasSubstr("server's copy of pairs.txt is damaged"));
  EXPECT_FALSE(std::filesystem::exists(BlobFile(data_dir, table)));

  // A client that still has the file does not even meet the damage.
  client.Upload(quick.files);
  std::filesystem::resize_file(BlobFile(data_dir, table), 100);
  EXPECT_EQ(client.Watch(SubmitAs(client, quick, "van")).verdict(), v1::VERDICT_PASS);
}

TEST_F(Distrust, ADamagedPictureIsNotServedAndARerunMendsIt) {
  const Server server(data_dir);
  const client::Client client = server.Connect();
  const v1::Job job = client.Watch(SubmitAs(client, quick, "van"));
  const v1::Artifact& picture = job.result().artifacts(0);
  FlipABit(picture.sha256());
  EXPECT_THAT([&] { client.DownloadArtifact(job.job_id(), picture.name()); },
              FailsWith(v1::ERROR_REASON_NOT_FOUND, "damaged"));
  client.Watch(client.Rerun(job.job_id()).job_id());
  EXPECT_EQ(base::Sha256Of(client.DownloadArtifact(job.job_id(), picture.name())),
            picture.sha256());
}

// The disk is a small tmpfs in a namespace of the test's own. It is filled before each command.
TEST_F(Distrust, AStoreOnAFullDiskStartsPrunesAndIsBackedUp) {
  if (Program("unshare", {"-rm", "true"}, {}).Finish().status != 0)
    GTEST_SKIP() << "This system gives no mount namespace.";
  std::filesystem::create_directory(dir / "disk");
  const auto after_filling = [&](const std::string& commands) {
    const std::string script = R"(
        cd "$0" && mount -t tmpfs -o size=16m tmpfs disk &&
        boresight calibrate job/job.yaml >/dev/null && ! cat /dev/zero >disk/filler && )" +
                               commands;
    return Program("unshare", {"-rm", "sh", "-c", script, dir.path()},
                   {"BORESIGHT_DATA_DIR=disk/data",
                    "PATH=/usr/bin:" + std::filesystem::path(BORESIGHT_CLI).parent_path().string()})
        .Finish();
  };
  for (const char* command : {"boresight show simulated", "boresight-server backup copy",
                              "boresight-server prune --keep-pictures-days 1e-9"})
    EXPECT_THAT(after_filling(command), Exits(0, "")) << command;
  EXPECT_THAT(after_filling("rm disk/data/reserve && ! cat /dev/zero >>disk/filler && "
                            "boresight-server prune --keep-pictures-days 1"),
              Exits(1, "its disk is full"));
}

TEST_F(Distrust, ARevokedTokensUploadsDoNotHoldUpItsSuccessor) {
  const Server server(data_dir, {"--require-tokens", "--max-vehicle-calls", "1"});
  const Server other(data_dir, {"--require-tokens"});
  grpc::ClientContext context;
  context.AddMetadata("authorization", "Bearer " + MakeToken(data_dir, "old", "vehicle", "van"));
  v1::CaptureService::Stub stub(DirectChannel(server.address()));
  v1::UploadBlobResponse response;
  const auto stalled = stub.UploadBlob(&context, &response);
  stalled->Write(FromText<v1::UploadBlobRequest>("size_bytes: 9 sha256: '" + table + "'"));
  Await("the upload", [&] { return CountFiles(data_dir / "servers") == 1; });

  const auto successor = client::Client::Connect(
      server.address(), {.reconnect_for = std::chrono::milliseconds(0),
                         .token = MakeToken(data_dir, "new", "vehicle", "van")});
  EXPECT_THAT([&] { successor.ListJobs(); }, FailsWith(v1::ERROR_REASON_BUSY));
  client::Client::Connect(other.address(), {.token = MakeToken(data_dir, "alice", "operator")})
      .RevokeToken("old");
  EXPECT_EQ(successor.ListJobs().jobs_size(), 0);
  EXPECT_EQ(stalled->Finish().error_code(), grpc::CANCELLED);
}

TEST_F(Distrust, IdleStreamsWithNoTokenHoldFewThreads) {
  namespace reflection = grpc::reflection::v1alpha;
  const Server server(data_dir, {"--require-tokens"});
  reflection::ServerReflection::Stub stub(DirectChannel(server.address()));
  std::deque<grpc::ClientContext> contexts(300);
  std::vector<decltype(stub.ServerReflectionInfo(nullptr))> streams;
  for (grpc::ClientContext& context : contexts) {
    const auto& stream = streams.emplace_back(stub.ServerReflectionInfo(&context));
    stream->Write(FromText<reflection::ServerReflectionRequest>("list_services: ''"));
    reflection::ServerReflectionResponse response;
    ASSERT_TRUE(stream->Read(&response));
  }
  Await("the threads to end", [&] {
    const std::filesystem::directory_iterator threads(fmt::format("/proc/{}/task", server.pid()));
    return std::distance(begin(threads), end(threads)) < 80;
  });
}

TEST_F(Distrust, SlowConnectionsDoNotShutOutTheHealthCheck) {
  rlimit files = {};
  getrlimit(RLIMIT_NOFILE, &files);
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);
  Server server(data_dir, {"--http", "127.0.0.1:0"});
  const std::string address = HttpAddress(server);
  const sockaddr_in place = {AF_INET,
                             htons(std::stoi(address.substr(address.find(':') + 1))),
                             {htonl(INADDR_LOOPBACK)},
                             {}};
  std::vector<base::Descriptor> slow;
  for (int i = 0; i < 2100; ++i) {
    const base::Descriptor& socket =
        slow.emplace_back(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
    ASSERT_EQ(connect(socket.get(), reinterpret_cast<const sockaddr*>(&place), sizeof place), 0);
    socket.Write("GET /heal");
  }
  EXPECT_EQ(Curl("http://" + address + "/healthz", {"--max-time", "20"}).status, 200);
}

TEST_F(Distrust, AJobThatIsTooLargeIsRefusedBeforeItsUpload) {
  const Server server(data_dir, {"--max-shots", "1", "--max-sensors", "2"});
  const auto calibrate = [&](const std::string& sensors, const std::string& shots) {
    const std::string text =
        fmt::format("vehicle: van\nstation: bay\nsensors: {{{}}}\nshots: [{}]", sensors, shots);
    return Program(BORESIGHT_CLI,
                   {"calibrate", dir.Write("job/large.yaml", text), "--server", server.address()},
                   {})
        .Finish();
  };
  EXPECT_THAT(calibrate("a: {kind: lidar}", "{a: pairs.txt}, {a: pairs.txt}"),
              Exits(2, "--max-shots"));
  EXPECT_THAT(calibrate("a: &l {kind: lidar}, b: *l, c: *l", "{a: pairs.txt}"),
              Exits(2, "--max-sensors"));
  EXPECT_EQ(CountFiles(data_dir / "blobs"), 0);

  std::string nested = "&a0 {a: pairs.txt}";
  for (int i = 1; i < 40; ++i) nested += fmt::format(", &a{} [*a{}, *a{}]", i, i - 1, i - 1);
  for (const std::string& shots : {nested, std::string("&self [*self]")})
    EXPECT_THAT(calibrate("a: {kind: lidar}", shots), Exits(2, "aliases"));
}

}  // namespace
}  // namespace boresight::test
