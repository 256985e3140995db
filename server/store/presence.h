#pragma once

#include <filesystem>
#include <string>

#include "base/descriptor.h"

namespace boresight::server {

// Shows the other servers of a data folder that this one is alive, by holding the lock of a folder
// of its own. The kernel releases that however the process ends, so no heartbeat or timeout is
// needed, and a server that is merely slow never loses its jobs.
class Presence {
 public:
  // Also deletes what dead servers left in `servers_dir`.
  explicit Presence(std::filesystem::path servers_dir);
  Presence(const Presence&) = delete;
  Presence& operator=(const Presence&) = delete;
  ~Presence();

  const std::string& id() const { return id_; }

  // For files that are worthless once this server is gone, such as unfinished uploads.
  std::filesystem::path scratch_dir() const { return servers_dir_ / id_; }

  bool IsAlive(const std::string& server_id) const;

 private:
  std::filesystem::path servers_dir_;
  std::string id_;
  base::Descriptor lock_;
};

// Throws when a server is using the data folder.
void RequireNoServer(const std::filesystem::path& servers_dir);

}  // namespace boresight::server
