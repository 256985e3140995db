#pragma once

#include <thread>

#include "server/store/retention.h"
#include "server/store/store.h"

namespace boresight::server {

// A thread that applies the retention policy at the start and every few hours, keeps the reserve of
// disk, and hands freed memory back to the system.
std::jthread StartJanitor(Store& store, const Retention& retention);

}  // namespace boresight::server
