#include "base/status.h"
#include "base/text.h"
#include "boresight/v1/event_service.grpc.pb.h"
#include "server/api/checks.h"
#include "server/api/paging.h"
#include "server/api/services.h"
#include "server/log.h"
#include "server/webhooks/post.h"

namespace boresight::server {
namespace {

class EventService final : public v1::EventService::Service {
 public:
  explicit EventService(Backend backend) : backend_(std::move(backend)), store_(backend_.store) {}

  grpc::Status ListEvents(grpc::ServerContext* context, const v1::ListEventsRequest* request,
                          v1::ListEventsResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kReadFleet}, [&](const Caller&) {
      const size_t most = ParsePageRequest(request->page_size(), "", "events").size;
      for (v1::FleetEvent& event : store_.events.After(request->after_sequence(), most))
        *response->add_events() = std::move(event);
      response->set_latest_sequence(store_.events.LatestSequence());
    });
  }

  grpc::Status WatchFleet(grpc::ServerContext* context, const v1::WatchFleetRequest* request,
                          grpc::ServerWriter<v1::WatchFleetResponse>* writer) override {
    return Handle(backend_, {context, __func__, Access::kReadFleet}, [&](const Caller&) {
      context->AddInitialMetadata(base::kWatchingKey, "1");
      writer->SendInitialMetadata();
      int64_t sequence = request->after_sequence();
      Watch(backend_, *context, Changes::kAnyWriteTopic, Changes::kRecheckPeriod,
            [&] { return SendEventsAfter(sequence, *writer); });
    });
  }

  grpc::Status CreateWebhook(grpc::ServerContext* context, const v1::CreateWebhookRequest* request,
                             v1::CreateWebhookResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kOperate}, [&](const Caller& caller) {
      v1::Webhook webhook;
      webhook.set_name(request->webhook().name());
      webhook.set_url(request->webhook().url());
      webhook.set_creator(caller.name);
      CheckName(webhook.name(), "webhook's name");
      CheckWebhookUrl(webhook.url());
      response->set_secret(NewWebhookSecret());
      *response->mutable_webhook() = store_.webhooks.Create(webhook, response->secret());
      LogInfo(caller.name + " made webhook " + base::Quoted(webhook.name()));
    });
  }

  // A URL may hold a secret of the receiver's, so only operators see them.
  grpc::Status ListWebhooks(grpc::ServerContext* context, const v1::ListWebhooksRequest* request,
                            v1::ListWebhooksResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kOperate}, [&](const Caller&) {
      FillPage(*request, "webhooks", *response, response->mutable_webhooks(),
               [&](const PageRequest& page) { return store_.webhooks.List(page); });
    });
  }

  grpc::Status DeleteWebhook(grpc::ServerContext* context, const v1::DeleteWebhookRequest* request,
                             v1::DeleteWebhookResponse*) override {
    return Handle(backend_, {context, __func__, Access::kOperate}, [&](const Caller& caller) {
      store_.webhooks.Delete(request->name());
      LogInfo(caller.name + " deleted webhook " + base::Quoted(request->name()));
    });
  }

 private:
  // Returns false if the watcher has gone.
  bool SendEventsAfter(int64_t& sequence,
                       grpc::ServerWriter<v1::WatchFleetResponse>& writer) const {
    for (int64_t done = -1; done != sequence;) {
      done = sequence;
      for (v1::FleetEvent& event : store_.events.After(sequence, 200)) {
        sequence = event.sequence();
        v1::WatchFleetResponse response;
        *response.mutable_event() = std::move(event);
        if (!writer.Write(response)) return false;
      }
    }
    return true;
  }

  const Backend backend_;
  Store& store_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeEventService(const Backend& backend) {
  return std::make_unique<EventService>(backend);
}

}  // namespace boresight::server
