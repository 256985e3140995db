#pragma once

#include <filesystem>

#include "base/descriptor.h"

namespace boresight::server {

// Makes the folder's list of names durable.
void SyncFolder(const std::filesystem::path& folder);

// Creates the folder and any parents that it lacks, durably.
void CreateFolder(const std::filesystem::path& folder);

// Waits for the folder's lock, which is held until the descriptor closes or the process dies.
[[nodiscard]] base::Descriptor LockFolder(const std::filesystem::path& folder);

// The same, but without waiting: the descriptor is -1 if another holds the lock.
[[nodiscard]] base::Descriptor TryLockFolder(const std::filesystem::path& folder);

// False too when there is no such folder.
bool IsFolderLocked(const std::filesystem::path& folder);

}  // namespace boresight::server
