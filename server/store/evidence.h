#pragma once

#include <set>
#include <string>

#include "boresight/v1/calibration.pb.h"
#include "server/store/database.h"

// What later captures have shown of each sensor's stored poses. It is kept by sensor and by the
// time of the captures, so that nothing but a later measurement of that sensor outweighs it: not a
// rollback, a rerun of older captures, or a job for the other sensors.
namespace boresight::server {

using SensorNames = std::set<std::string>;

// When the result's captures were first submitted.
int64_t CaptureTimeUs(const v1::Calibration& result);

// Those that its comparison finds to have moved, or possibly so.
SensorNames MovedSensors(const v1::Calibration& result);

// Notes what a result says of the version that it was compared with. Results may come in any order,
// and more than once.
void RecordEvidence(Connection& db, const v1::Calibration& result);

struct Evidence {
  SensorNames wrong;
  SensorNames confirmed;  // By a check, since they were measured.
};

Evidence ReadEvidence(Connection& db, const v1::Calibration& version);

}  // namespace boresight::server
