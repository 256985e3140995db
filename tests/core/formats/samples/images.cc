#include <fmt/format.h>
#include <png.h>
#include <sys/mman.h>
#include <tiffio.h>
#include <turbojpeg.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>

#include "tests/core/formats/samples/samples.h"

namespace boresight::samples {
namespace {

using namespace std::string_literals;

// A letter for each channel: r, g, b, 0 or 1. Wide samples are big-endian, and fill 12 bits.
std::string Samples(const Image& image, std::string_view channels, bool wide = false) {
  std::string bytes;
  for (size_t i = 0; i < image.rgb.size(); i += 3) {
    for (const char channel : channels) {
      const int value = channel == '0'   ? 0
                        : channel == '1' ? 255
                                         : image.rgb[i + "rgb"s.find(channel)];
      bytes += BigEndian(wide ? 16 * value : value, wide ? 2 : 1);
    }
  }
  return bytes;
}

std::string Jpeg(const Image& image, std::string_view channels, int format, int flags) {
  const std::string pixels = Samples(image, channels);
  tjhandle encoder = tjInitCompress();
  unsigned char* buffer = nullptr;
  unsigned long size = 0;
  tjCompress2(encoder, reinterpret_cast<const unsigned char*>(pixels.data()), image.width, 0,
              image.height, format, &buffer, &size, format == TJPF_GRAY ? TJSAMP_GRAY : TJSAMP_444,
              100, flags);
  std::string bytes(buffer, buffer + size);
  tjFree(buffer);
  tjDestroy(encoder);
  return bytes;
}

// A palette inverts its indices, so that a reader cannot pass by ignoring it.
std::string Png(const Image& image, std::string_view channels, int type, int bits, int interlace) {
  std::string pixels = Samples(image, channels, bits == 16);
  std::string bytes;
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  png_set_write_fn(
      png, &bytes,
      [](png_structp self, png_bytep data, size_t size) {
        static_cast<std::string*>(png_get_io_ptr(self))->append(data, data + size);
      },
      nullptr);
  png_set_IHDR(png, info, image.width, image.height, bits, type, interlace, 0, 0);
  png_set_gAMA(png, info, bits == 16 ? 0.45455 : 1);
  if (type == PNG_COLOR_TYPE_PALETTE) {
    std::vector<png_color> palette;
    for (int i = 255; i >= 0; --i)
      palette.push_back(
          {static_cast<png_byte>(i), static_cast<png_byte>(i), static_cast<png_byte>(i)});
    png_set_PLTE(png, info, palette.data(), 256);
    for (char& index : pixels) index = static_cast<char>(~index);
  }
  std::vector<png_bytep> rows;
  for (int y = 0; y < image.height; ++y)
    rows.push_back(reinterpret_cast<png_bytep>(&pixels[y * (pixels.size() / image.height)]));
  png_set_rows(png, info, rows.data());
  png_write_png(png, info, PNG_TRANSFORM_IDENTITY, nullptr);
  png_destroy_write_struct(&png, &info);
  return bytes;
}

std::string Tiff(const Image& image, std::string_view channels, int bits, int colours,
                 int compression) {
  std::string pixels = Samples(image, channels, bits == 16);
  for (size_t i = 0; bits == 16 && i < pixels.size(); i += 2) std::swap(pixels[i], pixels[i + 1]);
  for (char& level : pixels)
    level = static_cast<char>(colours == PHOTOMETRIC_MINISWHITE ? ~level : level);
  const int file = memfd_create("tiff", 0);
  TIFF* tiff = TIFFFdOpen(dup(file), "", bits == 16 ? "wb" : "wl");
  for (const auto& [tag, value] :
       std::vector<std::pair<int, int>>{{TIFFTAG_IMAGEWIDTH, image.width},
                                        {TIFFTAG_IMAGELENGTH, image.height},
                                        {TIFFTAG_BITSPERSAMPLE, bits},
                                        {TIFFTAG_SAMPLESPERPIXEL, channels.size()},
                                        {TIFFTAG_PHOTOMETRIC, colours},
                                        {TIFFTAG_COMPRESSION, compression},
                                        {TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG},
                                        {TIFFTAG_ROWSPERSTRIP, 4},
                                        {TIFFTAG_ORIENTATION, ORIENTATION_BOTRIGHT}})
    TIFFSetField(tiff, tag, value);
  for (int y = 0; y < image.height; ++y)
    TIFFWriteScanline(tiff, &pixels[y * (pixels.size() / image.height)], y, 0);
  TIFFClose(tiff);
  std::string bytes(lseek(file, 0, SEEK_END), '\0');
  bytes.resize(pread(file, bytes.data(), bytes.size(), 0));
  close(file);
  return bytes;
}

std::string Bmp(const Image& image, std::string_view channels, bool bottom_up) {
  const std::string pixels = Samples(image, channels);
  const size_t row_size = pixels.size() / image.height;
  std::string palette;
  for (int i = 0; i < 256 && channels.size() == 1; ++i) palette += LittleEndian(0x010101 * i, 4);
  std::string bytes =
      "BM" + LittleEndian(0, 8) + LittleEndian(54 + palette.size(), 4) + LittleEndian(40, 4) +
      LittleEndian(image.width, 4) + LittleEndian(bottom_up ? image.height : -image.height, 4) +
      LittleEndian(1, 2) + LittleEndian(8 * channels.size(), 2) + std::string(24, '\0') + palette;
  for (int y = 0; y < image.height; ++y) {
    bytes.append(pixels, row_size * (bottom_up ? image.height - 1 - y : y), row_size);
    bytes.append((4 - row_size % 4) % 4, '\0');
  }
  return bytes;
}

}  // namespace

Image Ramp(int width, int height) {
  Image image{width, height, {}};
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const int across = 200 * x / (width - 1);
      const int down = 200 * y / (height - 1);
      for (const int value : {55 + across, 55 + (across + 3 * down) / 4, 155 + down / 2})
        image.rgb.push_back(value);
    }
  }
  return image;
}

std::vector<ImageFile> ImageFiles(const Image& image) {
  const std::string size = fmt::format("{} {}", image.width, image.height);
  return {
      {"JPEG", "baseline", ImageFileOf(image, "JPEG"), false, 4},
      {"JPEG", "progressive", Jpeg(image, "rgb", TJPF_RGB, TJFLAG_PROGRESSIVE), false, 4},
      {"JPEG", "grey", Jpeg(image, "g", TJPF_GRAY, 0), true, 2},
      {"JPEG", "CMYK", Jpeg(image, "rgb1", TJPF_CMYK, 0), false, 4},
      {"PNG", "colour", ImageFileOf(image, "PNG")},
      {"PNG", "interlaced", Png(image, "rgb", PNG_COLOR_TYPE_RGB, 8, PNG_INTERLACE_ADAM7)},
      {"PNG", "with alpha left at zero", Png(image, "rgb0", PNG_COLOR_TYPE_RGBA, 8, 0)},
      {"PNG", "palette", Png(image, "g", PNG_COLOR_TYPE_PALETTE, 8, 0), true},
      {"PNG", "12 of 16 bits", Png(image, "rgb", PNG_COLOR_TYPE_RGB, 16, 0)},
      {"PNG", "16-bit grey with alpha", Png(image, "g1", PNG_COLOR_TYPE_GA, 16, 0), true},
      {"TIFF", "colour", ImageFileOf(image, "TIFF")},
      {"TIFF", "12 of 16 bits", Tiff(image, "g", 16, PHOTOMETRIC_MINISBLACK, COMPRESSION_LZW),
       true},
      {"TIFF", "negative", Tiff(image, "g", 8, PHOTOMETRIC_MINISWHITE, COMPRESSION_PACKBITS), true},
      {"BMP", "colour", ImageFileOf(image, "BMP")},
      {"BMP", "32 bits from the top", Bmp(image, "bgr0", false)},
      {"BMP", "palette", Bmp(image, "g", true), true},
      {"PPM", "binary", ImageFileOf(image, "PPM")},
      {"PPM", "text", fmt::format("P3 {} 255\n{}\n", size, fmt::join(image.rgb, " "))},
      {"PGM", "12 bits", "P5\n" + size + "\n4095\n" + Samples(image, "g", true), true},
      {"PGM", "with CR LF", "P5\r\n" + size + "\r\n255\r\n" + Samples(image, "g"), true},
  };
}

std::string ImageFileOf(const Image& image, const std::string& format) {
  if (format == "JPEG") return Jpeg(image, "rgb", TJPF_RGB, 0);
  if (format == "PNG") return Png(image, "rgb", PNG_COLOR_TYPE_RGB, 8, 0);
  if (format == "TIFF") return Tiff(image, "rgb", 8, PHOTOMETRIC_RGB, COMPRESSION_NONE);
  if (format == "BMP") return Bmp(image, "bgr", true);
  return fmt::format("P6\n# a remark\n{} {}\n255\n", image.width, image.height) +
         Samples(image, "rgb");
}

std::string WithOrientation(const std::string& bytes, int tag) {
  const auto number = tag % 2 == 0 ? BigEndian : LittleEndian;
  const auto entry = [&](int name, int value) {
    return number(name, 2) + number(3, 2) + number(1, 4) + number(value, 2) + number(0, 2);
  };
  const std::string exif = (tag % 2 == 0 ? "MM\0*"s : "II*\0"s) + number(8, 4) + number(2, 2) +
                           entry(0x103, 6) + entry(0x112, tag) + number(0, 4);
  if (bytes.starts_with("\xFF\xD8")) {
    constexpr size_t kAfterFirstMarker = 4;
    const size_t at = kAfterFirstMarker + static_cast<uint8_t>(bytes[5]);
    return bytes.substr(0, at) + "\xFF\xE1" + BigEndian(exif.size() + 8, 2) + "Exif\0\0"s + exif +
           bytes.substr(at);
  }
  constexpr size_t kAfterHeader = 33;
  const std::string chunk = "eXIf" + exif;
  return bytes.substr(0, kAfterHeader) + BigEndian(exif.size(), 4) + chunk +
         BigEndian(crc32(0, reinterpret_cast<const Bytef*>(chunk.data()), chunk.size()), 4) +
         bytes.substr(kAfterHeader);
}

}  // namespace boresight::samples
