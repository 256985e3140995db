// The parsers of core/formats.

#include <algorithm>
#include <cmath>

#include "core/formats/cloud_readers.h"
#include "core/formats/decode.h"
#include "core/formats/image_codecs.h"
#include "core/formats/inspect.h"
#include "core/formats/packed_cloud.h"
#include "core/formats/point_tables.h"
#include "core/formats/raster.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"
#include "tests/core/formats/bytes.h"
#include "tests/core/formats/samples/samples.h"
#include "tests/fuzz/target.h"

namespace boresight::fuzz {
namespace {

using Seeds = std::vector<std::string>;
using namespace std::string_literals;

void Check(const PointCloud& cloud) {
  Ensure(std::ranges::all_of(cloud.points, [](const Vector3& p) { return p.allFinite(); }),
         "points are finite");
  Ensure(cloud.rings.empty() || cloud.rings.size() == cloud.points.size(), "each point has a ring");
  for (const std::vector<float>* column : {&cloud.intensities, &cloud.times_s}) {
    Ensure((column->empty() || column->size() == cloud.points.size()) &&
               std::ranges::all_of(*column, [](float value) { return std::isfinite(value); }),
           "each point has a finite intensity and time");
  }
}

void Check(const Image& image) {
  Ensure(image.width >= 2 && image.height >= 2 &&
             image.rgb.size() == size_t{3} * image.width * image.height,
         "an image has all its pixels");
}

void ReadCameras(std::string_view bytes) {
  const IntrinsicsFile file = ReadIntrinsicsFile(DecodeText(bytes));
  for (const FileCamera& camera : file.cameras) {
    const Intrinsics& k = camera.lens;
    Ensure(std::isfinite(k.cx) && std::isfinite(k.cy) && k.width >= 0 && k.height >= 0,
           "intrinsics are finite");
  }
  ChooseCamera(file, {file.cameras.at(0).name});
}

void ReadImage(std::string_view bytes) {
  const Image image = DecodeImage(File(std::string(bytes)));
  Check(AsShown(image, ReadOrientation(bytes)));
}

// The first seven bytes give the message's other fields.
void ReadImageMessage(std::string_view bytes) {
  const auto field = [&](size_t at) { return UnsignedAt(bytes, at, 2, false); };
  const std::string_view rest = bytes.substr(std::min<size_t>(7, bytes.size()));
  const std::string_view encoding = rest.substr(0, rest.find(' '));
  const uint32_t scale = (field(6) & 2) != 0 ? 0x10001 : 1;
  Check(Unpack(PackedImage{scale * field(0), scale * field(2), std::string(encoding),
                           (field(6) & 1) != 0, scale * field(4),
                           std::string(rest.substr(encoding.size()))}));
}

Seeds ImageMessages() {
  Seeds seeds;
  for (const char* encoding : {"mono8", "mono16", "bgr8", "rgba16", "bayer_rggb8", "bayer_gbrg16",
                               "uyvy", "yuyv", "nv12", "nv24"})
    seeds.push_back("\4\0\3\0\0\0\0"s + encoding + std::string(96, ' '));
  return seeds;
}

// Four 32-bit numbers give the sizes and steps, and four more the fields' offsets and types.
void ReadCloudMessage(std::string_view bytes) {
  const auto field = [&](size_t index) { return UnsignedAt(bytes, 4 * index, 4, false); };
  PackedCloud packed{field(0),
                     field(1),
                     {},
                     bytes.size() % 2 == 1,
                     field(2),
                     field(3),
                     std::string(bytes.substr(std::min<size_t>(32, bytes.size())))};
  for (const char* name : {"x", "y", "z", "ring"}) {
    const uint32_t both = field(4 + packed.fields.size());
    packed.fields.push_back({name, both >> 8, static_cast<ScalarType>(both % 16)});
  }
  Check(Unpack(packed));
}

Seeds CloudMessages() {
  std::string seed;
  for (const uint32_t number : {2, 2, 14, 30, 0x007, 0x407, 0x807, 0xC04})
    seed += samples::LittleEndian(number, 4);
  return {seed + std::string(60, '@')};
}

Seeds Clouds(std::initializer_list<samples::CloudFormat> formats) {
  Seeds seeds;
  for (const auto format : formats)
    seeds.push_back(samples::CloudFile(samples::Sweep(24, 1), format));
  return seeds;
}

Seeds Scans() { return {"angle_deg;range_mm\n-10;1500\n0;\n10,5;1600\n", "x y\n1.5 2\n1.6 2.5\n"}; }
Seeds Pairs() {
  return {"x_mm,y_mm,z_mm,u,v\n1500,20,3,100.5,200\n1,2,3,4,5\n", "a 1.5 2 30 40\nb 2.5 1 50 60\n"};
}
Seeds Surveys() {
  return {"Bay 2\n2\nP1 1.5 2 3 # door\nP2 4 5.5 6\n", Utf16("z\tid\tx\ty\r\n3\t007\t1,5\t2\r\n")};
}
Seeds ImagePoints() { return {"id;col;row\n1;10,5;20\n;;\n2;30;40\n", "# id u v\nA 1.5 2\n"}; }

Seeds Images(std::initializer_list<std::string_view> formats) {
  Seeds seeds;
  for (const samples::ImageFile& file : samples::ImageFiles(samples::Ramp(10, 6))) {
    if (std::ranges::count(formats, file.format) > 0) seeds.push_back(file.bytes);
  }
  return seeds;
}

Seeds TaggedImages() {
  Seeds seeds = Images({"JPEG", "PNG"});
  for (size_t i = 0; i < seeds.size(); ++i)
    seeds[i] = samples::WithOrientation(seeds[i], 1 + static_cast<int>(i % 8));
  return seeds;
}

Seeds Cameras(std::initializer_list<std::string_view> formats) {
  Seeds seeds;
  for (const samples::CameraFile& file : samples::CameraFiles()) {
    if (std::ranges::count(formats, file.format) > 0) seeds.push_back(file.text);
  }
  return seeds;
}

Seeds OneOfEach() {
  using enum samples::CloudFormat;
  Seeds seeds;
  for (const Seeds& kind :
       {Clouds({kAsciiPcd, kAsciiPly, kCsv, kKitti}), Scans(), Pairs(), Surveys(), ImagePoints(),
        Images({"BMP"}), Cameras({"YAML", "XML", "KITTI", "ost.txt", "OCamCalib"})})
    seeds.insert(seeds.end(), kind.begin(), kind.end());
  return seeds;
}

}  // namespace

std::vector<Target> Targets() {
  using enum samples::CloudFormat;
  using Bytes = std::string_view;
  const auto target = [](const char* name, void (*read)(Bytes), Seeds (*seeds)()) {
    return Target{name, Refusing<InputError>(read), seeds};
  };
  return {
      target(
          "pcd", [](Bytes b) { Check(ReadPcd(b)); },
          [] { return Clouds({kAsciiPcd, kBinaryPcd, kCompressedPcd}); }),
      target(
          "ply", [](Bytes b) { Check(ReadPly(b)); },
          [] { return Clouds({kAsciiPly, kLittlePly, kBigPly}); }),
      target(
          "float_cloud", [](Bytes b) { Check(ReadFloatCloud(b)); },
          [] { return Clouds({kKitti, kNuScenes}); }),
      target(
          "text_cloud", [](Bytes b) { Check(ReadTextCloud(DecodeText(b))); },
          [] { return Clouds({kXyz, kPts, kCsv}); }),
      target(
          "scan_table", [](Bytes b) { Check(ReadScanTable(b).value_or(PointCloud())); }, Scans),
      target(
          "pairs", [](Bytes b) { ReadPointPairs(File(std::string(b))); }, Pairs),
      target(
          "survey", [](Bytes b) { ReadSurveyedPoints(File(std::string(b))); }, Surveys),
      target(
          "image_points", [](Bytes b) { ReadImagePoints(File(std::string(b))); }, ImagePoints),
      target("cloud_message", ReadCloudMessage, CloudMessages),
      target("image_message", ReadImageMessage, ImageMessages),
      target("jpeg_png_exif", ReadImage, TaggedImages),
      target("tiff", ReadImage, [] { return Images({"TIFF"}); }),
      target("bmp_pnm", ReadImage, [] { return Images({"BMP", "PGM", "PPM"}); }),
      target("intrinsics_markup", ReadCameras, [] { return Cameras({"YAML", "JSON", "XML"}); }),
      target("intrinsics_text", ReadCameras,
             [] { return Cameras({"ost.txt", "KITTI", "OCamCalib", "ray table"}); }),
      target(
          "inspect", [](Bytes b) { Inspect(File(std::string(b), "any.bin")); }, OneOfEach),
  };
}

}  // namespace boresight::fuzz
