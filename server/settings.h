#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>

// Values for the server's flags, from elsewhere than its command line.
namespace boresight::server {

struct Setting {
  std::string value;
  std::string source;                 // For messages: a variable's name, or a file and a line.
  std::filesystem::path folder = {};  // What a relative path is relative to.
};

// By the flags' names without their leading dashes. `data-dir` is BORESIGHT_DATA_DIR in the
// environment, which goes first, and `data-dir` or `data_dir` in the YAML file. That may be empty.
// Throws, with the line, for a file that cannot be read or has another key.
std::map<std::string, Setting> ReadSettings(const std::set<std::string>& flags,
                                            const std::filesystem::path& file);

// Empty when it is not set.
std::string FromEnvironment(const std::string& variable);

}  // namespace boresight::server
