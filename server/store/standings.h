#pragma once

#include <string>

#include "server/store/database.h"

// Each vehicle's line in the fleet's list: its verdicts, its age and whether it needs attention.
// Lines are stored, so that the list can be filtered and ordered by them.
namespace boresight::server {

// Works the line out afresh. It is part of every transaction that finishes or fails a job,
// registers a rig or changes the active version. A vehicle with neither a rig nor a version has no
// line.
void UpdateStanding(Connection& db, const std::string& vehicle);

// Gives their lines to the vehicles of a store from before lines were kept. If that is cut short,
// the next call goes on with the rest.
void AssessOldVehicles(Database& database);

}  // namespace boresight::server
