#include "server/webhooks/courier.h"

#include <fmt/core.h>

#include <algorithm>
#include <condition_variable>
#include <future>
#include <map>

#include "base/messages.h"
#include "base/text.h"
#include "server/log.h"
#include "server/store/folder.h"
#include "server/webhooks/post.h"

namespace boresight::server {
namespace {

constexpr std::chrono::milliseconds kFirstPause{500};
constexpr std::chrono::milliseconds kLongestPause = std::chrono::minutes(10);
constexpr std::chrono::seconds kOutboxPeriod{1};

void Pause(int failures, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(
      lock, stop, std::min(kFirstPause * (1 << std::min(failures, 12)), kLongestPause),
      [] { return false; });
}

// Sends one batch, and pauses if that fails.
void Deliver(Store& store, const Subscriber& subscriber, const std::stop_token& stop) {
  const v1::Webhook& webhook = subscriber.webhook;
  try {
    for (const v1::FleetEvent& event : store.events.After(subscriber.delivered, 100)) {
      // A restored store counts again from its backup, so the number alone could be a repeat.
      const WebhookMessage message = {
          fmt::format("evt_{}_{}", event.sequence(), event.create_time().seconds()),
          std::time(nullptr), base::ToJson(event)};
      const auto failure = PostWebhook(webhook.url(), subscriber.secret, message, stop);
      if (!failure && store.webhooks.NoteDelivered(subscriber.id, event.sequence())) continue;
      if (!failure || stop.stop_requested() || !store.webhooks.NoteFailure(subscriber.id, *failure))
        return;
      LogWarning(fmt::format("webhook {}: {}", base::Quoted(webhook.name()), *failure));
      return Pause(webhook.failures(), stop);
    }
  } catch (const std::exception& fault) {
    LogError(fmt::format("webhook {}: {}", base::Quoted(webhook.name()), fault.what()));
    Pause(5, stop);
  }
}

// Each webhook that is behind has a thread, so that one which is slow holds up no other.
class Courier {
 public:
  explicit Courier(Store& store) : store_(store) {}

  void Dispatch(const std::stop_token& stop) {
    std::erase_if(busy_, [](const auto& entry) {
      return entry.second.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    });
    if (turn_.get() < 0) {
      if (store_.webhooks.Behind().empty()) return;
      const std::filesystem::path folder = store_.blobs.dir().parent_path() / "courier";
      CreateFolder(folder);
      turn_ = TryLockFolder(folder);
      if (turn_.get() < 0) return;
    }
    for (const Subscriber& subscriber : store_.webhooks.Behind()) {
      if (!busy_.contains(subscriber.id))
        busy_[subscriber.id] =
            std::async(std::launch::async, Deliver, std::ref(store_), subscriber, stop);
    }
  }

 private:
  Store& store_;
  base::Descriptor turn_;
  std::map<int64_t, std::future<void>> busy_;  // Last, so that they end before the lock is freed.
};

}  // namespace

std::jthread StartCourier(Store& store) {
  return std::jthread([&store](const std::stop_token& stop) {
    const Changes::Subscription changes(store.changes, Changes::kAnyWriteTopic);
    const std::stop_callback wake(stop, [&] { store.changes.Notify(Changes::kAnyWriteTopic); });
    Courier courier(store);
    std::string last_fault;
    while (!stop.stop_requested()) {
      try {
        courier.Dispatch(stop);
      } catch (const std::exception& fault) {
        if (std::exchange(last_fault, fault.what()) != fault.what())
          LogError("cannot send webhooks: " + last_fault);
      }
      changes.Wait(-1, kOutboxPeriod);
    }
  });
}

}  // namespace boresight::server
