#include "server/store/presence.h"

#include "base/digest.h"
#include "server/store/folder.h"

namespace boresight::server {

namespace fs = std::filesystem;

Presence::Presence(fs::path servers_dir)
    : servers_dir_(std::move(servers_dir)), id_(base::RandomId()) {
  CreateFolder(servers_dir_);
  // Keeps another starting server from sweeping this one's folder before it is locked.
  const base::Descriptor starting = LockFolder(servers_dir_);
  for (const fs::directory_entry& entry : fs::directory_iterator(servers_dir_)) {
    std::error_code left_for_next_time;
    if (!IsFolderLocked(entry.path())) fs::remove_all(entry.path(), left_for_next_time);
  }
  fs::create_directory(scratch_dir());
  lock_ = LockFolder(scratch_dir());
}

Presence::~Presence() {
  std::error_code left_for_next_time;
  fs::remove_all(scratch_dir(), left_for_next_time);
}

void RequireNoServer(const fs::path& servers_dir) {
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(servers_dir, absent)) {
    if (IsFolderLocked(entry.path()))
      throw std::runtime_error(
          "a server of an earlier release is using it, and this one must upgrade it. Stop that "
          "server first.");
  }
}

bool Presence::IsAlive(const std::string& server_id) const {
  return server_id == id_ || IsFolderLocked(servers_dir_ / server_id);
}

}  // namespace boresight::server
