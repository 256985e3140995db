#include "server/store/changes.h"

#include <poll.h>
#include <sys/eventfd.h>

#include <array>

namespace boresight::server {

Changes::Subscription::Subscription(Changes& changes, const std::string& topic)
    : changes_(changes),
      wake_(base::CheckSystemCall(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "eventfd")) {
  const std::scoped_lock lock(changes_.mutex_);
  entry_ = changes_.wake_fds_.emplace(topic, wake_.get());
}

Changes::Subscription::~Subscription() {
  const std::scoped_lock lock(changes_.mutex_);
  changes_.wake_fds_.erase(entry_);
}

bool Changes::Subscription::Wait(int other_fd, std::chrono::milliseconds period) const {
  std::array<pollfd, 2> fds = {{{wake_.get(), POLLIN, 0}, {other_fd, POLLIN, 0}}};
  poll(fds.data(), fds.size(), period.count());
  eventfd_t count = 0;
  eventfd_read(wake_.get(), &count);
  return fds[1].revents != 0;
}

void Changes::Notify(const std::string& topic) {
  const std::scoped_lock lock(mutex_);
  const auto [first, last] = wake_fds_.equal_range(topic);
  for (auto entry = first; entry != last; ++entry) eventfd_write(entry->second, 1);
}

void Changes::NotifyAll() {
  const std::scoped_lock lock(mutex_);
  for (const auto& [topic, fd] : wake_fds_) eventfd_write(fd, 1);
}

}  // namespace boresight::server
