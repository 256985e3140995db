#pragma once

#include <filesystem>
#include <string>

namespace boresight::server {

// Where the blob with this hash is kept. Throws base::Error unless `sha256` is a hash, so that no
// other text becomes a path.
std::filesystem::path BlobPath(const std::filesystem::path& blobs_dir, const std::string& sha256);

}  // namespace boresight::server
