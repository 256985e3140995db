#include "server/jobs/picture_writer.h"

#include <memory>
#include <stdexcept>
#include <utility>

namespace boresight::server {

void PictureWriter::Add(internal::v1::Picture picture) {
  // Each waits for the disk twice, and those that wait together share a sync.
  constexpr size_t kMostWriting = 6;
  if (writing_.size() == kMostWriting) AwaitOldest();
  // With no thread to be had, it is written when it is awaited. That takes a second copy of
  // `write`.
  const auto write = [this, own = std::make_shared<internal::v1::Picture>(std::move(picture))] {
    const std::string bytes = std::move(*own->mutable_data());
    return Stored{own->name(), blobs_.Put(bytes), std::ssize(bytes)};
  };
  writing_.push_back(std::async(std::launch::async | std::launch::deferred, write));
}

v1::Calibration PictureWriter::Complete(const internal::v1::Solution& solution) {
  while (!writing_.empty()) AwaitOldest();
  v1::Calibration result = solution.calibration();
  for (v1::Artifact& artifact : *result.mutable_artifacts()) {
    const auto stored = stored_.find(artifact.name());
    if (stored == stored_.end())
      throw std::runtime_error("its worker did not send " + artifact.name());
    artifact.set_sha256(stored->second.sha256);
    artifact.set_size_bytes(stored->second.size_bytes);
  }
  return result;
}

void PictureWriter::AwaitOldest() {
  std::future<Stored> oldest = std::move(writing_.front());
  writing_.pop_front();
  const Stored stored = oldest.get();
  // Otherwise one picture would be shown under another's caption.
  if (!stored_.try_emplace(stored.name, stored).second)
    throw std::runtime_error("two of its pictures are named " + stored.name);
}

}  // namespace boresight::server
