// The pixel encodings of sensor_msgs/Image.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "core/formats/image_codecs.h"
#include "core/formats/raster.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

enum class Family { kPlain, kBayer, kPackedYuv, kPlanarYuv };

struct Encoding {
  Family family;
  size_t channels;     // In a pixel of the first plane.
  size_t sample_size;  // In bytes.
  // The meaning depends on the family. Plain: where red, green and blue are in a pixel. Bayer: the
  // colours of the first 2 x 2 pixels. YUV: where Y, U and V are in a pair of pixels or of chroma
  // samples, and then how many pixels in each direction share the chroma.
  std::array<size_t, 4> order;
};

std::map<std::string, Encoding> AllEncodings() {
  using enum Family;
  std::map<std::string, Encoding> all;
  for (const size_t size : {1, 2}) {
    const auto add = [&](const char* pattern, Family family, size_t channels,
                         const std::array<size_t, 4>& order) {
      all[fmt::format(fmt::runtime(pattern), 8 * size)] = {family, channels, size, order};
    };
    // OpenCV's names give no order of colours, so its own is assumed.
    for (const char* name : {"mono{}", "{}uc1"}) add(name, kPlain, 1, {0, 0, 0});
    for (const char* name : {"bgr{}", "{}uc3"}) add(name, kPlain, 3, {2, 1, 0});
    for (const char* name : {"bgra{}", "{}uc4"}) add(name, kPlain, 4, {2, 1, 0});
    add("rgb{}", kPlain, 3, {0, 1, 2});
    add("rgba{}", kPlain, 4, {0, 1, 2});
    add("bayer_rggb{}", kBayer, 1, {0, 1, 1, 2});
    add("bayer_bggr{}", kBayer, 1, {2, 1, 1, 0});
    add("bayer_gbrg{}", kBayer, 1, {1, 2, 0, 1});
    add("bayer_grbg{}", kBayer, 1, {1, 0, 2, 1});
  }
  all["yuv422"] = all["uyvy"] = {kPackedYuv, 2, 1, {1, 0, 2, 2}};
  all["yuv422_yuy2"] = all["yuyv"] = {kPackedYuv, 2, 1, {0, 1, 3, 2}};
  all["nv12"] = {kPlanarYuv, 1, 1, {0, 0, 1, 2}};
  all["nv21"] = {kPlanarYuv, 1, 1, {0, 1, 0, 2}};
  all["nv24"] = {kPlanarYuv, 1, 1, {0, 0, 1, 1}};
  return all;
}

const Encoding& FindEncoding(const std::string& name) {
  static const std::map<std::string, Encoding> encodings = AllEncodings();
  const auto found = encodings.find(Lowercase(name));
  if (found != encodings.end()) return found->second;
  throw InputError(fmt::format(
      "its encoding is '{}'; send mono8, rgb8, bgr8, rgba8, bgra8 or bayer_rggb8 and the like, "
      "their 16-bit forms, uyvy, yuyv, nv12, nv21 or nv24",
      Excerpt(name)));
}

// A view of a message's samples. The constructor checks that none is missing.
struct Pixels {
  Pixels(const PackedImage& packed, const Encoding& format)
      : encoding(format),
        width(packed.width),
        height(packed.height),
        step(packed.step),
        big_endian(packed.big_endian),
        data(reinterpret_cast<const uint8_t*>(packed.data.data())) {
    const bool planar = encoding.family == Family::kPlanarYuv;
    const size_t shared = std::max<size_t>(encoding.order[3], 1);
    if ((planar || encoding.family == Family::kPackedYuv) && width % shared != 0) {
      throw InputError(fmt::format("its width is {}, but {} has pairs of pixels; correct it", width,
                                   packed.encoding));
    }
    // Counted in rows of the first plane.
    const size_t rows = height + (!planar ? 0 : shared == 1 ? 2 * height : (height + 1) / 2);
    const size_t row_size = width * encoding.channels * encoding.sample_size;
    const size_t size = packed.data.size();
    // Some drivers include the chroma plane in `step`, so that step times height is the whole size.
    if (step == 0 || (planar && step * height == size && size / rows == row_size)) step = row_size;
    if (step < row_size || size / step < rows) {
      throw InputError(fmt::format("its {} bytes are too few for {}x{} pixels in rows of {} bytes",
                                   size, width, height, step));
    }
  }

  int At(size_t y, size_t sample) const {
    const uint8_t* at = data + y * step + sample * encoding.sample_size;
    if (encoding.sample_size == 1) return *at;
    return big_endian ? at[0] << 8 | at[1] : at[1] << 8 | at[0];
  }

  Encoding encoding;
  size_t width;
  size_t height;
  size_t step;
  bool big_endian;
  const uint8_t* data;
};

using Rgb = std::array<int, 3>;

Rgb PlainPixel(const Pixels& pixels, size_t x, size_t y) {
  const auto& order = pixels.encoding.order;
  const size_t first = x * pixels.encoding.channels;
  return {pixels.At(y, first + order[0]), pixels.At(y, first + order[1]),
          pixels.At(y, first + order[2])};
}

// Bilinear demosaicing: a missing colour is the mean of the neighbours that have it. They lie
// symmetrically about the pixel, so edges are not shifted.
Rgb BayerPixel(const Pixels& pixels, size_t x, size_t y) {
  const auto colour = [&](size_t u, size_t v) { return pixels.encoding.order[v % 2 * 2 + u % 2]; };
  Rgb sums = {};
  Rgb counts = {};
  for (size_t v = y == 0 ? 0 : y - 1; v < std::min(y + 2, pixels.height); ++v) {
    for (size_t u = x == 0 ? 0 : x - 1; u < std::min(x + 2, pixels.width); ++u) {
      sums[colour(u, v)] += pixels.At(v, u);
      ++counts[colour(u, v)];
    }
  }
  for (size_t i = 0; i < 3; ++i) sums[i] = (sums[i] + counts[i] / 2) / counts[i];
  sums[colour(x, y)] = pixels.At(y, x);
  return sums;
}

// ITU-R BT.601 with luma from 16 to 235, as ROS converts it. A pair's chroma lies on its first
// pixel, so the second takes the mean of this pair's and the next one's.
Rgb YuvPixel(const Pixels& pixels, size_t x, size_t y) {
  const std::array<size_t, 4>& order = pixels.encoding.order;
  const bool planar = pixels.encoding.family == Family::kPlanarYuv;
  const size_t shared = order[3];
  const size_t row = planar ? pixels.height + (shared == 1 ? 2 * y : y / 2) : y;
  const size_t stride = planar ? 2 : 4;
  const size_t before = x / shared * stride;
  const size_t after = std::min(x + shared - 1, pixels.width - 1) / shared * stride;
  const auto chroma = [&](size_t offset) {
    return ((pixels.At(row, before + offset) + pixels.At(row, after + offset)) / 2.0 - 128) / 224;
  };
  const double luma = (pixels.At(y, planar ? x : 2 * x + order[0]) - 16) / 219.0;
  const double blue = luma + 1.772 * chroma(order[1]);
  const double red = luma + 1.402 * chroma(order[2]);
  const double green = (luma - 0.299 * red - 0.114 * blue) / 0.587;
  const auto level = [](double share) {
    return static_cast<int>(std::lrint(255 * std::clamp(share, 0.0, 1.0)));
  };
  return {level(red), level(green), level(blue)};
}

template <typename Sample>
void Fill(const Pixels& pixels, std::vector<Sample>& rgb) {
  const Family family = pixels.encoding.family;
  auto next = rgb.begin();
  for (size_t y = 0; y < pixels.height; ++y) {
    for (size_t x = 0; x < pixels.width; ++x) {
      const Rgb pixel = family == Family::kPlain   ? PlainPixel(pixels, x, y)
                        : family == Family::kBayer ? BayerPixel(pixels, x, y)
                                                   : YuvPixel(pixels, x, y);
      for (const int value : pixel) *next++ = static_cast<Sample>(value);
    }
  }
}

}  // namespace

Image Unpack(const PackedImage& packed) {
  const Encoding& encoding = FindEncoding(packed.encoding);
  if (packed.width == 0 || packed.height == 0) {
    throw InputError("it has no pixels; set its width and height");
  }
  const Pixels pixels(packed, encoding);
  Image image = BlankImage(packed.width, packed.height, packed.data.size());
  if (encoding.sample_size == 1) {
    Fill(pixels, image.rgb);
  } else {
    std::vector<uint16_t> samples(image.rgb.size());
    Fill(pixels, samples);
    Narrow(samples, image);
  }
  return image;
}

}  // namespace boresight
