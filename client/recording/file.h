#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "base/descriptor.h"

namespace boresight::recording {

// A file that any number of threads read at any offsets. Failures throw std::system_error.
class File {
 public:
  explicit File(const std::filesystem::path& path);

  // A new, empty one in the folder for temporary files. It has no name, so that nothing is left
  // behind however the program ends.
  static File Scratch();

  uint64_t size() const { return size_; }

  // Throws Damage if they are not all there.
  std::string Read(uint64_t offset, uint64_t size) const;
  void Read(uint64_t offset, uint64_t size, char* bytes) const;

  // Up to `size` bytes from the start.
  std::string Head(uint64_t size) const;

  void Append(std::string_view bytes);

  // After a loss of power, a file's length may be on disk without its last blocks, which then read
  // as zeros. This ends the file before them.
  void DropUnwrittenEnd();

 private:
  File() = default;

  base::Descriptor descriptor_;
  uint64_t size_ = 0;
};

}  // namespace boresight::recording
