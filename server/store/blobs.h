#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "base/descriptor.h"
#include "base/digest.h"

namespace boresight::server {

// Where the blob with this hash is kept. Throws base::Error unless `sha256` is a hash, so that no
// other text becomes a path.
std::filesystem::path BlobPath(const std::filesystem::path& blobs_dir, const std::string& sha256);

// Captures and pictures, as files named by their SHA-256. A blob that exists is whole and on disk.
class Blobs {
 public:
  // Streams one blob to disk. Without Commit it leaves nothing behind.
  class Writer {
   public:
    explicit Writer(const Blobs& blobs);
    Writer(const Writer&) = delete;
    Writer& operator=(const Writer&) = delete;
    ~Writer();

    void Append(std::string_view bytes);

    // Throws base::Error when the bytes have another hash.
    void Commit(const std::string& sha256);

   private:
    const Blobs& blobs_;
    std::filesystem::path partial_path_;
    base::Descriptor file_;
    base::Sha256 hash_;
  };

  // The two folders must be on one file system.
  Blobs(std::filesystem::path dir, std::filesystem::path scratch_dir);

  const std::filesystem::path& dir() const { return dir_; }
  std::filesystem::path PathOf(const std::string& sha256) const { return BlobPath(dir_, sha256); }
  bool Contains(const std::string& sha256) const;

  // Returns the hash.
  std::string Put(std::string_view bytes) const;

 private:
  std::filesystem::path dir_;
  std::filesystem::path scratch_dir_;
};

}  // namespace boresight::server
