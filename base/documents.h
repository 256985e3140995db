#pragma once

#include <optional>
#include <string>

namespace boresight::base {

// The line at which a second YAML document starts, which YAML::Load would silently ignore.
// Throws YAML::Exception.
std::optional<int> SecondDocumentLine(const std::string& text);

}  // namespace boresight::base
