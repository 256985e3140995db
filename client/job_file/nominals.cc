// Nominal poses from a tree of frames. A wrong one would send the search astray, so whatever is not
// certain is asked for.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "client/job_file/description.h"
#include "client/job_file/frame_trees.h"
#include "client/job_file/recorded_inputs.h"
#include "client/job_file/sensors.h"
#include "client/recording/mounts.h"

namespace boresight::client {
namespace {

using base::Quoted;
using recording::Frames;
using recording::SaysOptical;

// Sensors that were recorded apart often have the same frames, so of the trees that have the frame
// and any base, those count that were recorded with this sensor. If none was, all of them count.
std::vector<const FrameTree*> TreesThatPlace(const Field& sensor, const std::string& frame,
                                             const std::optional<std::string>& base,
                                             const std::vector<FrameTree>& trees) {
  std::vector<const FrameTree*> all;
  std::vector<const FrameTree*> own;
  for (const FrameTree& tree : trees) {
    if (!tree.Has(frame) || (base && !tree.Has(*base))) continue;
    all.push_back(&tree);
    if (tree.recorded != nullptr && tree.recorded->StockOf(sensor.key()) != nullptr)
      own.push_back(&tree);
  }
  if (!all.empty()) return own.empty() ? all : own;
  for (const FrameTree& tree : trees) {
    if (tree.Has(frame))
      sensor.Fail(fmt::format(
          "no one recording has both the frames {} and {}. Give this nominal in numbers.",
          Quoted(base.value()), Quoted(frame)));
  }
  const auto nominal = sensor.Find("nominal");
  if (const auto named = nominal ? nominal->Find("frame") : std::nullopt)
    CheckKnown(*named, frame, trees[0].frames);
  CheckKnown(sensor, frame, trees[0].frames,
             " Write `nominal: {frame: NAME}`, or `nominal: none`.");
  return all;
}

// Within 1 mm and 0.1 degrees, which is far more than rounding and far less than a search needs.
bool NominalsAgree(const recording::Transform& a, const recording::Transform& b) {
  constexpr double kSineOfHalfTheAngle = 0.00087;
  const recording::Transform apart = recording::Inverse(a) * b;
  return std::hypot(apart.translation_m[0], apart.translation_m[1], apart.translation_m[2]) <
             0.001 &&
         std::hypot(apart.rotation[0], apart.rotation[1], apart.rotation[2]) < kSineOfHalfTheAngle;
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
  if (sensor.kind() == v1::SENSOR_KIND_CAMERA)
    return IsOptical(field, frame, frames) ? recording::Transform() : recording::kLinkFromOptical;
  if (const auto nominal = field.Find("nominal"); nominal && nominal->Find("optical"))
    nominal->Fail("'optical' is for cameras. Name the frame that the points are in.");
  return {};
}

}  // namespace

v1::Description AddFramedNominals(const Field& top, const NamedFiles& files, Recordings& recordings,
                                  Sensors& sensors) {
  const auto nominals = top.Find("nominals");
  if (nominals && sensors.empty()) nominals->Fail("there are no 'sensors' to place. Add them.");
  const std::vector<FrameTree> trees =
      nominals ? ReadFrameTrees(*nominals, files, recordings) : std::vector<FrameTree>();
  const auto named_base = nominals ? nominals->Find("base") : std::nullopt;
  std::optional<std::string> base;
  if (named_base) {
    base = recording::FrameName(named_base->Text());
    if (std::ranges::none_of(trees, [&](const FrameTree& tree) { return tree.Has(*base); }))
      CheckKnown(*named_base, *base, trees.at(0).frames);
  }
  const auto reference = top.Find("reference");

  std::map<const FrameTree*, std::vector<PlacedSensor>> placed;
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
    const std::string frame = FrameOf(field, recordings);
    const std::vector<const FrameTree*> placing = TreesThatPlace(field, frame, base, trees);
    const FrameTree& first = *placing.at(0);
    *sensor.mutable_nominal_rig_from_sensor() = Blaming(field, [&] {
      if (!base) base = first.frames.RootOf(frame);
      const recording::Transform base_from_frame = first.frames.AFromB(*base, frame);
      for (const FrameTree* other : placing) {
        if (other == &first || !other->Has(*base) ||
            NominalsAgree(base_from_frame, other->frames.AFromB(*base, frame)))
          continue;
        field.Fail(fmt::format(
            "{} and {} put the frame {} in different poses. If the sensor was moved, leave one "
            "out. If not, give this nominal in numbers.",
            Quoted(first.recorded->name), Quoted(other->recorded->name), Quoted(frame)));
      }
      const recording::Transform offset = FrameFromSensor(field, sensor, frame, first.frames);
      placed[&first].push_back({sensor.name(), frame, offset});
      return ToPose(base_from_frame * offset);
    });
  }

  v1::Description description;
  if (placed.empty()) return description;
  Blaming(*nominals, [&] {
    const auto in_vehicle = [&](const auto& tree) {
      return recording::VehicleFrameOf(tree.first->frames, *base) == "base_link";
    };
    description.set_base(!named_base && std::ranges::all_of(placed, in_vehicle) ? "base_link"
                                                                                : *base);
    for (const auto& [tree, own] : placed) DescribeSensors(tree->frames, own, description);
  });
  // Numbers are allowed only beside a named base, which is then the description's too.
  for (const v1::Sensor& sensor : sensors) {
    if (description.sensors().contains(sensor.name()) || !sensor.has_nominal_rig_from_sensor())
      continue;
    v1::SensorFrame& frame = (*description.mutable_sensors())[sensor.name()];
    frame.set_frame(sensor.name());
    *frame.mutable_base_from_sensor() = sensor.nominal_rig_from_sensor();
  }
  return description;
}

}  // namespace boresight::client
