#pragma once

#include <filesystem>
#include <string_view>

#include "client/recording/frames.h"

namespace boresight::recording {

// Whether a file that starts with these bytes is a robot description.
bool IsUrdf(std::string_view head);

// The joints of a robot description. Each throws ReadError, as it does for xacro.
Frames ReadUrdf(std::string_view bytes);
Frames ReadUrdfFile(const std::filesystem::path& path);

}  // namespace boresight::recording
