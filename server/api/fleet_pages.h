#pragma once

#include "boresight/v1/fleet_service.pb.h"
#include "server/store/database.h"

namespace boresight::server {

// ListVehicles, whose page tokens also carry the key of its order. Throws base::Error.
v1::ListVehiclesResponse AnswerFleetList(Database& database,
                                         const v1::ListVehiclesRequest& request);

}  // namespace boresight::server
