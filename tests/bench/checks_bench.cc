// What a check with no targets costs a server, with TLS and a vehicle's token: processor time,
// uploads and disk. No two checks share a frame. It counts processor time and not the clock's, so
// that other work on the machine matters little.
//
// Usage: checks_bench [CHECKS [SHOTS_EACH]]

#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <ctime>
#include <set>

#include "base/messages.h"
#include "core/sim/surroundings.h"
#include "server/store/query.h"
#include "server/store/retention.h"
#include "server/store/store.h"
#include "tests/e2e/depot.h"

namespace boresight::test {
namespace {

namespace fs = std::filesystem;

constexpr int kCalibrationShots = 8;

// Of all its threads, in user space and in the kernel.
double ProcessorSeconds(pid_t pid) {
  clockid_t clock = 0;
  timespec time = {};
  if (clock_getcpuclockid(pid, &clock) != 0 || clock_gettime(clock, &time) != 0)
    throw std::runtime_error(fmt::format("Process {} has ended.", pid));
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

client::JobFile SomeShots(const client::JobFile& all, int first, int count) {
  client::JobFile job = {all.spec, {}};
  job.spec.mutable_shots()->Assign(all.spec.shots().begin() + first,
                                   all.spec.shots().begin() + first + count);
  std::set<std::string> hashes;
  for (const v1::Input* input : base::InputsOf(job.spec)) hashes.insert(input->sha256());
  for (const client::LocalFile& file : all.files) {
    if (hashes.contains(file.input.sha256())) job.files.push_back(file);
  }
  return job;
}

struct Stored {
  int64_t files = 0;
  int64_t blob_bytes = 0;
  int64_t database_bytes = 0;  // In pages that are in use.
  int64_t commits = 0;         // Each event and each upload is one.
};

Stored Weigh(server::Store& store) {
  Stored stored;
  server::ForEachBlob(store.blobs.dir(), [&](const std::string& sha256) {
    ++stored.files;
    stored.blob_bytes += static_cast<int64_t>(fs::file_size(store.blobs.PathOf(sha256)));
    return true;
  });
  store.database.Read([&](server::Connection& db) {
    const auto number = [&](const char* sql) { return server::Query(db, sql).Number(); };
    stored.database_bytes = number("PRAGMA page_size") *
                            (number("PRAGMA page_count") - number("PRAGMA freelist_count"));
    stored.commits = number("SELECT count(*) FROM events") + number("SELECT count(*) FROM uploads");
  });
  return stored;
}

// A sweep reads every job that was ever stored. This times it over copies of the checks.
double SweepSecondsPerJob(server::Store& store, int checks) {
  const int copies = 1 + 5000 / checks;
  store.database.Write([&](server::Connection& db) {
    for (int copy = 0; copy < copies; ++copy) {
      db.exec(fmt::format(R"sql(
        CREATE TEMP VIEW checks AS SELECT *, id || '-{}' AS copy FROM jobs
          WHERE check_only AND number <= {};
        INSERT INTO jobs (id, vehicle, state, create_time_us, previous_version, check_only,
                          check_outcome, claim)
          SELECT copy, vehicle, state, create_time_us, previous_version, 1, check_outcome, claim
          FROM checks;
        INSERT INTO job_documents (job_id, spec, result)
          SELECT copy, spec, result FROM checks JOIN job_documents ON job_id = id;
        INSERT INTO later_pictures
          SELECT copy, depicted, drawn FROM checks JOIN later_pictures ON job_id = id;
        INSERT INTO events SELECT copy, sequence, event FROM checks JOIN events ON job_id = id;
        DROP VIEW checks;
      )sql",
                          copy, checks + 1));
    }
  });
  const double start_s = ProcessorSeconds(0);
  server::Sweep(store.database, store.blobs, {90, 90});
  return (ProcessorSeconds(0) - start_s) / ((copies + 1) * checks);
}

void Measure(const std::string& rig, sim::SensorSet sensors, int checks, int shots,
             bool pictures_later) {
  const TempDir dir;
  client::JobFile all = client::ReadJobFile(sim::WriteRecording(
      sim::RecordSurroundings({.sensors = sensors, .shots = kCalibrationShots + checks * shots}),
      dir / "road"));
  all.spec.mutable_tolerance()->set_translation_m(0.1);

  const Certificates certificates;
  const std::string token = MakeToken(dir / "data", "van", "vehicle", "van");
  Words flags = certificates.ServerFlags();
  flags.emplace_back("--require-tokens");
  Server server(dir / "data", flags);
  // Each job has a connection of its own, as a vehicle's daily check would.
  const auto run = [&](const client::JobFile& job) {
    const auto client =
        client::Client::Connect(server.address(), {.token = token, .ca_file = certificates.ca});
    return client.Watch(SubmitAs(client, job, "van"));
  };
  if (const v1::Job first = run(SomeShots(all, 0, kCalibrationShots));
      first.verdict() != v1::VERDICT_PASS)
    throw std::runtime_error("The vehicle was not calibrated: " + first.DebugString());
  for (v1::Sensor& sensor : *all.spec.mutable_sensors()) sensor.clear_nominal_rig_from_sensor();
  all.spec.set_check_only(true);
  all.spec.set_pictures_later(pictures_later);

  server::Store store(dir / "data");
  const Stored before = Weigh(store);
  const pid_t worker = ChildrenOf(server.pid()).at(0);
  double server_s = -ProcessorSeconds(server.pid());
  double worker_s = -ProcessorSeconds(worker);
  int64_t uploaded_bytes = 0;
  int right = 0;
  for (int i = 0; i < checks; ++i) {
    const client::JobFile job = SomeShots(all, kCalibrationShots + i * shots, shots);
    for (const client::LocalFile& file : job.files) uploaded_bytes += file.size_bytes;
    const v1::Job done = run(job);
    if (done.state() != v1::JOB_STATE_SUCCEEDED)
      throw std::runtime_error("A check was not solved: " + done.DebugString());
    right += done.check() == v1::CHECK_OUTCOME_RIGHT ? 1 : 0;
  }
  server_s += ProcessorSeconds(server.pid());
  worker_s += ProcessorSeconds(worker);
  server.Stop(SIGTERM);

  const Stored after = Weigh(store);
  // As if the days of a RIGHT check had passed, and not those of the others.
  server::Sweep(store.database, store.blobs, {90, 90, 1e-12});
  const Stored pruned = Weigh(store);

  fmt::print(
      "\n{}, pictures {}: {} checks of {} shots, of which {} are RIGHT.\n| For each check | "
      "|\n|---|---|\n",
      rig, pictures_later ? "later" : "now", checks, shots, right);
  const auto row = [&](const char* name, auto total, double unit = 1) {
    fmt::print("| {} | {:.3g} |\n", name, static_cast<double>(total) / unit / checks);
  };
  row("Processor seconds in the worker", worker_s);
  row("Processor seconds in the server", server_s);
  row("MB uploaded", uploaded_bytes, 1e6);
  row("Files stored", after.files - before.files);
  row("Commits", after.commits - before.commits);
  row("MB of captures and pictures", after.blob_bytes - before.blob_bytes, 1e6);
  row("The same after retention", pruned.blob_bytes - before.blob_bytes, 1e6);
  row("kB of database", after.database_bytes - before.database_bytes, 1e3);
  row("The same after retention", pruned.database_bytes - before.database_bytes, 1e3);
  fmt::print("| Processor ms in every later sweep | {:.2g} |\n",
             1000 * SweepSecondsPerJob(store, checks));
  fmt::print("| Checks an hour on one core | {:.0f} |\n", 3600 * checks / (server_s + worker_s));
  std::fflush(stdout);
}

}  // namespace
}  // namespace boresight::test

int main(int argc, char** argv) {
  using boresight::sim::SensorSet;
  const int checks = std::max(argc > 1 ? std::stoi(argv[1]) : 12, 1);
  const int shots = std::max(argc > 2 ? std::stoi(argv[2]) : 3, 1);
  for (const bool later : {true, false}) {
    boresight::test::Measure("A LiDAR and a camera", SensorSet::kLidarAndCamera, checks, shots,
                             later);
    boresight::test::Measure("The van", SensorSet::kVan, checks, shots, later);
  }
}
