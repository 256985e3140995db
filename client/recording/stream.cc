#include "client/recording/stream.h"

#include <zlib.h>

#include <algorithm>

namespace boresight::recording {
namespace {

constexpr uint64_t kStepBytes = 32 << 10;

}  // namespace

Stream::Stream(const File& file, const Block& block, uint32_t crc)
    : file_(file),
      block_(block),
      next_(std::min(block.offset, file.size())),
      end_(next_ + std::min(block.size, file.size() - next_)),
      expected_crc_(crc),
      decompressor_(Decompressor::For(block.compression)) {}

std::string_view Stream::Take(uint64_t size) {
  if (size > kMaxRecordBytes) throw Damage("a record is larger than any frame");
  if (!Fill(size)) throw Damage("a record is cut short");
  start_ += size;
  position_ += size;
  return std::string_view(buffer_).substr(start_ - size, size);
}

std::string_view Stream::TakeSome() { return AtEnd() ? std::string_view() : Take(held()); }

void Stream::Skip(uint64_t size) {
  while (size > held()) {
    size -= Take(held()).size();
    if (!decompressor_ && expected_crc_ == 0) {
      if (size > end_ - next_) throw Damage("a record is cut short");
      next_ += size;
      position_ += size;
      return;
    }
    if (AtEnd()) throw Damage("a record is cut short");
  }
  Take(size);
}

bool Stream::Verify() {
  constexpr uint64_t kMostHeldBytes = 64 << 20;
  return (!decompressor_ && expected_crc_ == 0) || !Fill(kMostHeldBytes);
}

bool Stream::Fill(uint64_t size) {
  if (held() >= size) return true;
  buffer_.erase(0, std::exchange(start_, 0));
  while (buffer_.size() < size) {
    if (ReadMore(size - buffer_.size())) continue;
    if (crc_ != expected_crc_) throw Damage("its checksum is wrong");
    return false;
  }
  return true;
}

bool Stream::ReadMore(uint64_t wanted) {
  const size_t old_size = buffer_.size();
  const size_t room =
      decompressor_ ? 4 * kStepBytes : std::min(std::max(wanted, kStepBytes), end_ - next_);
  buffer_.resize(old_size + room);
  if (decompressor_) {
    buffer_.resize(old_size + Unfold({&buffer_[old_size], room}));
  } else {
    file_.Read(std::exchange(next_, next_ + room), room, &buffer_[old_size]);
  }
  if (expected_crc_ != 0) {
    crc_ = crc32_z(crc_, reinterpret_cast<const Bytef*>(&buffer_[old_size]),
                   buffer_.size() - old_size);
  }
  return buffer_.size() > old_size;
}

size_t Stream::Unfold(std::span<char> out) {
  while (true) {
    if (packed_rest_.empty()) {
      packed_ = file_.Read(next_, std::min(4 * kStepBytes, end_ - next_));
      packed_rest_ = packed_;
      next_ += packed_.size();
    }
    const size_t before = packed_rest_.size();
    if (const size_t given = decompressor_->Step(packed_rest_, out); given > 0) return given;
    if (packed_rest_.size() < before) continue;
    if (!decompressor_->complete) throw EarlyEnd();
    return 0;
  }
}

}  // namespace boresight::recording
