#pragma once

#include <filesystem>

#include "client/cli/init/layout.h"

namespace boresight::cli {

// Makes a sensor of each of a recording's clouds, scans and cameras, going by the topics' types and
// by ROS's conventions for their names. Throws recording::ReadError.
Layout GuessRecordedLayout(const std::filesystem::path& path);

}  // namespace boresight::cli
