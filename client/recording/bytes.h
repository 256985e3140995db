#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "client/recording/errors.h"

namespace boresight::recording {

// Far above any frame, and a bound on what a few compressed bytes can be made to unfold to.
inline constexpr uint64_t kMaxRecordBytes = 256 << 20;

template <typename Number>
Number Load(const char* bytes, bool big_endian = false) {
  std::array<char, sizeof(Number)> copy;
  std::memcpy(copy.data(), bytes, copy.size());
  if (big_endian != (std::endian::native == std::endian::big)) std::ranges::reverse(copy);
  return std::bit_cast<Number>(copy);
}

// Takes values from the front of bytes in memory. Throws Damage past their end.
class Bytes {
 public:
  explicit Bytes(std::string_view bytes, bool big_endian = false)
      : rest_(bytes), big_endian_(big_endian) {}

  std::string_view Take(uint64_t size) {
    if (size > rest_.size()) throw Damage("it is shorter than it says");
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  template <typename Number>
  Number Get() {
    return Load<Number>(&Take(sizeof(Number)).front(), big_endian_);
  }

  // As many bytes as the 32 bits before them say.
  std::string_view Counted() { return Take(Get<uint32_t>()); }

  std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
  bool big_endian_;
};

}  // namespace boresight::recording
