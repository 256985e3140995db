#include "base/descriptor.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <memory>
#include <system_error>

namespace boresight::base {
namespace {

// Reads fewer bytes only at the end.
size_t Fill(const Descriptor& file, char* bytes, size_t size) {
  size_t filled = 0;
  while (filled < size) {
    const long count = TEMP_FAILURE_RETRY(read(file.get(), bytes + filled, size - filled));
    if (CheckSystemCall(count, "cannot read") == 0) break;
    filled += count;
  }
  return filled;
}

}  // namespace

long CheckSystemCall(long result, const std::string& what) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), what);
  return result;
}

Descriptor::~Descriptor() {
  if (fd_ >= 0) close(fd_);
}

Descriptor Descriptor::Open(const std::filesystem::path& path, int flags) {
  const std::string what = "cannot open " + path.string();
  return Descriptor(CheckSystemCall(open(path.c_str(), flags | O_CLOEXEC, 0666), what));
}

std::pair<Descriptor, Descriptor> Descriptor::SocketPair() {
  std::array<int, 2> ends;
  CheckSystemCall(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()), "socketpair");
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

std::string Descriptor::Read(size_t size) const {
  std::string bytes(size, '\0');
  bytes.resize(Fill(*this, bytes.data(), size));
  return bytes;
}

void Descriptor::Write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const long count = TEMP_FAILURE_RETRY(write(fd_, bytes.data(), bytes.size()));
    bytes.remove_prefix(CheckSystemCall(count, "cannot write"));
  }
}

void Descriptor::Sync() const { CheckSystemCall(fsync(fd_), "cannot sync"); }

void ReadChunks(const std::filesystem::path& path, const ChunkSink& sink) {
  const Descriptor file = Descriptor::Open(path, O_RDONLY);
  // It stays in the processor's cache, and a short command would spend longer on a larger one's
  // pages.
  constexpr size_t kBufferBytes = 120 << 10;
  const auto buffer = std::make_unique_for_overwrite<std::array<char, kBufferBytes>>();
  while (true) {
    const std::string_view chunk(buffer->data(), Fill(file, buffer->data(), kBufferBytes));
    if (chunk.empty() || !sink(chunk) || chunk.size() < kBufferBytes) return;
  }
}

std::string ReadFile(const std::filesystem::path& path) {
  std::string bytes;
  std::error_code unknown_size;
  if (const auto size = std::filesystem::file_size(path, unknown_size); !unknown_size) {
    bytes.reserve(size);
  }
  ReadChunks(path, [&](std::string_view chunk) {
    bytes += chunk;
    return true;
  });
  return bytes;
}

void WriteFile(const std::filesystem::path& path, std::string_view bytes) {
  Descriptor::Open(path, O_WRONLY | O_CREAT | O_TRUNC).Write(bytes);
}

}  // namespace boresight::base
