#pragma once

// What the readers of images share. Faults throw InputError.

#include <cstdint>
#include <span>
#include <string_view>

#include "core/sensors/image.h"

namespace boresight {

// A black image. Throws if the size is out of range, or too large for `source_bytes` to encode.
Image BlankImage(size_t width, size_t height, size_t source_bytes);

// Fills the image from 16-bit red, green and blue, on the scale of its own levels: cameras often
// fill only 10 or 12 of the bits. It keeps them as its counts.
void Narrow(std::span<const uint16_t> rgb, Image& image);

[[noreturn]] void ThrowDamaged(std::string_view format, std::string_view cause);

// The unsigned integer in `size` bytes at `offset`. Bytes past the end count as zero.
uint32_t UnsignedAt(std::string_view bytes, size_t offset, size_t size, bool big_endian);

}  // namespace boresight
