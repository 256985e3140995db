#include "core/formats/foreign_formats.h"

#include <fmt/format.h>

#include <array>

#include "core/sensors/input_error.h"

namespace boresight {
namespace {

using namespace std::string_view_literals;

struct Signature {
  size_t offset;
  std::string_view bytes;
  std::string_view format;
  std::string_view remedy;
};

constexpr std::string_view kAsImage = "save it as PNG";
constexpr std::string_view kAsCloud = "export it as PCD or PLY, in the sensor's own frame";
constexpr std::string_view kAsRecording = "name it in the job as a recording, with its topics";
constexpr std::string_view kPcap = "pcap, a packet capture";
constexpr std::string_view kPcapNg = "pcapng, a packet capture";
constexpr std::string_view kReplay =
    "replay it through the sensor's driver and record the clouds, or export its frames as PCD or "
    "CSV from the maker's viewer";

constexpr auto kSignatures = std::to_array<Signature>({
    {0, "GIF87a", "GIF", kAsImage},
    {0, "GIF89a", "GIF", kAsImage},
    {8, "WEBPVP8", "WebP", kAsImage},
    {4, "ftyphei", "HEIF", kAsImage},
    {4, "ftypmif1", "HEIF", kAsImage},
    {4, "ftypavif", "AVIF", kAsImage},
    {4, "ftyp", "video", "save a frame as PNG"},
    {4, "jP  \r\n", "JPEG 2000", kAsImage},
    {0, "II+\0"sv, "BigTIFF", kAsImage},
    {0, "MM\0+"sv, "BigTIFF", kAsImage},
    {0, "LASF", "LAS or LAZ", kAsCloud},
    {0, "ASTM-E57", "E57", kAsCloud},
    {0, "\x93NUMPY", "NumPy's", "save it as text, with numpy.savetxt"},
    // In each byte order, with times in microseconds and then in nanoseconds.
    {0, "\xD4\xC3\xB2\xA1", kPcap, kReplay},
    {0, "\xA1\xB2\xC3\xD4", kPcap, kReplay},
    {0, "\x4D\x3C\xB2\xA1", kPcap, kReplay},
    {0, "\xA1\xB2\x3C\x4D", kPcap, kReplay},
    {8, "\x4D\x3C\x2B\x1A", kPcapNg, kReplay},
    {8, "\x1A\x2B\x3C\x4D", kPcapNg, kReplay},
    {0, "livox_tech", "LVX, a packet capture of Livox's",
     "convert it to a ROS bag with Livox's driver, or export its frames from Livox Viewer as CSV"},
    {0, "#ROSBAG V", "a ROS 1 bag", kAsRecording},
    {0, "\x89MCAP", "MCAP", kAsRecording},
    {0, "SQLite format 3", "SQLite, as of a ROS 2 bag", kAsRecording},
    {0, "PK\3\4", "a zip archive or a workbook", "unpack it, or save the sheet as CSV"},
    {0, "\xD0\xCF\x11\xE0", "a workbook", "save the sheet as CSV"},
    {0, "\x1F\x8B\x08", "gzip", "unpack it"},
    {0, "version https://git-lfs", "a Git LFS pointer", "fetch the file itself with git lfs pull"},
});

}  // namespace

void RefuseForeignFormat(std::string_view bytes) {
  for (const Signature& known : kSignatures) {
    if (bytes.size() < known.offset || !bytes.substr(known.offset).starts_with(known.bytes))
      continue;
    throw InputError(
        fmt::format("its format is {}, which cannot be read here; {}", known.format, known.remedy));
  }
}

}  // namespace boresight
