#include "core/formats/decode.h"

#include <fmt/format.h>

#include <array>
#include <utility>

#include "core/formats/cloud_readers.h"
#include "core/formats/image_codecs.h"
#include "core/formats/intrinsics_file.h"
#include "core/formats/packed_cloud.h"
#include "core/formats/ray_table_file.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

constexpr std::array<std::string_view, 3> kContents = {"a point cloud", "an image",
                                                       "camera intrinsics"};
constexpr std::array<std::string_view, 3> kRemedies = {
    "a PCD, PLY, XYZ or CSV file", "a PNG or JPEG file", "ROS camera_info YAML"};

// The first word that is not in a comment, in lower case.
std::string FirstWord(std::string_view text) {
  LineReader lines(text);
  while (const auto line = lines.Next()) {
    const std::vector<std::string_view> words = SplitWords(line->substr(0, 100));
    if (!words.empty() && !words[0].starts_with('#')) return Lowercase(words[0]);
  }
  return {};
}

bool HasKey(std::string_view head, std::string_view key) {
  return head.find(fmt::format("{}:", key)) != std::string_view::npos ||
         head.find(fmt::format("\"{}\":", key)) != std::string_view::npos;
}

Decoded DecodePayload(const FileBytes& file, bool intrinsics) {
  if (file.bytes.starts_with("\xFF\xD8\xFF")) return {"JPEG", ReadJpeg(file.bytes)};
  if (file.bytes.starts_with("\x89PNG")) return {"PNG", ReadPng(file.bytes)};
  const std::string text = DecodeText(file.bytes);
  if (Trim(text).empty()) throw InputError("it is empty; copy or record it again");
  const std::string word = FirstWord(text);
  if (word == "ply") return {"PLY", ReadPly(text)};
  if (text.starts_with("# .PCD") || word == "version" || word == "fields") {
    return {"PCD", ReadPcd(text)};
  }
  const std::string_view head = std::string_view(text).substr(0, 4096);
  if (head.find('\0') != std::string_view::npos) {
    throw InputError(
        "its format is not one that can be read; give a cloud as PCD, PLY, XYZ or CSV, and an "
        "image as PNG or JPEG");
  }
  if (auto rays = ReadRayTable(text)) return {"ray table", std::move(*rays)};
  if (intrinsics || HasKey(head, "camera_matrix") || HasKey(head, "fx") || HasKey(head, "cx"))
    return {"YAML", ReadIntrinsicsYaml(text)};
  if (auto scan = ReadScanTable(text)) return {"text", std::move(*scan)};
  return {"text", ReadTextCloud(text)};
}

Decoded DecodePayload(const PackedCloud& packed, bool) { return {"PointCloud", Unpack(packed)}; }
Decoded DecodePayload(const PackedScan& packed, bool) { return {"LaserScan", Unpack(packed)}; }
Decoded DecodePayload(const PackedImage& packed, bool) { return {"Image", Unpack(packed)}; }

// Text that names no format is a table of points, unless intrinsics are expected.
Decoded DecodeExpecting(const Source& source, bool intrinsics) {
  const Payload payload = source.load();
  try {
    return std::visit([&](const auto& content) { return DecodePayload(content, intrinsics); },
                      payload);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", source.name, error.what()));
  }
}

template <size_t Index>
auto DecodeAs(const Source& source) {
  Decoded decoded = DecodeExpecting(source, Index == 2);
  if (decoded.content.index() != Index) {
    throw InputError(fmt::format("{}: it holds {} ({}) where {} should be; give {}", source.name,
                                 kContents[decoded.content.index()], decoded.format,
                                 kContents[Index], kRemedies[Index]));
  }
  return std::get<Index>(std::move(decoded.content));
}

}  // namespace

Decoded Decode(const Source& source) { return DecodeExpecting(source, false); }

PointCloud DecodeCloud(const Source& source) { return DecodeAs<0>(source); }
Image DecodeImage(const Source& source) { return DecodeAs<1>(source); }
Intrinsics DecodeIntrinsics(const Source& source) { return DecodeAs<2>(source); }

}  // namespace boresight
