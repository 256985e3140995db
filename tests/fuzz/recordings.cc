// The parsers of client/recording.

#include <algorithm>
#include <cmath>

#include "base/descriptor.h"
#include "client/recording/camera_info.h"
#include "client/recording/moments.h"
#include "client/recording/survey.h"
#include "client/recording/urdf.h"
#include "tests/core/formats/samples/samples.h"
#include "tests/fuzz/scratch.h"
#include "tests/fuzz/target.h"
#include "tests/recording/bag_writer.h"

namespace boresight::fuzz {
namespace {

using namespace recording;
using Seeds = std::vector<std::string>;

constexpr std::array kTypes = {"sensor_msgs/PointCloud2",    "sensor_msgs/LaserScan",
                               "sensor_msgs/Image",          "sensor_msgs/CompressedImage",
                               "sensor_msgs/CameraInfo",     "tf2_msgs/TFMessage",
                               "livox_ros_driver2/CustomMsg"};

std::vector<test::RosMessage> Samples(test::Encoding encoding) {
  const test::Driver driver = {encoding};
  const auto ramp = samples::Ramp(8, 8);
  return {driver.Points({{1, 2, 3}, {4, 5, 6}}, {0, 1}),
          driver.Scan({-1, 0.5, 0.1F, 30, {4, 5, 6}}),
          driver.Image({2, 2, "bgr8", false, 6, "abcdefghijkl"}),
          driver.Compressed(samples::ImageFileOf(ramp, "PNG")),
          driver.Compressed(samples::ImageFileOf(ramp, "JPEG")),
          driver.Compressed(samples::ImageFileOf(ramp, "TIFF")),
          driver.Info({48,
                       64,
                       "plumb_bob",
                       {0.1, 0, 0, 0, 0},
                       {50, 0, 32, 0, 50, 24},
                       {},
                       {50, 0, 32, 0, 0, 50, 24}}),
          driver.Transforms({{"a", "b", {{1, 2, 3}}, ""}, {"b", "c", {}, ""}}),
          driver.Livox({{1, 2, 3}, {4, 5, 6}})};
}

void Use(const Frames& frames) {
  const std::vector<std::string> names = frames.Names();
  if (names.empty()) return;
  const Transform transform = frames.AFromB(frames.RootOf(names.front()), names.back());
  Ensure(std::isfinite(transform.translation_m[0]) && std::abs(transform.rotation[3]) < 1.001,
         "a pose is a rigid motion");
}

void Check(const Glimpse& glimpse) {
  Ensure(
      std::ranges::none_of(glimpse.cells, [](float cell) { return cell < 0 || std::isinf(cell); }),
      "a glimpse is finite");
}

// The first byte gives the type and the encoding.
void ReadMessage(std::string_view bytes) {
  if (bytes.empty()) throw ReadError("it is empty");
  const auto first = static_cast<uint8_t>(bytes[0]);
  const Topic topic = {"", kTypes[first / 2 % kTypes.size()], first % 2 == 0 ? "ros1" : "cdr"};
  bytes.remove_prefix(1);
  if (KindOf(topic) == Kind::kTransforms) {
    Frames frames;
    for (const Link& link : ReadTransforms(bytes, topic.encoding)) frames.Add(link);
    Use(frames);
  } else if (KindOf(topic) == Kind::kCameraInfo) {
    for (const bool rectified : {false, true}) {
      const Lens lens = LensOf(ReadCameraInfo(bytes, topic.encoding), rectified);
      Ensure(lens.width > 0 && std::isfinite(lens.fx) && std::isfinite(lens.cy),
             "a lens is finite");
    }
  } else {
    Check(GlimpseOf(topic, bytes));
    if (KindOf(topic) == Kind::kScan) Check(GlimpseOf(AsCloud(ReadScan(bytes, topic.encoding))));
  }
}

Seeds MessageSeeds() {
  Seeds seeds;
  for (const auto encoding :
       {test::Encoding::kRos1, test::Encoding::kCdr, test::Encoding::kCdrBigEndian}) {
    for (const auto& [type, bytes] : Samples(encoding)) {
      const auto index = std::ranges::find(kTypes, type) - kTypes.begin();
      seeds.push_back(static_cast<char>(2 * index + (encoding == test::Encoding::kRos1 ? 0 : 1)) +
                      bytes);
    }
  }
  return seeds;
}

Seeds TiffSeeds() {
  Seeds seeds;
  for (const samples::ImageFile& file : samples::ImageFiles(samples::Ramp(10, 6))) {
    if (file.format == "TIFF") seeds.push_back(file.bytes);
  }
  return seeds;
}

// As a job does: through it once, and back to the frames of its still moments.
void ReadBag(std::string_view bytes) {
  Replace(Scratch() / "bag", bytes);
  const Recording recording({Scratch() / "bag"});
  Survey survey(recording, {{"/scan"}, 0.1});
  Ensure(survey.contents().start_ns <= survey.contents().end_ns, "it ends after it starts");
  Stock& stock = survey.Get("/scan", {Kind::kScan}, "scans");
  stock.track.Trim(0, INT64_MAX);
  for (const Moment& moment : FindStillMoments({&stock.track}, {}).chosen) {
    const std::string again =
        recording.Fetch(stock.track.frames().at(moment.frames[0].at(0)).place);
    try {
      ReadScan(again, stock.topic.encoding);
    } catch (const ReadError&) {
      Ensure(false, "what was read can be read again");
    }
  }
}

Target BagTarget(const std::string& name, const std::string& extension) {
  return {name, Refusing<ReadError>(ReadBag), [extension] {
            Seeds seeds;
            for (test::BagFormat format : test::AllBagFormats()) {
              if (!format.name.ends_with(extension)) continue;
              format.chunk_bytes = std::min<size_t>(format.chunk_bytes, 300);
              const auto bag = test::BagWriter::Open(Scratch(), format);
              for (int i = 0; i < 4; ++i) bag->Write("/scan", 0.5 * i, Samples(format.encoding)[1]);
              // In a database, this goes on in a second page.
              bag->Write("/other", 1, {"a/Type", std::string(extension == ".db3" ? 5000 : 5, 'x')});
              bag->Close();
              seeds.push_back(base::ReadFile(Scratch() / format.name));
              if (extension == ".db3") seeds.push_back(seeds.back() + "a torn page");
            }
            return seeds;
          }};
}

Seeds UrdfSeeds() {
  return {R"(<?xml version="1.0"?><robot name="r"><link name="a"/><!-- A comment. -->
<joint name="j" type="fixed"><parent link="a"/><child link="b"/><origin xyz="1 2 3" rpy="0 -1.5 1e-2"/></joint>
<joint name="k" type="fixed"><parent link="b"/><child link="c"/></joint>
<joint name="l" type="revolute"><parent link="a"/><child link="b2"/><axis xyz="0 0 1"/></joint></robot>)"};
}

}  // namespace

std::vector<Target> Targets() {
  return {
      BagTarget("ros1_bag", ".bag"),
      BagTarget("mcap", ".mcap"),
      BagTarget("sqlite_bag", ".db3"),
      {"ros_message", Refusing<ReadError>(ReadMessage), MessageSeeds},
      {"recorded_tiff",
       Refusing<ReadError>([](std::string_view bytes) { Check(GlimpseOfTiff(bytes)); }), TiffSeeds},
      {"plain_urdf", Refusing<ReadError>([](std::string_view bytes) { Use(ReadUrdf(bytes)); }),
       UrdfSeeds}};
}

}  // namespace boresight::fuzz
