#include "server/store/migrations.h"

#include <array>

namespace boresight::server {
namespace {

// BLOB columns hold serialized messages of boresight.v1, and `state` and `verdict` its enums, so
// the API's compatibility rules cover stored data too. Times are microseconds since 1970.
constexpr const char* kJobsAndCalibrations = R"sql(
CREATE TABLE jobs (
  number           INTEGER PRIMARY KEY AUTOINCREMENT,  -- The order of the queue and of lists.
  id               TEXT NOT NULL UNIQUE,
  request_id       TEXT UNIQUE,
  vehicle          TEXT NOT NULL,
  state            INTEGER NOT NULL,
  server_id        TEXT,                               -- Who runs it, while it is running.
  crashes          INTEGER NOT NULL DEFAULT 0,
  previous_version INTEGER,                            -- Active when it was submitted.
  create_time_us   INTEGER NOT NULL,
  verdict          INTEGER NOT NULL DEFAULT 0,
  version          INTEGER,
  error            BLOB
) STRICT;
CREATE INDEX jobs_by_state ON jobs (state, number);
CREATE INDEX jobs_by_vehicle ON jobs (vehicle, number);

-- Apart from the jobs, so that lists and changes of state touch only small rows.
CREATE TABLE job_documents (
  job_id TEXT PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
  spec   BLOB NOT NULL,
  result BLOB
) STRICT;

CREATE TABLE events (
  job_id   TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
  sequence INTEGER NOT NULL,
  event    BLOB NOT NULL,
  PRIMARY KEY (job_id, sequence)
) STRICT, WITHOUT ROWID;

-- A calibration is whole without its job.
CREATE TABLE calibrations (
  vehicle     TEXT NOT NULL,
  version     INTEGER NOT NULL,
  job_id      TEXT NOT NULL UNIQUE,
  calibration BLOB NOT NULL,
  PRIMARY KEY (vehicle, version)
) STRICT;
CREATE TRIGGER calibrations_never_change BEFORE UPDATE ON calibrations
  BEGIN SELECT RAISE(ABORT, 'calibrations are immutable'); END;
CREATE TRIGGER calibrations_never_go BEFORE DELETE ON calibrations
  BEGIN SELECT RAISE(ABORT, 'calibrations are immutable'); END;

CREATE TABLE vehicles (
  name           TEXT PRIMARY KEY,
  active_version INTEGER,
  FOREIGN KEY (name, active_version) REFERENCES calibrations (vehicle, version)
) STRICT;
)sql";

constexpr std::array kMigrations = {kJobsAndCalibrations};

}  // namespace

std::span<const char* const> Migrations() { return kMigrations; }

}  // namespace boresight::server
