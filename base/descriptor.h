#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

namespace boresight::base {

// The size in which files are read and blobs are sent: well below gRPC's limit on one message.
inline constexpr size_t kChunkBytes = 1 << 20;

// Owns a file descriptor. Failures throw std::system_error.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int fd) : fd_(fd) {}
  Descriptor(Descriptor&& other) noexcept : fd_(other.Release()) {}
  Descriptor& operator=(Descriptor other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor();

  // Takes open(2)'s flags. Child processes do not inherit it.
  static Descriptor Open(const std::filesystem::path& path, int flags);

  // Two connected stream sockets.
  static std::pair<Descriptor, Descriptor> SocketPair();

  int get() const { return fd_; }
  int Release() { return std::exchange(fd_, -1); }

  // Returns fewer than `size` bytes only at the end of the file.
  std::string Read(size_t size) const;
  void Write(std::string_view bytes) const;
  void Sync() const;

 private:
  int fd_ = -1;
};

// Returns a system call's result, or throws for errno when it is negative.
long CheckSystemCall(long result, const std::string& what);

// Receives the next bytes of a stream, and returns whether it wants more.
using ChunkSink = std::function<bool(std::string_view)>;

void ReadChunks(const std::filesystem::path& path, const ChunkSink& sink);
std::string ReadFile(const std::filesystem::path& path);
void WriteFile(const std::filesystem::path& path, std::string_view bytes);

}  // namespace boresight::base
