#pragma once

#include <set>
#include <string>

#include "boresight/v1/calibration.pb.h"
#include "server/store/capture_ages.h"

namespace boresight::server {

// What captures show of the poses that were stored before them. It is kept by sensor and by the age
// of the captures, so that nothing but a later measurement of that sensor outweighs it: not a
// rollback, an import, the same captures again, or a job for the other sensors. Results may be
// recorded in any order, and more than once.

using SensorNames = std::set<std::string>;

// Those that its comparison finds to have moved, or possibly so.
SensorNames MovedSensors(const v1::Calibration& result);

// Notes which poses of the version that it was compared with a result confirms or shows wrong.
void RecordEvidence(Connection& db, const v1::Calibration& result, const CaptureAges& ages);

// Notes which sensors moved unbidden and which stayed. It is for checks, and for a version once it
// has been active.
void RecordMovements(Connection& db, const v1::Calibration& result, const CaptureAges& ages);

// Notes that another unit has been fitted, so that no pose from before the next job holds.
void RecordReplacement(Connection& db, const std::string& vehicle, const std::string& sensor);

// Those that moved, and that no later captures have found to stay.
SensorNames ReadLooseSensors(Connection& db, const std::string& vehicle);

}  // namespace boresight::server
