#include "client/job_file/frame_trees.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/suggest.h"
#include "client/recording/urdf.h"

namespace boresight::client {
namespace {

FrameTree TreeOn(const Field& field, const std::string& topic, Recorded& recorded) {
  const recording::Frames frames = Blaming(field, [&] {
    return recorded.survey->Get(topic, {recording::Kind::kTransforms}, "transforms").transforms;
  });
  return {frames, &recorded};
}

}  // namespace

std::vector<FrameTree> RecordedFrameTrees(const Field& field, const std::string& topic,
                                          Recordings& recordings) {
  std::vector<FrameTree> trees;
  for (Recorded& recorded : recordings) {
    if (recorded.survey->Has(topic)) trees.push_back(TreeOn(field, topic, recorded));
  }
  return trees;
}

std::vector<FrameTree> ReadFrameTrees(const Field& nominals, const NamedFiles& files,
                                      Recordings& recordings) {
  if (!nominals.IsMapping()) nominals.Fail("give {urdf: robot.urdf} or {topic: /tf_static}.");
  nominals.AllowKeys({"urdf", "topic", "base"});
  const auto urdf = nominals.Find("urdf");
  const auto topic = nominals.Find("topic");
  if (urdf.has_value() == topic.has_value()) nominals.Fail("give either 'urdf' or 'topic'.");
  if (topic) {
    std::vector<FrameTree> trees = RecordedFrameTrees(*topic, topic->Text(), recordings);
    // If none has the topic, this fails with a list of what the first has instead.
    if (trees.empty())
      trees.push_back(TreeOn(*topic, topic->Text(), RecordingWith(*topic, recordings)));
    return trees;
  }
  const std::vector<std::filesystem::path> paths = files.Locate(*urdf);
  if (paths.size() > 1 || std::filesystem::is_directory(paths[0])) urdf->Fail("name one file.");
  return {{Blaming(*urdf, [&] { return recording::ReadUrdfFile(paths[0]); }), nullptr}};
}

void CheckKnown(const Field& field, const std::string& frame, const recording::Frames& frames,
                std::string_view advice) {
  const std::vector<std::string> names = frames.Names();
  if (names.empty()) field.Fail("the source of the nominals has no joints. Name another.");
  if (std::ranges::binary_search(names, frame)) return;
  field.Fail(fmt::format(
      "{}{}", base::DescribeUnknown("frame", frame, {names.begin(), names.end()}), advice));
}

std::string FrameOf(const Field& sensor, const Recordings& recordings) {
  const auto nominal = sensor.Find("nominal");
  if (const auto named = nominal && nominal->IsMapping() ? nominal->Find("frame") : std::nullopt)
    return recording::FrameName(named->Text());
  std::string frame;
  for (const Recorded& recorded : recordings) {
    const recording::Stock* stock = recorded.StockOf(sensor.key());
    if (frame.empty() && stock != nullptr) frame = stock->frame_id;
  }
  return frame.empty() ? sensor.key() : frame;
}

}  // namespace boresight::client
