#pragma once

#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/formats/intrinsics_file.h"
#include "core/formats/levels.h"
#include "core/formats/orientation.h"
#include "core/formats/source.h"
#include "core/sensors/image.h"
#include "core/sensors/intrinsics.h"
#include "core/sensors/point_cloud.h"

namespace boresight {

struct Decoded {
  std::string format;
  std::variant<PointCloud, Image, Intrinsics> content;  // Of several cameras, the first usable one.
  std::vector<FileCamera> cameras = {};
  Orientation orientation = {};  // The image's pixels are as stored, whatever this says.
  std::vector<std::string> notes = {};
};

// Whether a file is text in none of the recognised formats, and so is read as a table.
bool IsBareTable(const std::string& name, std::string_view bytes);

// These throw InputError, with a message that begins with the source's name.
Decoded Decode(const Source& source);
PointCloud DecodeCloud(const Source& source);
Image DecodeImage(const Source& source);
Intrinsics DecodeIntrinsics(const Source& source, const CameraChoice& choice = {});

// Returns the image as stored, unless it has the given size only after the quarter turn that its
// EXIF tag asks for.
Image DecodeImage(const Source& source, int width, int height);

// The same, but samples of more than eight bits are scaled by `levels`, which is called only then.
Image DecodeImage(const Source& source, int width, int height,
                  const std::function<Levels()>& levels);

// An image's own levels, or nothing if it has eight bits.
std::optional<Levels> DecodeLevels(const Source& source);

}  // namespace boresight
