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

constexpr const char* kFleet = R"sql(
ALTER TABLE jobs ADD COLUMN turn INTEGER NOT NULL DEFAULT 0;  -- The queue's order, before `number`.
ALTER TABLE jobs ADD COLUMN submitter TEXT NOT NULL DEFAULT '';
ALTER TABLE jobs ADD COLUMN rerun_of TEXT REFERENCES jobs (id);
ALTER TABLE jobs ADD COLUMN check_only INTEGER NOT NULL DEFAULT 0;
CREATE INDEX jobs_in_turn ON jobs (turn, number) WHERE state = 1;
CREATE INDEX jobs_unfinished ON jobs (vehicle, state, turn) WHERE state < 3;

-- The spec as it was sent, if a rig or a station has added to it.
ALTER TABLE job_documents ADD COLUMN sent_spec BLOB;

CREATE TABLE activations (
  number           INTEGER PRIMARY KEY AUTOINCREMENT,
  vehicle          TEXT NOT NULL,
  version          INTEGER NOT NULL,
  previous_version INTEGER NOT NULL,
  kind             INTEGER NOT NULL,
  actor            TEXT NOT NULL,
  reason           TEXT NOT NULL,
  time_us          INTEGER,  -- NULL for when the version was made.
  FOREIGN KEY (vehicle, version) REFERENCES calibrations (vehicle, version)
) STRICT;
CREATE INDEX activations_by_vehicle ON activations (vehicle, number);
CREATE TRIGGER activations_never_change BEFORE UPDATE ON activations
  BEGIN SELECT RAISE(ABORT, 'the audit trail is immutable'); END;
CREATE TRIGGER activations_never_go BEFORE DELETE ON activations
  BEGIN SELECT RAISE(ABORT, 'the audit trail is immutable'); END;

-- In the first schema, a version became active exactly when it passed.
INSERT INTO activations (vehicle, version, previous_version, kind, actor, reason)
  SELECT vehicle, version, lag(version, 1, 0) OVER (PARTITION BY vehicle ORDER BY version), 1, '',
         'Job ' || id || ' passed'
  FROM jobs WHERE verdict = 1 ORDER BY vehicle, version;

CREATE TABLE rigs (vehicle TEXT PRIMARY KEY REFERENCES vehicles (name), rig BLOB NOT NULL) STRICT;
CREATE TABLE stations (name TEXT PRIMARY KEY, station BLOB NOT NULL) STRICT;

CREATE TABLE tokens (
  number  INTEGER PRIMARY KEY AUTOINCREMENT,
  name    TEXT NOT NULL,
  sha256  TEXT NOT NULL UNIQUE,  -- Of the secret.
  revoked INTEGER NOT NULL DEFAULT 0,
  token   BLOB NOT NULL
) STRICT;
CREATE UNIQUE INDEX tokens_in_force ON tokens (name) WHERE NOT revoked;

-- What each vehicle has sent with a token of its own.
CREATE TABLE uploads (
  sha256     TEXT NOT NULL,
  vehicle    TEXT NOT NULL,
  size_bytes INTEGER NOT NULL,
  time_us    INTEGER NOT NULL,
  PRIMARY KEY (sha256, vehicle)
) STRICT, WITHOUT ROWID;
CREATE INDEX uploads_by_vehicle ON uploads (vehicle, time_us, size_bytes);
)sql";

constexpr const char* kStandings = R"sql(
-- A Vehicle without the fields that other tables have, and what the fleet's list is ordered by.
ALTER TABLE vehicles ADD COLUMN standing BLOB NOT NULL DEFAULT x'';
ALTER TABLE vehicles ADD COLUMN urgency INTEGER NOT NULL DEFAULT 99;  -- Its Attention; 99 for none.
ALTER TABLE vehicles ADD COLUMN calibrate_time_us INTEGER NOT NULL DEFAULT 0;
ALTER TABLE vehicles ADD COLUMN precedence INTEGER AS ((urgency << 56) + calibrate_time_us);
CREATE INDEX vehicles_by_precedence ON vehicles (precedence);
CREATE INDEX vehicles_by_age ON vehicles (calibrate_time_us);
CREATE INDEX vehicles_by_name ON vehicles (name COLLATE NOCASE);

-- For a sensor's pose as `version` measured it, the times of the latest captures by which a check
-- confirmed it, a check refuted it, and another version contradicted it. Zero for none.
CREATE TABLE evidence (
  vehicle         TEXT NOT NULL,
  sensor          TEXT NOT NULL,
  version         INTEGER NOT NULL,
  confirmed_us    INTEGER NOT NULL DEFAULT 0,
  refuted_us      INTEGER NOT NULL DEFAULT 0,
  contradicted_us INTEGER NOT NULL DEFAULT 0,
  PRIMARY KEY (vehicle, sensor, version)
) STRICT, WITHOUT ROWID;

-- SQL cannot read the results, so AssessOldVehicles fills in all the above.
CREATE TABLE unassessed (vehicle TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;
INSERT INTO unassessed SELECT name FROM vehicles;
)sql";

// Clocks step, so what came first is told by the number of a job. Captures are as old as the first
// job of their vehicle that had them.
constexpr const char* kRecord = R"sql(
ALTER TABLE jobs ADD COLUMN station TEXT NOT NULL DEFAULT '';
CREATE INDEX jobs_by_station ON jobs (station, number) WHERE station != '';

CREATE TABLE captures (
  sha256  TEXT NOT NULL,
  vehicle TEXT NOT NULL,
  job     INTEGER NOT NULL,
  PRIMARY KEY (sha256, vehicle)
) STRICT, WITHOUT ROWID;

-- What a standing needs of a version, so that none has to be parsed.
CREATE TABLE versions (
  vehicle       TEXT NOT NULL,
  version       INTEGER NOT NULL,
  verdict       INTEGER NOT NULL,
  job           INTEGER NOT NULL,
  last_captured INTEGER NOT NULL,
  announced     BLOB,  -- Its Standing as the last event gave it, without the summary.
  PRIMARY KEY (vehicle, version)
) STRICT, WITHOUT ROWID;
CREATE INDEX versions_by_captures ON versions (vehicle, last_captured);

-- The columns are those of StoredPose.
CREATE TABLE poses (
  vehicle  TEXT NOT NULL,
  version  INTEGER NOT NULL,
  sensor   TEXT NOT NULL,
  origin   INTEGER NOT NULL,
  captured INTEGER NOT NULL,
  imported INTEGER NOT NULL,
  serial   TEXT NOT NULL,
  changed  INTEGER NOT NULL,
  stated   INTEGER NOT NULL,
  PRIMARY KEY (vehicle, version, sensor)
) STRICT, WITHOUT ROWID;
CREATE INDEX poses_stated ON poses (vehicle, sensor, version) WHERE stated;
CREATE INDEX poses_of_units ON poses (serial) WHERE stated;

-- The latest captures by which a check confirmed or refuted the pose that `version` measured, and
-- those of a newer version that disagrees with it.
CREATE TABLE pose_evidence (
  vehicle   TEXT NOT NULL,
  sensor    TEXT NOT NULL,
  version   INTEGER NOT NULL,
  confirmed INTEGER NOT NULL DEFAULT 0,
  refuted   INTEGER NOT NULL DEFAULT 0,
  disputed  INTEGER NOT NULL DEFAULT 0,
  PRIMARY KEY (vehicle, sensor, version)
) STRICT, WITHOUT ROWID;

-- The latest captures that showed any earlier pose wrong, the sensor moved, and the sensor still.
CREATE TABLE sensor_evidence (
  vehicle TEXT NOT NULL,
  sensor  TEXT NOT NULL,
  against INTEGER NOT NULL DEFAULT 0,
  moved   INTEGER NOT NULL DEFAULT 0,
  stayed  INTEGER NOT NULL DEFAULT 0,
  PRIMARY KEY (vehicle, sensor)
) STRICT, WITHOUT ROWID;
DROP TABLE evidence;

-- The `version` of a withdrawal or a rejection is the one that was dismissed.
ALTER TABLE activations ADD COLUMN next_job INTEGER NOT NULL DEFAULT 0;
CREATE INDEX activations_by_version ON activations (vehicle, version, number);

ALTER TABLE vehicles ADD COLUMN waiting_version INTEGER NOT NULL DEFAULT 0;
ALTER TABLE vehicles ADD COLUMN archive_note TEXT;  -- NULL unless it is archived.
ALTER TABLE vehicles ADD COLUMN state INTEGER NOT NULL DEFAULT 0;  -- Its active version's.

ALTER TABLE rigs ADD COLUMN model TEXT;
CREATE TABLE models (name TEXT PRIMARY KEY, model BLOB NOT NULL) STRICT;
-- `since_job` is the first job after the serial number or the intrinsics were last changed.
CREATE TABLE rig_sensors (
  vehicle   TEXT NOT NULL,
  sensor    TEXT NOT NULL,
  since_job INTEGER NOT NULL,
  PRIMARY KEY (vehicle, sensor)
) STRICT, WITHOUT ROWID;
-- The latest job that replaced a sensor of the version `replaced`, and then found no solution.
CREATE TABLE unsolved_changes (
  vehicle   TEXT NOT NULL,
  sensor    TEXT NOT NULL,
  job       INTEGER NOT NULL,
  replaced  INTEGER NOT NULL,
  statement BLOB NOT NULL,
  PRIMARY KEY (vehicle, sensor)
) STRICT, WITHOUT ROWID;
CREATE TABLE units (serial TEXT PRIMARY KEY, unit BLOB NOT NULL, since_job INTEGER NOT NULL) STRICT;

-- With each webhook's place in it, this is the outbox.
CREATE TABLE fleet_events (number INTEGER PRIMARY KEY AUTOINCREMENT, event BLOB NOT NULL) STRICT;
CREATE TABLE webhooks (
  number     INTEGER PRIMARY KEY AUTOINCREMENT,
  name       TEXT NOT NULL UNIQUE,
  webhook    BLOB NOT NULL,
  secret     TEXT NOT NULL,
  delivered  INTEGER NOT NULL,
  failures   INTEGER NOT NULL DEFAULT 0,
  last_error TEXT NOT NULL DEFAULT ''
) STRICT;

INSERT OR IGNORE INTO unassessed SELECT name FROM vehicles UNION SELECT vehicle FROM jobs;
)sql";

// A survey belongs to no vehicle, so its job and its captures have the vehicle ''. An age is that
// of captures, as in `captures`.
constexpr const char* kLayouts = R"sql(
ALTER TABLE jobs ADD COLUMN survey INTEGER NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN layout INTEGER NOT NULL DEFAULT 0;
-- The targets that are confirmed to have moved, one on each line.
ALTER TABLE stations ADD COLUMN moved TEXT NOT NULL DEFAULT '';

-- A layout outlives its station. Its covariance is a Layout with nothing else, and comes last so
-- that the rest is read without it.
CREATE TABLE layouts (
  station    TEXT NOT NULL,
  number     INTEGER NOT NULL,
  age        INTEGER NOT NULL,
  layout     BLOB NOT NULL,
  covariance BLOB NOT NULL,
  PRIMARY KEY (station, number)
) STRICT;
CREATE TRIGGER layouts_never_change BEFORE UPDATE ON layouts
  BEGIN SELECT RAISE(ABORT, 'layouts are immutable'); END;
CREATE TRIGGER layouts_never_go BEFORE DELETE ON layouts
  BEGIN SELECT RAISE(ABORT, 'layouts are immutable'); END;

-- A station's latest entry has its active layout.
CREATE TABLE station_changes (
  number   INTEGER PRIMARY KEY AUTOINCREMENT,
  station  TEXT NOT NULL,
  kind     INTEGER NOT NULL,
  layout   INTEGER NOT NULL,
  next_job INTEGER NOT NULL,
  change   BLOB NOT NULL
) STRICT;
CREATE INDEX station_changes_by_station ON station_changes (station, number);
CREATE TRIGGER station_changes_never_change BEFORE UPDATE ON station_changes
  BEGIN SELECT RAISE(ABORT, 'the audit trail is immutable'); END;
CREATE TRIGGER station_changes_never_go BEFORE DELETE ON station_changes
  BEGIN SELECT RAISE(ABORT, 'the audit trail is immutable'); END;

-- `visit` is a boresight.internal.v1.Visit.
CREATE TABLE visits (
  station      TEXT NOT NULL,
  layout       INTEGER NOT NULL,
  vehicle      TEXT NOT NULL,
  age          INTEGER NOT NULL,
  job          INTEGER NOT NULL,
  names_a_move INTEGER NOT NULL,
  visit        BLOB NOT NULL,
  PRIMARY KEY (station, layout, vehicle)
) STRICT;

-- `sighting` is a TargetSighting.
CREATE TABLE sightings (
  station     TEXT NOT NULL,
  layout      INTEGER NOT NULL,
  target      TEXT NOT NULL,
  vehicle     TEXT NOT NULL,
  age         INTEGER NOT NULL,
  job         INTEGER NOT NULL,
  sighting    INTEGER NOT NULL,
  outdated    INTEGER NOT NULL,  -- The station no longer has the target as that job had it.
  has_version INTEGER NOT NULL,
  PRIMARY KEY (station, layout, target, vehicle, age, job)
) STRICT, WITHOUT ROWID;
CREATE INDEX sightings_of_moves ON sightings (station, layout) WHERE sighting = 3;

-- `claim` orders the running jobs by when they began. The queue's order is read from its index alone.
ALTER TABLE jobs ADD COLUMN claim INTEGER NOT NULL DEFAULT 0;
DROP INDEX jobs_in_turn;
CREATE INDEX jobs_in_turn ON jobs (turn, number, vehicle, state) WHERE state = 1;
CREATE INDEX jobs_by_first_job ON jobs (rerun_of, number) WHERE rerun_of IS NOT NULL;

-- A check that passed is right. ReadOldChecks takes the others' outcomes from their results.
ALTER TABLE jobs ADD COLUMN check_outcome INTEGER NOT NULL DEFAULT 0;
UPDATE jobs SET check_outcome = 1 WHERE check_only AND verdict = 1;
CREATE TABLE unread_checks (job_id TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;
INSERT INTO unread_checks SELECT id FROM jobs WHERE check_only AND verdict > 1;

-- A failed job now puts its vehicle in the fleet's list.
INSERT OR IGNORE INTO unassessed
  SELECT vehicle FROM jobs WHERE state = 4 AND vehicle NOT IN (SELECT name FROM vehicles);
)sql";

// A row for each result whose spec has `pictures_later`. `depicted` is a Calibration with only what
// its pictures show, and `drawn` a DrawPicturesResponse, which is NULL until they are drawn.
constexpr const char* kLaterPictures = R"sql(
CREATE TABLE later_pictures (
  job_id   TEXT PRIMARY KEY REFERENCES jobs (id),
  depicted BLOB NOT NULL,
  drawn    BLOB
) STRICT;
)sql";

constexpr std::array kMigrations = {kJobsAndCalibrations, kFleet, kStandings, kRecord, kLayouts,
                                    kLaterPictures};

}  // namespace

std::span<const char* const> Migrations() { return kMigrations; }

}  // namespace boresight::server
