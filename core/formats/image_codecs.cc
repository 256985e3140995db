// libjpeg-turbo and libpng are called directly: OpenCV's codecs load over a hundred libraries at
// start-up, and fill in a truncated JPEG without a word.

#include "core/formats/image_codecs.h"

#include <fmt/format.h>
#include <png.h>
#include <turbojpeg.h>

#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <span>

#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

using TurboJpeg = std::unique_ptr<void, decltype(&tjDestroy)>;

Image Allocate(size_t width, size_t height) {
  constexpr size_t kMaxPixels = 120'000'000;
  if (width < 2 || height < 2 || width > kMaxPixels / height) {
    throw InputError(fmt::format("it is {}x{} pixels; give an image of 2x2 to {} megapixels", width,
                                 height, kMaxPixels / 1'000'000));
  }
  return {static_cast<int>(width), static_cast<int>(height),
          std::vector<uint8_t>(3 * width * height)};
}

[[noreturn]] void ThrowDamaged(std::string_view format, std::string_view cause) {
  throw InputError(fmt::format("it is a truncated or damaged {} ({}); copy or export it again",
                               format, Excerpt(cause)));
}

// Cameras often fill only 10 or 12 of the 16 bits.
void Narrow(std::span<const uint16_t> rgb, Image& image) {
  const int white = std::max<int>(std::ranges::max(rgb), 1);
  std::ranges::transform(rgb, image.rgb.begin(),
                         [=](uint16_t value) { return (255 * value + white / 2) / white; });
}

}  // namespace

Image ReadJpeg(std::string_view bytes) {
  const TurboJpeg decoder(tjInitDecompress(), tjDestroy);
  const auto* data = reinterpret_cast<const unsigned char*>(bytes.data());
  const auto check = [&](int status) {
    if (status == 0) return;
    // Some cameras pad between markers or misnumber the header, which harms no pixel.
    const std::string_view cause = tjGetErrorStr2(decoder.get());
    const bool harmless = tjGetErrorCode(decoder.get()) == TJERR_WARNING &&
                          (cause.find("extraneous bytes") != std::string_view::npos ||
                           cause.find("JFIF revision") != std::string_view::npos ||
                           cause.find("Invalid SOS") != std::string_view::npos) &&
                          bytes.rfind("\xFF\xD9") + 1 > bytes.rfind("\xFF\xDA") + 1;
    if (!harmless) ThrowDamaged("JPEG", cause);
  };
  int width = 0;
  int height = 0;
  int subsampling = 0;
  int colour_space = 0;
  check(tjDecompressHeader3(decoder.get(), data, bytes.size(), &width, &height, &subsampling,
                            &colour_space));
  if (width == 0) ThrowDamaged("JPEG", "no image data");
  Image image = Allocate(width, height);
  check(tjDecompress2(decoder.get(), data, bytes.size(), image.rgb.data(), width, 0, height,
                      TJPF_RGB, TJFLAG_ACCURATEDCT | TJFLAG_LIMITSCANS));
  return image;
}

Image ReadPng(std::string_view bytes) {
  png_image png = {};
  png.version = PNG_IMAGE_VERSION;
  const std::unique_ptr<png_image, decltype(&png_image_free)> release(&png, png_image_free);
  if (png_image_begin_read_from_memory(&png, bytes.data(), bytes.size()) == 0) {
    ThrowDamaged("PNG", png.message);
  }
  Image image = Allocate(png.width, png.height);
  const bool wide = (png.format & PNG_FORMAT_FLAG_LINEAR) != 0;
  std::vector<uint16_t> samples(wide ? image.rgb.size() : 0);
  png.format = wide ? PNG_FORMAT_LINEAR_RGB : PNG_FORMAT_RGB;
  void* buffer = wide ? static_cast<void*>(samples.data()) : image.rgb.data();
  if (png_image_finish_read(&png, nullptr, buffer, 0, nullptr) == 0)
    ThrowDamaged("PNG", png.message);
  if (wide) Narrow(samples, image);
  return image;
}

Image Unpack(const PackedImage& packed) {
  struct Layout {
    size_t pixel_size;
    std::array<size_t, 3> rgb_offsets;
  };
  static const std::map<std::string, Layout> layouts = {
      {"mono8", {1, {0, 0, 0}}}, {"mono16", {2, {0, 0, 0}}}, {"rgb8", {3, {0, 1, 2}}},
      {"bgr8", {3, {2, 1, 0}}},  {"rgba8", {4, {0, 1, 2}}},  {"bgra8", {4, {2, 1, 0}}}};
  const auto found = layouts.find(Lowercase(packed.encoding));
  if (found == layouts.end()) {
    throw InputError(
        fmt::format("its encoding is '{}'; send mono8, mono16, rgb8, bgr8, rgba8 or bgra8",
                    Excerpt(packed.encoding)));
  }
  const auto& [pixel_size, rgb_offsets] = found->second;
  const size_t row_size = pixel_size * packed.width;
  const size_t step = packed.step == 0 ? row_size : packed.step;
  if (step < row_size || (step > 0 && packed.data.size() / step < packed.height)) {
    throw InputError(fmt::format("its {} bytes are too few for {}x{} pixels in rows of {} bytes",
                                 packed.data.size(), packed.width, packed.height, step));
  }

  Image image = Allocate(packed.width, packed.height);
  const bool wide = pixel_size == 2;
  const int high = packed.big_endian ? 0 : 1;
  std::vector<uint16_t> samples(wide ? image.rgb.size() : 0);
  size_t next = 0;
  for (size_t y = 0; y < packed.height; ++y) {
    for (size_t x = 0; x < packed.width; ++x) {
      const auto* pixel = reinterpret_cast<const uint8_t*>(&packed.data[y * step + x * pixel_size]);
      for (const size_t offset : rgb_offsets) {
        if (wide) {
          samples[next++] = pixel[high] << 8 | pixel[1 - high];
        } else {
          image.rgb[next++] = pixel[offset];
        }
      }
    }
  }
  if (wide) Narrow(samples, image);
  return image;
}

std::string WriteJpeg(const Image& image, int quality) {
  const TurboJpeg encoder(tjInitCompress(), tjDestroy);
  std::string bytes(tjBufSize(image.width, image.height, TJSAMP_444), '\0');
  auto* buffer = reinterpret_cast<unsigned char*>(bytes.data());
  unsigned long size = bytes.size();
  if (tjCompress2(encoder.get(), image.rgb.data(), image.width, 0, image.height, TJPF_RGB, &buffer,
                  &size, TJSAMP_444, quality, TJFLAG_NOREALLOC) != 0) {
    throw std::runtime_error(tjGetErrorStr2(encoder.get()));
  }
  return bytes.substr(0, size);
}

}  // namespace boresight
