#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/exchange/source.h"

namespace boresight::exchange {

// Whether it has a camera matrix at its top level, as ROS's files and messages do.
bool IsCameraInfo(const TextFile& file);

// The camera_info files in a folder, in its `camera_info` folder, and in folders named after
// cameras.
class CameraInfos {
 public:
  CameraInfos() = default;
  explicit CameraInfos(const fs::path& folder);

  // The one that is named after any of the camera's names, or else that has one as its camera_name.
  // Throws base::Error if several are.
  std::optional<fs::path> Take(const std::vector<std::string>& names);

  // Those that no camera has taken.
  std::vector<fs::path> Unused() const;

 private:
  struct Candidate {
    fs::path path;
    std::string by_file;
    std::string by_content = {};
    bool taken = false;
  };

  void Consider(const fs::path& path);

  std::vector<Candidate> candidates_;
};

}  // namespace boresight::exchange
