#pragma once

#include <chrono>
#include <map>
#include <mutex>
#include <string>

#include "base/descriptor.h"

namespace boresight::server {

// Wakes the threads that wait for something in the store to change. A topic is a job's id,
// kQueueTopic, kAnyWriteTopic, or a vehicle's ActiveTopic.
class Changes {
 public:
  static constexpr const char* kQueueTopic = "queue";
  static constexpr const char* kAnyWriteTopic = "write";
  static std::string ActiveTopic(const std::string& vehicle) { return "active " + vehicle; }

  // Changes made by this process wake a waiter at once. This period bounds only how late it sees
  // those of another server on the same folder, or that its caller has hung up.
  static constexpr std::chrono::milliseconds kRecheckPeriod{200};

  // Subscribe first, then read the store, then wait: no change can fall between the last two.
  class Subscription {
   public:
    Subscription(Changes& changes, const std::string& topic);
    Subscription(const Subscription&) = delete;
    Subscription& operator=(const Subscription&) = delete;
    ~Subscription();

    // Waits for a change, for the recheck period, or for `other_fd` to become readable, and
    // returns whether it has.
    bool Wait(int other_fd = -1, std::chrono::milliseconds period = kRecheckPeriod) const;

   private:
    Changes& changes_;
    base::Descriptor wake_;
    std::multimap<std::string, int>::iterator entry_;
  };

  void Notify(const std::string& topic);
  void NotifyAll();

 private:
  std::mutex mutex_;
  std::multimap<std::string, int> wake_fds_;
};

}  // namespace boresight::server
