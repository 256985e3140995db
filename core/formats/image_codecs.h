#pragma once

#include <string>
#include <string_view>

#include "core/formats/source.h"
#include "core/sensors/image.h"

namespace boresight {

// These throw InputError, also for a file that is only partly there. Pixels stay as they are
// stored, whatever an EXIF tag says, since intrinsics describe the sensor's own rows and columns.
// Sixteen-bit samples are scaled so that the brightest becomes white.
Image ReadJpeg(std::string_view bytes);
Image ReadPng(std::string_view bytes);
Image Unpack(const PackedImage& packed);

std::string WriteJpeg(const Image& image, int quality = 95);

}  // namespace boresight
