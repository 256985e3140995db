#pragma once

#include <thread>

#include "server/store/store.h"

namespace boresight::server {

// A thread that sends each webhook its events, in order and at least once. It tries a failed one
// again after a pause that doubles up to ten minutes, and never gives up. Of the servers on one
// data folder, only one sends at a time.
std::jthread StartCourier(Store& store);

}  // namespace boresight::server
