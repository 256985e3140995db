// Where a range sensor's rays start, from the frame that the job file names as the sensor's own.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "client/job_file/frame_trees.h"
#include "client/job_file/sensors.h"

namespace boresight::client {
namespace {

// Those of the sensor's own recordings if there are any, since sensors that were recorded apart
// often have the same frames.
std::vector<FrameTree> TreesForOrigin(const Field& top, const Field& sensor,
                                      const NamedFiles& files, Recordings& recordings) {
  const Field named = sensor.Require("origin_frame");
  const auto nominals = top.Find("nominals");
  std::vector<FrameTree> trees = nominals
                                     ? ReadFrameTrees(*nominals, files, recordings)
                                     : RecordedFrameTrees(named, kStaticTransforms, recordings);
  if (trees.empty()) {
    named.Fail(
        "a frame needs a source. Add `nominals: {urdf: robot.urdf}` or a recording that has "
        "/tf_static, or give 'origin_m' instead.");
  }
  const auto is_foreign = [&](const FrameTree& tree) {
    return tree.recorded == nullptr || tree.recorded->StockOf(sensor.key()) == nullptr;
  };
  if (!std::ranges::all_of(trees, is_foreign)) std::erase_if(trees, is_foreign);
  return trees;
}

Triple OriginIn(const FrameTree& tree, const Field& sensor, const std::string& points_frame) {
  const Field named = sensor.Require("origin_frame");
  const std::string own_frame = recording::FrameName(named.Text());
  CheckKnown(named, own_frame, tree.frames);
  CheckKnown(sensor, points_frame, tree.frames,
             " The points are taken to be in that frame. Name theirs with `nominal: {frame: "
             "NAME}`, or give 'origin_m' instead.");
  return Blaming(named, [&] { return tree.frames.AFromB(points_frame, own_frame).translation_m; });
}

}  // namespace

void AddFramedOrigins(const Field& top, const NamedFiles& files, Recordings& recordings,
                      Sensors& sensors) {
  constexpr double kSamePlaceM = 0.001;
  for (v1::Sensor& sensor : sensors) {
    const Field field = top.Require("sensors").Require(sensor.name());
    if (!field.Find("origin_frame")) continue;
    const std::vector<FrameTree> trees = TreesForOrigin(top, field, files, recordings);
    const std::string points_frame = FrameOf(field, recordings);
    const Triple first = OriginIn(trees[0], field, points_frame);
    for (size_t i = 1; i < trees.size(); ++i) {
      const Triple other = OriginIn(trees[i], field, points_frame);
      if (std::hypot(other[0] - first[0], other[1] - first[1], other[2] - first[2]) < kSamePlaceM)
        continue;
      field.Require("origin_frame")
          .Fail(fmt::format("{} and {} put this frame in different places. If the sensor was "
                            "moved, leave one out. If not, give 'origin_m' instead.",
                            base::Quoted(trees[0].recorded->name),
                            base::Quoted(trees[i].recorded->name)));
    }
    *sensor.mutable_origin_m() = ToVector3(first);
  }
}

}  // namespace boresight::client
