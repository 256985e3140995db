// Nominal poses from a tree of frames. A wrong one would send the search astray, so whatever is not
// certain is asked for.

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "base/suggest.h"
#include "base/text.h"
#include "client/job_file/recorded_inputs.h"
#include "client/job_file/sensors.h"
#include "client/recording/urdf.h"

namespace boresight::client {
namespace {

using base::Quoted;
using recording::Frames;

Frames ReadFrames(const Field& nominals, const NamedFiles& files, Recordings& recordings) {
  if (!nominals.IsMapping()) nominals.Fail("give {urdf: robot.urdf} or {topic: /tf_static}.");
  nominals.AllowKeys({"urdf", "topic", "base"});
  const auto urdf = nominals.Find("urdf");
  const auto topic = nominals.Find("topic");
  if (urdf.has_value() == topic.has_value()) nominals.Fail("give either 'urdf' or 'topic'.");
  if (topic) {
    recording::Survey& survey = *RecordingWith(*topic, recordings).survey;
    return Blaming(*topic, [&] {
      return survey.Get(topic->Text(), {recording::Kind::kTransforms}, "transforms").transforms;
    });
  }
  const std::vector<std::filesystem::path> paths = files.Locate(*urdf);
  if (paths.size() > 1 || std::filesystem::is_directory(paths[0])) urdf->Fail("name one file.");
  return Blaming(*urdf, [&] { return recording::ReadUrdfFile(paths[0]); });
}

void CheckKnown(const Field& field, const std::string& frame, const Frames& frames,
                std::string_view advice = "") {
  const std::vector<std::string> names = frames.Names();
  if (names.empty()) field.Fail("the source of the nominals has no joints. Name another.");
  if (std::ranges::binary_search(names, frame)) return;
  field.Fail(fmt::format(
      "{}{}", base::DescribeUnknown("frame", frame, {names.begin(), names.end()}), advice));
}

bool SaysOptical(std::string name) {
  std::ranges::transform(name, name.begin(), [](unsigned char c) { return std::tolower(c); });
  return name.find("optical") != std::string::npos;
}

// The frame that the sensor's entry names, or else its messages, or else its own name.
std::string FrameOf(const Field& sensor, const Frames& frames, const Recordings& recordings) {
  const auto nominal = sensor.Find("nominal");
  if (const auto named = nominal ? nominal->Find("frame") : std::nullopt) {
    CheckKnown(*named, recording::FrameName(named->Text()), frames);
    return recording::FrameName(named->Text());
  }
  std::string frame;
  for (const Recorded& recorded : recordings) {
    const recording::Stock* stock = recorded.StockOf(sensor.key());
    if (frame.empty() && stock != nullptr) frame = stock->frame_id;
  }
  if (frame.empty()) frame = sensor.key();
  CheckKnown(sensor, frame, frames, " Write `nominal: {frame: NAME}`, or `nominal: none`.");
  return frame;
}

// Drivers often stamp images with a frame that has x forward, so only a name or the user can tell.
bool IsOptical(const Field& camera, const std::string& frame, const Frames& frames) {
  const auto nominal = camera.Find("nominal");
  if (const auto stated = nominal ? nominal->Find("optical") : std::nullopt)
    return stated->Boolean();
  if (SaysOptical(frame)) return true;
  std::string other;
  for (const auto& [child, link] : frames.links()) {
    if (link.parent == frame && SaysOptical(child))
      other = fmt::format(" Or name {}.", Quoted(child));
  }
  camera.Fail(fmt::format(
      "the frame {} may have z along the view, or x. Write `nominal: {{frame: {}, optical: true}}` "
      "for z, or `optical: false` for x forward and z up.{}",
      Quoted(frame), frame, other));
}

recording::Transform FrameFromSensor(const Field& field, const v1::Sensor& sensor,
                                     const std::string& frame, const Frames& frames) {
  constexpr recording::Transform kBodyFromOptical = {{}, {-0.5, 0.5, -0.5, 0.5}};
  if (sensor.kind() == v1::SENSOR_KIND_CAMERA)
    return IsOptical(field, frame, frames) ? recording::Transform() : kBodyFromOptical;
  if (const auto nominal = field.Find("nominal"); nominal && nominal->Find("optical"))
    nominal->Fail("'optical' is for cameras. Name the frame that the points are in.");
  return {};
}

}  // namespace

void AddFramedNominals(const Field& top, const NamedFiles& files, Recordings& recordings,
                       Sensors& sensors) {
  const auto nominals = top.Find("nominals");
  if (nominals && sensors.empty()) nominals->Fail("there are no 'sensors' to place. Add them.");
  const Frames frames = nominals ? ReadFrames(*nominals, files, recordings) : Frames();
  const auto named_base = nominals ? nominals->Find("base") : std::nullopt;
  std::optional<std::string> base;
  if (named_base)
    CheckKnown(*named_base, base.emplace(recording::FrameName(named_base->Text())), frames);
  const auto reference = top.Find("reference");

  for (v1::Sensor& sensor : sensors) {
    const Field field = top.Require("sensors").Require(sensor.name());
    const auto nominal = field.Find("nominal");
    if (nominal && nominal->Is("none")) {
      if (nominals && sensor.name() == (reference ? reference->Text() : sensors[0].name()))
        nominal->Fail("the others are placed relative to the reference. Give it a frame.");
      continue;
    }
    if (sensor.has_nominal_rig_from_sensor()) {
      if (nominals && !named_base)
        nominal->Fail("say which frame these numbers are in: add 'base' to 'nominals'.");
      continue;
    }
    if (nominal && !nominals)
      nominal->Fail(
          "a frame needs a source. Add `nominals: {urdf: robot.urdf}` or `{topic: /tf_static}`.");
    if (!nominals) continue;
    if (nominal) nominal->AllowKeys({"frame", "optical"});
    const std::string frame = FrameOf(field, frames, recordings);
    *sensor.mutable_nominal_rig_from_sensor() = Blaming(field, [&] {
      if (!base) base = frames.RootOf(frame);
      return ToPose(frames.AFromB(*base, frame) * FrameFromSensor(field, sensor, frame, frames));
    });
  }
}

}  // namespace boresight::client
