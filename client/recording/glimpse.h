#pragma once

#include <string_view>
#include <vector>

#include "client/recording/ros_messages.h"

namespace boresight::recording {

// A frame, reduced to a grid that is just fine enough to show what moves.
struct Glimpse {
  enum class Of { kImage, kCloud, kScan };

  explicit Glimpse(Of of);  // With no cell known.

  Of of;
  int columns;
  int rows;
  // Row by row: the mean brightness, or the median range in a direction. NaN where it is not known.
  std::vector<float> cells;
};

// Each throws ReadError.
Glimpse GlimpseOf(const Cloud& cloud);
Glimpse GlimpseOf(const Scan& scan);
Glimpse GlimpseOf(const Image& image);
Glimpse GlimpseOfTiff(std::string_view file);
Glimpse GlimpseOfFile(std::string_view file);  // JPEG, PNG or TIFF.
Glimpse GlimpseOf(const Topic& topic, std::string_view message);

}  // namespace boresight::recording
