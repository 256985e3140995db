#include "core/formats/decode.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/formats/cloud_readers.h"
#include "core/formats/foreign_formats.h"
#include "core/formats/image_codecs.h"
#include "core/formats/other_yaml.h"
#include "core/formats/packed_cloud.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

using namespace std::string_view_literals;

// The first three are in the order of Decoded::content.
enum Expected : size_t { kCloud, kImage, kIntrinsics, kAnything };

constexpr std::array<std::string_view, 3> kContents = {"a point cloud", "an image",
                                                       "camera intrinsics"};
constexpr std::array<std::string_view, 3> kRemedies = {
    "a PCD, PLY, XYZ or CSV file", "a PNG, JPEG, TIFF, BMP, PGM or PPM file",
    "a calibration file of ROS, OpenCV, Kalibr, KITTI or OCamCalib"};

// Hints that decide the format when the content alone does not.
struct Context {
  std::string name;  // In lower case.
  Expected expected;
};

// The first word that is not in a comment, in lower case.
std::string FirstWord(std::string_view text) {
  LineReader lines(text);
  while (const auto line = lines.Next()) {
    const std::vector<std::string_view> words = SplitWords(line->substr(0, 100));
    if (!words.empty() && !words[0].starts_with('#')) return Lowercase(words[0]);
  }
  return {};
}

bool IsText(std::string_view bytes) {
  return std::ranges::none_of(bytes.substr(0, 4096),
                              [](char c) { return static_cast<unsigned char>(c) < '\a'; });
}

struct ImageFormat {
  const char* name;
  Image (*read)(std::string_view bytes);
};

std::optional<ImageFormat> FindImageFormat(std::string_view bytes, const Context& context) {
  if (bytes.starts_with("\xFF\xD8\xFF")) return {{"JPEG", ReadJpeg}};
  if (bytes.starts_with("\x89PNG")) return {{"PNG", ReadPng}};
  if (bytes.starts_with("II*\0"sv) || bytes.starts_with("MM\0*"sv)) return {{"TIFF", ReadTiff}};
  if (bytes.starts_with("BM") && bytes.size() > 18 && bytes.substr(15, 3) == "\0\0\0"sv) {
    return {{"BMP", ReadBmp}};
  }
  // A text table may also start with P2, as the id of its first point.
  const bool likely = context.expected == kImage || !IsText(bytes) ||
                      context.name.ends_with(".pgm") || context.name.ends_with(".ppm") ||
                      context.name.ends_with(".pnm");
  const std::string word = likely && bytes.starts_with('P') ? FirstWord(bytes) : "";
  if (word == "p2" || word == "p5") return {{"PGM", ReadPnm}};
  if (word == "p3" || word == "p6") return {{"PPM", ReadPnm}};
  return std::nullopt;
}

bool IsPly(std::string_view text) { return FirstWord(text) == "ply"; }

bool IsPcd(std::string_view text) {
  const std::string word = FirstWord(text);
  return text.starts_with("# .PCD") || word == "version" || word == "fields";
}

Decoded DecodeCameras(std::string_view text) {
  IntrinsicsFile file = ReadIntrinsicsFile(text);
  Intrinsics first = std::ranges::find(file.cameras, "", &FileCamera::fault)->lens;
  return {file.format, std::move(first), std::move(file.cameras), {}, std::move(file.notes)};
}

Decoded DecodeTable(std::string_view text) {
  try {
    if (auto scan = ReadScanTable(text)) return {"text", std::move(*scan)};
    return {"text", ReadTextCloud(text)};
  } catch (const InputError&) {
    if (!IsYamlMapping(text)) throw;
    throw InputError(
        "it is YAML or JSON whose keys are not known here, so it is not a point cloud, an image or "
        "intrinsics; name the right file");
  }
}

Decoded DecodePayload(const FileBytes& file, const Context& context) {
  if (const std::optional<ImageFormat> format = FindImageFormat(file.bytes, context)) {
    return {format->name, format->read(file.bytes), {}, ReadOrientation(file.bytes)};
  }
  RefuseForeignFormat(file.bytes);
  const std::string text = DecodeText(file.bytes);
  if (Trim(text).empty()) throw InputError("it is empty; copy or record it again");
  if (IsPly(text)) return {"PLY", ReadPly(text)};
  if (IsPcd(text)) return {"PCD", ReadPcd(text)};
  if (!IsText(text) && context.name.ends_with(".bin")) {
    PointCloud cloud = ReadFloatCloud(file.bytes);
    const bool four = 16 * (cloud.points.size() + cloud.dropped) == file.bytes.size();
    return {four ? "KITTI" : "nuScenes", std::move(cloud)};
  }
  if (!IsText(text)) {
    throw InputError(
        "its format is not one that can be read; give a cloud as PCD, PLY, XYZ, CSV or a KITTI or "
        "nuScenes file whose name ends in .bin, and an image as PNG, JPEG, TIFF, BMP, PGM or PPM");
  }
  if (LooksLikeIntrinsics(text)) return DecodeCameras(text);
  if (!ReadAutowareFrames(text).empty()) {
    throw InputError(
        "it holds the poses of Autoware's frames, and no capture or intrinsics; make a rig of it "
        "with `boresight import`");
  }
  return context.expected == kIntrinsics ? DecodeCameras(text) : DecodeTable(text);
}

Decoded DecodePayload(const PackedCloud& packed, const Context&) {
  return {"PointCloud", Unpack(packed)};
}
Decoded DecodePayload(const PackedScan& packed, const Context&) {
  return {"LaserScan", Unpack(packed)};
}
Decoded DecodePayload(const PackedImage& packed, const Context&) {
  return {"Image", Unpack(packed)};
}

// Calls `read`, and puts the source's name in front of any InputError.
template <typename Read>
auto Naming(const Source& source, const Read& read) {
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", source.name, error.what()));
  }
}

Decoded DecodeExpecting(const Source& source, Expected expected) {
  const Payload payload = source.load();
  const Context context{Lowercase(source.name), expected};
  return Naming(source, [&] {
    Decoded decoded =
        std::visit([&](const auto& content) { return DecodePayload(content, context); }, payload);
    if (const size_t found = decoded.content.index(); expected != kAnything && found != expected) {
      throw InputError(fmt::format("it holds {} ({}) where {} should be; give {}", kContents[found],
                                   decoded.format, kContents[expected], kRemedies[expected]));
    }
    return decoded;
  });
}

}  // namespace

bool IsBareTable(const std::string& name, std::string_view bytes) {
  const std::string text = DecodeText(bytes);
  return IsText(text) && !FindImageFormat(bytes, {Lowercase(name), kAnything}) && !IsPly(text) &&
         !IsPcd(text) && !LooksLikeIntrinsics(text);
}

Decoded Decode(const Source& source) { return DecodeExpecting(source, kAnything); }

PointCloud DecodeCloud(const Source& source) {
  return std::get<kCloud>(DecodeExpecting(source, kCloud).content);
}

Image DecodeImage(const Source& source) { return DecodeImage(source, 0, 0); }

Image DecodeImage(const Source& source, int width, int height) {
  return DecodeImage(source, width, height, nullptr);
}

Image DecodeImage(const Source& source, int width, int height,
                  const std::function<Levels()>& levels) {
  Decoded decoded = DecodeExpecting(source, kImage);
  Image& image = std::get<kImage>(decoded.content);
  if (levels && !image.counts.empty()) ApplyLevels(levels(), image);
  image.counts = std::vector<uint16_t>();
  const bool turned = decoded.orientation.swaps_axes() && width != height &&
                      image.width == height && image.height == width;
  return turned ? AsShown(image, decoded.orientation) : std::move(image);
}

std::optional<Levels> DecodeLevels(const Source& source) {
  const Image image = std::get<kImage>(DecodeExpecting(source, kImage).content);
  return image.counts.empty() ? std::nullopt : std::optional(FindLevels(image));
}

Intrinsics DecodeIntrinsics(const Source& source, const CameraChoice& choice) {
  Decoded decoded = DecodeExpecting(source, kIntrinsics);
  return Naming(source,
                [&] { return ChooseCamera({decoded.format, std::move(decoded.cameras)}, choice); });
}

}  // namespace boresight
