#include <sys/mman.h>
#include <tiffio.h>
#include <unistd.h>

#include <bit>
#include <cerrno>
#include <memory>
#include <system_error>

#include "client/recording/glimpse.h"

namespace boresight::recording {
namespace {

using TiffHandle = std::unique_ptr<TIFF, decltype(&TIFFClose)>;

void CheckTiff(bool sound) {
  if (!sound) throw ReadError("an image is a damaged TIFF. Check the camera's link.");
}

TiffHandle OpenTiff(std::string_view file) {
  const int memory = memfd_create("tiff", MFD_CLOEXEC);
  if (memory < 0) throw std::system_error(errno, std::generic_category(), "memfd_create");
  const bool written = pwrite(memory, file.data(), file.size(), 0) == std::ssize(file);
#if TIFFLIB_VERSION >= 20221213  // Before 4.5, only the whole process could be silenced.
  const std::unique_ptr<TIFFOpenOptions, decltype(&TIFFOpenOptionsFree)> options(
      TIFFOpenOptionsAlloc(), TIFFOpenOptionsFree);
  const auto ignore = [](TIFF*, void*, const char*, const char*, va_list) { return 1; };
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), ignore, nullptr);
  TIFFOpenOptionsSetWarningHandlerExtR(options.get(), ignore, nullptr);
  TIFFOpenOptionsSetMaxSingleMemAlloc(options.get(), tmsize_t{1} << 29);
  TIFF* tiff = written ? TIFFFdOpenExt(memory, "", "r", options.get()) : nullptr;
#else
  TIFF* tiff = written ? TIFFFdOpen(memory, "", "r") : nullptr;
#endif
  if (tiff == nullptr) close(memory);
  CheckTiff(tiff != nullptr);
  return {tiff, TIFFClose};
}

template <typename Value>
Value TiffField(const TiffHandle& tiff, uint32_t tag) {
  Value value = 0;
  TIFFGetFieldDefaulted(tiff.get(), tag, &value);
  return value;
}

}  // namespace

// ROS writes TIFF through OpenCV: in strips, with each pixel's samples together.
Glimpse GlimpseOfTiff(std::string_view file) {
  constexpr uint64_t kMostBytes = 1 << 30;
  const TiffHandle tiff = OpenTiff(file);
  const int bits = TiffField<uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE);
  const int samples = TiffField<uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL);
  if ((bits != 8 && bits != 16) || (samples != 1 && samples != 3 && samples != 4) ||
      TIFFIsTiled(tiff.get()) != 0 ||
      TiffField<uint16_t>(tiff, TIFFTAG_SAMPLEFORMAT) != SAMPLEFORMAT_UINT ||
      (samples > 1 && TiffField<uint16_t>(tiff, TIFFTAG_PLANARCONFIG) != PLANARCONFIG_CONTIG)) {
    throw ReadError(
        "an image is a TIFF that is not 8-bit or 16-bit grey or colour in strips. Record PNG, or "
        "the raw images.");
  }
  const auto height = TiffField<uint32_t>(tiff, TIFFTAG_IMAGELENGTH);
  const uint64_t step = TIFFScanlineSize64(tiff.get());
  CheckTiff(step > 0 && step <= kMostBytes && step * height <= kMostBytes);
  // The memory is touched only as the decoder fills it.
  const auto pixels = std::make_unique_for_overwrite<char[]>(step * height);
  for (uint32_t y = 0; y < height; ++y)
    CheckTiff(TIFFReadScanline(tiff.get(), &pixels[y * step], y, 0) == 1);
  const std::string encoding = std::to_string(bits) + "UC" + std::to_string(samples);
  return GlimpseOf(Image{height,
                         TiffField<uint32_t>(tiff, TIFFTAG_IMAGEWIDTH),
                         encoding,
                         std::endian::native == std::endian::big,
                         static_cast<uint32_t>(step),
                         {pixels.get(), step * height}});
}

}  // namespace boresight::recording
