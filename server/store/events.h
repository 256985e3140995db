#pragma once

#include <string>
#include <vector>

#include "boresight/v1/event_service.pb.h"
#include "server/store/database.h"
#include "server/store/page.h"

namespace boresight::server {

// The fleet's events. They are the webhooks' outbox too.
class FleetEvents {
 public:
  explicit FleetEvents(Database& database) : database_(database) {}

  // Oldest first.
  std::vector<v1::FleetEvent> After(int64_t sequence, size_t most) const;
  int64_t LatestSequence() const;

 private:
  Database& database_;
};

// These are parts of the transactions that cause the events.
void AddFleetEvent(Connection& db, const std::string& vehicle, v1::FleetEvent event);
void AnnounceJobEnd(Connection& db, const std::string& job_id);

}  // namespace boresight::server
