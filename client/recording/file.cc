#include "client/recording/file.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "client/recording/errors.h"

namespace boresight::recording {

File::File(const std::filesystem::path& path)
    : descriptor_(base::Descriptor::Open(path, O_RDONLY)),
      size_(base::CheckSystemCall(lseek(descriptor_.get(), 0, SEEK_END),
                                  "cannot read " + path.string())) {}

File File::Scratch() {
  std::string path = std::filesystem::temp_directory_path() / "boresight-XXXXXX";
  File file;
  file.descriptor_ = base::Descriptor(
      base::CheckSystemCall(mkostemp(path.data(), O_CLOEXEC), "cannot make a file in $TMPDIR"));
  unlink(path.c_str());
  return file;
}

std::string File::Read(uint64_t offset, uint64_t size) const {
  if (size > size_) throw Damage("the file ends early");
  std::string bytes(size, '\0');
  Read(offset, size, bytes.data());
  return bytes;
}

void File::Read(uint64_t offset, uint64_t size, char* bytes) const {
  if (offset > size_ || size > size_ - offset) throw Damage("the file ends early");
  for (uint64_t filled = 0; filled < size;) {
    const long count = TEMP_FAILURE_RETRY(
        pread(descriptor_.get(), bytes + filled, size - filled, offset + filled));
    if (base::CheckSystemCall(count, "cannot read") == 0) throw Damage("the file has shrunk");
    filled += count;
  }
}

std::string File::Head(uint64_t size) const { return Read(0, std::min(size, size_)); }

void File::Append(std::string_view bytes) {
  descriptor_.Write(bytes);
  size_ += bytes.size();
}

void File::DropUnwrittenEnd() {
  // A whole bag ends in a small count, and a whole MCAP file in its magic.
  constexpr uint64_t kMostWrittenZeros = 16;
  uint64_t end = size_;
  while (end > 0) {
    const uint64_t start = end - std::min<uint64_t>(end, 64 << 10);
    const size_t last = Read(start, end - start).find_last_not_of('\0');
    end = last == std::string::npos ? start : start + last + 1;
    if (last != std::string::npos) break;
  }
  if (size_ - end > kMostWrittenZeros) size_ = end;
}

}  // namespace boresight::recording
