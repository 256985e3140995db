#pragma once

#include <cstdint>
#include <filesystem>

// Both throw with the cause, and leave what was there before usable.
namespace boresight::server {

struct Copied {
  int64_t calibrations = 0;
  int64_t blobs = 0;  // Those that had to be copied.
};

// Copies a data folder as it is at one moment, while servers use it. `backup_dir` must be new,
// empty, or an earlier backup of the same store, to which only what it lacks is added.
Copied BackUp(const std::filesystem::path& data_dir, const std::filesystem::path& backup_dir);

// Checks the database and every blob's hash as it copies. `data_dir` must hold no store.
Copied Restore(const std::filesystem::path& backup_dir, const std::filesystem::path& data_dir);

// Throws if the folder is a backup. A server there would start a new, empty store.
void RefuseBackup(const std::filesystem::path& data_dir);

}  // namespace boresight::server
