#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <cstring>

#include "core/sensors/image.h"

namespace boresight {

// Bilinear sampling of an image with each colour in one SIMD register, for loops that take millions
// of samples. A place is rounded to 1/256 of a pixel.
class ColourSampler {
 public:
  // Red, green, blue, and an unused fourth lane.
  using Colour = float __attribute__((vector_size(16)));

  // A place or a step in fixed point, so that stepping along a line needs no conversions.
  struct Place {
    explicit Place(const Vector2& pixel)
        : x(static_cast<int64_t>(pixel.x() * 0x1p32)),
          y(static_cast<int64_t>(pixel.y() * 0x1p32)) {}
    void operator+=(const Place& step) { x += step.x, y += step.y; }

    int64_t x;
    int64_t y;
  };

  explicit ColourSampler(const Image& image)
      : rgb_(image.rgb.data()), row_bytes_(3 * static_cast<ptrdiff_t>(image.width)) {}

  // As Image::Sample.
  [[gnu::always_inline]] Colour operator()(double x_px, double y_px) const {
    return (*this)(Place({x_px, y_px}));
  }

  [[gnu::always_inline]] Colour operator()(const Place& place) const {
    const uint8_t* first = rgb_ + (place.y >> 32) * row_bytes_ + 3 * (place.x >> 32);
    const Weights& down = WeightsAt(place.y);
    const Weights& right = WeightsAt(place.x);
    // Two pixels are six bytes. The lower row's eight start early, so as to end within the image.
    const Shorts both =
        Widened<0>(first) * down.of_upper + Widened<2>(first + row_bytes_ - 2) * down.of_lower;
    return AsColour<0>(both) * right.of_left + AsColour<3>(both) * right.of_right;
  }

  static Eigen::Vector3f Rgb(const Colour& colour) { return {colour[0], colour[1], colour[2]}; }

 private:
  using Bytes = uint8_t __attribute__((vector_size(16)));
  using Shorts = uint16_t __attribute__((vector_size(16)));
  using Levels = int32_t __attribute__((vector_size(16)));
  using Longs = uint64_t __attribute__((vector_size(16)));

  static constexpr int kSteps = 256;

  struct Weights {
    Shorts of_upper;
    Shorts of_lower;
    Colour of_left;
    Colour of_right;
  };

  static constexpr std::array<Weights, kSteps + 1> kWeights = [] {
    std::array<Weights, kSteps + 1> all = {};
    for (uint16_t step = 0; step <= kSteps; ++step) {
      const auto rest = static_cast<uint16_t>(kSteps - step);
      all[step] = {Shorts{} + rest, Shorts{} + step, Colour{} + static_cast<float>(rest) * 0x1p-16F,
                   Colour{} + static_cast<float>(step) * 0x1p-16F};
    }
    return all;
  }();

  [[gnu::always_inline]] static const Weights& WeightsAt(int64_t fixed) {
    return kWeights[(uint64_t{static_cast<uint32_t>(fixed)} + (1U << 23)) >> 24];
  }

  template <int First>
  [[gnu::always_inline]] static Shorts Widened(const uint8_t* eight_bytes) {
    uint64_t word = 0;
    std::memcpy(&word, eight_bytes, sizeof word);
    // The register's upper half is zero.
    const auto bytes = reinterpret_cast<Bytes>(Longs{word});
    return reinterpret_cast<Shorts>(__builtin_shufflevector(bytes, bytes, First, 8, First + 1, 8,
                                                            First + 2, 8, First + 3, 8, First + 4,
                                                            8, First + 5, 8, 8, 8, 8, 8));
  }

  template <int First>
  [[gnu::always_inline]] static Colour AsColour(const Shorts& both) {
    const Shorts spread =
        __builtin_shufflevector(both, both, First, 7, First + 1, 7, First + 2, 7, 7, 7);
    return __builtin_convertvector(reinterpret_cast<Levels>(spread), Colour);
  }

  const uint8_t* rgb_;
  ptrdiff_t row_bytes_;
};

}  // namespace boresight
