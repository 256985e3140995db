#include "server/store/blob_path.h"

#include <fmt/core.h>

#include "base/digest.h"
#include "base/error.h"
#include "base/text.h"

namespace boresight::server {

std::filesystem::path BlobPath(const std::filesystem::path& blobs_dir, const std::string& sha256) {
  if (!base::IsSha256(sha256)) {
    throw base::Error(
        v1::ERROR_REASON_INVALID_REQUEST,
        fmt::format("sha256 is {}. Give 64 lower-case hexadecimal digits.", base::Quoted(sha256)));
  }
  return blobs_dir / sha256.substr(0, 2) / sha256;
}

}  // namespace boresight::server
