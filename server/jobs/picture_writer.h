#pragma once

#include <deque>
#include <future>
#include <map>
#include <string>

#include "boresight/internal/v1/worker.pb.h"
#include "server/store/blobs.h"

namespace boresight::server {

// Stores a job's pictures in the background, while its worker draws the rest. Either call throws
// what storing one threw.
class PictureWriter {
 public:
  explicit PictureWriter(const Blobs& blobs) : blobs_(blobs) {}

  // Waits only while several others are still being written.
  void Add(internal::v1::Picture picture);

  // Returns once all the solution's artifacts are on the disk, with their hashes and sizes set.
  v1::Calibration Complete(const internal::v1::Solution& solution);

 private:
  struct Stored {
    std::string name;
    std::string sha256;
    int64_t size_bytes = 0;
  };

  void AwaitOldest();

  const Blobs& blobs_;
  std::deque<std::future<Stored>> writing_;
  std::map<std::string, Stored> stored_;
};

}  // namespace boresight::server
