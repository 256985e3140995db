#include <fmt/format.h>
#include <tiffio.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdio>
#include <memory>

#include "core/formats/image_codecs.h"
#include "core/formats/raster.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

// A TIFF file in memory, with the first error that libtiff reported for it.
class TiffFile {
 public:
  explicit TiffFile(std::string_view bytes) : bytes_(bytes) {
    const std::unique_ptr<TIFFOpenOptions, decltype(&TIFFOpenOptionsFree)> options(
        TIFFOpenOptionsAlloc(), TIFFOpenOptionsFree);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options.get(), tmsize_t{1} << 29);
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), Complain, this);
    TIFFOpenOptionsSetWarningHandlerExtR(
        options.get(), [](TIFF*, void*, const char*, const char*, va_list) { return 1; }, nullptr);
    tiff_.reset(TIFFClientOpenExt(
        "", "rm", this, Read, [](thandle_t, void*, tmsize_t) -> tmsize_t { return -1; }, Seek,
        [](thandle_t) { return 0; },
        [](thandle_t file) -> toff_t { return Of(file).bytes_.size(); }, nullptr, nullptr,
        options.get()));
    Check(tiff_ != nullptr);
  }

  TIFF* get() const { return tiff_.get(); }

  template <typename Value>
  Value Field(uint32_t tag) const {
    Value value = 0;
    TIFFGetFieldDefaulted(get(), tag, &value);
    return value;
  }

  void Check(bool sound) const {
    if (!sound) ThrowDamaged("TIFF", fault_);
  }

 private:
  static TiffFile& Of(void* handle) { return *static_cast<TiffFile*>(handle); }

  static tmsize_t Read(thandle_t handle, void* out, tmsize_t size) {
    TiffFile& file = Of(handle);
    if (file.position_ >= file.bytes_.size()) return 0;
    const size_t count = file.bytes_.copy(static_cast<char*>(out), size, file.position_);
    file.position_ += count;
    return static_cast<tmsize_t>(count);
  }

  static toff_t Seek(thandle_t handle, toff_t offset, int origin) {
    TiffFile& file = Of(handle);
    if (origin != SEEK_SET) offset += origin == SEEK_END ? file.bytes_.size() : file.position_;
    return file.position_ = offset;
  }

  static int Complain(TIFF*, void* handle, const char*, const char* format, va_list arguments) {
    std::array<char, 100> text = {};
    std::vsnprintf(text.data(), text.size(), format, arguments);
    if (Of(handle).fault_.empty()) Of(handle).fault_ = text.data();
    return 1;
  }

  std::string_view bytes_;
  toff_t position_ = 0;
  std::string fault_;
  std::unique_ptr<TIFF, decltype(&TIFFClose)> tiff_ = {nullptr, TIFFClose};
};

// Row by row, which keeps all 16 bits and leaves alpha out of the colours.
Image ReadRows(const TiffFile& file, const Image& size, const std::string& encoding) {
  PackedImage packed{.width = static_cast<uint32_t>(size.width),
                     .height = static_cast<uint32_t>(size.height),
                     .encoding = encoding,
                     .big_endian = std::endian::native == std::endian::big,
                     .step = static_cast<uint32_t>(TIFFScanlineSize(file.get())),
                     .data = {}};
  for (uint32_t y = 0; y < packed.height; ++y) {
    packed.data.resize(packed.data.size() + packed.step);
    file.Check(TIFFReadScanline(file.get(), &packed.data[size_t{y} * packed.step], y, 0) == 1);
  }
  return Unpack(packed);
}

}  // namespace

Image ReadTiff(std::string_view bytes) {
  const TiffFile file(bytes);
  Image image = BlankImage(file.Field<uint32_t>(TIFFTAG_IMAGEWIDTH),
                           file.Field<uint32_t>(TIFFTAG_IMAGELENGTH), bytes.size());
  const int bits = file.Field<uint16_t>(TIFFTAG_BITSPERSAMPLE);
  const int channels = file.Field<uint16_t>(TIFFTAG_SAMPLESPERPIXEL);
  const int colours = file.Field<uint16_t>(TIFFTAG_PHOTOMETRIC);
  const bool whole = file.Field<uint16_t>(TIFFTAG_SAMPLEFORMAT) == SAMPLEFORMAT_UINT;
  const bool grey = colours == PHOTOMETRIC_MINISBLACK && channels == 1;
  const bool rgb = colours == PHOTOMETRIC_RGB && (channels == 3 || channels == 4) &&
                   file.Field<uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG;
  if (whole && (bits == 8 || bits == 16) && (grey || rgb) && TIFFIsTiled(file.get()) == 0) {
    const char* layout = grey ? "mono" : channels == 3 ? "rgb" : "rgba";
    return ReadRows(file, image, fmt::format("{}{}", layout, bits));
  }
  if (std::array<char, 1024> cause = {};
      !whole || bits > 8 || TIFFRGBAImageOK(file.get(), cause.data()) == 0) {
    throw InputError(
        fmt::format("it is a TIFF whose {}-bit samples are of a kind or in a layout that cannot be "
                    "read; save it as PNG",
                    bits));
  }
  // Asking for the file's own orientation leaves the pixels as they are stored.
  std::vector<uint32_t> pixels(image.rgb.size() / 3);
  file.Check(TIFFReadRGBAImageOriented(file.get(), image.width, image.height, pixels.data(),
                                       file.Field<uint16_t>(TIFFTAG_ORIENTATION), 1) == 1);
  for (size_t i = 0; i < image.rgb.size(); ++i) image.rgb[i] = pixels[i / 3] >> 8 * (i % 3) & 0xFF;
  return image;
}

}  // namespace boresight
