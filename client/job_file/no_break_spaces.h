#pragma once

#include <optional>
#include <string>

namespace YAML {  // NOLINT(readability-identifier-naming)
class Node;
}

// Text that is copied from a web page or a word processor often has no-break spaces. They look like
// spaces, and YAML takes them for letters. Lines are counted from 1.
namespace boresight::client {

// With a plain space for each no-break, figure or thin one.
std::string WithPlainSpaces(const std::string& text);

// The line of the first one that stands where YAML needs a plain space. Inside a name, between
// quotes or in a comment they are the user's text.
std::optional<int> MisplacedNoBreakSpaceLine(const YAML::Node& document);

// For a text that YAML refused at `error_line`, and would take with plain spaces: the nearest line
// that has one.
std::optional<int> BreakingNoBreakSpaceLine(const std::string& text, int error_line);

}  // namespace boresight::client
