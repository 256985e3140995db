#pragma once

#include <map>
#include <set>
#include <string>

#include "boresight/v1/calibration.pb.h"
#include "server/store/capture_ages.h"
#include "server/store/poses.h"

namespace boresight::server {

// What captures show of the poses that were stored before them. It is kept by sensor and by the age
// of the captures, so that nothing but a later measurement of that sensor outweighs it: not a
// rollback, an import, the same captures again, or a job for the other sensors. Results may be
// recorded in any order, and more than once.

using SensorNames = std::set<std::string>;

// The first job after the vehicle's last withdrawal, which says that the vehicle may have changed.
int64_t FirstJobSinceWithdrawal(Connection& db, const std::string& vehicle);

// Those that its comparison finds to have moved, or possibly so.
SensorNames MovedSensors(const v1::Calibration& result);

// Notes which poses of the version that it was compared with a result confirms or shows wrong.
void RecordEvidence(Connection& db, const v1::Calibration& result, const CaptureAges& ages);

// A result is compared only with the version that was active, so two versions may disagree without
// ever having met. This gives, for each pose that the latest sound version contradicts, the age of
// that version's captures.
std::map<std::string, int64_t> FindDisputes(Connection& db, const v1::Calibration& version,
                                            const StoredPoses& poses);

// Notes the same for a stored version.
void RecordDisputes(Connection& db, const v1::Calibration& version);

// Notes that a stored version solved a camera with the intrinsics of one that had been replaced.
void RecordWrongLens(Connection& db, const v1::Calibration& version, const std::string& sensor,
                     const CaptureAges& ages);

// Notes which sensors moved unbidden and which stayed. It is for checks, and for a version once it
// has been active.
void RecordMovements(Connection& db, const v1::Calibration& result, const CaptureAges& ages);

// Notes that another unit has been fitted, so that no pose from before that job holds.
void RecordReplacement(Connection& db, const std::string& vehicle, const std::string& sensor,
                       int64_t job);

// Those that moved, and that no later captures have found to stay.
SensorNames ReadLooseSensors(Connection& db, const std::string& vehicle);

}  // namespace boresight::server
