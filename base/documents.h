#pragma once

#include <optional>
#include <string>

namespace boresight::base {

// The line at which a second YAML document starts, which YAML::Load would silently ignore.
// Throws YAML::Exception.
std::optional<int> SecondDocumentLine(const std::string& text);

// The line at which aliases have repeated more of the first document than any real file needs. A
// few lines of aliases can stand for billions of values. Throws YAML::Exception.
std::optional<int> AliasOverflowLine(const std::string& text);

}  // namespace boresight::base
