#pragma once

#include "server/api/services.h"

namespace boresight::server {

// What is registered must be able to serve a job. Both throw base::Error.

// A vehicle's rig, or a model's.
void CheckRegistrable(const Backend& backend, const v1::Rig& rig);

// Its file is read, so that a wrong one is refused now and not at the bay.
void CheckUnit(const Backend& backend, const grpc::ServerContext& context, const Caller& caller,
               const v1::Unit& unit);

}  // namespace boresight::server
