#include "core/formats/raster.h"

#include <fmt/format.h>

#include "core/formats/levels.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {

Image BlankImage(size_t width, size_t height, size_t source_bytes) {
  constexpr size_t kMaxPixels = 120'000'000;
  constexpr size_t kMostPixelsPerByte = 10'000;  // A blank one-bit PNG has about 8,000.
  if (width < 2 || height < 2 || width > kMaxPixels / height) {
    throw InputError(fmt::format("it is {}x{} pixels; give an image of 2x2 to {} megapixels", width,
                                 height, kMaxPixels / 1'000'000));
  }
  if (width * height / kMostPixelsPerByte > source_bytes) {
    ThrowDamaged("image", fmt::format("{} bytes for {}x{} pixels", source_bytes, width, height));
  }
  return {static_cast<int>(width), static_cast<int>(height),
          std::vector<uint8_t>(3 * width * height)};
}

void Narrow(std::span<const uint16_t> rgb, Image& image) {
  image.counts.assign(rgb.begin(), rgb.end());
  ApplyLevels(FindLevels(image), image);
}

void ThrowDamaged(std::string_view format, std::string_view cause) {
  throw InputError(fmt::format("it is a truncated or damaged {} ({}); copy or export it again",
                               format, Excerpt(cause)));
}

uint32_t UnsignedAt(std::string_view bytes, size_t offset, size_t size, bool big_endian) {
  uint32_t value = 0;
  for (size_t i = 0; i < size; ++i) {
    const size_t at = offset + (big_endian ? i : size - 1 - i);
    value = value << 8 | (at < bytes.size() ? static_cast<uint8_t>(bytes[at]) : 0);
  }
  return value;
}

}  // namespace boresight
