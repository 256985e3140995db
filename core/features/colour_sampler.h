#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <cstring>

#include "core/sensors/image.h"

namespace boresight {

// Bilinear sampling of an image with each colour in one SIMD register, for loops that take millions
// of samples.
class ColourSampler {
 public:
  // Red, green, blue, and an unused fourth lane.
  using Colour = float __attribute__((vector_size(16)));

  explicit ColourSampler(const Image& image)
      : rgb_(image.rgb.data()), row_bytes_(3 * static_cast<ptrdiff_t>(image.width)) {}

  // As Image::Sample.
  [[gnu::always_inline]] Colour operator()(double x_px, double y_px) const {
    const auto x = static_cast<ptrdiff_t>(x_px);
    const auto y = static_cast<ptrdiff_t>(y_px);
    const auto right = static_cast<float>(x_px - static_cast<double>(x));
    const auto down = static_cast<float>(y_px - static_cast<double>(y));
    const uint8_t* first = rgb_ + y * row_bytes_ + 3 * x;
    const Colour upper = Between(first, right);
    return upper + down * (Between(first + row_bytes_, right) - upper);
  }

  static Eigen::Vector3f Rgb(const Colour& colour) { return {colour[0], colour[1], colour[2]}; }

 private:
  using Bytes = uint8_t __attribute__((vector_size(16)));
  using Words = uint32_t __attribute__((vector_size(16)));
  using Levels = int32_t __attribute__((vector_size(16)));

  // Interpolates between a pixel and the next in its row. It reads only their six bytes.
  [[gnu::always_inline]] static Colour Between(const uint8_t* pixel, float share) {
    const Colour left = Widened<0>(pixel);
    return left + share * (Widened<1>(pixel + 2) - left);
  }

  template <int First>
  [[gnu::always_inline]] static Colour Widened(const uint8_t* four_bytes) {
    uint32_t word = 0;
    std::memcpy(&word, four_bytes, sizeof word);
    const Bytes spread =
        __builtin_shufflevector(reinterpret_cast<Bytes>(Words{word}), Bytes{}, First, 16, 16, 16,
                                First + 1, 16, 16, 16, First + 2, 16, 16, 16, 16, 16, 16, 16);
    return __builtin_convertvector(reinterpret_cast<Levels>(spread), Colour);
  }

  const uint8_t* rgb_;
  ptrdiff_t row_bytes_;
};

}  // namespace boresight
