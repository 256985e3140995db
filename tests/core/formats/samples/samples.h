#pragma once

// Files of every format that is read, for the tests, the fuzzers' seeds and the benchmark. They are
// written without the project's readers or writers.

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "core/sensors/image.h"
#include "core/sensors/intrinsics.h"

namespace boresight::samples {

std::string LittleEndian(uint64_t value, size_t size);
std::string BigEndian(uint64_t value, size_t size);

// x y z intensity ring.
using Returns = std::vector<std::array<float, 5>>;

// A turn of 16 beams that point up and down alternately, in a seeded room.
Returns Sweep(size_t count, uint32_t seed);

enum class CloudFormat {
  kAsciiPcd,
  kBinaryPcd,
  kCompressedPcd,
  kAsciiPly,
  kLittlePly,
  kBigPly,
  kKitti,
  kNuScenes,
  kXyz,
  kPts,
  kCsv
};
std::string CloudFile(const Returns& returns, CloudFormat format);

// Smooth, with white in its last pixel.
Image Ramp(int width, int height);

struct ImageFile {
  std::string format;
  std::string how;
  std::string bytes;
  bool grey = false;  // It holds the green alone.
  int within = 0;     // What its compression may cost a sample.
};
// The image saved in every way.
std::vector<ImageFile> ImageFiles(const Image& image);

// In the commonest way of one format.
std::string ImageFileOf(const Image& image, const std::string& format);

// A JPEG or PNG file with an EXIF tag added.
std::string WithOrientation(const std::string& bytes, int tag);

struct CameraFile {
  std::string format;
  std::string how;
  std::string text;
  std::string camera;  // Which of its cameras `lens` is, if it has several.
  Intrinsics lens;
};
std::vector<CameraFile> CameraFiles();

}  // namespace boresight::samples
