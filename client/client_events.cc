// The part of Client that talks to EventService.

#include "base/status.h"
#include "boresight/v1/event_service.grpc.pb.h"
#include "client/client.h"
#include "client/connection.h"

namespace boresight::client {

using EventStub = v1::EventService::Stub;

v1::ListEventsResponse Client::ListEvents(int64_t after_sequence) const {
  v1::ListEventsRequest request;
  request.set_after_sequence(after_sequence);
  request.set_page_size(1000);
  return connection_->Unary(&EventStub::ListEvents, request);
}

void Client::WatchFleet(int64_t after_sequence,
                        const std::function<bool(const v1::FleetEvent&)>& on_event,
                        const std::stop_token& stop) const {
  v1::WatchFleetRequest request;
  request.set_after_sequence(after_sequence);
  EventStub stub(connection_->channel());
  connection_->Call(
      [&](grpc::ClientContext& context) {
        const auto stream = stub.WatchFleet(&context, request);
        stream->WaitForInitialMetadata();
        if (context.GetServerInitialMetadata().contains(base::kWatchingKey))
          connection_->NoteAnswer();
        for (v1::WatchFleetResponse response; stream->Read(&response);) {
          request.set_after_sequence(response.event().sequence());
          if (on_event(response.event())) continue;
          context.TryCancel();
          return grpc::Status::OK;
        }
        const grpc::Status status = stream->Finish();
        return status.ok() ? grpc::Status(grpc::UNAVAILABLE, "the watch ended") : status;
      },
      stop);
}

v1::CreateWebhookResponse Client::CreateWebhook(const std::string& name,
                                                const std::string& url) const {
  v1::CreateWebhookRequest request;
  request.mutable_webhook()->set_name(name);
  request.mutable_webhook()->set_url(url);
  return connection_->Unary(&EventStub::CreateWebhook, request);
}

v1::ListWebhooksResponse Client::ListWebhooks() const {
  return connection_->AllPages(&EventStub::ListWebhooks, v1::ListWebhooksRequest());
}

void Client::DeleteWebhook(const std::string& name) const {
  v1::DeleteWebhookRequest request;
  request.set_name(name);
  connection_->Unary(&EventStub::DeleteWebhook, request);
}

}  // namespace boresight::client
