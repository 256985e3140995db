#include "server/store/retention.h"

#include <algorithm>
#include <charconv>
#include <chrono>
#include <limits>
#include <map>
#include <set>
#include <unordered_map>

#include "base/messages.h"
#include "boresight/v1/fleet_service.pb.h"
#include "server/history/check.h"
#include "server/store/calibrations.h"
#include "server/store/folder.h"
#include "server/store/job_rows.h"
#include "server/store/later_pictures.h"
#include "server/store/layouts.h"
#include "server/store/stations.h"

namespace boresight::server {
namespace {

namespace fs = std::filesystem;
using Days = std::chrono::duration<double, std::chrono::days::period>;

// What a blob is to the store. Of several, the last counts.
enum class Mark : uint8_t { kCapture, kRoutineCapture, kRoutinePicture, kPicture, kNeeded };

// Only for the blobs that are there, since old jobs name many more. It holds 64 bits of each hash,
// since a store may have millions, and two that match share a mark.
class Marks {
 public:
  Marks(const Blobs& blobs, const std::stop_token& stop) {
    ForEachBlob(blobs.dir(), [&](const std::string& sha256) {
      marks_.emplace(Key(sha256), Mark::kCapture);
      return !stop.stop_requested();
    });
  }

  void Add(const std::string& sha256, Mark mark = Mark::kNeeded) {
    if (const auto found = marks_.find(Key(sha256)); found != marks_.end())
      found->second = std::max(found->second, mark);
  }

  void AddInputs(const google::protobuf::Message& message, Mark mark = Mark::kNeeded) {
    for (const v1::Input* input : base::InputsOf(message)) Add(input->sha256(), mark);
  }

  // Zero is for ever. A blob that has come since the marks were begun is left to the next sweep.
  double DaysToKeep(const std::string& sha256, const Retention& retention) const {
    const auto found = marks_.find(Key(sha256));
    switch (found == marks_.end() ? Mark::kNeeded : found->second) {
      case Mark::kCapture:
        return retention.captures_days;
      case Mark::kRoutineCapture:
        return retention.Shortened(retention.captures_days);
      case Mark::kRoutinePicture:
        return retention.Shortened(retention.pictures_days);
      case Mark::kPicture:
        return retention.pictures_days;
      case Mark::kNeeded:
        break;
    }
    return 0;
  }

 private:
  static uint64_t Key(const std::string& sha256) {
    uint64_t key = 0;
    std::from_chars(sha256.data(), sha256.data() + std::min<size_t>(sha256.size(), 16), key, 16);
    return key;
  }

  std::unordered_map<uint64_t, Mark> marks_;
};

// Tells the RIGHT checks that nobody is likely to look at again. It is shown every job, newest
// first.
class RoutineChecks {
 public:
  bool Includes(const v1::Job& job) {
    if (job.state() != v1::JOB_STATE_SUCCEEDED) return false;
    // A version's latest is the last sight of the vehicle in order.
    const Version version = {job.vehicle(), job.result().provenance().previous_version()};
    size_t& to_spare = to_spare_.try_emplace(version, 1).first->second;
    if (job.has_version() || job.check() == v1::CHECK_OUTCOME_WRONG) to_spare = kCalledIntoDoubt;
    if (job.check() != v1::CHECK_OUTCOME_RIGHT) return false;
    if (to_spare == 0) return true;
    --to_spare;
    return false;
  }

 private:
  using Version = std::pair<std::string, int>;

  // A small knock may pass all the earlier checks that are pooled with the one that shows it.
  static constexpr size_t kCalledIntoDoubt = kMostPooledChecks - 1;

  std::map<Version, size_t> to_spare_;
};

void MarkJob(const v1::Job& job, bool is_routine, const Retention& retention, Marks& marks) {
  const auto ended = std::chrono::seconds(job.end_time().seconds()) +
                     std::chrono::nanoseconds(job.end_time().nanos());
  const Days age = std::chrono::system_clock::now().time_since_epoch() - ended;
  const auto is_within = [&](double days) { return days == 0 || age < Days(days); };
  if (!base::IsFinal(job.state()) || is_within(retention.captures_days)) {
    const bool is_due = is_routine && !is_within(retention.Shortened(retention.captures_days));
    marks.AddInputs(job.spec(), is_due ? Mark::kRoutineCapture : Mark::kNeeded);
  }
  for (const v1::Sensor& sensor : job.spec().sensors()) marks.AddInputs(sensor);
  for (const v1::Artifact& picture : ArtifactsOf(job))
    marks.Add(picture.sha256(), is_routine ? Mark::kRoutinePicture : Mark::kPicture);
}

// In short transactions, so that the write-ahead log can be folded in meanwhile.
void MarkJobs(Database& database, const Retention& retention, const std::stop_token& stop,
              Marks& marks) {
  RoutineChecks routine;
  for (int64_t last = std::numeric_limits<int64_t>::max(), done = 0;
       done != last && !stop.stop_requested();) {
    done = last;
    database.Read([&](Connection& db) {
      Query row(db,
                "SELECT number, id, claim FROM jobs WHERE number < ? ORDER BY number DESC"
                " LIMIT 500",
                done);
      while (row.Next()) {
        const v1::Job job = ReadJob(db, row["id"].getString());
        // The releases that numbered no claims promised every check the ordinary time.
        MarkJob(job, routine.Includes(job) && row["claim"].getInt64() > 0, retention, marks);
        last = row["number"].getInt64();
      }
    });
  }
}

void MarkFleet(Connection& db, Marks& needed) {
  for (Query row(db,
                 "SELECT calibration FROM vehicles JOIN calibrations ON vehicle = name AND version "
                 "= active_version");
       row.Next();) {
    for (const std::string& sha256 : BlobsOfVersion(db, row.Parse<v1::Calibration>("calibration")))
      needed.Add(sha256);
  }
  for (Query row(db, "SELECT rig FROM rigs"); row.Next();)
    needed.AddInputs(row.Parse<v1::Rig>("rig"));
  for (Query row(db, "SELECT model FROM models"); row.Next();)
    needed.AddInputs(row.Parse<v1::Model>("model"));
  for (Query row(db, "SELECT unit FROM units"); row.Next();)
    needed.AddInputs(row.Parse<v1::Unit>("unit"));
  for (Query row(db, "SELECT name FROM stations"); row.Next();) {
    const StationSetup setup = ReadSetup(db, row["name"].getString());
    if (setup.station) needed.AddInputs(*setup.station);
    if (setup.layout.number() == 0) continue;
    for (const std::string& sha256 : BlobsOfLayout(db, setup.layout)) needed.Add(sha256);
  }
  // Making any layout active may register its targets again.
  for (Query row(db, "SELECT layout FROM layouts"); row.Next();)
    needed.AddInputs(row.Parse<v1::Layout>("layout"));
}

void ForgetUploads(Database& database, const Blobs& blobs, std::vector<std::string>& removed) {
  database.Write([&](Connection& db) {
    for (const std::string& sha256 : removed) {
      if (!blobs.Contains(sha256)) Query(db, "DELETE FROM uploads WHERE sha256 = ?", sha256).Run();
    }
  });
  removed.clear();
}

}  // namespace

double Retention::Shortened(double days) const {
  if (days == 0) return right_checks_days.value_or(0);
  return right_checks_days == 0 ? days
                                : std::min(days, right_checks_days.value_or(kRightChecksDays));
}

std::vector<std::string> BlobsOfVersion(Connection& db, const v1::Calibration& calibration) {
  std::set<int> versions = {calibration.version(), calibration.body().carried_from().version()};
  for (const auto& [name, sensor] : calibration.sensors())
    versions.insert(sensor.carried_from().version());
  versions.erase(0);
  std::vector<std::string> hashes;
  for (const int version : versions) {
    const v1::Calibration source = ReadCalibration(db, calibration.vehicle(), version);
    for (const v1::Input* input : base::InputsOf(source.provenance()))
      hashes.push_back(input->sha256());
    const Artifacts pictures = source.provenance().spec().pictures_later()
                                   ? FindLaterArtifacts(db, source.job_id()).value_or(Artifacts())
                                   : source.artifacts();
    for (const v1::Artifact& picture : pictures) hashes.push_back(picture.sha256());
  }
  return hashes;
}

// Whatever comes to need a blob after the marks were made has used it, which spares it too.
std::optional<Swept> Sweep(Database& database, const Blobs& blobs, const Retention& retention,
                           const std::stop_token& stop) {
  Swept swept;
  if (retention.KeepsEverything() || !fs::exists(blobs.dir())) return swept;
  const base::Descriptor sweeping = TryLockFolder(blobs.dir());
  if (sweeping.get() < 0) return std::nullopt;

  const fs::file_time_type start = fs::file_time_type::clock::now();
  Marks marks(blobs, stop);
  MarkJobs(database, retention, stop, marks);
  database.Read([&](Connection& db) { MarkFleet(db, marks); });

  std::vector<std::string> removed;
  ForEachBlob(blobs.dir(), [&](const std::string& sha256) {
    if (stop.stop_requested()) return false;
    const Days keep(marks.DaysToKeep(sha256, retention));
    if (keep == Days(0)) return true;
    const int64_t bytes = blobs.RemoveIfUnusedSince(
        sha256, start - std::chrono::duration_cast<fs::file_time_type::duration>(keep));
    if (bytes == 0) return true;
    ++swept.blobs;
    swept.bytes += bytes;
    removed.push_back(sha256);
    if (removed.size() == 1000) ForgetUploads(database, blobs, removed);
    return true;
  });
  if (!removed.empty()) ForgetUploads(database, blobs, removed);
  return swept;
}

}  // namespace boresight::server
