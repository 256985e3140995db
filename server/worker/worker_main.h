#pragma once

#include <filesystem>

namespace boresight::server {

// The life of a worker process: it answers tasks from base::kParentSocket until the server closes
// that or dies. It reads blobs and writes nothing, so it can be killed at any moment.
void ServeTasks(const std::filesystem::path& blobs_dir, int memory_mb);

}  // namespace boresight::server
