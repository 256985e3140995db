#include "server/web/connections.h"

#include <sys/socket.h>

#include <algorithm>

namespace boresight::server {

void Connections::Opened(int socket, const std::string& address) {
  const std::scoped_lock lock(mutex_);
  open_[socket] = {address, ++ticks_};
  if (open_.size() <= most_) return;
  std::map<std::string_view, int> counts;
  for (const auto& [other, open] : open_) ++counts[open.address];
  const auto victim = std::ranges::min_element(open_, {}, [&](const auto& entry) {
    return std::pair(-counts[entry.second.address], entry.second.last_tick);
  });
  shutdown(victim->first, SHUT_RDWR);
  open_.erase(victim);
}

void Connections::Requested(int socket) {
  const std::scoped_lock lock(mutex_);
  if (const auto found = open_.find(socket); found != open_.end())
    found->second.last_tick = ++ticks_;
}

void Connections::Closed(int socket) {
  const std::scoped_lock lock(mutex_);
  open_.erase(socket);
}

}  // namespace boresight::server
