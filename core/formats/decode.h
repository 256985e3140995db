#pragma once

#include <string>
#include <variant>
#include <vector>

#include "core/formats/intrinsics_file.h"
#include "core/formats/orientation.h"
#include "core/formats/source.h"
#include "core/sensors/image.h"
#include "core/sensors/intrinsics.h"
#include "core/sensors/point_cloud.h"

namespace boresight {

struct Decoded {
  std::string format;
  std::variant<PointCloud, Image, Intrinsics> content;  // Of several cameras, the first.
  std::vector<FileCamera> cameras = {};
  Orientation orientation = {};  // An image's pixels are as they are stored, whatever this is.
  std::vector<std::string> notes = {};
};

// Whether a file is text of no format of its own, and so is read as a table.
bool IsBareTable(const std::string& name, std::string_view bytes);

// These throw InputError, with a message that begins with the source's name.
Decoded Decode(const Source& source);
PointCloud DecodeCloud(const Source& source);
Image DecodeImage(const Source& source);
Intrinsics DecodeIntrinsics(const Source& source, const CameraChoice& choice = {});

// As it is stored, unless only the quarter turn that its EXIF tag asks for gives it this size.
Image DecodeImage(const Source& source, int width, int height);

}  // namespace boresight
