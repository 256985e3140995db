// The uncompressed formats in which machine-vision tools save frames.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "core/formats/image_codecs.h"
#include "core/formats/raster.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

// Takes the next number from a PGM or PPM file's text, with the one blank that ends it.
size_t TakeNumber(std::string_view& rest) {
  constexpr std::string_view kBlanks = " \t\r\n";
  while (!rest.empty() && (rest[0] == '#' || kBlanks.find(rest[0]) != std::string_view::npos)) {
    rest.remove_prefix(rest[0] == '#' ? std::min(rest.find_first_of("\r\n"), rest.size()) : 1);
  }
  if (rest.empty()) ThrowDamaged("PGM or PPM", "it ends early");
  const std::string_view word = rest.substr(0, rest.find_first_of(kBlanks));
  rest.remove_prefix(std::min(word.size() + 1, rest.size()));
  return ParseCount(word, "one of its values");
}

}  // namespace

Image ReadPnm(std::string_view bytes) {
  const bool ascii = bytes.starts_with("P2") || bytes.starts_with("P3");
  const size_t channels = bytes.starts_with("P3") || bytes.starts_with("P6") ? 3 : 1;
  std::string_view rest = bytes.substr(std::min<size_t>(bytes.size(), 2));
  const size_t width = TakeNumber(rest);
  const size_t height = TakeNumber(rest);
  const size_t white = TakeNumber(rest);
  if (white == 0 || white > 0xFFFF) ThrowDamaged("PGM or PPM", "its white is out of range");
  const size_t sample_size = white > 255 && !ascii ? 2 : 1;
  if (width * height > rest.size() / channels / sample_size) {
    ThrowDamaged("PGM or PPM", "it ends early");
  }
  Image image = BlankImage(width, height, bytes.size());
  const size_t count = width * height * channels;
  // A header that ends in CR LF would otherwise move every pixel by one.
  if (!ascii && rest.size() == count * sample_size + 1 && rest[0] == '\n' &&
      rest.data()[-1] == '\r') {
    rest.remove_prefix(1);
  }
  std::vector<uint16_t> samples;
  samples.reserve(image.rgb.size());
  for (size_t i = 0; i < count; ++i) {
    const size_t value =
        ascii ? TakeNumber(rest) : UnsignedAt(rest, i * sample_size, sample_size, true);
    if (value > white) ThrowDamaged("PGM or PPM", "a value is above its white");
    for (size_t copy = 0; copy < 3 / channels; ++copy) samples.push_back(value);
  }
  if (white == 255) {
    std::ranges::copy(samples, image.rgb.begin());
  } else {
    Narrow(samples, image);
  }
  return image;
}

Image ReadBmp(std::string_view bytes) {
  const auto field = [&](size_t offset, size_t size) -> size_t {
    return UnsignedAt(bytes, offset, size, false);
  };
  const size_t start = field(10, 4);
  const size_t palette = 14 + field(14, 4);
  const size_t width = field(18, 4);
  const int64_t signed_height = static_cast<int32_t>(field(22, 4));  // Positive for bottom up.
  const size_t height = std::abs(signed_height);
  const size_t bits = field(28, 2);
  if (bytes.size() < 54 || start < palette || start > bytes.size()) {
    ThrowDamaged("BMP", "it ends early");
  }
  const bool usual_masks = field(30, 4) == 3 && bits == 32 && field(54, 4) == 0xFF0000 &&
                           field(58, 4) == 0xFF00 && field(62, 4) == 0xFF;
  if (palette < 54 || (field(30, 4) != 0 && !usual_masks) ||
      std::ranges::count(std::array<size_t, 5>{1, 4, 8, 24, 32}, bits) == 0) {
    throw InputError(
        "it is a compressed, 16-bit or OS/2 BMP, which cannot be read; save it as PNG");
  }
  const size_t step = (width * bits + 31) / 32 * 4;
  if (step > 0 && (bytes.size() - start) / step < height) ThrowDamaged("BMP", "it ends early");

  Image image = BlankImage(width, height, bytes.size());
  auto next = image.rgb.begin();
  for (size_t y = 0; y < height; ++y) {
    const size_t row = start + step * (signed_height > 0 ? height - 1 - y : y);
    for (size_t x = 0; x < width; ++x) {
      size_t blue = row + x * bits / 8;
      if (bits <= 8) {
        blue = palette + 4 * (field(blue, 1) >> (8 - bits - x * bits % 8) & ((1U << bits) - 1));
        if (blue + 3 > start) ThrowDamaged("BMP", "a colour is not in its palette");
      }
      for (const size_t offset : {2, 1, 0}) *next++ = bytes[blue + offset];
    }
  }
  return image;
}

}  // namespace boresight
