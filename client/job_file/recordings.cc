#include "client/job_file/recordings.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "client/recording/drive.h"

namespace boresight::client {
namespace {

using base::Quoted;
using recording::Kind;

Field TopicOf(const Field& source) { return source.IsMapping() ? source.Require("topic") : source; }

// Those that intrinsics, nominals and origins are taken from.
std::set<std::string> OtherTopics(const Field& top) {
  std::set<std::string> topics;
  const auto add = [&](const std::optional<Field>& field) {
    if (field && field->IsMapping() && field->Find("topic"))
      topics.insert(field->Require("topic").Text());
  };
  add(top.Find("nominals"));
  if (const auto sensors = top.Find("sensors")) {
    for (const Field& sensor : sensors->Entries()) {
      add(sensor.Find("intrinsics"));
      if (sensor.Find("origin_frame")) topics.insert(kStaticTransforms);
    }
  }
  return topics;
}

recording::MomentOptions ReadOptions(const Field& field, bool is_drive) {
  recording::MomentOptions options;
  if (is_drive) options.most = recording::Drive::kUsualShots;
  if (const auto still = field.Find("still_s")) {
    options.still_s = still->Number();
    if (options.still_s < 0.1 || options.still_s > 60) still->Fail("give 0.1 to 60 seconds.");
  }
  if (const auto most = field.Find("max_shots")) {
    if (most->Integer() < 1 || most->Integer() > 500) most->Fail("give 1 to 500 shots.");
    options.most = most->Integer();
  }
  return options;
}

recording::Stock& StockFor(const Field& source, const Sensors& sensors, recording::Survey& survey) {
  const std::string topic = TopicOf(source).Text();
  const auto sensor = std::ranges::find(sensors, source.key(), &v1::Sensor::name);
  if (sensor == sensors.end()) {
    return survey.Get(topic, {Kind::kCloud, Kind::kScan, Kind::kImage, Kind::kCompressedImage},
                      "clouds, scans or images");
  }
  if (sensor->kind() == v1::SENSOR_KIND_CAMERA)
    return survey.Get(topic, {Kind::kImage, Kind::kCompressedImage}, "images");
  if (sensor->kind() == v1::SENSOR_KIND_LIDAR) return survey.Get(topic, {Kind::kCloud}, "clouds");
  return survey.Get(topic, {Kind::kScan, Kind::kCloud}, "scans or clouds");
}

Recorded ReadRecording(const Field& field, recording::SurveyRequest request, const Sensors& sensors,
                       const NamedFiles& files, bool is_drive) {
  if (!field.IsMapping())
    field.Fail("give the recording as {file: run.bag, topics: {SENSOR: /topic}}.");
  field.AllowKeys({"file", "topics", "from_s", "to_s", "still_s", "max_shots", "at_s", "every_s"});
  const Field file = field.Require("file");
  const Field topics = field.Require("topics");
  if (!sensors.empty()) topics.AllowKeys(NamesOf(sensors), "sensor");
  if (topics.Entries().empty()) topics.Fail("it names no topics. Give each sensor one.");
  std::set<std::string> taken;
  for (const Field& source : topics.Entries()) {
    if (source.IsMapping()) source.AllowKeys({"topic", "frames", "targets"});
    const std::string topic = TopicOf(source).Text();
    if (!taken.insert(recording::FrameName(topic)).second)
      source.Fail(
          fmt::format("another sensor has the topic {}. Give each its own.", Quoted(topic)));
    request.topics.insert(topic);
  }
  Recorded recorded = {field, file.Text(), ReadOptions(field, is_drive), {}, {}};
  recorded.is_drive = request.lists_all = is_drive;
  request.glimpses = is_drive || (!field.Find("at_s") && !field.Find("every_s"));
  request.spacing_s = request.glimpses ? GlimpseSpacingS(recorded.options) : 0.02;
  const std::vector<std::filesystem::path> paths = files.Locate(file);
  Blaming(file, [&] {
    recorded.recording = std::make_shared<recording::Recording>(paths);
    recorded.survey = std::make_unique<recording::Survey>(*recorded.recording, request);
  });
  recorded.notes = recorded.survey->contents().notes;
  for (const Field& source : topics.Entries()) {
    recording::Stock* stock =
        Blaming(source, [&] { return &StockFor(source, sensors, *recorded.survey); });
    recorded.sources.push_back({source, stock});
    if (stock->unreadable == 0) continue;
    recorded.notes.push_back(fmt::format("{} of the frames on {} were passed over: {}",
                                         stock->unreadable, Quoted(stock->topic.name),
                                         stock->first_fault));
  }
  return recorded;
}

}  // namespace

const recording::Stock* Recorded::StockOf(const std::string& sensor) const {
  for (const Source& source : sources) {
    if (source.field.key() == sensor) return source.stock;
  }
  return nullptr;
}

Recordings ReadRecordings(const Field& top, const Sensors& sensors, const NamedFiles& files,
                          bool are_drives) {
  const auto listed = top.Find("recording");
  if (!listed) return {};
  Recordings recordings;
  for (const Field& field : listed->IsList() ? listed->Items() : std::vector{*listed})
    recordings.push_back(ReadRecording(field, {OtherTopics(top)}, sensors, files, are_drives));
  if (recordings.empty()) listed->Fail("the list is empty. Name a recording.");
  return recordings;
}

Recorded& RecordingWith(const Field& topic, Recordings& recordings) {
  if (recordings.empty()) topic.Fail("a topic needs a recording. Add 'recording' to the job.");
  const auto found = std::ranges::find_if(
      recordings, [&](const Recorded& recorded) { return recorded.survey->Has(topic.Text()); });
  return found == recordings.end() ? recordings.front() : *found;
}

}  // namespace boresight::client
