#include <fmt/format.h>
#include <lzf.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <random>

#include "tests/core/formats/samples/samples.h"

namespace boresight::samples {
namespace {

// Seventeen digits, so that a reader of doubles gets the float exactly.
std::string Rows(const Returns& returns, size_t columns, std::string_view between) {
  std::string text;
  for (const auto& values : returns) {
    for (size_t i = 0; i < columns; ++i) {
      text += fmt::format("{}{}", static_cast<double>(values[i]), i + 1 < columns ? between : "\n");
    }
  }
  return text;
}

std::string Floats(const Returns& returns, size_t first, size_t end, bool big_endian = false) {
  std::string bytes;
  for (const auto& values : returns) {
    for (size_t i = first; i < end; ++i)
      bytes += (big_endian ? BigEndian : LittleEndian)(std::bit_cast<uint32_t>(values[i]), 4);
  }
  return bytes;
}

std::string Compressed(const Returns& returns) {
  std::string by_field;
  for (size_t i = 0; i < 5; ++i) by_field += Floats(returns, i, i + 1);
  std::string stream(2 * by_field.size(), '\0');
  stream.resize(lzf_compress(by_field.data(), by_field.size(), stream.data(), stream.size()));
  return LittleEndian(stream.size(), 4) + LittleEndian(by_field.size(), 4) + stream;
}

std::string PcdHeader(size_t count, std::string_view encoding) {
  return fmt::format(
      "# .PCD v0.7\nVERSION 0.7\nFIELDS x y z intensity ring\nSIZE 4 4 4 4 4\nTYPE F F F F F\n"
      "COUNT 1 1 1 1 1\nWIDTH {0}\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS {0}\nDATA {1}\n",
      count, encoding);
}

std::string PlyHeader(size_t count, std::string_view encoding) {
  return fmt::format(
      "ply\nformat {} 1.0\nelement face 1\nproperty list uchar uchar corners\nelement vertex {}\n"
      "property float x\nproperty float y\nproperty float z\nproperty float intensity\n"
      "property float ring\nend_header\n{}",
      encoding, count, encoding == "ascii" ? "3 1 2 3\n" : "\3\1\2\3");
}

}  // namespace

std::string LittleEndian(uint64_t value, size_t size) {
  std::string bytes;
  for (size_t i = 0; i < size; ++i) bytes += static_cast<char>(value >> 8 * i & 0xFF);
  return bytes;
}

std::string BigEndian(uint64_t value, size_t size) {
  std::string bytes = LittleEndian(value, size);
  std::ranges::reverse(bytes);
  return bytes;
}

Returns Sweep(size_t count, uint32_t seed) {
  std::mt19937 random(seed);
  const auto uniform = [&] { return static_cast<float>(random() % 1000) / 1000; };
  const float wall_m = 4 + 20 * uniform();
  Returns returns;
  for (size_t i = 0; i < count; ++i) {
    const auto ring = static_cast<float>((i % 16 >> 1) + 8 * (i % 2));
    const float azimuth = 0.1F + 6.2F * static_cast<float>(i) / static_cast<float>(count);
    const float slope = (ring - 7.5F) / 30;
    const float range_m =
        std::min(wall_m * (1.5F + std::sin(3 * azimuth) / 2), slope < 0 ? -1.8F / slope : 99) +
        uniform() / 50;
    returns.push_back({range_m * std::cos(azimuth), range_m * std::sin(azimuth), range_m * slope,
                       uniform(), ring});
  }
  return returns;
}

std::string CloudFile(const Returns& returns, CloudFormat format) {
  using enum CloudFormat;
  const size_t count = returns.size();
  switch (format) {
    case kAsciiPcd:
      return PcdHeader(count, "ascii") + Rows(returns, 5, " ");
    case kBinaryPcd:
      return PcdHeader(count, "binary") + Floats(returns, 0, 5);
    case kCompressedPcd:
      return PcdHeader(count, "binary_compressed") + Compressed(returns);
    case kAsciiPly:
      return PlyHeader(count, "ascii") + Rows(returns, 5, " ");
    case kLittlePly:
      return PlyHeader(count, "binary_little_endian") + Floats(returns, 0, 5);
    case kBigPly:
      return PlyHeader(count, "binary_big_endian") + Floats(returns, 0, 5, true);
    case kKitti:
      return Floats(returns, 0, 4);
    case kNuScenes:
      return Floats(returns, 0, 5);
    case kXyz:
      return Rows(returns, 3, " ");
    case kPts:
      return fmt::format("{}\n", count) + Rows(returns, 4, " ");
    default:
      return "\"Points_m_XYZ:0\",\"Points_m_XYZ:1\",\"Points_m_XYZ:2\",\"intensity\",\"laser_"
             "id\"\n" +
             Rows(returns, 5, ",");
  }
}

}  // namespace boresight::samples
