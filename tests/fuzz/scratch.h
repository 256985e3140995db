#pragma once

#include <cstdlib>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>

#include "base/descriptor.h"

namespace boresight::fuzz {

// A folder of this process's own, for parsers that read files. It is deleted at exit.
inline const std::filesystem::path& Scratch() {
  static const struct Folder {
    Folder() {
      std::string name = std::filesystem::temp_directory_path() / "boresight-fuzz-XXXXXX";
      if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
      path = name;
    }
    ~Folder() {
      std::error_code ignored;
      std::filesystem::remove_all(path, ignored);
    }
    std::filesystem::path path;
  } folder;
  return folder.path;
}

// A new file, because a file system may wait for the disk when one is overwritten.
inline void Replace(const std::filesystem::path& path, std::string_view bytes) {
  std::filesystem::remove(path);
  base::WriteFile(path, bytes);
}

}  // namespace boresight::fuzz
