#pragma once

#include <filesystem>
#include <string_view>

#include "client/recording/frames.h"
#include "client/recording/xml.h"

namespace boresight::recording {

// Whether a file that starts with these bytes is a robot description.
bool IsUrdf(std::string_view head);

// The joints of a robot description. Each throws ReadError, as it does for xacro.
Frames ReadUrdf(std::string_view bytes);
Frames ReadUrdfFile(const std::filesystem::path& path);

// A <joint> that has no xacro in it. Throws ReadError.
Link ReadJoint(const Element& joint);

// An <origin>'s `xyz` or `rpy`, which is zero if it is absent. Throws ReadError.
std::array<double, 3> ThreeNumbers(const Element& origin, const std::string& key);

}  // namespace boresight::recording
