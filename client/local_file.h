#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>

#include "boresight/v1/capture.pb.h"

namespace boresight::client {

// A file on this machine, and the input that stands for it once it is uploaded.
struct LocalFile {
  std::filesystem::path path;
  int64_t size_bytes = 0;
  v1::Input input;
  // Set for a message of a recording, which has no path: it gives the bytes.
  std::function<std::string()> load = {};
};

// Hashes the file. `name` is what messages will call it. Throws Error when it is missing,
// unreadable or empty.
LocalFile DescribeFile(const std::filesystem::path& path, const std::string& name);

// Throws Error, with the remedy, unless this is a readable file with something in it.
void CheckReadable(const std::filesystem::path& path);

}  // namespace boresight::client
