#pragma once

#include <string>
#include <variant>

#include "core/formats/source.h"
#include "core/sensors/image.h"
#include "core/sensors/intrinsics.h"
#include "core/sensors/point_cloud.h"

namespace boresight {

struct Decoded {
  std::string format;
  std::variant<PointCloud, Image, Intrinsics> content;
};

// These throw InputError, with a message that begins with the source's name.
Decoded Decode(const Source& source);
PointCloud DecodeCloud(const Source& source);
Image DecodeImage(const Source& source);
Intrinsics DecodeIntrinsics(const Source& source);

}  // namespace boresight
