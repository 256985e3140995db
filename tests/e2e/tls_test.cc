// TLS on both ports, and the refusals to go without it.

#include "tests/e2e/depot.h"
#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

class Tls : public EndToEnd {
 protected:
  Server Start(Words flags) const {
    for (const std::string& flag : ours.ServerFlags()) flags.push_back(flag);
    flags.insert(flags.end(), {"--http", "127.0.0.1:0"});
    return Server(data_dir, flags);
  }

  static int Jobs(const Server& server, Words flags) {
    flags.insert(flags.end(), {"jobs", "--server", server.address()});
    return Program(BORESIGHT_CLI, flags, {}).Finish().status;
  }

  Certificates ours;
  Certificates theirs;
};

TEST_F(Tls, ClientsMustUseItAndTrustTheServer) {
  Server server = Start({});
  EXPECT_EQ(Jobs(server, {"--ca", ours.ca}), 0);
  EXPECT_EQ(Jobs(server, {"--ca", theirs.ca}), 4);
  EXPECT_EQ(Jobs(server, {}), 4);
  const std::string route = HttpAddress(server) + "/api/v1/jobs";
  EXPECT_EQ(Curl("https://" + route, {"--cacert", ours.ca}).status, 200);
  EXPECT_EQ(Curl("http://" + route).status, 0);
}

TEST_F(Tls, MayBeMutual) {
  Server server = Start({"--tls-client-ca", ours.ca});
  EXPECT_EQ(Jobs(server, {"--ca", ours.ca, "--cert", ours.client, "--key", ours.client_key}), 0);
  EXPECT_EQ(Jobs(server, {"--ca", ours.ca, "--cert", theirs.client, "--key", theirs.client_key}),
            4);
  EXPECT_EQ(Jobs(server, {"--ca", ours.ca}), 4);
  const std::string url = "https://" + HttpAddress(server) + "/api/v1/jobs";
  EXPECT_EQ(
      Curl(url, {"--cacert", ours.ca, "--cert", ours.client, "--key", ours.client_key}).status,
      200);
  EXPECT_EQ(
      Curl(url, {"--cacert", ours.ca, "--cert", theirs.client, "--key", theirs.client_key}).status,
      0);
  EXPECT_EQ(Curl(url, {"--cacert", ours.ca}).status, 0);
}

// The data folder is a file, so that a server which gets past the check still opens no port.
TEST_F(Tls, IsNeededWithTokensToListenBeyondLoopback) {
  const auto start = [&](Words flags, const Words& more = {}) {
    flags.insert(flags.end(), more.begin(), more.end());
    flags.insert(flags.end(), {"--data-dir", ours.ca});
    return Program(BORESIGHT_SERVER, flags, {}).Finish();
  };
  const auto refused = Exits(2, "--allow-insecure");
  const auto admitted = Exits(1, "Cannot use the data folder");
  EXPECT_THAT(start({"--listen", "0.0.0.0:0"}), refused);
  EXPECT_THAT(start({"--http", "[::]:0"}), refused);
  EXPECT_THAT(start({"--listen", "0.0.0.0:0", "--require-tokens"}), refused);
  EXPECT_THAT(start({"--listen", "0.0.0.0:0"}, ours.ServerFlags()), refused);
  EXPECT_THAT(start({"--listen", "0.0.0.0:0", "--require-tokens"}, ours.ServerFlags()), admitted);
  EXPECT_THAT(start({"--listen", "0.0.0.0:0", "--allow-insecure"}), admitted);
  EXPECT_THAT(start({"--tls-cert", ours.client}), Exits(2, "both"));
  EXPECT_THAT(start({"--tls-cert", ours.client, "--tls-key", theirs.client_key}),
              Exits(1, "is not the key"));
}

TEST(Tokens, DoNotLeaveTheMachineInTheClear) {
  EXPECT_THAT([] { client::Client::Connect("depot.invalid:50051", {.token = "secret"}); },
              FailsWith(v1::ERROR_REASON_INVALID_REQUEST, "Without TLS"));
}

}  // namespace
}  // namespace boresight::test
