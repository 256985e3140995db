#pragma once

#include <string_view>

#include "core/sensors/image.h"

namespace boresight {

// How an EXIF tag tells viewers to show an image. Some tools obey it and some do not, so intrinsics
// and clicks may describe the pixels either as they are stored or as they are shown.
struct Orientation {
  int tag = 1;  // From 1, as stored, to 8.

  bool turns() const { return tag != 1; }
  bool swaps_axes() const { return tag >= 5; }
  bool mirrors() const { return tag == 2 || tag == 4 || tag == 5 || tag == 7; }
  std::string_view Describe() const;  // Such as "turned by 180 degrees".
};

// Reads the tag of a JPEG, PNG or TIFF file without decoding the image. A damaged tag is ignored,
// as viewers ignore it.
Orientation ReadOrientation(std::string_view bytes);

Image AsShown(const Image& stored, Orientation orientation);

}  // namespace boresight
