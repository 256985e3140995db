#include "server/store/webhooks.h"

#include <fmt/core.h>

#include "base/error.h"
#include "base/text.h"
#include "server/store/rows.h"

namespace boresight::server {
namespace {

constexpr const char* kSelectWebhooks =
    "SELECT *, coalesce((SELECT max(number) FROM fleet_events), 0) - delivered AS pending"
    " FROM webhooks ";

v1::Webhook WebhookOf(const Query& row) {
  auto webhook = row.Parse<v1::Webhook>("webhook");
  webhook.set_pending(row["pending"].getInt64());
  webhook.set_failures(row["failures"].getInt());
  webhook.set_last_error(row["last_error"].getString());
  return webhook;
}

}  // namespace

v1::Webhook Webhooks::Create(v1::Webhook webhook, const std::string& secret) {
  *webhook.mutable_create_time() = ToTimestamp(NowUs());
  database_.Write([&](Connection& db) {
    if (Query(db,
              "INSERT OR IGNORE INTO webhooks (name, webhook, secret, delivered)"
              " SELECT ?, ?, ?, coalesce(max(number), 0) FROM fleet_events",
              webhook.name(), webhook, secret)
            .Run() > 0)
      return;
    throw base::Error(
        v1::ERROR_REASON_CONFLICT,
        fmt::format("There is already a webhook {}. Choose another name, or delete that one.",
                    base::Quoted(webhook.name())));
  });
  return webhook;
}

void Webhooks::Delete(const std::string& name) {
  database_.Write([&](Connection& db) {
    if (Query(db, "DELETE FROM webhooks WHERE name = ?", name).Run() > 0) return;
    throw base::Error(v1::ERROR_REASON_NOT_FOUND,
                      fmt::format("There is no webhook {}. The list of webhooks has their names.",
                                  base::Quoted(name)));
  });
}

Page<v1::Webhook> Webhooks::List(const PageRequest& request) const {
  Page<v1::Webhook> page;
  database_.Read([&](Connection& db) {
    Query rows(db, std::string(kSelectWebhooks) + "WHERE number < ? ORDER BY number DESC",
               request.below);
    page = ReadPage<v1::Webhook>(rows, "number", request, WebhookOf);
  });
  return page;
}

std::vector<Subscriber> Webhooks::Behind() const {
  std::vector<Subscriber> behind;
  database_.Read([&](Connection& db) {
    for (Query row(db, std::string(kSelectWebhooks) + "WHERE pending > 0"); row.Next();) {
      behind.push_back({row["number"].getInt64(), WebhookOf(row), row["secret"].getString(),
                        row["delivered"].getInt64()});
    }
  });
  return behind;
}

bool Webhooks::NoteDelivered(int64_t id, int64_t sequence) {
  int changed = 0;
  database_.Write([&](Connection& db) {
    changed =
        Query(db,
              "UPDATE webhooks SET delivered = ?, failures = 0, last_error = '' WHERE number = ?",
              sequence, id)
            .Run();
  });
  return changed > 0;
}

bool Webhooks::NoteFailure(int64_t id, const std::string& error) {
  int changed = 0;
  database_.Write([&](Connection& db) {
    changed =
        Query(db, "UPDATE webhooks SET failures = failures + 1, last_error = ? WHERE number = ?",
              base::Printable(error), id)
            .Run();
  });
  return changed > 0;
}

}  // namespace boresight::server
