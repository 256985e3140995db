#pragma once

#include <string>
#include <vector>

#include "boresight/v1/calibration_service.pb.h"
#include "server/store/database.h"

// A vehicle's checks that reached a solution. They are stored only with their jobs.
namespace boresight::server {

// The latest `most`, newest first: of one version, or of all for zero.
std::vector<v1::Calibration> ReadCheckResults(Connection& db, const std::string& vehicle,
                                              int version, int most);

v1::Check CheckInBrief(const v1::Calibration& result);

v1::ListChecksResponse ListLatestChecks(Database& database, const std::string& vehicle);

}  // namespace boresight::server
