#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/sim/recording.h"
#include "tests/recording/bag_writer.h"

namespace boresight::test {

// Plays the shots of a simulated LiDAR and camera into a recording. The first `poses` are each held
// for a while. The others flash past between them, as the target is carried on.
struct Performance {
  int poses = 6;
  double rate_hz = 5;
  double held_s = 1.6;
  bool raw_images = false;
  // The poses are gone through again and again until there are this many bytes of messages.
  double least_bytes = 0;

  // Returns the path of a job file for it, which takes the intrinsics from the recording.
  std::filesystem::path Record(const sim::Recording& simulated, const BagFormat& format,
                               const std::filesystem::path& folder) const;
};

}  // namespace boresight::test
