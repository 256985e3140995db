#include "core/formats/orientation.h"

#include <algorithm>
#include <array>

#include "core/formats/raster.h"

namespace boresight {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kExif = "Exif\0\0"sv;

// A JPEG's segments are 0xFF, a marker and a length that counts itself.
std::string_view ExifOfJpeg(std::string_view bytes) {
  constexpr uint32_t kApp1 = 0xFFE1;
  constexpr uint32_t kStartOfScan = 0xFFDA;
  for (size_t at = 2; at + 4 < bytes.size();) {
    const uint32_t marker = UnsignedAt(bytes, at, 2, true);
    const size_t length = UnsignedAt(bytes, at + 2, 2, true);
    if (marker == kStartOfScan) break;
    if (marker <= 0xFF00 || marker == 0xFFFF) {
      ++at;  // Padding.
      continue;
    }
    if (marker == kApp1 && bytes.substr(at + 4).starts_with(kExif)) {
      return bytes.substr(at + 4, length - 2);
    }
    at += 2 + length;
  }
  return {};
}

// A PNG's chunks are a length, a name, the data and a checksum.
std::string_view ExifOfPng(std::string_view bytes) {
  for (size_t at = 8; at + 8 < bytes.size();) {
    const size_t length = UnsignedAt(bytes, at, 4, true);
    if (bytes.substr(at + 4, 4) == "eXIf") return bytes.substr(at + 8, length);
    at += 12 + length;
  }
  return {};
}

}  // namespace

std::string_view Orientation::Describe() const {
  static constexpr auto kWords = std::to_array<std::string_view>(
      {"as it is stored", "mirrored left to right", "turned by 180 degrees",
       "mirrored top to bottom", "mirrored and turned by 90 degrees counter-clockwise",
       "turned by 90 degrees clockwise", "mirrored and turned by 90 degrees clockwise",
       "turned by 90 degrees counter-clockwise"});
  return kWords.at(tag - 1);
}

// EXIF data are a TIFF file with no pixels, and the tag is in its first directory.
Orientation ReadOrientation(std::string_view bytes) {
  constexpr uint32_t kOrientationTag = 0x112;
  constexpr uint32_t kLong = 4;
  if (bytes.starts_with("\xFF\xD8")) bytes = ExifOfJpeg(bytes);
  if (bytes.starts_with("\x89PNG")) bytes = ExifOfPng(bytes);
  if (bytes.starts_with(kExif)) bytes.remove_prefix(kExif.size());
  const bool big_endian = bytes.starts_with("MM\0*"sv);
  if (!big_endian && !bytes.starts_with("II*\0"sv)) return {};
  const auto field = [&](size_t at, size_t size) {
    return UnsignedAt(bytes, at, size, big_endian);
  };
  const size_t directory = field(4, 4);
  for (size_t i = 0; i < field(directory, 2); ++i) {
    const size_t entry = directory + 2 + 12 * i;
    if (field(entry, 2) != kOrientationTag) continue;
    const uint32_t tag = field(entry + 8, field(entry + 2, 2) == kLong ? 4 : 2);
    if (tag >= 1 && tag <= 8) return {static_cast<int>(tag)};
  }
  return {};
}

Image AsShown(const Image& stored, Orientation orientation) {
  const int tag = orientation.tag;
  const bool from_right = tag == 2 || tag == 3 || tag == 7 || tag == 8;
  const bool from_bottom = tag == 3 || tag == 4 || tag == 6 || tag == 7;
  Image shown = {stored.width, stored.height, stored.rgb};
  if (orientation.swaps_axes()) std::swap(shown.width, shown.height);
  auto next = shown.rgb.begin();
  for (int v = 0; v < shown.height; ++v) {
    for (int u = 0; u < shown.width; ++u) {
      size_t x = orientation.swaps_axes() ? v : u;
      size_t y = orientation.swaps_axes() ? u : v;
      if (from_right) x = stored.width - 1 - x;
      if (from_bottom) y = stored.height - 1 - y;
      next = std::copy_n(&stored.rgb[3 * (y * stored.width + x)], 3, next);
    }
  }
  return shown;
}

}  // namespace boresight
