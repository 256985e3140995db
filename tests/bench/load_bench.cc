// A fleet against one server on loopback, with TLS and a token for each vehicle: memory, throughput
// and disk; then the latency of reads from a large store while the workers are busy.
//
// Usage: load_bench [JOBS_PER_VEHICLE [VEHICLES [STORED_JOBS]]]
// It exits with 1 if a job is lost.

#include <fmt/format.h>
#include <grpcpp/create_channel.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <fstream>
#include <future>
#include <latch>
#include <random>
#include <thread>

#include "boresight/v1/calibration_service.grpc.pb.h"
#include "boresight/v1/job_service.grpc.pb.h"
#include "server/store/query.h"
#include "server/store/store.h"
#include "tests/e2e/depot.h"
#include "tests/e2e/scene.h"

namespace boresight::test {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

double SecondsSince(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

int MemoryMb(pid_t pid, const std::string& key) {
  std::ifstream status(fmt::format("/proc/{}/status", pid));
  int kb = 0;
  for (std::string word; status >> word;) {
    if (word == key + ":") status >> kb;
  }
  return kb / 1024;
}

std::string VehicleName(int i) { return fmt::format("van-{}", i); }

class Depot {
 public:
  explicit Depot(int vehicles) {
    server::Store store(data_);
    for (int i = 0; i <= vehicles; ++i) {
      v1::Token token;
      token.set_name(VehicleName(i));
      token.set_role(i < vehicles ? v1::ROLE_VEHICLE : v1::ROLE_OPERATOR);
      if (i < vehicles) token.set_vehicle(token.name());
      secrets_.push_back(store.tokens.Create(token, "bench").secret());
    }
  }

  bool Load(int jobs_each);
  void Fill(int jobs);
  void Read();

 private:
  int vehicles() const { return static_cast<int>(secrets_.size()) - 1; }

  void Start() {
    Words flags = certificates_.ServerFlags();
    flags.insert(flags.end(), {"--listen", "127.0.0.1:0", "--require-tokens", "--data-dir", data_});
    server_.emplace(BORESIGHT_SERVER, flags, Words());
    server_->AwaitErr("listening on ");
    const std::string log = server_->Err().substr(server_->Err().find("127.0.0.1:"));
    address_ = log.substr(0, log.find('\n'));
  }

  client::Client Connect(int vehicle) const {
    return client::Client::Connect(address_,
                                   {.token = secrets_[vehicle], .ca_file = certificates_.ca});
  }

  // The scene, with a few bytes after each file so that no upload is skipped.
  client::JobFile Unique(const std::string& mark) const {
    client::JobFile job = {scene_.job().spec, {}};
    for (v1::Capture& capture : *job.spec.mutable_shots(0)->mutable_captures()) {
      const client::LocalFile& file = capture.sensor() == "lidar" ? scene_.cloud() : scene_.image();
      const fs::path path =
          dir_.Write(mark + file.path.extension().string(), base::ReadFile(file.path) + mark);
      job.files.push_back(client::DescribeFile(path, file.input.name()));
      *capture.mutable_inputs(0) = job.files.back().input;
    }
    return job;
  }

  TempDir dir_;
  fs::path data_ = dir_ / "data";
  Certificates certificates_;
  Scene scene_;
  Words secrets_;  // The last is an operator's.
  std::optional<Program> server_;
  std::string address_;
  Words job_ids_;
};

bool Depot::Load(int jobs_each) {
  Start();
  const int total = vehicles() * jobs_each;
  std::atomic<int> ended = 0;
  std::latch gate(vehicles() + 1);
  std::vector<std::future<int>> fleet;
  for (int i = 0; i < vehicles(); ++i) {
    fleet.push_back(std::async(std::launch::async, [&, i] {
      const client::Client client = Connect(i);
      int in_order = 0;
      for (int version = 1; version <= jobs_each; ++version) {
        const client::JobFile job = Unique(fmt::format("{}-{}", i, version));
        if (version == 1) gate.arrive_and_wait();
        const std::string id = SubmitAs(client, job, VehicleName(i));
        for (const client::LocalFile& file : job.files) fs::remove(file.path);
        const v1::Job done = client.Watch(id);
        in_order += done.version() == version && scene_.IsAccurate(done.result()) ? 1 : 0;
        ++ended;
      }
      return in_order;
    }));
  }
  gate.arrive_and_wait();
  const Clock::time_point start = Clock::now();
  const auto is_done = [](const auto& vehicle) {
    return vehicle.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
  };
  std::array<int, 10> most_mb = {};
  while (!std::ranges::all_of(fleet, is_done)) {
    int& most = most_mb[std::min(10 * ended / total, 9)];
    most = std::max(most, MemoryMb(server_->pid(), "VmRSS"));
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
  const double seconds = SecondsSince(start);
  int right = 0;
  for (std::future<int>& vehicle : fleet) right += vehicle.get();

  const v1::ListJobsResponse jobs = Connect(vehicles()).ListJobs();
  for (const v1::Job& job : jobs.jobs()) job_ids_.push_back(job.job_id());
  const v1::Job sample = Connect(vehicles()).GetJob(job_ids_.at(0));
  int64_t picture_bytes = 0;
  for (const v1::Artifact& picture : sample.result().artifacts())
    picture_bytes += picture.size_bytes();
  const std::vector<pid_t> workers = ChildrenOf(server_->pid());
  fmt::print("{} vehicles submitted {} jobs: {} stored, {} right and in order.\n", vehicles(),
             total, jobs.jobs_size(), right);
  fmt::print("{:.0f} jobs an hour with {} workers, of which one peaked at {} MB.\n",
             3600 * total / seconds, workers.size(), MemoryMb(workers.at(0), "VmHWM"));
  fmt::print("The server peaked at {} MB. In each tenth of the jobs: {} MB.\n",
             MemoryMb(server_->pid(), "VmHWM"), fmt::join(most_mb, ", "));
  server_->Stop(SIGTERM);
  fmt::print("Disk for a job: {} kB of captures, {} kB of pictures, {} kB of database.\n",
             (scene_.cloud().size_bytes + scene_.image().size_bytes) / 1000, picture_bytes / 1000,
             fs::file_size(data_ / "boresight.db") / total / 1000);
  std::fflush(stdout);
  return right == total && jobs.jobs_size() == total;
}

// With copies of the real jobs: their documents, events and versions.
void Depot::Fill(int jobs) {
  server::Store store(data_);
  const int64_t real = std::ssize(job_ids_);
  for (int64_t copy = 1; copy * real < jobs; ++copy) {
    store.database.Write([&](server::Connection& db) {
      db.exec(fmt::format(R"sql(
        INSERT INTO jobs (id, vehicle, state, create_time_us, verdict, version)
          SELECT id || '-{0}', vehicle, state, create_time_us, verdict, version + {2}
          FROM jobs WHERE number <= {1};
        INSERT INTO job_documents (job_id, spec, result)
          SELECT id || '-{0}', spec, result
          FROM jobs JOIN job_documents ON job_id = id WHERE number <= {1};
        INSERT INTO events SELECT id || '-{0}', sequence, event
          FROM jobs JOIN events ON job_id = id WHERE number <= {1};
        INSERT INTO calibrations SELECT jobs.vehicle, jobs.version + {2}, id || '-{0}', calibration
          FROM jobs JOIN calibrations ON job_id = id WHERE number <= {1};
      )sql",
                          copy, real, copy * real / vehicles()));
    });
  }
  store.database.Read([](server::Connection& db) {
    fmt::print("\nWith {} stored jobs, and every worker busy:\n",
               server::Query(db, "SELECT count(*) FROM jobs").Number());
  });
  for (int64_t i = real; i < jobs / real * real; ++i)
    job_ids_.push_back(fmt::format("{}-{}", job_ids_[i % real], i / real));
}

void Depot::Read() {
  constexpr int kReads = 2000;
  Start();
  std::vector<std::jthread> busy;
  for (int i = 0; i < 8; ++i) {
    busy.emplace_back([this, i](const std::stop_token& stop) {
      const client::Client client = Connect(i % vehicles());
      while (!stop.stop_requested())
        client.Watch(SubmitAs(client, scene_.job(), VehicleName(i % vehicles())));
    });
  }
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  const auto channel = grpc::CreateCustomChannel(
      address_, grpc::SslCredentials({base::ReadFile(certificates_.ca), "", ""}), arguments);
  v1::JobService::Stub jobs(channel);
  v1::CalibrationService::Stub versions(channel);
  std::mt19937 random(1);

  const auto measure = [&]<typename Stub, typename Request, typename Response>(
                           const std::string& name, Stub& stub,
                           grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                        Response*),
                           const auto& fill) {
    std::vector<double> times_ms;
    for (int i = 0; i < kReads; ++i) {
      Request request;
      fill(request);
      grpc::ClientContext context;
      context.AddMetadata("authorization", "Bearer " + secrets_.back());
      Response response;
      const Clock::time_point start = Clock::now();
      if (const grpc::Status status = (stub.*method)(&context, request, &response); !status.ok())
        throw std::runtime_error(status.error_message());
      times_ms.push_back(1000 * SecondsSince(start));
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    std::ranges::sort(times_ms);
    fmt::print("| {} | {:.1f} | {:.1f} |\n", name, times_ms[kReads / 2],
               times_ms[kReads * 99 / 100]);
  };
  const auto any_vehicle = [&](auto& request) {
    request.set_vehicle(VehicleName(random() % vehicles()));
  };
  using Jobs = v1::JobService::Stub;
  using Versions = v1::CalibrationService::Stub;
  fmt::print("| Read | Median ms | 99th percentile ms |\n|---|---|---|\n");
  measure("A job, with its result", jobs, &Jobs::GetJob,
          [&](auto& request) { request.set_job_id(job_ids_[random() % job_ids_.size()]); });
  measure("The newest 100 jobs", jobs, &Jobs::ListJobs, [](auto&) {});
  measure("100 jobs that succeeded or failed", jobs, &Jobs::ListJobs, [](auto& request) {
    request.add_states(v1::JOB_STATE_SUCCEEDED);
    request.add_states(v1::JOB_STATE_FAILED);
  });
  measure("100 jobs of a vehicle", jobs, &Jobs::ListJobs, any_vehicle);
  measure("A vehicle's active calibration", versions, &Versions::GetActiveCalibration, any_vehicle);
  measure("100 versions of a vehicle", versions, &Versions::ListCalibrations, any_vehicle);
}

}  // namespace
}  // namespace boresight::test

int main(int argc, char** argv) {
  boresight::test::Depot depot(argc > 2 ? std::stoi(argv[2]) : 200);
  if (!depot.Load(argc > 1 ? std::stoi(argv[1]) : 10)) return 1;
  depot.Fill(argc > 3 ? std::stoi(argv[3]) : 100'000);
  depot.Read();
}
