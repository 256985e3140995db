#include "server/store/folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

namespace boresight::server {

namespace fs = std::filesystem;

void SyncFolder(const fs::path& folder) {
  base::Descriptor::Open(folder, O_RDONLY | O_DIRECTORY).Sync();
}

void CreateFolder(const fs::path& folder) {
  if (fs::is_directory(folder)) return;
  const fs::path parent = fs::absolute(folder).parent_path();
  CreateFolder(parent);
  fs::create_directory(folder);
  SyncFolder(parent);
}

base::Descriptor LockFolder(const fs::path& folder) {
  base::Descriptor lock = base::Descriptor::Open(folder, O_RDONLY | O_DIRECTORY);
  const std::string what = "cannot lock " + folder.string();
  base::CheckSystemCall(TEMP_FAILURE_RETRY(flock(lock.get(), LOCK_EX)), what);
  return lock;
}

base::Descriptor TryLockFolder(const fs::path& folder) {
  base::Descriptor lock = base::Descriptor::Open(folder, O_RDONLY | O_DIRECTORY);
  return flock(lock.get(), LOCK_EX | LOCK_NB) == 0 ? std::move(lock) : base::Descriptor();
}

bool IsFolderLocked(const fs::path& folder) {
  const base::Descriptor probe(open(folder.c_str(), O_RDONLY | O_CLOEXEC));
  // When in doubt it is locked: the caller would otherwise take over a live server's work.
  if (probe.get() < 0) return errno != ENOENT;
  return flock(probe.get(), LOCK_SH | LOCK_NB) != 0;
}

}  // namespace boresight::server
