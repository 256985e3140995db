#pragma once

#include <string>
#include <string_view>

#include "core/formats/source.h"
#include "core/sensors/image.h"

namespace boresight {

// These throw InputError, also for a file that is only partly there. Pixels stay as they are
// stored, whatever an EXIF tag says: see orientation.h. Alpha, gamma and profiles are ignored.
// Sixteen-bit samples are scaled by the image's own levels: see levels.h.
Image ReadJpeg(std::string_view bytes);
Image ReadPng(std::string_view bytes);
Image ReadTiff(std::string_view bytes);  // Its first page.
Image ReadBmp(std::string_view bytes);
Image ReadPnm(std::string_view bytes);  // PGM or PPM.
Image Unpack(const PackedImage& packed);

std::string WriteJpeg(const Image& image, int quality = 95);

// Halving the colour resolution halves the time and the file size.
enum class Chroma { kWhole, kHalved };
std::string WriteJpeg(const Image& image, int quality, Chroma chroma);

}  // namespace boresight
