#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace boresight::recording {

enum class Compression { kNone, kLz4, kBz2, kZstd };

// By the name that a bag or an MCAP file gives it. Throws ReadError for an unknown one.
Compression CompressionNamed(std::string_view name);

// Unfolds compressed bytes as they come. Throws Damage.
class Decompressor {
 public:
  // Null for kNone.
  static std::unique_ptr<Decompressor> For(Compression compression);

  Decompressor() = default;
  Decompressor(const Decompressor&) = delete;
  Decompressor& operator=(const Decompressor&) = delete;
  virtual ~Decompressor() = default;

  // Takes some bytes from the front of `in`, and returns how many it put in `out`.
  virtual size_t Step(std::string_view& in, std::span<char> out) = 0;

  // Whether the bytes so far were whole frames, whose checksums held.
  bool complete = false;
};

bool IsZstd(std::string_view bytes);

// All at once.
std::string Decompress(std::string_view bytes, Compression compression);

}  // namespace boresight::recording
