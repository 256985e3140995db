// Vehicles keep submitting while the server, its workers, its disk and their connections fail.

#include <arpa/inet.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/resource.h>

#include <array>
#include <atomic>
#include <csignal>
#include <future>
#include <random>
#include <thread>

#include "base/messages.h"
#include "tests/e2e/depot.h"
#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

sockaddr_in Loopback(int port) { return {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}}; }

// Passes one connection at a time on to a server, and cuts each after a random number of bytes.
class Cutter {
 public:
  Cutter(const std::string& server, int most_bytes)
      : target_(Loopback(std::stoi(server.substr(server.rfind(':') + 1)))) {
    socklen_t size = sizeof own_;
    base::CheckSystemCall(bind(listener_.get(), reinterpret_cast<sockaddr*>(&own_), size), "bind");
    getsockname(listener_.get(), reinterpret_cast<sockaddr*>(&own_), &size);
    listen(listener_.get(), 8);
    thread_ = std::jthread([this, most_bytes](const std::stop_token& stop) {
      std::mt19937 random(1);
      while (!stop.stop_requested()) {
        if (pollfd waiting = {listener_.get(), POLLIN, 0}; poll(&waiting, 1, 20) > 0)
          Relay(random() % most_bytes, stop);
      }
    });
  }

  std::string address() const { return fmt::format("127.0.0.1:{}", ntohs(own_.sin_port)); }
  int cuts() const { return cuts_; }

 private:
  static base::Descriptor Socket() {
    return base::Descriptor(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  }

  void Relay(ssize_t bytes_left, const std::stop_token& stop) {
    const base::Descriptor client(accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC));
    const base::Descriptor server = Socket();
    if (connect(server.get(), reinterpret_cast<sockaddr*>(&target_), sizeof target_) != 0) return;
    std::array<pollfd, 2> ends = {{{client.get(), POLLIN, 0}, {server.get(), POLLIN, 0}}};
    std::array<char, 512> buffer = {};
    while (bytes_left > 0 && !stop.stop_requested()) {
      poll(ends.data(), ends.size(), 20);
      for (int from = 0; from < 2; ++from) {
        if (ends[from].revents == 0) continue;
        const ssize_t size = recv(ends[from].fd, buffer.data(), buffer.size(), 0);
        if (size <= 0 || send(ends[1 - from].fd, buffer.data(), size, MSG_NOSIGNAL) != size) return;
        bytes_left -= size;
      }
    }
    ++cuts_;
  }

  sockaddr_in target_;
  sockaddr_in own_ = Loopback(0);
  base::Descriptor listener_ = Socket();
  std::atomic<int> cuts_ = 0;
  std::jthread thread_;
};

class Chaos : public EndToEnd {
 protected:
  static constexpr int kVehicles = 3;

  // Submits new captures until it is told to stop. Each watch must give every event once.
  Words Drive(const std::string& vehicle, const std::string& via,
              const std::function<bool()>& go_on) {
    const auto client = client::Client::Connect(
        via, {.reconnect_for = std::chrono::minutes(2), .wait_for_server = true});
    Words acknowledged;
    while (go_on()) {
      const std::string request_id = fmt::format("{}-{}", vehicle, acknowledged.size());
      const client::JobFile job = client::ReadJobFile(WriteQuickJob(dir / request_id, ++seed_));
      try {
        acknowledged.push_back(SubmitAs(client, job, vehicle, request_id));
      } catch (const base::Error& error) {
        EXPECT_TRUE(disk_fails) << error.what();
        EXPECT_EQ(error.reason(), v1::ERROR_REASON_INTERNAL);
        continue;
      }
      int seen = 0;
      const v1::Job ended = client.Watch(
          acknowledged.back(),
          {.on_event = [&](const v1::JobEvent& event) { EXPECT_EQ(event.sequence(), ++seen); }});
      EXPECT_EQ(ended.last_event().sequence(), seen);
      ++ended_;
    }
    return acknowledged;
  }

  // Strikes so often, at random moments, with some job ending in between.
  void Endure(int blows, const std::function<void()>& strike) {
    std::atomic<bool> go_on = true;
    std::vector<std::future<Words>> vehicles;
    for (int i = 0; i < kVehicles; ++i)
      vehicles.push_back(std::async(std::launch::async, [&, i] {
        return Drive(std::to_string(i), address, [&] { return go_on.load(); });
      }));
    const std::shared_ptr<void> stop(nullptr, [&](void*) { go_on = false; });
    std::mt19937 random(1);
    for (int blow = 0; blow < blows; ++blow) {
      Await("a job's end", [this, before = ended_.load()] { return ended_ > before; });
      std::this_thread::sleep_for(std::chrono::microseconds(random() % 60'000));
      strike();
    }
    go_on = false;
    for (int i = 0; i < kVehicles; ++i) ExpectNothingLost(std::to_string(i), vehicles[i].get());
  }

  void ExpectNothingLost(const std::string& vehicle, const Words& acknowledged) {
    const client::Client client = server->Connect();
    EXPECT_EQ(
        client.ListJobs(FromText<v1::ListJobsRequest>("vehicle: '" + vehicle + "'")).jobs_size(),
        acknowledged.size());
    int versions = 0;
    for (const std::string& id : acknowledged) {
      const std::vector<v1::JobState> life = Life(client, id);
      EXPECT_EQ(std::ranges::count_if(life, base::IsFinal), 1);
      const v1::Job job = client.GetJob(id);
      if (job.state() != kSucceeded) {
        EXPECT_EQ(job.error().reason(), excused) << job.error().message();
        continue;
      }
      EXPECT_EQ(job.version(), ++versions);
      EXPECT_EQ(client.GetCalibration(vehicle, versions).job_id(), id);
      for (const v1::Artifact& picture : job.result().artifacts())
        EXPECT_EQ(base::Sha256Of(client.DownloadArtifact(id, picture.name())), picture.sha256());
    }
    EXPECT_EQ(
        client.ListCalibrations(FromText<v1::ListCalibrationsRequest>("vehicle: '" + vehicle + "'"))
            .calibrations_size(),
        versions);
  }

  std::optional<Server> server{std::in_place, data_dir};
  std::string address = server->address();
  v1::ErrorReason excused = v1::ERROR_REASON_UNSPECIFIED;  // Why a job may fail.
  bool disk_fails = false;

 private:
  std::atomic<uint32_t> seed_ = 0;
  std::atomic<int> ended_ = 0;
};

TEST_F(Chaos, TheServerIsKilledAtRandomMoments) {
  Endure(12, [&] {
    server->Stop(SIGKILL);
    server.emplace(data_dir, Words{}, address);
  });
}

TEST_F(Chaos, WorkersAreKilledAtRandomMoments) {
  excused = v1::ERROR_REASON_WORKER_CRASHED;
  Endure(12, [&] {
    for (const pid_t worker : ChildrenOf(server->pid())) kill(worker, SIGKILL);
  });
}

// A limit of zero on the size of files fails every write, as a full disk does, and needs no mount.
TEST_F(Chaos, TheDiskFillsAndIsEmptied) {
  excused = v1::ERROR_REASON_INTERNAL;
  disk_fails = true;
  const auto limit = [&](rlim_t bytes) {
    const rlimit size = {bytes, RLIM_INFINITY};
    base::CheckSystemCall(prlimit(server->pid(), RLIMIT_FSIZE, &size, nullptr), "prlimit");
  };
  const client::Client client = server->Connect();
  Endure(8, [&] {
    limit(0);
    EXPECT_THAT([&] { client.Upload(FromText<v1::LaserScan>("ranges_m: 1"), "scan"); },
                FailsWith(v1::ERROR_REASON_INTERNAL, "disk"));
    EXPECT_GT(client.ListJobs().jobs_size(), 0);
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    limit(RLIM_INFINITY);
  });
  EXPECT_EQ(client.Watch(SubmitAs(client, client::ReadJobFile(WriteQuickJob(dir / "last")), "van"))
                .version(),
            1);
  EXPECT_EQ(CountFiles(data_dir / "servers"), 0);
}

TEST_F(Chaos, UploadsAndWatchesAreCut) {
  const Cutter cutter(address, 12'000);
  ExpectNothingLost("van", Drive("van", cutter.address(), [&] { return cutter.cuts() < 20; }));
  Await("the removal of cut uploads", [&] { return CountFiles(data_dir / "servers") == 0; });
}

}  // namespace
}  // namespace boresight::test
