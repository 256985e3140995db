#pragma once

#include <filesystem>
#include <string_view>

#include "base/descriptor.h"
#include "base/digest.h"

namespace boresight::test {

// A new folder, deleted with its content on destruction.
class TempDir {
 public:
  TempDir() { std::filesystem::create_directory(path_); }
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;
  ~TempDir() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }

  // Makes the file's folders too.
  std::filesystem::path Write(const std::filesystem::path& name, std::string_view bytes) const {
    std::filesystem::create_directories((path_ / name).parent_path());
    base::WriteFile(path_ / name, bytes);
    return path_ / name;
  }

 private:
  std::filesystem::path path_ =
      std::filesystem::temp_directory_path() / ("boresight-test-" + base::RandomId());
};

inline int CountFiles(const std::filesystem::path& folder) {
  int count = 0;
  std::error_code absent;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder, absent)) {
    count += entry.is_regular_file() ? 1 : 0;
  }
  return count;
}

}  // namespace boresight::test
