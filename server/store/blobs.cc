#include "server/store/blobs.h"

#include <fcntl.h>
#include <fmt/core.h>

#include "base/error.h"
#include "base/text.h"
#include "server/store/folder.h"

namespace boresight::server {

namespace fs = std::filesystem;

fs::path BlobPath(const fs::path& blobs_dir, const std::string& sha256) {
  if (!base::IsSha256(sha256)) {
    throw base::Error(
        v1::ERROR_REASON_INVALID_REQUEST,
        fmt::format("sha256 is {}. Give 64 lower-case hexadecimal digits.", base::Quoted(sha256)));
  }
  return blobs_dir / sha256.substr(0, 2) / sha256;
}

Blobs::Writer::Writer(const Blobs& blobs)
    : blobs_(blobs),
      partial_path_(blobs.scratch_dir_ / base::RandomId()),
      file_(base::Descriptor::Open(partial_path_, O_WRONLY | O_CREAT | O_EXCL)) {}

Blobs::Writer::~Writer() {
  std::error_code already_renamed;
  fs::remove(partial_path_, already_renamed);
}

void Blobs::Writer::Append(std::string_view bytes) {
  hash_.Add(bytes);
  file_.Write(bytes);
}

void Blobs::Writer::Commit(const std::string& sha256) {
  const fs::path path = blobs_.PathOf(sha256);
  if (const std::string actual = hash_.Finish(); actual != sha256) {
    throw base::Error(v1::ERROR_REASON_BLOB_MISMATCH,
                      fmt::format("The upload's SHA-256 is {}, not {}. If the file was still being "
                                  "written, send it again.",
                                  actual, sha256));
  }
  file_.Sync();
  CreateFolder(path.parent_path());
  fs::rename(partial_path_, path);
  SyncFolder(path.parent_path());
}

Blobs::Blobs(fs::path dir, fs::path scratch_dir)
    : dir_(std::move(dir)), scratch_dir_(std::move(scratch_dir)) {}

bool Blobs::Contains(const std::string& sha256) const { return fs::exists(PathOf(sha256)); }

std::string Blobs::Put(std::string_view bytes) const {
  std::string sha256 = base::Sha256Of(bytes);
  if (!Contains(sha256)) {
    Writer writer(*this);
    writer.Append(bytes);
    writer.Commit(sha256);
  }
  return sha256;
}

}  // namespace boresight::server
