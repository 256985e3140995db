#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "client/recording/bytes.h"
#include "client/recording/decompressor.h"
#include "client/recording/file.h"

namespace boresight::recording {

// A stretch of a file, such as a chunk's records. It may reach past the file's end.
struct Block {
  uint64_t offset = 0;
  uint64_t size = UINT64_MAX;
  Compression compression = Compression::kNone;
};

// A block's content, from front to back. Its memory grows only as bytes really arrive, never by
// what a length promises. Throws Damage.
class Stream {
 public:
  // `crc` is the CRC-32 of the content, checked at its end; zero for none.
  Stream(const File& file, const Block& block, uint32_t crc = 0);

  const Block& block() const { return block_; }
  uint64_t position() const { return position_; }  // In the content.

  bool AtEnd() { return !Fill(1); }

  // They last until the next call.
  std::string_view Take(uint64_t size);
  void Skip(uint64_t size);

  template <typename Number>
  Number Get() {
    return Load<Number>(&Take(sizeof(Number)).front());
  }

  // Reads ahead to the end, so that every checksum is checked before any byte is used. Returns
  // false for a block that is too large for that.
  bool Verify();

  // Hands out what is next, which is nothing at the end.
  std::string_view TakeSome();

 private:
  size_t held() const { return buffer_.size() - start_; }
  bool Fill(uint64_t size);
  bool ReadMore(uint64_t wanted);
  size_t Unfold(std::span<char> out);

  const File& file_;
  Block block_;
  uint64_t next_;  // In the file, as is the end.
  uint64_t end_;
  uint32_t expected_crc_;
  uint32_t crc_ = 0;
  std::unique_ptr<Decompressor> decompressor_;
  std::string packed_;
  std::string_view packed_rest_;
  std::string buffer_;
  size_t start_ = 0;
  uint64_t position_ = 0;
};

}  // namespace boresight::recording
