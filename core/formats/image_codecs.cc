// libjpeg-turbo and libpng are called directly, because OpenCV's codecs load over a hundred
// libraries at start-up and silently fill in a truncated JPEG.

#include "core/formats/image_codecs.h"

#include <fmt/format.h>
#include <png.h>
#include <turbojpeg.h>

#include <bit>
#include <csetjmp>
#include <memory>

#include "core/formats/raster.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

using TurboJpeg = std::unique_ptr<void, decltype(&tjDestroy)>;

// Adobe's programs store the complement of each CMYK ink, and other programs follow them.
void InksToRgb(const std::vector<uint8_t>& cmyk, Image& image) {
  for (size_t i = 0; i < image.rgb.size(); ++i) {
    const uint8_t* inks = &cmyk[i / 3 * 4];
    image.rgb[i] = (inks[i % 3] * inks[3] + 127) / 255;
  }
}

// libpng's simplified interface would darken pixels by their alpha and by a gamma tag.
class PngReader {
 public:
  explicit PngReader(std::string_view bytes) : rest_(bytes) {
    if (info == nullptr) throw std::bad_alloc();
    png_set_read_fn(png, this, Read);
  }
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;
  ~PngReader() { png_destroy_read_struct(&png, &info, nullptr); }

  // libpng reports an error by longjmp, so `calls` must not own anything that has a destructor.
  template <typename Calls>
  void Try(const Calls& calls) {
    if (setjmp(png_jmpbuf(png)) != 0) ThrowDamaged("PNG", fault_);
    calls();
  }

 private:
  static void Read(png_structp png, png_bytep out, size_t size) {
    std::string_view& rest = static_cast<PngReader*>(png_get_io_ptr(png))->rest_;
    if (size > rest.size()) png_error(png, "it ends early");
    rest.remove_prefix(rest.copy(reinterpret_cast<char*>(out), size));
  }

  static void Fail(png_structp png, const char* cause) {
    static_cast<PngReader*>(png_get_error_ptr(png))->fault_ = cause;
    png_longjmp(png, 1);
  }

  std::string_view rest_;
  std::string fault_;

 public:
  png_structp png =
      png_create_read_struct(PNG_LIBPNG_VER_STRING, this, Fail, [](png_structp, const char*) {});
  png_infop info = png_create_info_struct(png);
};

}  // namespace

Image ReadJpeg(std::string_view bytes) {
  const TurboJpeg decoder(tjInitDecompress(), tjDestroy);
  const auto* data = reinterpret_cast<const unsigned char*>(bytes.data());
  const auto check = [&](int status) {
    if (status == 0) return;
    const std::string_view cause = tjGetErrorStr2(decoder.get());
    if (cause.starts_with("Unsupported JPEG")) {
      throw InputError(fmt::format("it is a kind of JPEG that cannot be read ({}); save it as PNG",
                                   Excerpt(cause)));
    }
    // Some cameras pad between markers or misnumber the header, which harms no pixel.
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
  Image image = BlankImage(width, height, bytes.size());
  const bool inked = colour_space == TJCS_CMYK || colour_space == TJCS_YCCK;
  std::vector<uint8_t> cmyk(inked ? image.rgb.size() / 3 * 4 : 0);
  check(tjDecompress2(decoder.get(), data, bytes.size(), (inked ? cmyk : image.rgb).data(), width,
                      0, height, inked ? TJPF_CMYK : TJPF_RGB,
                      TJFLAG_ACCURATEDCT | TJFLAG_LIMITSCANS));
  if (inked) InksToRgb(cmyk, image);
  return image;
}

Image ReadPng(std::string_view bytes) {
  PngReader reader(bytes);
  png_structp png = reader.png;
  png_infop info = reader.info;
  int passes = 1;
  reader.Try([&] {
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);  // Text and profiles.
    png_read_info(png, info);
    png_set_expand(png);
    png_set_strip_alpha(png);
    png_set_gray_to_rgb(png);
    if (std::endian::native == std::endian::little) png_set_swap(png);
    passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
  });
  Image image =
      BlankImage(png_get_image_width(png, info), png_get_image_height(png, info), bytes.size());
  const bool wide = png_get_bit_depth(png, info) == 16;
  std::vector<uint16_t> samples(wide ? image.rgb.size() : 0);
  uint8_t* pixels = wide ? reinterpret_cast<uint8_t*>(samples.data()) : image.rgb.data();
  const size_t step = png_get_rowbytes(png, info);
  reader.Try([&] {
    for (int row = 0; row < passes * image.height; ++row) {
      png_read_row(png, pixels + row % image.height * step, nullptr);
    }
  });
  if (wide) Narrow(samples, image);
  return image;
}

std::string WriteJpeg(const Image& image, int quality) {
  return WriteJpeg(image, quality, Chroma::kWhole);
}

std::string WriteJpeg(const Image& image, int quality, Chroma chroma) {
  const int sampling = chroma == Chroma::kWhole ? TJSAMP_444 : TJSAMP_420;
  const TurboJpeg encoder(tjInitCompress(), tjDestroy);
  unsigned long size = tjBufSize(image.width, image.height, sampling);
  // The buffer is many times larger than what gets used, so it is left uninitialised.
  const std::unique_ptr<unsigned char, void (*)(unsigned char*)> bytes(
      tjAlloc(static_cast<int>(size)), tjFree);
  unsigned char* buffer = bytes.get();
  if (buffer == nullptr) throw std::bad_alloc();
  if (tjCompress2(encoder.get(), image.rgb.data(), image.width, 0, image.height, TJPF_RGB, &buffer,
                  &size, sampling, quality, TJFLAG_NOREALLOC) != 0) {
    throw std::runtime_error(tjGetErrorStr2(encoder.get()));
  }
  return {reinterpret_cast<const char*>(buffer), size};
}

}  // namespace boresight
