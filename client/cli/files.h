#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace boresight::cli {

// Writes a file that the user has asked for. Throws client::Error if that place will not do.
void Save(const std::filesystem::path& path, std::string_view text);

// As one word of a POSIX shell, in quotes if it needs them.
std::string ShellWord(const std::string& text);

}  // namespace boresight::cli
