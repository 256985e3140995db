#pragma once

#include <string>
#include <string_view>

namespace boresight::base {

bool IsUtf8(std::string_view text);

// Valid UTF-8 that a terminal or a log shows as one inert line: control characters, characters
// that reorder text, and bytes that are not UTF-8 become escapes such as \x1b.
std::string Printable(std::string_view text);

// Printable, between single quotes.
std::string Quoted(std::string_view text);

// Of ASCII letters only, whatever the program's locale.
std::string Lowercase(std::string text);

// Whether the name can be joined to a folder and stay a visible file in it, on any system.
bool IsPlainFileName(std::string_view name);

}  // namespace boresight::base
