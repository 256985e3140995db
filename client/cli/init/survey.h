#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "base/text.h"

namespace boresight::cli {

// Named as in a job file.
inline constexpr const char* kCamera = "camera";
inline constexpr const char* kLidar = "lidar";
inline constexpr const char* kScanner = "scanner";

struct CaptureFile {
  std::string path;
  std::string kind;
};

// What a folder holds, going by names and first lines. Paths are relative to it, and sorted.
struct Survey {
  std::vector<CaptureFile> captures = {};
  std::vector<std::string> intrinsics = {};
  std::vector<std::string> tables = {};
  std::vector<std::string> notes = {};
};

// A table of numbers is taken for a cloud unless `expects_tables`. Throws client::Error.
Survey SurveyFolder(const std::filesystem::path& folder, bool expects_tables);

using base::Lowercase;

}  // namespace boresight::cli
