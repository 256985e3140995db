#include <fmt/core.h>
#include <png.h>
#include <turbojpeg.h>

#include <algorithm>
#include <bit>
#include <map>
#include <memory>

#include "base/text.h"
#include "client/recording/glimpse.h"

namespace boresight::recording {
namespace {

// Where a pixel's brightness is.
struct Layout {
  uint64_t pixel_bytes = 1;
  int first_byte = 0;
  int samples = 1;
  bool wide = false;  // Samples have 16 bits.
};

Layout LayoutOf(std::string_view encoding) {
  static const std::map<std::string, Layout> kLayouts = {{"mono8", {1}},
                                                         {"8uc1", {1}},
                                                         {"nv12", {1}},
                                                         {"nv21", {1}},
                                                         {"nv24", {1}},
                                                         {"mono16", {2, 0, 1, true}},
                                                         {"16uc1", {2, 0, 1, true}},
                                                         {"rgb8", {3, 0, 3}},
                                                         {"bgr8", {3, 0, 3}},
                                                         {"8uc3", {3, 0, 3}},
                                                         {"rgba8", {4, 0, 3}},
                                                         {"bgra8", {4, 0, 3}},
                                                         {"8uc4", {4, 0, 3}},
                                                         {"rgb16", {6, 0, 3, true}},
                                                         {"bgr16", {6, 0, 3, true}},
                                                         {"16uc3", {6, 0, 3, true}},
                                                         {"rgba16", {8, 0, 3, true}},
                                                         {"bgra16", {8, 0, 3, true}},
                                                         {"16uc4", {8, 0, 3, true}},
                                                         {"yuv422", {2, 1}},
                                                         {"uyvy", {2, 1}},
                                                         {"yuv422_yuy2", {2}},
                                                         {"yuyv", {2}}};
  std::string name = base::Lowercase(std::string(encoding.substr(0, 40)));
  if (name.starts_with("bayer_")) name = name.ends_with("16") ? "mono16" : "mono8";
  if (const auto found = kLayouts.find(name); found != kLayouts.end()) return found->second;
  throw ReadError(
      fmt::format("an image has the encoding {}. Record grey, colour, Bayer or YUV pixels.",
                  base::Quoted(name)));
}

struct Span {
  // About eight pixels of a cell each way are enough. An odd stride meets every Bayer colour.
  Span(uint64_t cell, uint64_t cells, uint64_t pixels)
      : begin(cell * pixels / cells),
        end(std::max(begin + 1, (cell + 1) * pixels / cells)),
        stride((end - begin) / 8 | 1) {}

  uint64_t begin;
  uint64_t end;
  uint64_t stride;
};

[[noreturn]] void ThrowDamaged(std::string_view format) {
  throw ReadError(fmt::format("an image is a damaged {}. Check the camera's link.", format));
}

// Grey pixels, in memory that is touched only as the decoder fills it.
class Canvas {
 public:
  Canvas(uint32_t width, uint32_t height, std::string_view format, bool wide = false)
      : width_(width), height_(height), wide_(wide) {
    constexpr uint64_t kMostPixels = 120'000'000;
    if (size() == 0 || uint64_t{width} * height > kMostPixels) ThrowDamaged(format);
    pixels_ = std::make_unique_for_overwrite<unsigned char[]>(size());
  }

  unsigned char* data() const { return pixels_.get(); }
  Image AsImage() const {
    return {height_,
            width_,
            wide_ ? "mono16" : "mono8",
            std::endian::native == std::endian::big,
            0,
            {reinterpret_cast<char*>(data()), size()}};
  }

 private:
  uint64_t size() const { return uint64_t{width_} * height_ * (wide_ ? 2 : 1); }

  uint32_t width_;
  uint32_t height_;
  bool wide_;
  std::unique_ptr<unsigned char[]> pixels_;
};

Glimpse GlimpseOfJpeg(std::string_view file) {
  const std::unique_ptr<void, decltype(&tjDestroy)> decoder(tjInitDecompress(), tjDestroy);
  const auto* bytes = reinterpret_cast<const unsigned char*>(file.data());
  // Many webcams pad between markers, which draws a warning and harms no pixel.
  const auto check = [&](int status) {
    if (status == 0) return;
    const std::string_view cause = tjGetErrorStr2(decoder.get());
    if (tjGetErrorCode(decoder.get()) != TJERR_WARNING || cause.find("remature") != cause.npos)
      ThrowDamaged("JPEG");
  };
  int width = 0, height = 0, subsampling = 0, colours = 0;
  check(tjDecompressHeader3(decoder.get(), bytes, file.size(), &width, &height, &subsampling,
                            &colours));
  // A block of 8 x 8 pixels takes a bit at the very least.
  if (uint64_t{1} * width * height / 512 > file.size()) ThrowDamaged("JPEG");
  int shrink = 8;
  while (shrink > 1 && width / shrink < 160) shrink /= 2;
  width = (width + shrink - 1) / shrink;
  height = (height + shrink - 1) / shrink;
  const Canvas canvas(width, height, "JPEG");
  std::fill_n(canvas.data(), width * height, 0);
  check(tjDecompress2(decoder.get(), bytes, file.size(), canvas.data(), width, 0, height, TJPF_GRAY,
                      TJFLAG_LIMITSCANS));
  return GlimpseOf(canvas.AsImage());
}

Glimpse GlimpseOfPng(std::string_view file) {
  png_image png = {};
  png.version = PNG_IMAGE_VERSION;
  const std::unique_ptr<png_image, decltype(&png_image_free)> release(&png, png_image_free);
  if (png_image_begin_read_from_memory(&png, file.data(), file.size()) == 0) ThrowDamaged("PNG");
  // Eight bits would leave a thermal image only a few levels.
  const bool wide = png.format == PNG_FORMAT_LINEAR_Y;
  if (!wide) png.format = PNG_FORMAT_GRAY;
  const Canvas canvas(png.width, png.height, "PNG", wide);
  const png_color black = {};
  if (png_image_finish_read(&png, &black, canvas.data(), 0, nullptr) == 0) ThrowDamaged("PNG");
  return GlimpseOf(canvas.AsImage());
}

// Changes are judged as shares of the brightness, and thermal counts lie in a narrow band far above
// zero.
void RemovePedestal(std::vector<float>& cells) {
  const auto [darkest, brightest] = std::ranges::minmax(cells);
  if (darkest == brightest || 2 * darkest < brightest) return;
  for (float& cell : cells) cell -= darkest;
}

}  // namespace

Glimpse GlimpseOf(const Image& image) {
  const Layout layout = LayoutOf(image.encoding);
  const uint64_t row_size = image.width * layout.pixel_bytes;
  const uint64_t step = std::max<uint64_t>(image.step, row_size);
  if (row_size == 0 || image.height == 0 || row_size > image.data.size() ||
      (image.data.size() - row_size) / step + 1 < image.height)
    throw ReadError("an image has fewer pixels than it says. Check the driver.");
  const auto brightness = [&](uint64_t x, uint64_t y) {
    const char* pixel = &image.data[y * step + x * layout.pixel_bytes + layout.first_byte];
    int sum = 0;
    for (int i = 0; i < layout.samples; ++i)
      sum +=
          layout.wide ? Load<uint16_t>(pixel + 2 * i, image.big_endian) : Load<uint8_t>(pixel + i);
    return sum;
  };
  Glimpse glimpse(Glimpse::Of::kImage);
  for (int cell = 0; cell < std::ssize(glimpse.cells); ++cell) {
    const Span across(cell % glimpse.columns, glimpse.columns, image.width);
    const Span down(cell / glimpse.columns, glimpse.rows, image.height);
    int sum = 0;
    int count = 0;
    for (uint64_t y = down.begin; y < down.end; y += down.stride) {
      for (uint64_t x = across.begin; x < across.end; x += across.stride, ++count)
        sum += brightness(x, y);
    }
    glimpse.cells[cell] = static_cast<float>(sum) / static_cast<float>(count * layout.samples);
  }
  if (layout.wide) RemovePedestal(glimpse.cells);
  return glimpse;
}

Glimpse GlimpseOfFile(std::string_view file) {
  if (IsTiff(file)) return GlimpseOfTiff(file);
  return file.starts_with("\x89PNG") ? GlimpseOfPng(file) : GlimpseOfJpeg(file);
}

}  // namespace boresight::recording
