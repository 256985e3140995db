#pragma once

#include <string>
#include <vector>

#include "boresight/v1/event_service.pb.h"
#include "server/store/database.h"
#include "server/store/page.h"

namespace boresight::server {

// A webhook as its sender needs it.
struct Subscriber {
  int64_t id = 0;  // Never used again, unlike its name.
  v1::Webhook webhook;
  std::string secret;
  int64_t delivered = 0;  // The sequence number of the last event that it has taken.
};

// Where events are sent, and how far each place has got. Refusals throw base::Error.
class Webhooks {
 public:
  explicit Webhooks(Database& database) : database_(database) {}

  // It gets the events from now on. The secret is kept as it is, because it signs them.
  v1::Webhook Create(v1::Webhook webhook, const std::string& secret);
  void Delete(const std::string& name);
  Page<v1::Webhook> List(const PageRequest& request) const;

  // Those that have events waiting.
  std::vector<Subscriber> Behind() const;
  // Each returns false if the webhook has been deleted.
  bool NoteDelivered(int64_t id, int64_t sequence);
  bool NoteFailure(int64_t id, const std::string& error);

 private:
  Database& database_;
};

}  // namespace boresight::server
