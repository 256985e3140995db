#pragma once

#include "server/store/jobs.h"

namespace boresight::server {

// What the API refuses. docs/server.md says what each is for.
struct Limits {
  int shots = 10'000;
  int sensors = 100;
  QueueLimits queue;
  int watches = 4'000;
  int vehicle_calls = 32;
  int vehicle_mb_a_day = 50'000;
  int least_free_mb = 64;
};

}  // namespace boresight::server
