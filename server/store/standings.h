#pragma once

#include <optional>
#include <string>

#include "boresight/v1/standing.pb.h"
#include "server/store/database.h"

namespace boresight::server {

// The one place where a version's standing is derived. Every table, page, report, export, metric
// and event shows what this says. Nothing for a version that does not exist, such as zero.
std::optional<v1::Standing> FindStanding(Connection& db, const std::string& vehicle, int version);

}  // namespace boresight::server
