#include "server/jobs/janitor.h"

#include <fmt/core.h>
#include <malloc.h>

#include <condition_variable>

#include "server/log.h"
#include "server/store/reserve.h"

namespace boresight::server {
namespace {

constexpr std::chrono::hours kSweepPeriod{6};
constexpr std::chrono::seconds kTrimPeriod{10};

// Returns false when it should be tried again soon.
bool TrySweep(Store& store, const Retention& retention, const std::stop_token& stop) {
  try {
    ReleaseReserveIfFull(store.blobs.dir().parent_path());
    const std::optional<Swept> swept = Sweep(store.database, store.blobs, retention, stop);
    if (swept && swept->blobs > 0)
      LogInfo(fmt::format("retention: removed {} files of {} bytes", swept->blobs, swept->bytes));
    return swept.has_value();
  } catch (const std::exception& fault) {
    LogError(std::string("retention: ") + fault.what());
    return true;
  }
}

}  // namespace

std::jthread StartJanitor(Store& store, const Retention& retention) {
  return std::jthread([&store, retention](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any stopped;
    auto next_sweep = std::chrono::steady_clock::now();
    while (!stop.stop_requested()) {
      const auto now = std::chrono::steady_clock::now();
      if (now >= next_sweep && TrySweep(store, retention, stop)) next_sweep = now + kSweepPeriod;
      KeepReserve(store.blobs.dir().parent_path());
      malloc_trim(0);
      stopped.wait_for(lock, stop, kTrimPeriod, [] { return false; });
    }
  });
}

}  // namespace boresight::server
